/* Sets rays to work on a solved case, and checks its probes with them. */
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

/* The same in any gas. */
bool run_tracer_in(struct arena *arena, const struct run *run, const struct gas *gas,
                   struct progress *progress, struct tracer *tracer, molrad_error *error);

/* `division` is NULL, or says how the narrow bands are to be divided. */
const struct gas *run_gas_for_rays(struct arena *arena, const struct run *run,
                                   struct gas_options options, enum check_method method,
                                   const struct gas_reference *division, molrad_error *error);

bool warn_if_short(const struct target *target, const struct estimate *estimate, const char *name,
                   struct results *results, molrad_error *error);

/* Checks the probes that are no radiometers, and the walls if the case asks for that. */
bool run_check(struct run *run, struct observer observer, struct results *results,
               molrad_error *error);

#endif
