/* The absorption-line blackbody distribution functions of Denison and Webb: H2O (1993) and CO2
 * (1995), at 1 atm. F(C) is the share of a blackbody's power that falls where the gas's
 * cross-section is below C, in m²/mol. */
#ifndef MOLRAD_SPECTRAL_GAS_SLW_DENISON_WEBB_H
#define MOLRAD_SPECTRAL_GAS_SLW_DENISON_WEBB_H

#include "problem/state.h"

/* The correlation at one temperature of the source. */
struct distribution_fit {
  double by_temperature[4][4], by_fraction[4][4];
};

/* F = ½ + ½ tanh(argument(shifted(χ))): two cubics, with χ = ln C. */
struct distribution {
  double shifted[4], argument[4];
};

struct distribution_fit denison_webb_fit(enum quantity species, double source_temperature);

struct distribution denison_webb_distribution(const struct distribution_fit *fit,
                                              double temperature, double fraction);

static inline double
distribution_argument(const struct distribution *distribution, double log_cross_section)
{
  return polynomial(distribution->argument, 4,
                    polynomial(distribution->shifted, 4, log_cross_section));
}

#endif
