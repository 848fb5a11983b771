/* The total emissivity of H2O and CO2 by Leckner (1972). */
#ifndef MOLRAD_SPECTRAL_GAS_LECKNER_H
#define MOLRAD_SPECTRAL_GAS_LECKNER_H

#include "problem/medium.h"

/* Of a uniform path of `length` metres; held within 0 to 0.99, which the fit can leave. */
double leckner_emissivity(const struct state *state, double length);

#endif
