/* Sets rays to work on a solved case: to check its probes, and to read its radiometers. */
#ifndef MOLRAD_CONTROL_CHECK_H
#define MOLRAD_CONTROL_CHECK_H

#include "control/run.h"
#include "rays/monte_carlo.h"

/* By enum check_method; ends with NULL. */
extern const char *const check_method_names[];
enum check_method { CHECK_BY_MONTE_CARLO, CHECK_BY_RAYS };

/* A value near zero is measured against these: a tenth of each quantity's peak. */
struct floors {
  double div_q, net_flux, incident_flux, net_power;
};

bool find_floors(const struct run *run, const struct results *results, struct floors *floors,
                 molrad_error *error);

/* The target of a probe, with a standard error of `share` of its value or floor. For div q, *solver
 * is the solver's value over the same region. */
struct target probe_target(const struct run *run, size_t index, const struct probe_reading *reading,
                           const struct floors *floors, double share, double *solver);

struct target wall_target(const struct results *results, size_t wall, const struct floors *floors,
                          double share);

/* A tracer in the run's own gas. `progress` must outlive it. */
bool run_tracer(struct run *run, struct progress *progress, struct tracer *tracer,
                molrad_error *error);

/* Monte Carlo with the case's seed and limit; `index` picks the stream. */
bool run_monte_carlo(const struct run *run, const struct tracer *tracer,
                     const struct target *target, size_t index, struct estimate *estimate,
                     molrad_error *error);

/* Reads the radiometers, and with `check`, checks the other probes. */
bool trace_probes(struct run *run, bool check, struct observer observer, struct results *results,
                  molrad_error *error);

#endif
