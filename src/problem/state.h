/* The state of the gas at one point, in SI. Species are mole fractions, and soot a volume fraction.
 */
#ifndef MOLRAD_PROBLEM_STATE_H
#define MOLRAD_PROBLEM_STATE_H

#include "base/constants.h"

enum quantity {
  QUANTITY_TEMPERATURE,
  QUANTITY_PRESSURE,
  QUANTITY_H2O,
  QUANTITY_CO2,
  QUANTITY_CO,
  QUANTITY_CH4,
  QUANTITY_SOOT,
  QUANTITY_ABSORPTION,
  QUANTITY_SCATTERING,
  QUANTITY_ASYMMETRY,
  QUANTITY_TEMPERATURE_RMS,
  QUANTITY_SOOT_TEMPERATURE, /* 0 stands for the gas's */
  QUANTITY_EXTRA_EMISSION,   /* W/m³, beyond what the absorbers emit; only a host gives it */
  QUANTITY_COUNT
};

enum { FIRST_SPECIES = QUANTITY_H2O, SPECIES_COUNT = 4 };

/* The first so many have keys and columns. */
enum { CASE_QUANTITIES = QUANTITY_EXTRA_EMISSION };

/* As keys, columns and hosts call them; ends with NULL. */
extern const char *const state_names[];

struct state {
  double of[QUANTITY_COUNT];
};

#endif
