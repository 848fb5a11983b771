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

static inline size_t
cell_of_first_vertex(const struct grid *grid, size_t vertex)
{
  const size_t row = vertex / grid->points[0];
  return vertex - row - row / grid->points[1] * grid_cells(grid, 0);
}

/* Bit a of `corner` is set at the high end of axis a. */
static inline size_t
cell_corner_vertex(const struct grid *grid, size_t first_vertex, size_t corner)
{
  return first_vertex + bit_of(corner, 0) + bit_of(corner, 1) * grid->stride[1] +
         bit_of(corner, 2) * grid->stride[2];
}

/* m, of a cell. */
double longest_side(const struct grid *grid, size_t first_vertex);

/* The cylinder's own axis counts as a surface, as fields are linear in r² there. */
static inline bool
is_extrapolated(const struct transport_plan *plan, size_t side)
{
  return plan->boundaries[side] == BOUNDARY_WALL || plan->boundaries[side] == BOUNDARY_AXIS;
}

/* Interpolates the cells' source along the first `axes` axes in turn, and with it the weights that
 * CELL_ABSORPTION gives. */
void cell_data_interpolate(const struct transport *transport, size_t axes, double *weights,
                           double *source);

/* Fills the arrays from a newly loaded absorption and source. */
void cell_data_commit(const struct transport *transport);

#endif
