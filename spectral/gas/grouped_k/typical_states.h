/* A few states that stand for all the gas of an enclosure. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_TYPICAL_STATES_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_TYPICAL_STATES_H

#include "spectral/gas/grouped_k/state_bins.h"

/* Each is a feature of the elements, and the other features are left to material spectra. */
enum { MAX_TYPICAL_STATES = FEATURE_COUNT - 4 };

struct typical_state {
  struct state state;
  double position[MAX_AXES]; /* where the state occurs */
  /* Of the gas's exchange with the walls, and of its absorbers' amount. Each sums to 1. */
  double exchange_share, amount_share;
  double length; /* m: the mean chord 4 V/A of the region of similar gas */
};

struct typical_states {
  struct typical_state list[MAX_TYPICAL_STATES];
  size_t count; /* 0 if nothing absorbs */
};

/* Leaves the lengths at 0. `wall_power` is the walls' mean σT⁴. Transparent gas and the order of
 * the points have no effect. */
bool typical_states_find(struct arena *scratch, const struct space *space,
                         const struct medium *medium, double wall_power,
                         struct typical_states *states, molrad_error *error);

#endif
