/* The state of the gas at every point. */
#ifndef MOLRAD_PROBLEM_MEDIUM_H
#define MOLRAD_PROBLEM_MEDIUM_H

#include "problem/fluctuations.h"
#include "problem/problem.h"
#include "problem/space.h"

struct medium {
  struct state *states; /* a single one if the gas is uniform */
  bool uniform;
  const struct medium
      *of_cells; /* if these are means at the vertices of a medium in cells; else NULL */
  bool temperature_is_solved; /* the states hold a result, and the field only its start */
  bool holds_means;           /* of fields that are still known at any point */
  struct state min, max;
  struct state mean;       /* over the volume */
  double coldest, hottest; /* K, of all that radiates: also in fluctuations, soot and particles */
};

/* Without a space, the gas must be uniform. */
bool medium_create(struct arena *arena, const struct problem *problem, const struct space *space,
                   struct medium *medium, molrad_error *error);

/* Takes one quantity from its field again. The medium must not be uniform if the field varies. */
bool medium_load(const struct field *field, enum quantity quantity, const struct space *space,
                 struct medium *medium, molrad_error *error);

/* Fails where the mole fractions sum to more than 1, or the turbulence makes no sense. */
bool medium_check(const struct problem *problem, const struct space *space,
                  const struct medium *medium, molrad_error *error);

/* Brings the least, most and mean up to date with the states. */
void medium_summarise(struct medium *medium, const struct space *space);

static inline const struct state *
medium_state(const struct medium *medium, size_t point)
{
  return &medium->states[medium->uniform ? 0 : point];
}

/* 1/m: about the Planck mean of one absorber, at flame temperatures. */
static inline double
rough_absorption_of(const struct state *state, size_t quantity)
{
  static const double strengths[QUANTITY_COUNT] = {
      [QUANTITY_H2O] = 3.0, [QUANTITY_CO2] = 15.0, [QUANTITY_CO] = 1.5,
      [QUANTITY_CH4] = 2.0, [QUANTITY_SOOT] = 3e6, [QUANTITY_ABSORPTION] = 1.0};
  if (quantity >= QUANTITY_PARTICLES)
    return ROUGH_ABSORBED_SHARE * state->of[quantity];
  return strengths[quantity] * state->of[quantity] *
         (quantity < QUANTITY_SOOT ? state->of[QUANTITY_PRESSURE] * (1.0 / ATMOSPHERE) : 1.0);
}

/* Of all absorbers. */
static inline double
rough_absorption(const struct state *state)
{
  double sum = ROUGH_ABSORBED_SHARE * particle_total(state);
  for (size_t q = FIRST_SPECIES; q <= QUANTITY_ABSORPTION; q++)
    sum += rough_absorption_of(state, q);
  return sum;
}

/* K: about the temperature at which the state would emit as much, if it had only one. */
static inline double
radiating_temperature(const struct state *state)
{
  const double *of = state->of;
  if (!has_several_temperatures(state))
    return of[QUANTITY_TEMPERATURE];
  const double mean = of[QUANTITY_TEMPERATURE] * of[QUANTITY_TEMPERATURE];
  const double variance = of[QUANTITY_TEMPERATURE_RMS] * of[QUANTITY_TEMPERATURE_RMS];
  const double of_gas = mean * mean + 3.0 * variance * (2.0 * mean + variance);
  double fourth_power = of_gas;
  for (size_t phase = 0; phase < CONDENSED_PHASES; phase++)
    if (phase_has_own_temperature(state, phase)) {
      const double square = of[phase_temperature(phase)] * of[phase_temperature(phase)];
      fourth_power += (square * square - of_gas) * rough_absorption_of(state, phase_amount(phase)) /
                      rough_absorption(state);
    }
  return sqrt(sqrt(real_max(fourth_power, 0.0)));
}

#endif
