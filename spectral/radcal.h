/* The built-in narrow-band parameters: a fit to those of NIST's RADCAL (Grosshandler 1993). */
#ifndef MOLRAD_SPECTRAL_RADCAL_H
#define MOLRAD_SPECTRAL_RADCAL_H

#include "spectral/snb_tables.h"

#define RADCAL_LEAST_TEMPERATURE 300.0
#define RADCAL_MOST_TEMPERATURE 3000.0

enum { RADCAL_ABSORPTION_TERMS = 4, RADCAL_DENSITY_TERMS = 3 };

/* With θ = T / 1000 K, a logarithm is c[0] + c[1] ln θ + c[2] (θ - 1) + c[3] (1/θ - 1). */
struct radcal_band {
  double centre;                              /* 1/cm */
  double absorption[RADCAL_ABSORPTION_TERMS]; /* ln k */
  double line_density[RADCAL_DENSITY_TERMS];  /* ln 1/δ */
};

struct radcal_species {
  const struct radcal_band *bands; /* in rising order */
  size_t count;
};

extern const struct radcal_species radcal_fit[SNB_ABSORBERS];

/* Evaluates the fit for the wanted species. */
bool radcal_tabulate(struct arena *arena, const bool wanted[SNB_ABSORBERS],
                     struct snb_tables *tables, molrad_error *error);

#endif
