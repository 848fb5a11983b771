/* The state of the gas at one point, in SI. Species are mole fractions, and soot a volume fraction.
 */
#ifndef MOLRAD_PROBLEM_STATE_H
#define MOLRAD_PROBLEM_STATE_H

#include <stdbool.h>
#include <stddef.h>

#include "base/constants.h"

enum { MAX_PARTICLE_KINDS = 3 };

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
  QUANTITY_PARTICLES, /* for each kind: its amount (see particles.h), and its temperature or 0 */
  QUANTITY_COUNT = QUANTITY_PARTICLES + 2 * MAX_PARTICLE_KINDS
};

enum { FIRST_SPECIES = QUANTITY_H2O, SPECIES_COUNT = 4 };

/* The first so many have keys and columns. */
enum { CASE_QUANTITIES = QUANTITY_EXTRA_EMISSION };

/* Of those before the particles, as keys, columns and hosts call them; ends with NULL. */
extern const char *const state_names[];

struct state {
  double of[QUANTITY_COUNT];
};

static inline size_t
particle_amount(size_t kind)
{
  return QUANTITY_PARTICLES + 2 * kind;
}

static inline size_t
particle_temperature(size_t kind)
{
  return particle_amount(kind) + 1;
}

static inline bool
is_particle_amount(size_t quantity)
{
  return quantity >= QUANTITY_PARTICLES && (quantity - QUANTITY_PARTICLES) % 2 == 0;
}

/* The species, soot, medium.absorption, and then the particles. */
enum {
  FIRST_PARTICLE_ABSORBER = QUANTITY_ABSORPTION + 1 - FIRST_SPECIES,
  ABSORBER_COUNT = FIRST_PARTICLE_ABSORBER + MAX_PARTICLE_KINDS
};

static inline size_t
absorber_quantity(size_t absorber)
{
  return absorber < FIRST_PARTICLE_ABSORBER ? FIRST_SPECIES + absorber
                                            : particle_amount(absorber - FIRST_PARTICLE_ABSORBER);
}

#endif
