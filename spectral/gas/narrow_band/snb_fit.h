/* The built-in narrow-band parameters: for each band, a fit against temperature. */
#ifndef MOLRAD_SPECTRAL_GAS_NARROW_BAND_SNB_FIT_H
#define MOLRAD_SPECTRAL_GAS_NARROW_BAND_SNB_FIT_H

#include "spectral/gas/narrow_band/snb_tables.h"

enum { SNB_FIT_ABSORPTION_TERMS = 6, SNB_FIT_DENSITY_TERMS = 5 };

/* With θ = T / 1000 K and u = ln θ, a logarithm is c[0] + c[1] (1/θ - 1) + c[2] u + c[3] u² + ...
 */
struct snb_fit_band {
  double centre;                               /* 1/cm */
  double absorption[SNB_FIT_ABSORPTION_TERMS]; /* ln k */
  double line_density[SNB_FIT_DENSITY_TERMS];  /* ln 1/δ */
};

struct snb_fit_species {
  const struct snb_fit_band *bands; /* in rising order */
  size_t count;
  double max_temperature; /* K, of the data that were fitted */
};

extern const struct snb_fit_species snb_fit_coefficients[SNB_ABSORBERS];

/* Allocates the built-in tables, in which nothing absorbs yet, and leaves `widths_at` unset. */
bool snb_fit_allocate(struct arena *arena, struct snb_tables *tables, molrad_error *error);

/* Fills in one species, for the bands and temperatures that the tables have. */
void snb_fit_tabulate(size_t species, const struct snb_tables *tables);

#endif
