/* What passes between a whole enclosure and its parts for each solve. These are collective, and
 * `whole` is NULL except on rank 0. */
#ifndef MOLRAD_RTE_WORKERS_PART_STATES_H
#define MOLRAD_RTE_WORKERS_PART_STATES_H

#include "rte/workers/part.h"

/* Gives the part the states of the gas and the walls, and the same gray gases. The arena is the
 * part's. */
bool part_take_states(struct arena *arena, struct part *part, const struct enclosure *whole,
                      const struct gas_data_readers *readers, molrad_error *error);

void part_return_radiation(const struct part *part, const struct radiation *own,
                           struct radiation *whole);

#endif
