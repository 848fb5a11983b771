/* The transport on a mesh. */

#include "base/vector_algebra.h"
#include "rte/ordinates/mesh/direction_clusters.h"
#include "rte/ordinates/mesh/gap_columns.h"
#include "rte/ordinates/mesh/ghost_cells.h"
#include "rte/ordinates/mesh/pipeline/pipeline.h"
#include "rte/ordinates/mesh/remote_links.h"
#include "rte/ordinates/mesh/single/single_sweep.h"
#include "rte/ordinates/mesh/single/single_tallies.h"

static const struct mesh_packer *const packers[SIMD_COUNT] = {BY_WIDTH(mesh_packer)};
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
  ranks_reduce(space_ranks(space), COMBINE_MAX, &plan->moment_error, 1);
  plan->wall_moments = moments;
  plan->incident_scales = areas;
  return true;
}

static void
count_storage(const struct mesh_plan *mesh, struct transport_plan *plan)
{
  const struct sweep_cells *cells = &mesh->cells;
  const struct space *space = plan->space;
  plan->cell_count = cells->count;
  plan->unknowns_per_cell = 1 + cells->slope_count;
  const size_t of_direction = cells->count * plan->unknowns_per_cell * plan->width;
  plan->intensity_count = (mesh->keeps_means ? 2 : 1) * mesh->directions.count * of_direction;
  plan->lagged_count = plan_wall_values(plan) + mesh->symmetry_planes.stored_count * plan->width;
  plan->symmetry_count = mesh->symmetry_planes.passed_on_count * plan->width;
  plan->has_lagged_symmetry = mesh->symmetry_planes.count > 0;
  plan->counts = (struct transport_counts){
      .pack = pack_cell_count(plan) +
              (cells->slope_count ? divide_up(cells->inner_face_count, 2) : 0) * plan->width,
      .ghosts = cells->count - cells->own_count,
      .edges = cells->axisymmetric ? 2 * of_direction : 0,
      .tallies = (plan->is_single ? single_tally_count(plan)
                                  : cells->count * TALLY_COUNT * tally_stride(plan)) +
                 (space->in_cells ? 0 : space->point_count)};
}

static bool
plan_single_precision(struct arena *arena, struct transport_plan *plan, molrad_error *error)
{
  struct mesh_plan *mesh = plan->mesh;
  mesh->single = plan->finer ? plan->finer->mesh->single
                             : single_mesh_create(arena, &mesh->cells, 1.0 / mesh->rate,
                                                  plan->setup_threads, error);
  if (!mesh->single)
    return false;
  if (!arena->is_dry_run) {
    arena_release(mesh->cells.face_arena);
    mesh->cells.face_moments = NULL;
  }
  plan->counts.intensities /= 2;
  plan->counts.faces[0] = single_sweep_work_count(mesh->single);
  const size_t wall_faces = mesh->cells.face_count - mesh->cells.inner_face_count;
  plan->counts.faces[1] = wall_faces * plan->unknowns_per_cell * plan->width / 2;
  plan->counts.faces[2] =
      wall_faces * (plan->width > 1 ? plan->unknowns_per_cell : 1) * SINGLE_LANES / 2;
  return true;
}

/* With one gas, an intensity for each direction and cell is small beside the geometry. */
static struct ordering_options
ordering_of(const struct transport_plan *plan)
{
  return (struct ordering_options){plan->mesh->cells.slope_count > 0, plan->width > 1,
                                   plan->setup_threads, plan->progress};
}

static const struct sweep_order *
order_sets(struct arena *arena, const struct direction_sets *sets, struct transport_plan *plan,
           const struct pipeline **pipeline, molrad_error *error)
{
  const struct sweep_cells *cells = &plan->mesh->cells;
  const struct ordering_options options = ordering_of(plan);
  if (space_ranks(plan->space))
    return (*pipeline = pipeline_create(arena, sets, &options, plan, error))
               ? (*pipeline)->schedule.orders
               : NULL;
  const struct sweep_order *orders = sweep_orders_create(arena, cells, sets, &options, error);
  for (size_t i = 0; orders && i < sets->count; i++) {
    const size_t slots = orders[i].place_count * plan->unknowns_per_cell + orders[i].cut_cell_count;
    plan->counts.intensities =
        size_max(plan->counts.intensities, slots * SET_CAPACITY * plan->width);
  }
  return orders;
}

bool
mesh_plan_order(struct arena *arena, struct transport_plan *plan, molrad_error *error)
{
  plan->counts.intensities = 0;
  for (struct narrow_gap *gap = plan->gaps; gap < plan->gaps + plan->gap_count; gap++)
    if (!(gap->mesh->orders =
              order_sets(arena, &gap->mesh->sets, plan, &gap->mesh->pipeline, error)))
      return false;
  struct mesh_plan *mesh = plan->mesh;
  return (mesh->orders = order_sets(arena, &mesh->sets, plan, &mesh->pipeline, error)) &&
         (!plan->is_single || plan_single_precision(arena, plan, error));
}

static bool
plan_scattering(struct arena *arena, const struct quadrature *quadrature,
                struct transport_plan *plan, molrad_error *error)
{
  const struct sweep_cells *cells = &plan->mesh->cells;
  const struct cell_list *original = &plan->space->geometry->mesh->cells;
  const size_t stride = original->max_corners;
  const size_t slopes = cells->slope_count;
  struct scattering_plan *scattering =
      scattering_plan_create(arena, quadrature, plan, cells->own_count, stride, error);
  if (!scattering ||
      (slopes && !(scattering->offsets =
                       arena_alloc(arena, cells->count * stride, slopes * sizeof(double), error))))
    return false;
  scattering->points = plan->space->in_cells ? cells->mesh_cells : NULL;
  for (size_t cell = 0; cell < cells->own_count; cell++)
    for (size_t i = cells->first_corner[cell], place = cell * stride;
         i < cells->first_corner[cell + 1]; i++, place++) {
      scattering->vertices[place] = cells->corners[i];
      scattering->volumes[place] = cells->shares[i] * cells->measures[cell].volume;
      for (size_t k = 0; k < slopes; k++)
        scattering->offsets[place * slopes + k] =
            (original->vertices[cells->corners[i]][k] - cells->centres[cell][k]) /
            slope_length(cells, cell);
    }
  return true;
}

static bool
link_symmetry_planes(struct arena *arena, struct transport_plan *plan, molrad_error *error)
{
  struct mesh_plan *mesh = plan->mesh;
  if (!symmetry_planes_create(arena, plan->space, &mesh->cells, &mesh->directions,
                              &mesh->symmetry_planes, error))
    return false;
  for (const struct symmetry_plane *plane = mesh->symmetry_planes.list;
       plane < mesh->symmetry_planes.list + mesh->symmetry_planes.count; plane++) {
    plan->inexact_symmetry_plane = plane->exact ? plan->inexact_symmetry_plane : plane->wall;
    for (size_t i = 0; i < plane->link_count; i++) {
      struct wall_link *link = &mesh->cells.wall_links[plane->links[i] - mesh->cells.wall_links];
      link->plane = plane;
      link->place = i;
    }
  }
  const struct sweep_cells *cells = &mesh->cells;
  for (size_t cell = 0; mesh->symmetry_planes.count && cell < cells->count; cell++)
    for (size_t i = cells->first_face[cell + 1];
         i > cells->first_face[cell] && cells->neighbours[i - 1] == cells->count; i--) {
      const uint32_t *range =
          &cells->first_wall_link[cells->faces[i - 1] / 2 - cells->inner_face_count];
      for (size_t link = range[0]; link < range[1]; link++)
        cells->wall_links[link].cell = cell;
    }
  return true;
}

/* In a narrow sector, each set can take what those before it have brought to the sides. */
static bool
create_sets(struct arena *arena, const struct quadrature *quadrature, struct mesh_plan *mesh,
            molrad_error *error)
{
  const struct sweep_cells *cells = &mesh->cells;
  double outward[MAX_AXES];
  if (!quadrature->azimuth_step || !quadrature->polar ||
      !symmetry_planes_find_narrow_sector(&mesh->symmetry_planes, quadrature->frame[2], outward)) {
    if (!direction_sets_create(arena, &mesh->directions, cells->dimensions, cells->axisymmetric,
                               &mesh->sets, error))
      return false;
    direction_sets_fit_to_faces(&mesh->directions, cells, &mesh->sets);
    struct direction_sets *sets = &mesh->sets; /* all ranks take those of the first */
    ranks_broadcast(cells->ghosts.ranks, &sets->count, sizeof sets->count);
    ranks_broadcast(cells->ghosts.ranks, &sets->chain_count, sizeof sets->chain_count);
    ranks_broadcast(cells->ghosts.ranks, sets->list, sets->count * sizeof *sets->list);
    return true;
  }
  if (!direction_sets_create_for_sector(arena, &mesh->directions, quadrature->frame[2], outward,
                                        &mesh->sets, error))
    return false;
  symmetry_planes_pass_on(&mesh->symmetry_planes, mesh->directions.count, mesh->sets.turns);
  return true;
}

static bool
create_plan(struct arena *arena, const struct quadrature *quadrature, struct transport_plan *plan,
            molrad_error *error)
{
  const struct cell_list *cells = &plan->space->geometry->mesh->cells;
  struct mesh_plan *mesh = plan->mesh = arena_alloc(arena, 1, sizeof *mesh, error);
  if (mesh && plan->finer)
    mesh->cells = plan->finer->mesh->cells;
  if (!mesh ||
      (!plan->finer && !sweep_cells_create(arena, plan->space, plan->scatters, plan->setup_threads,
                                           &mesh->cells, error)) ||
      !(plan->use == PLAN_OF_ADJOINT && cells->axisymmetric
            ? adjoint_directions_create(arena, quadrature, &mesh->directions, error)
            : directions_create(arena, quadrature, cells->dimensions, cells->axisymmetric,
                                &mesh->directions, error)) ||
      !link_symmetry_planes(arena, plan, error) || !create_sets(arena, quadrature, mesh, error))
    return false;
  if (space_ranks(plan->space))
    direction_sets_arrange_for_ranks(&mesh->sets);
  for (size_t cell = 0; cell < mesh->cells.own_count; cell++)
    mesh->rate += mesh->cells.measures[cell].height;
  mesh->rate = geometry_total_cells(plan->space->geometry) /
               ranks_reduced(space_ranks(plan->space), COMBINE_SUM, mesh->rate);
  mesh->keeps_means = plan->scatters && !mesh->cells.slope_count;
  if (cells->axisymmetric && plan->directions_in_lanes)
    plan->simd = SIMD_NONE; /* each direction needs the one before */
  plan->lanes = plan->width;
  plan->threads = size_min(plan->threads, mesh->sets.chain_count);
  count_storage(mesh, plan);
  return directional_walls_create(arena, plan, error) && remote_links_create(arena, plan, error) &&
         measure_wall_moments(arena, mesh, plan, error) && mesh_gaps_find(arena, plan, error) &&
         (!plan->scatters || plan_scattering(arena, quadrature, plan, error));
}

static const struct mesh_packer *
packer_of(const struct transport_plan *plan)
{
  return packers[plan->directions_in_lanes ? SIMD_NONE : plan->simd];
}

static void
commit_pack(struct transport *transport)
{
  packer_of(transport->plan)->commit_pack(transport);
}

static void
complete_sources(const struct transport *transport, const struct pass *pass)
{
  packer_of(transport->plan)->add_emission(transport, pass);
  const struct transport_plan *plan = transport->plan;
  ghost_cells_fetch(&plan->mesh->cells, transport->scattered,
                    plan->scattering->moment_count * plan->width * sizeof(double));
}

static void
run_share(const struct transport *transport, const struct pass *pass, size_t thread)
{
#ifdef HAVE_X86_VECTORS
  if (transport->plan->is_single) {
    single_sweep_run_share(transport, pass, thread);
    return;
  }
#endif
  sweepers[transport->plan->simd]->run_share(transport, pass, thread);
}

/* Their departures from the mean carry no net flux, so DSA has no use for them. */
static void
visit_directional_walls(const struct transport_plan *plan, symmetry_visitor *visit, void *context)
{
  const struct directional_walls *walls = &plan->mesh->directional;
  const struct directions *directions = &plan->mesh->directions;
  for (size_t place = 0; !plan->scatters && place < walls->count; place++)
    for (size_t d = 0; d < directions->count; d++) {
      const struct directional_point *own = &walls->list[place];
      const double flow =
          -directions->list[d].weight * direction_dot(&directions->list[d], own->normal);
      if (flow > 0.0)
        visit(context,
              &(struct symmetry_entry){
                  walls->offset + (place * walls->slot_count + walls->slots[d]) * plan->width,
                  own->point, 1, flow / plan->wall_moments[own->point]});
    }
}

static void
visit_symmetry_planes(const struct transport_plan *plan, symmetry_visitor *visit, void *context)
{
  const struct mesh_plan *mesh = plan->mesh;
  visit_directional_walls(plan, visit, context);
  for (const struct symmetry_plane *plane = mesh->symmetry_planes.list;
       plane < mesh->symmetry_planes.list + mesh->symmetry_planes.count; plane++)
    for (size_t d = 0; d < mesh->directions.count; d++)
      for (size_t i = 0; plane->stored[d] != NOT_STORED && i < plane->link_count; i++) {
        const struct direction *direction = &mesh->directions.list[d];
        const struct wall_link *link = plane->links[i];
        const double flow =
            plane->lagged_shares[d] * direction->weight * direction_dot(direction, link->area);
        visit(context, &(struct symmetry_entry){
                           plan_wall_values(plan) + (plane->stored[d] + i) * plan->lanes,
                           link->point, 1, flow * plan->incident_scales[link->point]});
      }
}

/* Gives each corner its share of the cell's volume times the fields there. */
static void
spread_to_corners(const struct transport_plan *plan, size_t cell, const double *tallies,
                  double *const fields[TALLY_COUNT])
{
  const struct sweep_cells *cells = &plan->mesh->cells;
  const double(*vertices)[MAX_AXES] = plan->space->geometry->mesh->cells.vertices;
  const size_t count = TALLY_FLUX + cells->dimensions;
  double own[TALLY_COUNT][1 + MAX_AXES] = {0};
  prefetch_next_corners(cells, cell, *vertices, MAX_AXES);
  for (size_t i = 0; i < count; i++) {
    prefetch_next_corners(cells, cell, fields[i], 1);
    for (size_t k = 0; k <= cells->slope_count; k++)
      own[i][k] = cells->measures[cell].volume * tallies[i * plan->unknowns_per_cell + k];
  }
  const double *centre = cells->centres[cell];
  for (size_t corner = cells->first_corner[cell]; corner < cells->first_corner[cell + 1];
       corner++) {
    const size_t vertex = cells->corners[corner];
    const double *at = vertices[vertex];
    const double offset[] = {at[0] - centre[0], at[1] - centre[1], at[2] - centre[2]};
    for (size_t i = 0; i < count; i++)
      fields[i][vertex] += cells->shares[corner] * (own[i][0] + inner_product(offset, own[i] + 1));
  }
}

static void
sum_at_vertices(const struct transport *transport, double *const fields[TALLY_COUNT])
{
  const struct transport_plan *plan = transport->plan;
  const struct space *space = plan->space;
  const struct sweep_cells *cells = &plan->mesh->cells;
  double *tallies = transport->threads[0].tallies;
  if (!space->in_cells) {
    if (plan->is_single) /* for the slopes of the flux */
      ghost_cells_fetch(cells, tallies, single_tally_stride(plan) * sizeof(float));
    memcpy(fields[TALLY_DIV_Q], tallies + plan->counts.tallies - space->point_count,
           space->point_count * sizeof(double));
    for (size_t i = TALLY_INCIDENT; i < TALLY_FLUX + cells->dimensions; i++)
      memset(fields[i], 0, space->point_count * sizeof(double));
  }
  for (size_t cell = 0; cell < cells->own_count; cell++) {
    double converted[TALLY_COUNT * (1 + MAX_AXES)];
    if (plan->is_single)
      single_tallies_of_cell(plan, tallies, cell, converted);
    const double *own =
        plan->is_single ? converted : tallies + cell * TALLY_COUNT * tally_stride(plan);
    for (size_t i = 0; space->in_cells && i < TALLY_FLUX + cells->dimensions; i++)
      fields[i][cells->mesh_cells[cell]] = own[i] * cells->measures[cell].volume;
    if (!space->in_cells)
      spread_to_corners(plan, cell, own, fields);
  }
  for (size_t vertex = 0; cells->axisymmetric && !space->in_cells && vertex < space->point_count;
       vertex++)
    if (space->geometry->mesh->cells.vertices[vertex][0] == 0.0)
      fields[TALLY_FLUX][vertex] = 0.0; /* no flux crosses the axis */
}

const struct transport_type mesh_transport = {create_plan,
                                              commit_pack,
                                              run_share,
                                              visit_symmetry_planes,
                                              sum_at_vertices,
                                              complete_sources,
                                              gap_columns_find_sources};
