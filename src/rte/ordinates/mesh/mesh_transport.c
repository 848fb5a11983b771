/* The transport on a mesh. */

#include "rte/ordinates/mesh/mesh_plan.h"

enum { CELLS_IN_CACHE = 1 << 14 };

static const struct mesh_sweeper *const sweepers[SIMD_COUNT] = {BY_WIDTH(mesh_sweeper)};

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
  for (size_t i = 0; i < mesh->cells.wall_link_count; i++) {
    const struct wall_link *link = &mesh->cells.wall_links[i];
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
    plan->moment_error = real_max(plan->moment_error, fabs(moments[point] - 1.0));
  }
  plan->wall_moments = moments;
  plan->incident_scales = areas;
  return true;
}

/* Each direction of an angle set needs an array of intensities. That does not pay if the mesh fits
 * in the cache, nor with `linear`, whose arithmetic takes longer than its memory traffic. About an
 * axis and with scattering, consecutive directions share work arrays, so they are swept one by one.
 */
static size_t
choose_directions_per_set(const struct mesh_plan *mesh, const struct transport_plan *plan)
{
  const struct sweep_cells *cells = &mesh->cells;
  if (cells->count < CELLS_IN_CACHE || cells->unknowns_per_cell > 1 || cells->axisymmetric ||
      plan->scatters)
    return 1;
  const size_t in_octant =
      divide_up(mesh->directions.count, two_to(cells->dimensions) * plan->threads);
  return divide_up(in_octant, divide_up(in_octant, MAX_ANGLE_SET));
}

static void
count_storage(const struct mesh_plan *mesh, struct transport_plan *plan)
{
  const struct sweep_cells *cells = &mesh->cells;
  const size_t points =
      cells->unknowns_per_cell > 1 ? plan->space->geometry->vertex_count : cells->count;
  plan->cell_count = cells->count;
  plan->unknowns_per_cell = cells->unknowns_per_cell;
  plan->intensity_count = (mesh->keeps_means ? 2 : 1) * mesh->directions.count * cells->count *
                          cells->unknowns_per_cell * plan->lanes;
  plan->lagged_count = plan_wall_values(plan) + mesh->symmetry_planes.stored_count * plan->lanes;
  plan->has_lagged_symmetry = mesh->symmetry_planes.count > 0;
  plan->counts = (struct transport_counts){
      .pack = 2 * points * plan->lanes,
      .intensities = (mesh->directions_per_set + 1) * cells->count_with_ghosts *
                     cells->unknowns_per_cell * plan->lanes,
      .edges = cells->axisymmetric ? cells->count * cells->unknowns_per_cell * plan->lanes : 0,
      .tallies = points * TALLY_COUNT,
      .scattered =
          plan->scattering_degree ? cells->count * cells->unknowns_per_cell * plan->lanes : 0,
      .means = mesh->keeps_means ? cells->count * plan->lanes : 0};
}

static bool
plan_scattering(struct arena *arena, const struct quadrature *quadrature,
                struct transport_plan *plan, molrad_error *error)
{
  const struct sweep_cells *cells = &plan->mesh->cells;
  const size_t stride = cells->corner_stride;
  struct scattering_plan *scattering =
      scattering_plan_create(arena, quadrature, plan, cells->count, stride, error);
  for (size_t i = 0; scattering && i < cells->count * stride; i++) {
    const double share = cells->shares ? cells->shares[i] : 1.0 / (double)stride;
    scattering->vertices[i] = cells->vertices[cells->corners[i]];
    scattering->volumes[i] = cells->rings ? cells->rings[i / stride].volume[i % stride]
                                          : share * cells->measures[i / stride].volume;
  }
  return scattering != NULL;
}

static bool
create_plan(struct arena *arena, const struct quadrature *quadrature, struct transport_plan *plan,
            molrad_error *error)
{
  const struct space *space = plan->space;
  const struct cell_list *cells = &space->geometry->mesh->cells;
  struct mesh_plan *mesh = arena_alloc(arena, 1, sizeof *mesh, error);
  if (!mesh || !sweep_cells_create(arena, space, &mesh->cells, error) ||
      !directions_create(arena, quadrature, cells->dimensions, cells->axisymmetric,
                         &mesh->directions, error))
    return false;
  if (!symmetry_planes_create(arena, space->walls, &mesh->cells, &mesh->directions,
                              &mesh->symmetry_planes, error))
    return false;
  for (size_t cell = 0; cell < mesh->cells.count; cell++)
    mesh->rate += mesh->cells.measures[cell].height;
  mesh->rate = (double)mesh->cells.count / mesh->rate;
  for (size_t i = 0; i < mesh->symmetry_planes.count; i++)
    plan->inexact_symmetry_plane = mesh->symmetry_planes.list[i].exact
                                       ? plan->inexact_symmetry_plane
                                       : mesh->symmetry_planes.list[i].wall;
  mesh->keeps_means = plan->scatters && mesh->cells.unknowns_per_cell == 1;
  plan->mesh = mesh;
  plan->threads = size_min(plan->threads, mesh->directions.chain_count);
  mesh->directions_per_set = choose_directions_per_set(mesh, plan);
  count_storage(mesh, plan);
  return measure_wall_moments(arena, mesh, plan, error) &&
         (!plan->scatters || plan_scattering(arena, quadrature, plan, error));
}

static void
commit_pack(struct transport *transport)
{
  sweepers[transport->plan->simd]->commit_pack(transport);
}

static void
run_share(const struct transport *transport, const struct pass *pass, size_t thread)
{
  sweepers[transport->plan->simd]->run_share(transport, pass, thread);
}

static void
visit_symmetry_planes(const struct transport_plan *plan, symmetry_visitor *visit, void *context)
{
  const struct mesh_plan *mesh = plan->mesh;
  for (const struct symmetry_plane *plane = mesh->symmetry_planes.list;
       plane < mesh->symmetry_planes.list + mesh->symmetry_planes.count; plane++)
    for (size_t d = 0; d < mesh->directions.count; d++)
      for (size_t i = 0; plane->stored[d] != NOT_STORED && i < plane->link_count; i++) {
        const struct direction *direction = &mesh->directions.list[d];
        const struct wall_link *link = plane->links[i];
        const double flow = direction->weight * direction_dot(direction, link->area);
        visit(context, &(struct symmetry_entry){
                           plan_wall_values(plan) + (plane->stored[d] + i) * plan->lanes,
                           link->point, 1, flow * plan->incident_scales[link->point]});
      }
}

/* Of a cell's tallies, only div q already includes its volume. */
static void
sum_at_vertices(const struct transport *transport, double *const fields[TALLY_COUNT])
{
  const struct space *space = transport->plan->space;
  const struct sweep_cells *cells = &transport->plan->mesh->cells;
  const double *tallies = transport->threads[0].tallies;
  for (size_t i = 0; i < TALLY_FLUX + cells->dimensions; i++) {
    for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++)
      fields[i][cells->vertices[vertex]] = cells->shares ? 0.0 : tallies[vertex * TALLY_COUNT + i];
    for (size_t cell = 0; cells->shares && cell < cells->count; cell++) {
      const double sum =
          tallies[cell * TALLY_COUNT + i] * (i == TALLY_DIV_Q ? 1.0 : cells->measures[cell].volume);
      for (size_t corner = cell * cells->corner_stride; corner < (cell + 1) * cells->corner_stride;
           corner++)
        fields[i][cells->vertices[cells->corners[corner]]] += cells->shares[corner] * sum;
    }
  }
  for (size_t vertex = 0; cells->axisymmetric && vertex < space->geometry->vertex_count; vertex++)
    if (space->geometry->mesh->cells.vertices[vertex][0] == 0.0)
      fields[TALLY_FLUX][vertex] = 0.0; /* no flux crosses the axis */
}

const struct transport_type mesh_transport = {create_plan, commit_pack, run_share,
                                              visit_symmetry_planes, sum_at_vertices};
