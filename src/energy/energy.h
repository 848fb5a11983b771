/* Finds the temperatures that a case leaves open: the gas's with energy.solve, and thermal walls'.
 */
#ifndef MOLRAD_ENERGY_ENERGY_H
#define MOLRAD_ENERGY_ENERGY_H

#include "rte/radiation_solver.h"

enum energy_mode { ENERGY_STEADY, ENERGY_TRANSIENT };

/* By enum energy_mode; ends with NULL. */
extern const char *const energy_mode_names[];

/* Is shown the enclosure and its radiation at time 0 and after each step. */
struct time_observer {
  bool (*see)(void *context, double time, molrad_error *error);
  void *context;
};

struct energy_problem {
  const struct settings *settings;
  struct enclosure *enclosure;
  struct radiation_solver *radiation_solver; /* made for repeated solves */
  struct radiation *radiation;
  struct observer observer;
  struct time_observer time_observer;
};

/* The `energy` part of the summary. Powers are in W. */
struct energy_record {
  const char *mode; /* NULL if the gas's temperature is given */
  bool sought;      /* some temperature was, if only a wall's */
  bool conducts;
  size_t radiation_solves, time_steps;
  double time; /* s, that a transient reached */
  bool stopped_early;
  double heat_source, carried_out, stored;
  double min_temperature, mean_temperature, max_temperature; /* K, of the gas */
};

/* Checks the keys of `energy` against each other, and warns of those that are ignored. */
bool energy_check_keys(const struct settings *settings, struct warnings *warnings,
                       molrad_error *error);

/* Whether the case leaves any temperature open. */
bool energy_is_needed(const struct settings *settings, const struct walls *walls);

/* Leaves the temperatures in the enclosure, with their radiation. Not converging is no failure: the
 * radiation's record, which counts all sweeps, tells. */
bool energy_solve(const struct energy_problem *problem, struct energy_record *record,
                  struct warnings *warnings, molrad_error *error);

#endif
