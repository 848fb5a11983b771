/* Where a sweep enters and leaves the grid: at walls, symmetry planes and the axis. What the walls
 * reflect is computed in ../wall_reflection.c. For files that are compiled once per vector width.
 */
#ifndef MOLRAD_RTE_ORDINATES_GRID_BOUNDARY_CONDITIONS_H
#define MOLRAD_RTE_ORDINATES_GRID_BOUNDARY_CONDITIONS_H

#include "rte/ordinates/grid/grid_sweep.h"
#include "rte/ordinates/grid/row.h"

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
