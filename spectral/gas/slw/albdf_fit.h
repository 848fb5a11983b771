/* The built-in correlation for the distribution function, which fit_albdf.py describes and fits. */
#ifndef MOLRAD_SPECTRAL_GAS_SLW_ALBDF_FIT_H
#define MOLRAD_SPECTRAL_GAS_SLW_ALBDF_FIT_H

#include <stdint.h>

#include "spectral/gas/slw/albdf.h"

#define ALBDF_COEFFICIENT_UNIT 1e-3

struct albdf_correlation {
  double self_broadening; /* b in the broadening pressure p (1 + b x) */
  size_t fraction_terms, pressure_terms, gas_terms, source_terms, splines;
  const int32_t *coefficients; /* on those five axes, of which the last runs fastest */
};

extern const struct albdf_correlation albdf_correlations[ALBDF_SPECIES];

/* Fills the curves, short of their last node, for every node of the axes. */
bool albdf_fit_tabulate(const struct albdf *albdf, molrad_error *error);

#endif
