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

static inline bool
soot_has_own_temperature(const struct state *state)
{
  return state->of[QUANTITY_SOOT_TEMPERATURE] > 0.0 && state->of[QUANTITY_SOOT] > 0.0;
}

/* Whether anything radiates at another temperature than the gas's mean. */
static inline bool
has_several_temperatures(const struct state *state)
{
  return state->of[QUANTITY_TEMPERATURE_RMS] > 0.0 || soot_has_own_temperature(state);
}

#endif
