/* The sweep order on a structured grid. Within an octant, the cells are visited row by row from the
 * upwind corner. Octants that run towards a symmetry plane or the axis come before their mirror
 * images, so that what they bring is reflected in the same sweep. */
#ifndef MOLRAD_RTE_ORDINATES_GRID_SWEEP_ORDER_H
#define MOLRAD_RTE_ORDINATES_GRID_SWEEP_ORDER_H

#include "rte/ordinates/grid/grid_sweep.h"

/* Finds each side's kind of boundary, and orders the octants so that directions reach a symmetry
 * plane before their mirror images leave it. */
void order_octants(struct transport_plan *plan);

/* The number of groups of octants that need nothing from each other. Threads can share those. */
size_t independent_octant_groups(const struct transport_plan *plan);

/* Sweeps the angle sets and octants that fall to one thread, in order. */
void sweep_octants(const struct transport *transport, const struct pass *pass, size_t thread);

/* The same, by another sweeper. */
void visit_octants(const struct transport *transport, const struct pass *pass, size_t thread,
                   void (*run)(const struct octant_sweep *sweep));

/* The cell along an axis that is swept at `position`. Bit a of `down` is set if the directions go
 * down along axis a. */
static inline size_t
cell_in_sweep_order(const struct transport_plan *plan, size_t down, size_t axis, size_t position)
{
  return bit_of(down, axis) ? plan->cells_along[axis] - 1 - position : position;
}

#endif
