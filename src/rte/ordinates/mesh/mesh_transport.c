/* The transport on a mesh. */
#include <string.h>

#include "rte/ordinates/mesh/mesh_plan.h"

enum { SITES_IN_CACHE = 1 << 14 };

static const struct mesh_traversal *const traversals[SIMD_COUNT] = {BY_WIDTH(mesh_traversal)};

static bool
measure_wall_moments(struct arena *arena, const struct mesh_plan *mesh, struct transport_plan *plan,
                     molrad_error *error)
{
  const struct space *space = plan->space;
  double *moments = arena_alloc(arena, space->wall_point_count, 2 * sizeof(double), error);
  if (!moments)
    return false;
  double *areas = moments + space->wall_point_count;
  for (size_t i = 0; i < space->corner_count; i++)
    areas[space->corners[i].point] += space->corners[i].area;
  for (size_t i = 0; i < mesh->sites.wall_link_count; i++) {
    const struct wall_link *link = &mesh->sites.wall_links[i];
    double sum = 0.0;
    for (size_t d = 0; d < mesh->directions.count; d++) {
      const struct direction *direction = &mesh->directions.list[d];
      sum += direction->weight * fabs(direction_dot(direction, link->area));
    }
    moments[link->point] += 0.5 * sum;
  }
  for (size_t point = 0; point < space->wall_point_count; point++) {
    moments[point] = moments[point] > 0.0 ? moments[point] / (M_PI * areas[point]) : 1.0;
    areas[point] = areas[point] > 0.0 ? 1.0 / (moments[point] * areas[point]) : 0.0;
    plan->tilt = real_max(plan->tilt, fabs(moments[point] - 1.0));
  }
  plan->wall_moments = moments;
  plan->incident_scales = areas;
  return true;
}

/* Each member of a squad keeps its intensities. That does not pay if the mesh fits in the cache, or
 * if sites have corners, whose arithmetic takes longer than fetching them. About an axis and with
 * scattering, a direction works in arrays that the next one takes over. */
static size_t
choose_squad_size(const struct mesh_plan *mesh, const struct transport_plan *plan)
{
  const struct sites *sites = &mesh->sites;
  if (sites->count < SITES_IN_CACHE || sites->size > 1 || sites->axisymmetric || plan->scatters)
    return 1;
  const size_t in_octant =
      divide_up(mesh->directions.count, two_to(sites->dimensions) * plan->threads);
  return divide_up(in_octant, divide_up(in_octant, MAX_IN_SQUAD));
}

static void
count_storage(const struct mesh_plan *mesh, struct transport_plan *plan)
{
  const struct sites *sites = &mesh->sites;
  const size_t points = sites->size > 1 ? plan->space->vertex_count : sites->count;
  plan->site_count = sites->count;
  plan->site_size = sites->size;
  plan->intensity_count = (mesh->keeps_means ? 2 : 1) * mesh->directions.count * sites->count *
                          sites->size * plan->lanes;
  plan->coupling_count = plan_wall_values(plan) + mesh->mirrors.stored_count * plan->lanes;
  plan->lagged = mesh->mirrors.count > 0;
  plan->room = (struct transport_room){
      .pack = 2 * points * plan->lanes,
      .site = (mesh->squad_size + 1) * sites->count_with_ghosts * sites->size * plan->lanes,
      .edges = sites->axisymmetric ? sites->count * sites->size * plan->lanes : 0,
      .tallies = points * TALLY_SIZE,
      .scattered = plan->scattering_degree ? sites->count * sites->size * plan->lanes : 0,
      .means = mesh->keeps_means ? sites->count * plan->lanes : 0};
}

static bool
plan_scattering(struct arena *arena, const struct quadrature *quadrature,
                struct transport_plan *plan, molrad_error *error)
{
  const struct sites *sites = &plan->mesh->sites;
  const size_t room = sites->corner_stride;
  struct scattering_plan *scattering =
      scattering_plan_create(arena, quadrature, plan, sites->count, room, error);
  for (size_t i = 0; scattering && i < sites->count * room; i++) {
    const double share = sites->shares ? sites->shares[i] : 1.0 / (double)room;
    scattering->vertices[i] = sites->vertices[sites->corners[i]];
    scattering->volumes[i] = sites->rings ? sites->rings[i / room].volume[i % room]
                                          : share * sites->measures[i / room].volume;
  }
  return scattering != NULL;
}

static bool
create_plan(struct arena *arena, const struct quadrature *quadrature, struct transport_plan *plan,
            molrad_error *error)
{
  const struct space *space = plan->space;
  const struct cell_list *cells = &space->mesh->cells;
  struct mesh_plan *mesh = arena_alloc(arena, 1, sizeof *mesh, error);
  if (!mesh || !sites_create(arena, space, &mesh->sites, error) ||
      !directions_create(arena, quadrature, cells->dimensions, cells->axisymmetric,
                         &mesh->directions, error))
    return false;
  if (!mirrors_create(arena, space->walls, &mesh->sites, &mesh->directions, &mesh->mirrors, error))
    return false;
  for (size_t site = 0; site < mesh->sites.count; site++)
    mesh->rate += mesh->sites.measures[site].height;
  mesh->rate = (double)mesh->sites.count / mesh->rate;
  for (size_t i = 0; i < mesh->mirrors.count; i++)
    plan->inexact_mirror =
        mesh->mirrors.list[i].exact ? plan->inexact_mirror : mesh->mirrors.list[i].wall;
  mesh->keeps_means = plan->scatters && mesh->sites.size == 1;
  plan->mesh = mesh;
  plan->threads = size_min(plan->threads, mesh->directions.chain_count);
  mesh->squad_size = choose_squad_size(mesh, plan);
  count_storage(mesh, plan);
  return measure_wall_moments(arena, mesh, plan, error) &&
         (!plan->scatters || plan_scattering(arena, quadrature, plan, error));
}

static void
commit_pack(struct transport *transport)
{
  traversals[transport->plan->simd]->commit_pack(transport);
}

static void
run_share(const struct transport *transport, const struct pass *pass, size_t thread)
{
  traversals[transport->plan->simd]->run_share(transport, pass, thread);
}

static void
visit_mirrors(const struct transport_plan *plan, mirror_visitor *visit, void *context)
{
  const struct mesh_plan *mesh = plan->mesh;
  for (const struct mirror *mirror = mesh->mirrors.list;
       mirror < mesh->mirrors.list + mesh->mirrors.count; mirror++)
    for (size_t d = 0; d < mesh->directions.count; d++)
      for (size_t i = 0; mirror->stored[d] != NOT_STORED && i < mirror->link_count; i++) {
        const struct direction *direction = &mesh->directions.list[d];
        const struct wall_link *link = mirror->links[i];
        const double flow = direction->weight * direction_dot(direction, link->area);
        visit(context,
              &(struct mirror_entry){plan_wall_values(plan) + (mirror->stored[d] + i) * plan->lanes,
                                     link->point, 1, flow * plan->incident_scales[link->point]});
      }
}

/* A cell's tallies are not yet times its volume, but for the first. */
static void
sum_at_vertices(const struct transport *transport, double *const fields[TALLY_SIZE])
{
  const struct space *space = transport->plan->space;
  const struct sites *sites = &transport->plan->mesh->sites;
  const double *tallies = transport->threads[0].tallies;
  for (size_t i = 0; i < TALLY_FLUX + sites->dimensions; i++) {
    for (size_t vertex = 0; vertex < space->vertex_count; vertex++)
      fields[i][sites->vertices[vertex]] = sites->shares ? 0.0 : tallies[vertex * TALLY_SIZE + i];
    for (size_t site = 0; sites->shares && site < sites->count; site++) {
      const double sum =
          tallies[site * TALLY_SIZE + i] * (i == TALLY_DIV_Q ? 1.0 : sites->measures[site].volume);
      for (size_t corner = site * sites->corner_stride; corner < (site + 1) * sites->corner_stride;
           corner++)
        fields[i][sites->vertices[sites->corners[corner]]] += sites->shares[corner] * sum;
    }
  }
  for (size_t vertex = 0; sites->axisymmetric && vertex < space->vertex_count; vertex++)
    if (space->mesh->cells.vertices[vertex][0] == 0.0)
      fields[TALLY_FLUX][vertex] = 0.0; /* no flux crosses the axis */
}

const struct transport_type mesh_transport = {create_plan, commit_pack, run_share, visit_mirrors,
                                              sum_at_vertices};
