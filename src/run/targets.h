/* What rays are to find at a probe or on a wall, and how precisely. */
#ifndef MOLRAD_RUN_TARGETS_H
#define MOLRAD_RUN_TARGETS_H

#include "rte/rays/target.h"
#include "run/run.h"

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

#endif
