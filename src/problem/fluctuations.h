/* The temperatures that radiate at a point whose temperature is a mean over turbulence. */
#ifndef MOLRAD_PROBLEM_FLUCTUATIONS_H
#define MOLRAD_PROBLEM_FLUCTUATIONS_H

#include <stdbool.h>
#include <stddef.h>

#include "problem/state.h"

enum { FLUCTUATION_NODES = 3 };

/* A Gauss rule for the temperature's distribution. It has one node if nothing fluctuates. */
struct fluctuations {
  size_t count;
  double temperatures[FLUCTUATION_NODES], weights[FLUCTUATION_NODES]; /* rising; they sum to 1 */
};

struct fluctuations fluctuations_of(const struct state *state);

/* Soot, and then each kind of particles: what may have a temperature of its own. */
enum { CONDENSED_PHASES = 1 + MAX_PARTICLE_KINDS };

static inline size_t
phase_amount(size_t phase)
{
  return phase ? particle_amount(phase - 1) : QUANTITY_SOOT;
}

static inline size_t
phase_temperature(size_t phase)
{
  return phase ? particle_temperature(phase - 1) : QUANTITY_SOOT_TEMPERATURE;
}

static inline bool
phase_has_own_temperature(const struct state *state, size_t phase)
{
  return state->of[phase_temperature(phase)] > 0.0 && state->of[phase_amount(phase)] > 0.0;
}

/* Whether anything radiates at another temperature than the gas's mean. */
static inline bool
has_several_temperatures(const struct state *state)
{
  bool several = state->of[QUANTITY_TEMPERATURE_RMS] > 0.0;
  for (size_t phase = 0; phase < CONDENSED_PHASES; phase++)
    several |= phase_has_own_temperature(state, phase);
  return several;
}

/* What has the gas's temperature. */
static inline struct state
without_own_temperatures(struct state state)
{
  for (size_t phase = 0; phase < CONDENSED_PHASES; phase++)
    if (phase_has_own_temperature(&state, phase))
      state.of[phase_amount(phase)] = 0.0;
  return state;
}

#endif
