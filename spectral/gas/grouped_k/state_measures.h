/* Rough measures of a state, which need no spectral data. They tell which gas matters in a case,
 * and which states are alike. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_STATE_MEASURES_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_STATE_MEASURES_H

#include "problem/medium.h"
#include "spectral/gas/grouped_k/clusters.h"

/* The species, then soot and medium.absorption. */
enum { ABSORBER_COUNT = QUANTITY_ABSORPTION + 1 - FIRST_SPECIES };

/* Of its Planck mean. Most of that lies in one band, which is opaque within centimetres. */
#define CO2_SHARE 0.25

#define MIN_MEASURED_TEMPERATURE 250.0 /* K */

/* Symmetric or uniform gas is full of ties. Values closer than this share count as equal and the
 * first wins, so that a trace or a speck does not decide. */
#define TIE 1e-2

/* How strongly each absorber takes up a flame's radiation, in 1/m. */
struct absorptions {
  double of[ABSORBER_COUNT], total;
};

static inline double
measured_temperature(const struct state *state)
{
  return real_max(state->of[QUANTITY_TEMPERATURE], MIN_MEASURED_TEMPERATURE);
}

static inline struct absorptions
state_absorptions(const struct state *state)
{
  const double density = 1500.0 / measured_temperature(state); /* relative to a flame's */
  struct absorptions absorptions = {0};
  for (size_t a = 0; a < ABSORBER_COUNT; a++) {
    absorptions.of[a] =
        rough_absorption_of(state, FIRST_SPECIES + a) * (a < SPECIES_COUNT ? density : 1.0);
    absorptions.of[a] *= FIRST_SPECIES + a == QUANTITY_CO2 ? CO2_SHARE : 1.0;
    absorptions.total += absorptions.of[a];
  }
  return absorptions;
}

/* W/m²: what drives the gas's exchange with walls of that emissive power. It stays positive in
 * equilibrium, so that it can serve as a weight. */
static inline double
state_contrast(const struct state *state, double wall_power)
{
  const double power = emissive_power(measured_temperature(state));
  return fabs(power - wall_power) + 1e-6 * power;
}

/* Of a state that absorbs. A distance of 1 is about the change at which two spectra stop being
 * proportional, or at which their sizes are a decade apart. */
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
