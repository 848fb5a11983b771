/* The source of the sweep along a narrow gap of a grid; see ../narrow_gaps.h. For files that are
 * compiled once per vector width. */
#ifndef MOLRAD_RTE_ORDINATES_GRID_GAP_SOURCE_H
#define MOLRAD_RTE_ORDINATES_GRID_GAP_SOURCE_H

#include "rte/ordinates/grid/boundary_conditions.h"

/* Adds a share of an octant's residual where the gap's side faces a cell. `flat` has a bit for each
 * axis along which the source has no slope. */
KERNEL void
add_gap_residual(const struct octant_sweep *sweep, const struct row *row, size_t octant,
                 const size_t cell[MAX_AXES], size_t flat, double share, lanes *source)
{
  const struct transport_plan *plan = sweep->transport->plan;
  const size_t axis = sweep->pass->gap->axis;
  const bool is_periodic = plan->boundaries[2 * axis] == BOUNDARY_PERIODIC;
  const size_t side = 2 * axis + (is_periodic ? !bit_of(row->down, axis) : 1);
  const size_t first = axis_along_wall(axis, 0);
  const size_t place = cell[first] + plan->cells_along[first] * cell[axis_along_wall(axis, 1)];
  const lanes *residual =
      (const lanes *)(sweep->pass->gap_residual + symmetry_index(sweep, side, octant, place));
  const size_t points = space_points_per_face(plan->space);
  const double factor = (is_periodic ? share : 0.5 * share) / sweep->pass->gap->width;
  for (size_t slot = 0; slot < row->slot_count; slot++)
    for (size_t point = 0; point < points; point++) {
      const size_t mode = insert_bit(point, axis, 0);
      if (!(mode & flat))
        source[slot * plan->unknowns_per_cell + mode] +=
            factor * row->slots[slot].cosine[axis] * residual[slot * points + point];
    }
}

/* For one cell and all slots. A second gap takes the mean across the first. */
KERNEL void
find_gap_source(const struct octant_sweep *sweep, const struct row *row, size_t cell[MAX_AXES],
                lanes *source)
{
  const struct transport_plan *plan = sweep->transport->plan;
  memset(source, 0, row->slot_count * plan->unknowns_per_cell * sizeof *source);
  if (sweep->pass->gap == plan->gaps) {
    add_gap_residual(sweep, row, sweep->octant, cell, 0, 1.0, source);
    return;
  }
  const size_t across = plan->gaps->axis;
  const size_t images = plan->boundaries[2 * across] == BOUNDARY_PERIODIC ? 1 : 2;
  for (cell[across] = 0; cell[across] < plan->cells_along[across]; cell[across]++) {
    const double share =
        plan->spacings[across][0][cell[across]].width / (plan->gaps->width * (double)images);
    for (size_t image = 0; image < images; image++)
      add_gap_residual(sweep, row, sweep->octant ^ (image << across), cell, two_to(across), share,
                       source);
  }
}

#endif
