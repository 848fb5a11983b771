/* Finds the temperatures that a case leaves open: the gas's with energy.solve, and thermal walls'.
 */
#ifndef MOLRAD_ENERGY_ENERGY_H
#define MOLRAD_ENERGY_ENERGY_H

#include "rte/radiation_solver.h"

/* By enum energy_mode; ends with NULL. */
extern const char *const energy_mode_names[];

/* Is called at time 0 and after each step, when the enclosure and its radiation are current. */
struct time_observer {
  bool (*see)(void *context, double time, molrad_error *error);
  void *context;
};

struct energy_job {
  struct enclosure *enclosure;
  struct radiation_solver *radiation_solver; /* made for repeated solves */
  struct radiation *radiation;
  double tolerance;
  struct observer observer;
  struct time_observer time_observer;
};

/* The `energy` part of the summary. Powers are in W. */
struct energy_record {
  const char *mode; /* NULL if the gas's temperature is given */
  bool sought;      /* some temperature was solved for, if only a wall's */
  bool conducts;
  size_t radiation_solves, time_steps;
  double time; /* s, that a transient reached */
  bool stopped_early;
  double heat_source, carried_out, stored;
  double min_temperature, mean_temperature, max_temperature; /* K, of the gas */
};

/* Leaves the temperatures in the enclosure, with their radiation. Not converging is no failure: the
 * radiation's record, which counts all sweeps, tells. */
bool energy_solve(const struct energy_job *job, struct energy_record *record,
                  struct warnings *warnings, molrad_error *error);

#endif
