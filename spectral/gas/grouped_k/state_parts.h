/* A state with several temperatures, as parts that each have one. Their absorption and their
 * emission add up to the state's. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_STATE_PARTS_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_STATE_PARTS_H

#include "problem/fluctuations.h"

enum { MAX_STATE_PARTS = FLUCTUATION_NODES + CONDENSED_PHASES };

struct state_parts {
  size_t count;
  struct state
      states[MAX_STATE_PARTS];     /* the gas at rising temperatures, then soot and particles */
  double weights[MAX_STATE_PARTS]; /* 0 past the last */
};

static inline struct state_parts
state_parts_of(const struct state *state)
{
  const struct fluctuations rule = fluctuations_of(state);
  struct state_parts parts = {.count = rule.count};
  for (size_t i = 0; i < rule.count; i++) {
    parts.states[i] = without_own_temperatures(*state);
    parts.states[i].of[QUANTITY_TEMPERATURE] = rule.temperatures[i];
    parts.states[i].of[QUANTITY_TEMPERATURE_RMS] = 0.0;
    parts.weights[i] = rule.weights[i];
  }
  for (size_t phase = 0; phase < CONDENSED_PHASES; phase++)
    if (phase_has_own_temperature(state, phase)) {
      double *of = parts.states[parts.count].of;
      of[QUANTITY_TEMPERATURE] = state->of[phase_temperature(phase)];
      of[QUANTITY_PRESSURE] = state->of[QUANTITY_PRESSURE];
      of[phase_amount(phase)] = state->of[phase_amount(phase)];
      parts.weights[parts.count++] = 1.0;
    }
  return parts;
}

#endif
