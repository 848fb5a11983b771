/* Cell data on a grid. A cell keeps its own κ and emission. The thick limit needs a continuous
 * source, so one is interpolated to the vertices. A thin cell takes only its slopes from that, and
 * a thick one its mean too; what that leaves of its emission is absorbed on the spot. */
#ifndef MOLRAD_RTE_ORDINATES_GRID_CELL_DATA_H
#define MOLRAD_RTE_ORDINATES_GRID_CELL_DATA_H

#include "rte/ordinates/transport.h"

/* The arrays of transport->pack. Each has plan->width values at each vertex; a cell's are at its
 * first vertex. */
enum cell_array { CELL_ABSORPTION, VERTEX_SOURCE, CELL_SOURCE, CELL_REABSORBED, CELL_ARRAYS };

static inline double *
cell_array(const struct transport *transport, enum cell_array which)
{
  const struct transport_plan *plan = transport->plan;
  return transport->pack +
         which * round_up(plan->space->geometry->vertex_count * plan->width, MAX_LANES);
}

/* The vertex at the low end of all a cell's axes. */
static inline size_t
first_vertex_of(const struct grid *grid, size_t cell)
{
  const size_t row = cell / grid_cells(grid, 0);
  return cell + row + row / grid_cells(grid, 1) * (grid->axes > 2 ? grid->points[0] : 0);
}

/* Fills the arrays from a newly loaded absorption and source. */
void cell_data_commit(const struct transport *transport);

#endif
