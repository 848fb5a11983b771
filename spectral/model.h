/* What a gas model provides. A model's file is compiled once per vector width and defines
 * WIDE(gas_NAME); models.c lists it. */
#ifndef MOLRAD_SPECTRAL_MODEL_H
#define MOLRAD_SPECTRAL_MODEL_H

#include "base/machine.h"
#include "domain/medium.h"

/* The most states that a model is asked for at once. */
enum { STATE_BATCH = 32 };

/* What a model is prepared for. */
struct gas_reference {
  struct state mean;  /* over the volume, with the temperature within the model's range */
  double beam_length; /* m: 3.6 V/A of the enclosure */
  size_t gray_gases;  /* how many absorbing ones are asked for */
};

struct gas_sample {
  struct state state;        /* its temperature is within the model's range */
  double source_temperature; /* for the weights: the gas's own or a wall's, within the range too */
};

struct gas_model {
  const char *name, *help;
  unsigned absorbers;        /* bit q is set if the model takes quantity q into account */
  size_t default_gray_gases; /* 0 if their number is fixed */
  double least_temperature, most_temperature; /* K */
  bool fitted_at_one_atmosphere;

  /* Returns what `evaluate` needs, which must not depend on the width, and the number of gray
   * gases, clear ones included. */
  const void *(*prepare)(struct arena *arena, const struct gas_reference *reference, size_t *total,
                         molrad_error *error);

  /* For each sample, a vector of weights and one of absorption coefficients (1/m), whose lanes are
   * the gray gases from `first` on. Lanes past the last gas need only be finite. For a wall,
   * `absorption` is NULL. */
  void (*evaluate)(const void *prepared, size_t first, const struct gas_sample *samples,
                   size_t count, double *weights, double *absorption);
};

/* A width's models; the list ends with NULL. */
struct gas_models {
  const struct gas_model *const *list;
};

extern const struct gas_models EVERY_WIDTH(gas_models);

enum {
  ABSORBS_H2O = 1U << QUANTITY_H2O,
  ABSORBS_CO2 = 1U << QUANTITY_CO2,
  ABSORBS_CO = 1U << QUANTITY_CO,
};

/* mol/m³ of the whole gas */
static inline double
molar_density(const struct state *state)
{
  return state->of[QUANTITY_PRESSURE] / (GAS_CONSTANT * state->of[QUANTITY_TEMPERATURE]);
}

#endif
