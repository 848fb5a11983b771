/* An azimuth in the plane, and an order in which radiation along it reaches the vertices. */
#ifndef MOLRAD_RTE_CVFEM_SWEEP_ORDER_H
#define MOLRAD_RTE_CVFEM_SWEEP_ORDER_H

#include "rte/cvfem/volumes.h"

/* Control volumes that are not convex can feed each other in a ring. One of them then comes before
 * some of its inflow, which it takes from the sweep before. */
struct late_inflow {
  size_t vertex;
  double flow; /* m: Σ |along · area| */
};

struct heading {
  double along[2]; /* a unit vector */
  uint32_t *order;
  struct late_inflow *late;
  size_t late_count;
};

/* Room for finding one order at a time. */
struct ordering {
  const struct volumes *volumes;
  uint32_t *waiting; /* for how many neighbours each vertex waits */
  uint32_t *visits;
};

bool ordering_create(struct arena *arena, const struct volumes *volumes, struct ordering *ordering,
                     molrad_error *error);

/* `along` must be set. */
bool heading_find_order(struct arena *arena, const struct ordering *ordering,
                        struct heading *heading, molrad_error *error);

#endif
