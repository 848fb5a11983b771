#include "rte/ordinates/grid/sweep_order.h"

static const struct grid_sweeper *const sweepers[SIMD_COUNT] = {BY_WIDTH(grid_sweeper)};

void
order_octants(struct transport_plan *plan)
{
  const struct walls *walls = plan->space->walls;
  for (size_t axis = 0; axis < plan->space->geometry->grid->axes; axis++) {
    if (walls->of_side[2 * axis + 1]->type == WALL_PERIODIC) {
      plan->boundaries[2 * axis] = plan->boundaries[2 * axis + 1] = BOUNDARY_PERIODIC;
      continue;
    }
    const bool low_open = !side_is_surface(walls, 2 * axis);
    const bool high_open = !side_is_surface(walls, 2 * axis + 1);
    plan->boundaries[2 * axis] = !low_open                  ? BOUNDARY_WALL
                                 : walls->of_side[2 * axis] ? BOUNDARY_SYMMETRY
                                                            : BOUNDARY_AXIS;
    plan->boundaries[2 * axis + 1] = !high_open ? BOUNDARY_WALL
                                     : low_open ? BOUNDARY_LAGGED_SYMMETRY
                                                : BOUNDARY_SYMMETRY;
    plan->first_down |= low_open ? two_to(axis) : 0;
    plan->linked |= low_open || high_open ? two_to(axis) : 0;
  }
}

size_t
independent_octant_groups(const struct transport_plan *plan)
{
  size_t parts = 1;
  for (size_t axis = 0; axis < plan->space->geometry->grid->axes; axis++)
    parts *= bit_of(plan->linked, axis) ? 1 : 2;
  return parts;
}

void
visit_octants(const struct transport *transport, const struct pass *pass, size_t thread,
              void (*run)(const struct octant_sweep *sweep))
{
  struct octant_sweep sweep = {transport, &transport->threads[thread], .pass = pass};
  const struct transport_plan *plan = transport->plan;
  const size_t axes = plan->space->geometry->grid->axes;
  for (size_t angle_set = 0; angle_set < plan->angle_sets.count; angle_set++) {
    sweep.pair = &plan->angle_sets.pairs[angle_set];
    for (sweep.octant = 0; sweep.octant < two_to(axes); sweep.octant++) {
      size_t part = angle_set;
      for (size_t axis = 0; axis < axes; axis++)
        part = bit_of(plan->linked, axis) ? part : 2 * part + bit_of(sweep.octant, axis);
      if (part % plan->threads == thread)
        run(&sweep);
      const size_t down = bit_of(sweep.octant ^ plan->first_down, 0);
      sweep.first_intensity += sweep.pair->along[down].slot_count * plan->cell_count *
                               plan->unknowns_per_cell * plan->lanes;
    }
    sweep.first_slot += sweep.pair->slot_count;
  }
}

void
sweep_octants(const struct transport *transport, const struct pass *pass, size_t thread)
{
  visit_octants(transport, pass, thread, sweepers[transport->plan->simd]->run);
}
