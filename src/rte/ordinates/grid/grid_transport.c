/* The transport on the grid of a slab, cylinder or box. */
#include "rte/ordinates/grid/cell_data.h"
#include "rte/ordinates/grid/grid_sweep.h"
#include "rte/ordinates/grid/sweep_order.h"
#include "rte/ordinates/narrow_gaps.h"

/* The adjoint keeps an angle set's forward intensities in one octant, as floats. */
#define RECORD_BYTES 3e7
enum { MIN_RECORDED_SLOTS = 8 };

static const struct grid_sweeper *const sweepers[SIMD_COUNT] = {BY_WIDTH(grid_sweeper)};

/* The doubles that leave through a coupled patch. */
static size_t
side_values(const struct transport_plan *plan, size_t axis)
{
  return plan->slot_count * two_to(plan->space->geometry->grid->axes) / 2 *
         plan_side_cells(plan, axis) * space_points_per_face(plan->space) * plan->lanes;
}

static void
count_storage(struct transport_plan *plan)
{
  const size_t half_octants = two_to(plan->space->geometry->grid->axes) / 2;
  for (size_t i = 0; i < plan->angle_sets.count; i++) {
    const struct angle_set_pair *pair = &plan->angle_sets.pairs[i];
    plan->slot_count += pair->slot_count;
    plan->max_slots = size_max(plan->max_slots, pair->slot_count);
    plan->max_chains = size_max(plan->max_chains, pair->chain_count);
    plan->intensity_count += (pair->along[0].slot_count + pair->along[1].slot_count) *
                             half_octants * plan->cell_count * plan->unknowns_per_cell *
                             plan->lanes;
  }
  plan->lagged_count = plan_wall_values(plan);
  for (size_t side = 0; side < MAX_SIDES; side++) {
    const enum boundary boundary = plan->boundaries[side];
    if (boundary != BOUNDARY_SYMMETRY && !boundary_is_lagged(boundary) && !plan->is_specular[side])
      continue;
    size_t *count = boundary == BOUNDARY_SYMMETRY ? &plan->symmetry_count : &plan->lagged_count;
    plan->has_lagged_symmetry |= boundary != BOUNDARY_SYMMETRY;
    plan->symmetry_offset[side] = *count;
    *count += side_values(plan, side / 2);
  }
}

static void
count_work_arrays(struct transport_plan *plan)
{
  const struct grid *grid = plan->space->geometry->grid;
  const size_t cell = plan->unknowns_per_cell * plan->lanes;
  plan->counts = (struct transport_counts){
      .pack = plan->space->in_cells
                  ? CELL_ARRAYS * round_up(grid->vertex_count * plan->width, MAX_LANES)
                  : 0,
      .edges = grid->cylindrical ? plan->cell_count * plan->max_chains * cell : 0,
      .intensities = plan->max_slots * cell,
      .tallies = grid->vertex_count * TALLY_COUNT};
  for (size_t axis = 0, cells = 1; axis < grid->axes; cells *= plan->cells_along[axis++])
    plan->counts.faces[axis] = cells * plan->max_slots * plan->unknowns_per_face * plan->lanes;
}

static bool
add_gap(struct arena *arena, struct transport_plan *plan, size_t axis, molrad_error *error)
{
  struct narrow_gap *gap = &plan->gaps[plan->gap_count];
  *gap = (struct narrow_gap){grid_length(plan->space->geometry->grid, axis), .axis = axis};
  memcpy(gap->spacings, plan->gap_count++ ? plan->gaps->spacings : plan->spacings,
         sizeof gap->spacings);
  const double streaming = narrow_gap_streaming(plan->space, gap->width);
  for (size_t end = 0; end < 2; end++) {
    struct spacing *spacings = arena_copy(arena, plan->spacings[axis][end],
                                          plan->cells_along[axis] * sizeof *spacings, error);
    if (!spacings)
      return false;
    for (size_t i = 0; i < plan->cells_along[axis]; i++)
      spacings[i].near *= streaming;
    gap->spacings[axis][end] = spacings;
    gap->first[end] = plan->symmetry_offset[2 * axis + end];
    gap->count[end] =
        boundary_is_lagged(plan->boundaries[2 * axis + end]) ? side_values(plan, axis) : 0;
  }
  plan->counts.gap_sources = plan->threads * plan->cells_along[0] * plan->counts.intensities;
  return true;
}

/* The schemes at the vertices have no cell balance that could take a gap's source. */
static bool
find_gaps(struct arena *arena, struct transport_plan *plan, molrad_error *error)
{
  const struct grid *grid = plan->space->geometry->grid;
  while (plan->space->placement != AT_VERTICES && plan->gap_count + 1 < grid->axes) {
    double width = narrow_gap_limit(plan->space);
    size_t narrowest = MAX_AXES;
    for (size_t axis = grid->cylindrical; axis < grid->axes; axis++)
      if (boundary_is_lagged(plan->boundaries[2 * axis + 1]) && grid_length(grid, axis) < width &&
          !(plan->gap_count && plan->gaps->axis == axis))
        width = grid_length(grid, narrowest = axis);
    if (narrowest == MAX_AXES)
      break;
    if (!add_gap(arena, plan, narrowest, error))
      return false;
  }
  return true;
}

static void
list_cell_corners(const struct space *space, struct scattering_plan *scattering)
{
  const struct grid *grid = space->geometry->grid;
  for (size_t cell = 0; cell < grid->vertex_count; cell++) {
    double volume = space->placement == AT_VERTICES ? space->geometry->volume[cell] : 1.0;
    for (size_t axis = 0; space->placement != AT_VERTICES && axis < grid->axes; axis++) {
      const size_t along = cell / grid->stride[axis] % grid->points[axis];
      volume *= along < grid_cells(grid, axis) ? 0.5 * grid_extent(grid, axis, along) : 0.0;
    }
    for (size_t corner = 0; volume > 0.0 && corner < scattering->corner_stride; corner++) {
      size_t vertex = cell;
      for (size_t axis = 0; axis < grid->axes; axis++)
        vertex += bit_of(corner, axis) * grid->stride[axis];
      scattering->vertices[cell * scattering->corner_stride + corner] = (uint32_t)vertex;
      scattering->volumes[cell * scattering->corner_stride + corner] = volume;
    }
  }
}

static bool
tabulate_harmonics(struct arena *arena, const struct harmonics *harmonics, size_t lanes,
                   struct angle_set *angle_set, molrad_error *error)
{
  const size_t count = angle_set->slot_count * harmonics->count * lanes;
  angle_set->harmonics = arena_alloc(arena, count + MAX_LANES, sizeof(double), error);
  for (size_t i = 0; angle_set->harmonics && i < count; i++) {
    const double *slot =
        angle_set->slots + i / lanes / harmonics->count * SLOT_STRIDE * lanes + i % lanes;
    double cosine[MAX_AXES];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      cosine[axis] = slot[(SLOT_COSINE + axis) * lanes];
    angle_set->harmonics[i] = harmonic_at(harmonics, i / lanes % harmonics->count, cosine);
  }
  return angle_set->harmonics != NULL;
}

static bool
plan_scattering(struct arena *arena, const struct quadrature *quadrature,
                struct transport_plan *plan, molrad_error *error)
{
  const struct space *space = plan->space;
  struct scattering_plan *scattering = scattering_plan_create(
      arena, quadrature, plan, space->geometry->vertex_count,
      space->placement == AT_VERTICES ? 1 : two_to(space->geometry->grid->axes), error);
  if (!scattering)
    return false;
  list_cell_corners(space, scattering);
  for (size_t i = 0; i < 2 * plan->angle_sets.count; i++)
    if (!tabulate_harmonics(arena, &scattering->harmonics, plan->lanes,
                            &plan->angle_sets.pairs[i / 2].along[i % 2], error))
      return false;
  return true;
}

static bool
create_plan(struct arena *arena, const struct quadrature *quadrature, struct transport_plan *plan,
            molrad_error *error)
{
  const struct space *space = plan->space;
  plan->unknowns_per_cell =
      space->placement == AT_CELL_CORNERS ? two_to(space->geometry->grid->axes) : 1;
  plan->unknowns_per_face = space_points_per_face(space) * plan->scheme->upwind_count;
  plan->cell_count = 1;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    plan->cells_along[axis] = space_unknowns_along(space, axis);
    plan->cell_count *= plan->cells_along[axis];
    for (size_t down = 0; down < 2; down++)
      if (!(plan->spacings[axis][down] =
                spacings_create(arena, space, plan->scheme, axis, down, error)))
        return false;
  }
  order_octants(plan);
  for (const struct wall *wall = space->walls->list;
       wall < space->walls->list + space->walls->count; wall++)
    plan->is_specular[wall->side] |= plan->boundaries[wall->side] == BOUNDARY_WALL &&
                                     space->has_directional_walls && optics_mirror(wall->optics);

  const size_t slot_bytes =
      plan->cell_count * plan->unknowns_per_cell * plan->lanes * sizeof(float);
  const struct angle_set_options options = {
      .lanes = plan->lanes,
      .directions_in_lanes = plan->directions_in_lanes,
      .cylindrical = space->geometry->grid->cylindrical,
      .has_closing = space->geometry->grid->cylindrical && plan->use == PLAN_OF_ADJOINT,
      .max_slots = plan->use == PLAN_TO_SOLVE
                       ? 0
                       : size_max((size_t)RECORD_BYTES / slot_bytes, MIN_RECORDED_SLOTS),
      .min_count = divide_up(plan->threads, independent_octant_groups(plan))};
  if (!angle_sets_create(arena, quadrature, &options, &plan->angle_sets, error))
    return false;
  plan->threads = size_min(plan->threads, plan->angle_sets.count * independent_octant_groups(plan));
  count_storage(plan);
  count_work_arrays(plan);
  return find_gaps(arena, plan, error) &&
         (!plan->scatters || plan_scattering(arena, quadrature, plan, error));
}

static void
commit_pack(struct transport *transport)
{
  const struct transport_plan *plan = transport->plan;
  const struct grid_sweeper *sweeper = sweepers[plan->directions_in_lanes ? SIMD_NONE : plan->simd];
  if (plan->space->in_cells) {
    cell_data_commit(transport);
    return;
  }
  if (plan->space->placement != AT_VERTICES)
    sweeper->average_over_cells(plan->space->geometry->grid, transport->absorption);
  if (plan->space->placement == IN_CELLS)
    sweeper->average_over_cells(plan->space->geometry->grid, transport->source);
}

/* In the order of boundary_conditions.c. It visits the means, and skips the slopes. */
static void
visit_symmetry(const struct transport_plan *plan, size_t side, symmetry_visitor *visit,
               void *context)
{
  const size_t axis = side / 2;
  const size_t cells = plan_side_cells(plan, axis);
  const size_t points = space_points_per_face(plan->space);
  size_t index = plan->symmetry_offset[side];
  for (const struct angle_set_pair *pair = plan->angle_sets.pairs;
       pair < plan->angle_sets.pairs + plan->angle_sets.count; pair++)
    for (size_t place = 0; place < two_to(plan->space->geometry->grid->axes) / 2 * cells; place++) {
      const struct angle_set *arriving =
          &pair->along[axis && bit_of(place / cells ^ plan->first_down, 0)];
      for (size_t slot = 0; slot < pair->slot_count; slot++, index += points * plan->lanes)
        for (size_t lane = 0; lane < plan->lanes; lane += plan->width)
          visit(context,
                &(struct symmetry_entry){
                    index + lane, plan->space->first_wall_point[side] + place % cells * points,
                    points,
                    slot < arriving->slot_count
                        ? arriving
                              ->slots[(slot * SLOT_STRIDE + SLOT_FLUX_WEIGHT + axis) * plan->lanes +
                                      lane]
                        : 0.0});
    }
}

/* With scattering, DSA corrects only the diffuse part of a specular wall. */
static void
visit_symmetry_planes(const struct transport_plan *plan, symmetry_visitor *visit, void *context)
{
  for (size_t side = 0; side < MAX_SIDES; side++)
    if (boundary_is_lagged(plan->boundaries[side]) || (plan->is_specular[side] && !plan->scatters))
      visit_symmetry(plan, side, visit, context);
}

/* Along one axis, gives each end of a cell half of the cell's tallies. */
static void
spread_to_vertices(const struct grid *grid, size_t axis, double *tallies)
{
  const size_t layer = grid->stride[axis] * TALLY_COUNT;
  const size_t line = layer * grid->points[axis];
  for (double *values = tallies; values < tallies + grid->vertex_count * TALLY_COUNT;
       values += line) {
    for (size_t i = line; i-- > layer;)
      values[i] = 0.5 * (values[i] + values[i - layer]);
    for (size_t i = 0; i < layer; i++)
      values[i] *= 0.5;
  }
}

static void
sum_at_vertices(const struct transport *transport, double *const fields[TALLY_COUNT])
{
  const struct space *space = transport->plan->space;
  const struct grid *grid = space->geometry->grid;
  double *tallies = transport->threads[0].tallies;
  if (space->in_cells) {
    for (size_t cell = 0; cell < grid->cell_count; cell++)
      for (size_t i = 0; i < TALLY_FLUX + grid->axes; i++)
        fields[i][cell] = tallies[first_vertex_of(grid, cell) * TALLY_COUNT + i];
    return;
  }
  for (size_t axis = 0; space->placement == IN_CELLS && axis < grid->axes; axis++)
    spread_to_vertices(grid, axis, tallies);
  for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++)
    for (size_t i = 0; i < TALLY_FLUX + grid->axes; i++)
      fields[i][vertex] = tallies[vertex * TALLY_COUNT + i];
  for (size_t vertex = 0; grid->cylindrical && vertex < space->geometry->vertex_count;
       vertex += grid->points[0])
    fields[TALLY_FLUX][vertex] = 0.0; /* no flux crosses the axis */
}

const struct transport_type grid_transport = {
    create_plan, commit_pack, sweep_octants, visit_symmetry_planes, sum_at_vertices, NULL, NULL};
