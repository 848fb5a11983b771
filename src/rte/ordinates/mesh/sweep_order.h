/* The sweep order on a mesh: for each direction, every cell comes after its upwind neighbours. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_SWEEP_ORDER_H
#define MOLRAD_RTE_ORDINATES_MESH_SWEEP_ORDER_H

#include "base/progress.h"
#include "rte/ordinates/mesh/sweep_cells.h"
#include "rte/quadrature/directions.h"

/* A range of a sweep order whose cells are upwind of each other: a strongly connected component. */
struct cycle {
  uint32_t first, count;
};

/* Directions share their lists wherever they can. */
struct sweep_order {
  uint32_t *cells;
  struct cycle *cycles;
  size_t cycle_count;
  bool backwards; /* both lists are read from their ends */
};

/* Returns one for each direction. `progress` may be NULL. A dry run only counts the memory. */
const struct sweep_order *sweep_orders_create(struct arena *arena, const struct sweep_cells *cells,
                                              const struct directions *directions, size_t threads,
                                              struct progress *progress, molrad_error *error);

#endif
