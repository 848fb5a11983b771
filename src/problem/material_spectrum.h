/* A property of a wall or of particles that depends on the wavenumber. A problem lists them all,
 * and a gas model that resolves the spectrum gives each gray gas's mean of each. */
#ifndef MOLRAD_PROBLEM_MATERIAL_SPECTRUM_H
#define MOLRAD_PROBLEM_MATERIAL_SPECTRUM_H

#include "base/origin.h"

enum { MAX_MATERIAL_SPECTRA = 32, PLANCK_MEAN_NODES = 32 };

/* A table. Two rows at one wavenumber make a step, and beyond its ends the nearest value holds. */
struct material_spectrum {
  struct origin origin; /* of the first key that names it */
  size_t index;         /* in the list */
  size_t count;
  const double *wavenumbers, *values; /* the first in 1/cm, positive and rising */
  bool is_linear_in_wavelength;       /* between its rows; else in the wavenumber */
  double max;
  double planck_means[PLANCK_MEAN_NODES]; /* at planck_mean_temperature; see blackbody.h */
};

struct material_spectra {
  const struct material_spectrum *list;
  size_t count;
  size_t particle_kinds; /* whose spectra are the last; see particles.h */
};

/* At a step, the value below it or that above. */
double material_value(const struct material_spectrum *spectrum, double wavenumber, bool is_above);

/* Over a range of wavenumbers. */
struct material_moments {
  double mean, variance;
  double steepest; /* 1/cm: the middle of the piece of the table that changes most */
};

/* If `high` is infinite, the value at `low` stands for the range. */
struct material_moments material_moments(const struct material_spectrum *spectrum, double low,
                                         double high);

/* K */
double planck_mean_temperature(size_t node);

/* Its mean over a blackbody's emission, to about 0.1 %. */
double material_planck_mean(const struct material_spectrum *spectrum, double temperature);

#endif
