/* A histogram of the gas's states by temperature, strength and composition. It does not depend on
 * the order of the points, nor on how they are divided among ranks. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_STATE_BINS_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_STATE_BINS_H

#include "spectral/gas/grouped_k/state_measures.h"

struct located_state {
  struct state state;
  double position[MAX_AXES];
};

struct state_bin {
  double exchange, amount;                /* with the walls, and of absorbers */
  struct located_state heaviest, hottest; /* of its points; the first has the largest amount */
};

struct histogram {
  struct state_bin *bins; /* those that are in use */
  size_t count;
  double exchange, amount;
};

/* `wall_power` is the walls' mean σT⁴. It is collective in a subdomain. */
bool histogram_fill(struct arena *scratch, const struct space *space, const struct medium *medium,
                    double wall_power, struct histogram *histogram, molrad_error *error);

#endif
