/* Rough measures of a state, which need no spectral data. They tell which gas matters in a case,
 * and which states are alike. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_STATE_MEASURES_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_STATE_MEASURES_H

#include "problem/medium.h"
#include "spectral/gas/grouped_k/k_means.h"

/* The part of CO2's Planck mean that counts. Most is in one band, opaque within centimetres. */
#define CO2_SHARE 0.25

#define MIN_MEASURED_TEMPERATURE 250.0 /* K */

/* Relative tolerance for ties, which symmetric or uniform gas is full of. The first value wins, so
 * that a trace species or a tiny region does not decide. */
#define TIE 1e-2

/* A rough absorption coefficient of each absorber for a flame's radiation, in 1/m. */
struct absorptions {
  double of[ABSORBER_COUNT], total;
};

static inline double
measured_temperature(const struct state *state)
{
  return real_max(radiating_temperature(state), MIN_MEASURED_TEMPERATURE);
}

static inline struct absorptions
state_absorptions(const struct state *state)
{
  const double density = 1500.0 / real_max(state->of[QUANTITY_TEMPERATURE],
                                           MIN_MEASURED_TEMPERATURE); /* relative to a flame's */
  struct absorptions absorptions = {0};
  for (size_t a = 0; a < ABSORBER_COUNT; a++) {
    absorptions.of[a] =
        rough_absorption_of(state, absorber_quantity(a)) * (a < SPECIES_COUNT ? density : 1.0);
    absorptions.of[a] *= FIRST_SPECIES + a == QUANTITY_CO2 ? CO2_SHARE : 1.0;
    absorptions.total += absorptions.of[a];
  }
  return absorptions;
}

/* |σT⁴ - wall_power| in W/m², which drives the gas's exchange with the walls. It stays positive in
 * equilibrium, so that it can serve as a weight. */
static inline double
driving_power(const struct state *state, double wall_power)
{
  const double power = emissive_power(measured_temperature(state));
  return fabs(power - wall_power) + 1e-6 * power;
}

/* The coordinates for clustering a state that absorbs. At a distance of about 1, two spectra stop
 * being proportional, or their κ differ tenfold. */
enum { STATE_FEATURES = 2 + ABSORBER_COUNT };

static inline struct features
state_features(const struct state *state)
{
  const struct absorptions absorptions = state_absorptions(state);
  struct features features = {{log(measured_temperature(state)) / 0.35, log10(absorptions.total)}};
  for (size_t a = 0; a < ABSORBER_COUNT; a++)
    features.of[2 + a] = 2.0 * absorptions.of[a] / absorptions.total;
  return features;
}

#endif
