/* The transport on the grid of a slab, cylinder or box. */
#include "rte/ordinates/grid/traversal.h"

static const struct traversal *const traversals[SIMD_COUNT] = {BY_WIDTH(structured_traversal)};

static void
classify_boundaries(struct transport_plan *plan)
{
  const struct walls *walls = plan->space->walls;
  for (size_t axis = 0; axis < plan->space->grid->axes; axis++) {
    const bool low_open = !side_is_surface(walls, 2 * axis);
    const bool high_open = !side_is_surface(walls, 2 * axis + 1);
    plan->boundaries[2 * axis] = !low_open                  ? BOUNDARY_WALL
                                 : walls->of_side[2 * axis] ? BOUNDARY_MIRROR
                                                            : BOUNDARY_AXIS;
    plan->boundaries[2 * axis + 1] = !high_open ? BOUNDARY_WALL
                                     : low_open ? BOUNDARY_LAGGED_MIRROR
                                                : BOUNDARY_MIRROR;
    plan->first_down |= low_open ? two_to(axis) : 0;
    plan->linked |= low_open || high_open ? two_to(axis) : 0;
  }
}

/* Into how many parts, which need nothing from each other, a bundle's octants fall. */
static size_t
independent_parts(const struct transport_plan *plan)
{
  size_t parts = 1;
  for (size_t axis = 0; axis < plan->space->grid->axes; axis++)
    parts *= bit_of(plan->linked, axis) ? 1 : 2;
  return parts;
}

static void
count_storage(struct transport_plan *plan)
{
  const size_t half_octants = two_to(plan->space->grid->axes) / 2;
  for (size_t i = 0; i < plan->bundles.count; i++) {
    const struct bundle_pair *pair = &plan->bundles.pairs[i];
    plan->slot_count += pair->along[1].slot_count;
    plan->max_slots = size_max(plan->max_slots, pair->along[1].slot_count);
    plan->max_chains = size_max(plan->max_chains, pair->chain_count);
    plan->intensity_count += (pair->along[0].slot_count + pair->along[1].slot_count) *
                             half_octants * plan->site_count * plan->site_size * plan->lanes;
  }
  plan->coupling_count = plan_wall_values(plan);
  for (size_t side = 0; side < MAX_SIDES; side++) {
    const enum boundary boundary = plan->boundaries[side];
    if (boundary != BOUNDARY_MIRROR && boundary != BOUNDARY_LAGGED_MIRROR)
      continue;
    size_t *count = boundary == BOUNDARY_MIRROR ? &plan->mirror_count : &plan->coupling_count;
    plan->lagged |= boundary == BOUNDARY_LAGGED_MIRROR;
    plan->mirror_offset[side] = *count;
    *count += plan->slot_count * half_octants * plan_side_sites(plan, side / 2) *
              space_points_per_face(plan->space) * plan->lanes;
  }
}

static void
count_room(struct transport_plan *plan)
{
  const struct grid *grid = plan->space->grid;
  const size_t site = plan->site_size * plan->lanes;
  plan->room = (struct transport_room){
      .edges = grid->cylindrical ? plan->site_count * plan->max_chains * site : 0,
      .site = plan->max_slots * site,
      .tallies = grid->vertex_count * TALLY_SIZE};
  for (size_t axis = 0, sites = 1; axis < grid->axes; sites *= plan->sites[axis++])
    plan->room.faces[axis] = sites * plan->max_slots * plan->face_size * plan->lanes;
}

static void
list_site_corners(const struct space *space, struct scattering_plan *scattering)
{
  const struct grid *grid = space->grid;
  for (size_t site = 0; site < grid->vertex_count; site++) {
    double volume = space->placement == AT_VERTICES ? space->volume[site] : 1.0;
    for (size_t axis = 0; space->placement != AT_VERTICES && axis < grid->axes; axis++) {
      const size_t cell = site / grid->stride[axis] % grid->points[axis];
      volume *= cell < grid_cells(grid, axis) ? 0.5 * grid_extent(grid, axis, cell) : 0.0;
    }
    for (size_t corner = 0; volume > 0.0 && corner < scattering->corner_stride; corner++) {
      size_t vertex = site;
      for (size_t axis = 0; axis < grid->axes; axis++)
        vertex += bit_of(corner, axis) * grid->stride[axis];
      scattering->vertices[site * scattering->corner_stride + corner] = (uint32_t)vertex;
      scattering->volumes[site * scattering->corner_stride + corner] = volume;
    }
  }
}

static bool
tabulate_harmonics(struct arena *arena, const struct harmonics *harmonics, size_t lanes,
                   struct bundle *bundle, molrad_error *error)
{
  const size_t count = bundle->slot_count * harmonics->count * lanes;
  bundle->harmonics = arena_alloc(arena, count + MAX_LANES, sizeof(double), error);
  for (size_t i = 0; bundle->harmonics && i < count; i++) {
    const double *slot =
        bundle->slots + i / lanes / harmonics->count * SLOT_SIZE * lanes + i % lanes;
    double cosine[MAX_AXES];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      cosine[axis] = slot[(SLOT_COSINE + axis) * lanes];
    bundle->harmonics[i] = harmonic_at(harmonics, i / lanes % harmonics->count, cosine);
  }
  return bundle->harmonics != NULL;
}

static bool
plan_scattering(struct arena *arena, const struct quadrature *quadrature,
                struct transport_plan *plan, molrad_error *error)
{
  const struct space *space = plan->space;
  struct scattering_plan *scattering = scattering_plan_create(
      arena, quadrature, plan, space->vertex_count,
      space->placement == AT_VERTICES ? 1 : two_to(space->grid->axes), error);
  if (!scattering)
    return false;
  list_site_corners(space, scattering);
  for (size_t i = 0; i < 2 * plan->bundles.count; i++)
    if (!tabulate_harmonics(arena, &scattering->harmonics, plan->lanes,
                            &plan->bundles.pairs[i / 2].along[i % 2], error))
      return false;
  return true;
}

static bool
create_plan(struct arena *arena, const struct quadrature *quadrature, struct transport_plan *plan,
            molrad_error *error)
{
  const struct space *space = plan->space;
  plan->site_size = space->placement == AT_CELL_CORNERS ? two_to(space->grid->axes) : 1;
  plan->face_size = space_points_per_face(space) * plan->scheme->upstream_sites;
  plan->site_count = 1;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    plan->sites[axis] = space_unknowns_along(space, axis);
    plan->site_count *= plan->sites[axis];
    for (size_t down = 0; down < 2; down++)
      if (!(plan->spacings[axis][down] =
                spacings_create(arena, space, plan->scheme, axis, down, error)))
        return false;
  }
  classify_boundaries(plan);

  const struct bundling bundling = {.lanes = plan->lanes,
                                    .directions_in_lanes = plan->directions_in_lanes,
                                    .cylindrical = space->grid->cylindrical,
                                    .min_count = divide_up(plan->threads, independent_parts(plan))};
  if (!bundles_create(arena, quadrature, &bundling, &plan->bundles, error))
    return false;
  plan->threads = size_min(plan->threads, plan->bundles.count * independent_parts(plan));
  count_storage(plan);
  count_room(plan);
  return !plan->scatters || plan_scattering(arena, quadrature, plan, error);
}

static void
commit_pack(struct transport *transport)
{
  const struct transport_plan *plan = transport->plan;
  const struct traversal *traversal =
      traversals[plan->directions_in_lanes ? SIMD_NONE : plan->simd];
  if (plan->space->placement != AT_VERTICES)
    traversal->average_over_cells(plan->space->grid, transport->absorption);
  if (plan->space->placement == IN_CELLS)
    traversal->average_over_cells(plan->space->grid, transport->source);
}

/* Deals out the independent parts of all bundles in turn, and runs those of one thread. */
static void
run_share(const struct transport *transport, const struct pass *pass, size_t thread)
{
  struct journey journey = {transport, &transport->threads[thread], .pass = pass};
  const struct transport_plan *plan = transport->plan;
  const size_t axes = plan->space->grid->axes;
  for (size_t bundle = 0; bundle < plan->bundles.count; bundle++) {
    journey.pair = &plan->bundles.pairs[bundle];
    for (journey.octant = 0; journey.octant < two_to(axes); journey.octant++) {
      size_t part = bundle;
      for (size_t axis = 0; axis < axes; axis++)
        part = bit_of(plan->linked, axis) ? part : 2 * part + bit_of(journey.octant, axis);
      if (part % plan->threads == thread)
        traversals[plan->simd]->run(&journey);
      const size_t down = bit_of(journey.octant ^ plan->first_down, 0);
      journey.first_intensity +=
          journey.pair->along[down].slot_count * plan->site_count * plan->site_size * plan->lanes;
    }
    journey.first_slot += journey.pair->along[1].slot_count;
  }
}

/* In the order of boundary.c. Slopes are passed over. */
static void
visit_mirror(const struct transport_plan *plan, size_t side, mirror_visitor *visit, void *context)
{
  const size_t axis = side / 2;
  const size_t sites = plan_side_sites(plan, axis);
  const size_t points = space_points_per_face(plan->space);
  size_t index = plan->mirror_offset[side];
  for (const struct bundle_pair *pair = plan->bundles.pairs;
       pair < plan->bundles.pairs + plan->bundles.count; pair++)
    for (size_t place = 0; place < two_to(plan->space->grid->axes) / 2 * sites; place++) {
      const struct bundle *arriving =
          &pair->along[axis && bit_of(place / sites ^ plan->first_down, 0)];
      for (size_t slot = 0; slot < pair->along[1].slot_count; slot++, index += points * plan->lanes)
        for (size_t lane = 0; lane < plan->lanes; lane += plan->width)
          visit(
              context,
              &(struct mirror_entry){
                  index + lane, plan->space->first_wall_point[side] + place % sites * points,
                  points,
                  slot < arriving->slot_count
                      ? arriving->slots[(slot * SLOT_SIZE + SLOT_FLUX_WEIGHT + axis) * plan->lanes +
                                        lane]
                      : 0.0});
    }
}

static void
visit_mirrors(const struct transport_plan *plan, mirror_visitor *visit, void *context)
{
  for (size_t side = 0; side < MAX_SIDES; side++)
    if (plan->boundaries[side] == BOUNDARY_LAGGED_MIRROR)
      visit_mirror(plan, side, visit, context);
}

/* Along one axis, gives each end of a cell half of the cell's tallies. */
static void
spread_to_vertices(const struct grid *grid, size_t axis, double *tallies)
{
  const size_t layer = grid->stride[axis] * TALLY_SIZE;
  const size_t line = layer * grid->points[axis];
  for (double *values = tallies; values < tallies + grid->vertex_count * TALLY_SIZE;
       values += line) {
    for (size_t i = line; i-- > layer;)
      values[i] = 0.5 * (values[i] + values[i - layer]);
    for (size_t i = 0; i < layer; i++)
      values[i] *= 0.5;
  }
}

static void
sum_at_vertices(const struct transport *transport, double *const fields[TALLY_SIZE])
{
  const struct space *space = transport->plan->space;
  const struct grid *grid = space->grid;
  double *tallies = transport->threads[0].tallies;
  for (size_t axis = 0; space->placement == IN_CELLS && axis < grid->axes; axis++)
    spread_to_vertices(grid, axis, tallies);
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++)
    for (size_t i = 0; i < TALLY_FLUX + grid->axes; i++)
      fields[i][vertex] = tallies[vertex * TALLY_SIZE + i];
  for (size_t vertex = 0; grid->cylindrical && vertex < space->vertex_count;
       vertex += grid->points[0])
    fields[TALLY_FLUX][vertex] = 0.0; /* no flux crosses the axis */
}

const struct transport_type grid_transport = {create_plan, commit_pack, run_share, visit_mirrors,
                                              sum_at_vertices};
