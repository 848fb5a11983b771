/* Sets rays to work on a solved case: to check its probes, and to read its radiometers. */
#ifndef MOLRAD_RUN_CHECK_H
#define MOLRAD_RUN_CHECK_H

#include "rte/rays/monte_carlo.h"
#include "run/targets.h"

/* A tracer in the run's own gas, ungrouped. `progress` must outlive it. */
bool run_tracer(struct arena *arena, const struct run *run, struct progress *progress,
                struct tracer *tracer, molrad_error *error);

/* Monte Carlo with the case's seed and limit; `index` picks the stream. */
bool run_monte_carlo(const struct run *run, const struct tracer *tracer,
                     const struct target *target, size_t index, struct estimate *estimate,
                     molrad_error *error);

/* Reads the radiometers, and with `check`, checks the other probes. */
bool trace_probes(struct run *run, bool check, struct observer observer, struct results *results,
                  molrad_error *error);

#endif
