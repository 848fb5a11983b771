/* For each direction, an order of the sites in which each comes after those that feed it. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_SWEEP_ORDER_H
#define MOLRAD_RTE_ORDINATES_MESH_SWEEP_ORDER_H

#include "base/progress.h"
#include "rte/ordinates/mesh/sweep_cells.h"
#include "rte/quadrature/directions.h"

/* A stretch of an order whose sites feed each other in cycles. */
struct knot {
  uint32_t first, count;
};

/* Directions share their lists wherever they can. */
struct sweep_order {
  uint32_t *sites;
  struct knot *knots;
  size_t knot_count;
  bool backwards; /* both lists are read from their ends */
};

/* About how many bytes they take. */
double sweep_orders_size(const struct sites *sites, const struct directions *directions);

/* Returns one for each direction. `progress` may be NULL. */
const struct sweep_order *sweep_orders_create(struct arena *arena, const struct sites *sites,
                                              const struct directions *directions, size_t threads,
                                              struct progress *progress, molrad_error *error);

#endif
