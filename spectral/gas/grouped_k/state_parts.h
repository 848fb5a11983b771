/* A state with several temperatures, as parts that each have one. Their absorption and their
 * emission add up to the state's. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_STATE_PARTS_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_STATE_PARTS_H

#include "problem/fluctuations.h"

enum { MAX_STATE_PARTS = FLUCTUATION_NODES + 1 };

struct state_parts {
  size_t count;
  struct state states[MAX_STATE_PARTS]; /* the gas at rising temperatures, and then the soot */
  double weights[MAX_STATE_PARTS];      /* 0 past the last */
};

static inline struct state_parts
state_parts_of(const struct state *state)
{
  const struct fluctuations rule = fluctuations_of(state);
  const bool has_soot = soot_has_own_temperature(state);
  struct state_parts parts = {.count = rule.count + has_soot};
  for (size_t i = 0; i < MAX_STATE_PARTS; i++) {
    double *of = parts.states[i].of;
    if (i < rule.count)
      parts.states[i] = *state;
    of[QUANTITY_TEMPERATURE] =
        i < rule.count ? rule.temperatures[i] : state->of[QUANTITY_SOOT_TEMPERATURE];
    of[QUANTITY_PRESSURE] = state->of[QUANTITY_PRESSURE];
    of[QUANTITY_SOOT] = has_soot == (i >= rule.count) ? state->of[QUANTITY_SOOT] : 0.0;
    of[QUANTITY_TEMPERATURE_RMS] = of[QUANTITY_SOOT_TEMPERATURE] = 0.0;
    parts.weights[i] = i < rule.count ? rule.weights[i] : i < parts.count;
  }
  return parts;
}

#endif
