#include "transport/plan.h"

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

size_t
plan_independent_parts(const struct transport_plan *plan)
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
    plan->most_slots = more(plan->most_slots, pair->along[1].slot_count);
    plan->most_chains = more(plan->most_chains, pair->chain_count);
    plan->intensity_count += (pair->along[0].slot_count + pair->along[1].slot_count) *
                             half_octants * plan->site_count * plan->site_size * plan->lanes;
  }
  plan->coupling_count = round_up(plan->space->wall_point_count * plan->width, MOST_LANES);
  for (size_t side = 0; side < MOST_SIDES; side++) {
    const enum boundary boundary = plan->boundaries[side];
    if (boundary != BOUNDARY_MIRROR && boundary != BOUNDARY_LAGGED_MIRROR)
      continue;
    size_t *count = boundary == BOUNDARY_MIRROR ? &plan->mirror_count : &plan->coupling_count;
    plan->mirror_offset[side] = *count;
    *count += plan->slot_count * half_octants * plan_side_sites(plan, side / 2) *
              space_points_per_site(plan->space) * plan->lanes;
  }
}

bool
transport_plan_create(struct arena *arena, const struct quadrature *quadrature,
                      struct transport_plan *plan, molrad_error *error)
{
  const struct space *space = plan->space;
  plan->lanes = simd_lanes(plan->simd);
  plan->width = plan->directions_in_lanes ? 1 : plan->lanes;
  plan->site_size = space->placement == AT_CELL_CORNERS ? two_to(space->grid->axes) : 1;
  plan->face_size = space_points_per_site(space) * plan->scheme->upstream_sites;
  plan->site_count = 1;
  for (size_t axis = 0; axis < MOST_AXES; axis++) {
    plan->sites[axis] = space_sites(space, axis);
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
                                    .least_count =
                                        divide_up(plan->threads, plan_independent_parts(plan))};
  if (!bundles_create(arena, quadrature, &bundling, &plan->bundles, error))
    return false;
  plan->threads = fewer(plan->threads, plan->bundles.count * plan_independent_parts(plan));
  count_storage(plan);
  return true;
}

/* Of each `size` vectors, the first is a mean and the others are slopes. */
static void
raise_means(const struct transport_plan *plan, size_t size, const double *floor, double *values,
            const double *end)
{
  for (; values < end; values += size * plan->lanes)
    for (size_t lane = 0; lane < plan->lanes; lane++)
      values[lane] += floor[lane % plan->width];
}

void
plan_raise_mirrors(const struct transport_plan *plan, const double *floor, double *coupling)
{
  raise_means(plan, space_points_per_site(plan->space), floor,
              coupling + round_up(plan->space->wall_point_count * plan->width, MOST_LANES),
              coupling + plan->coupling_count);
}

void
plan_raise_intensities(const struct transport_plan *plan, const double *floor, double *intensities)
{
  raise_means(plan, plan->site_size, floor, intensities, intensities + plan->intensity_count);
}
