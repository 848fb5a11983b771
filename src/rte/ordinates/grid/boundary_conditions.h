/* Where a sweep enters and leaves the grid: at walls, coupled patches and the axis. What the walls
 * reflect is computed in ../wall_reflection.c. For files that are compiled once per vector width.
 */
#ifndef MOLRAD_RTE_ORDINATES_GRID_BOUNDARY_CONDITIONS_H
#define MOLRAD_RTE_ORDINATES_GRID_BOUNDARY_CONDITIONS_H

#include "rte/ordinates/grid/grid_sweep.h"
#include "rte/ordinates/grid/modes.h"
#include "rte/ordinates/grid/row.h"

/* What leaves through a coupled patch is ordered by angle set, octant, cell, slot and point.
 * Octants that are mirror images of each other share a place. */
KERNEL size_t
symmetry_index(const struct octant_sweep *sweep, size_t side, size_t octant, size_t cell)
{
  const struct transport_plan *plan = sweep->transport->plan;
  const size_t cells = plan_side_cells(plan, side / 2);
  const size_t slots = sweep->first_slot * two_to(plan->space->geometry->grid->axes) / 2 * cells +
                       (remove_bit(octant, side / 2) * cells + cell) * sweep->pair->slot_count;
  return plan->symmetry_offset[side] + slots * space_points_per_face(plan->space) * LANES;
}

/* The cells of one row that lie on a side of the grid, from upwind to downwind. */
struct boundary_row {
  const struct octant_sweep *sweep;
  const struct row *row;
  size_t side;
  size_t first, count; /* among the side's cells */
  ptrdiff_t step;
  size_t reversed; /* bit d is set if the flow goes down along the side's axis number d */
};

/* Fills the row's faces with what enters. */
void WIDE(boundary_enter)(const struct boundary_row *boundary_row);

/* Takes what leaves from the row's faces. */
void WIDE(boundary_leave)(const struct boundary_row *boundary_row);

#endif
