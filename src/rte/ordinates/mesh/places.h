/* Where the cells keep their intensities during the sweep of a set. A cell's place is free again
 * after the last visit to it or to a neighbour. The place that was freed last is used first, as it
 * is still in the cache. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_PLACES_H
#define MOLRAD_RTE_ORDINATES_MESH_PLACES_H

#include "rte/ordinates/mesh/sweep_order.h"

struct place_work {
  uint32_t *last_visit, *released, *next_released, *unused;
};

bool place_work_create(struct arena *arena, const struct sweep_cells *cells,
                       struct place_work *work, molrad_error *error);

/* `backwards` is for the set that mirrors the order's own. */
bool places_assign(struct arena *arena, const struct sweep_cells *cells,
                   const struct place_work *work, bool backwards, struct sweep_order *order,
                   molrad_error *error);

#endif
