/* The iteration on what walls reflect and the gas scatters, for one pack of gray gases. */
#ifndef MOLRAD_RTE_DTM_EXCHANGE_H
#define MOLRAD_RTE_DTM_EXCHANGE_H

#include "rte/dtm/worker.h"

/* With `relays`, it keeps each path's transmission, so that iterating need not cross the gas. That
 * takes all paths kept, and no scattering. */
bool exchange_create(struct arena *arena, struct dtm_worker *worker, bool relays,
                     molrad_error *error);

/* Sets the unknowns to what is exact if all is at one temperature, or the walls are black. */
void exchange_start(struct dtm_worker *worker);

/* Improves the unknowns, and ends on a tally with them. Sets the record's counts and residual. */
struct solve_record exchange_solve(struct dtm_worker *worker);

#endif
