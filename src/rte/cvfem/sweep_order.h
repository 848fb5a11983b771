/* The sweep order of cvfem: for each azimuth, every vertex comes after its upwind neighbours. */
#ifndef MOLRAD_RTE_CVFEM_SWEEP_ORDER_H
#define MOLRAD_RTE_CVFEM_SWEEP_ORDER_H

#include "rte/cvfem/volumes.h"

/* Control volumes that are not convex can be upwind of each other in a cycle. To break it, one of
 * them takes a part of its inflow from the sweep before. */
struct lagged_inflow {
  size_t vertex;
  double flow; /* m: Σ |along · area| */
};

struct azimuth {
  double along[2]; /* a unit vector */
  uint32_t *order;
  struct lagged_inflow *lagged_inflows;
  size_t lagged_inflow_count;
};

/* The work space for finding one order at a time. */
struct order_workspace {
  const struct volumes *volumes;
  uint32_t *waiting; /* for how many neighbours each vertex waits */
  uint32_t *visits;
};

bool ordering_create(struct arena *arena, const struct volumes *volumes,
                     struct order_workspace *ordering, molrad_error *error);

/* `along` must be set. */
bool find_sweep_order(struct arena *arena, const struct order_workspace *ordering,
                      struct azimuth *azimuth, molrad_error *error);

#endif
