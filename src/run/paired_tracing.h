/* Lets Monte Carlo read the same probes in similar cases, with the same random numbers, gray gases,
 * aim and number of paths. Most of the noise then cancels in their differences. */
#ifndef MOLRAD_RUN_PAIRED_TRACING_H
#define MOLRAD_RUN_PAIRED_TRACING_H

#include "run/targets.h"

struct paired_tracing {
  struct arena arena;
  struct progress progress;
  struct paired_target *targets;
  size_t count;
  const struct gas *gas;
  const struct sources *sources;
};

/* Whether the reported value is Monte Carlo's. */
bool probe_is_traced(const struct results *reported, size_t probe);

/* Finds the paths that each probe needs in this run, which must outlive the tracing. That starts
 * zeroed, or as an earlier call has left it. */
bool paired_tracing_plan(struct paired_tracing *tracing, const struct run *run,
                         const struct results *reported, size_t max_paths, struct observer observer,
                         molrad_error *error);

/* Replaces those probes' readings in the results of a similar run. */
bool paired_tracing_read(struct paired_tracing *tracing, struct run *run, struct results *results,
                         molrad_error *error);

#endif
