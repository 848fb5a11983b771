/* Backward Monte Carlo. It gives the same numbers on any number of threads. */
#ifndef MOLRAD_RTE_RAYS_MONTE_CARLO_H
#define MOLRAD_RTE_RAYS_MONTE_CARLO_H

#include "rte/rays/random.h"
#include "rte/rays/target.h"

/* Runs until the standard error is within the target's tolerance, or `max_paths` are spent. A path
 * that scatters often counts as several, and if that leaves too few, the estimate is void. The
 * least that is spent is 32 samples of one to four paths; from about 1000 paths on, the standard
 * error can be trusted. */
bool monte_carlo_estimate(const struct tracer *tracer, const struct target *target,
                          struct random seed, size_t max_paths, struct estimate *estimate,
                          molrad_error *error);

#endif
