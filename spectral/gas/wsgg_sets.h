/* Published weighted sums of gray gases for H2O and CO2 at 1 atm. Between the compositions that a
 * paper gives, absorption coefficients and weights are linear in water's share. */
#ifndef MOLRAD_SPECTRAL_GAS_WSGG_SETS_H
#define MOLRAD_SPECTRAL_GAS_WSGG_SETS_H

#include <stdbool.h>

#include "base/constants.h"

/* Absorbing ones. In a set with fewer, the last has weight 0. */
enum { WSGG_GASES = 4 };

struct wsgg_state {
  double temperature;    /* K */
  double water_share;    /* of H2O and CO2 together */
  double water_fraction; /* of the whole gas */
};

struct wsgg_gases {
  double absorption[WSGG_GASES]; /* 1/m per atm of the set's absorbers */
  double weight[WSGG_GASES];
};

typedef struct wsgg_gases wsgg_correlation(const struct wsgg_state *state);

wsgg_correlation wsgg_bordbar, wsgg_smith, wsgg_dorigon, wsgg_cassol_water,
    wsgg_cassol_carbon_dioxide;

#endif
