/* Where a journey enters and leaves the grid: walls, mirrors and the axis. For files that are
 * compiled once per vector width. */
#ifndef MOLRAD_RTE_ORDINATES_GRID_BOUNDARY_H
#define MOLRAD_RTE_ORDINATES_GRID_BOUNDARY_H

#include "rte/ordinates/grid/row.h"
#include "rte/ordinates/grid/traversal.h"

/* A line of a side's sites, in the order of flow: those of one row that lie on the side. */
struct crossing {
  const struct journey *journey;
  const struct row *row;
  size_t side;
  size_t first, count; /* among the side's sites */
  ptrdiff_t step;
  size_t reversed; /* bit d is set if the flow goes down along the side's axis number d */
};

/* Fills the row's faces with what enters. */
void WIDE(boundary_enter)(const struct crossing *crossing);

/* Takes what leaves from the row's faces. */
void WIDE(boundary_leave)(const struct crossing *crossing);

#endif
