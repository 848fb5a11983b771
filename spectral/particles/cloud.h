/* The spectra of a cloud of spheres that scatter independently. */
#ifndef MOLRAD_SPECTRAL_PARTICLES_CLOUD_H
#define MOLRAD_SPECTRAL_PARTICLES_CLOUD_H

#include "base/arena.h"
#include "problem/particles.h"

enum size_distribution { SIZES_EQUAL, SIZES_LOG_NORMAL, SIZES_ROSIN_RAMMLER };

/* As users call them; ends with NULL. */
extern const char *const size_distribution_names[];

struct cloud {
  struct material_spectrum n, k; /* of the refractive index */
  enum size_distribution distribution;
  double diameter; /* m: the median by mass; for Rosin and Rammler, 63.2 % of the mass is finer */
  double spread;   /* the geometric standard deviation, or Rosin and Rammler's exponent */
};

/* Fills the tables and Planck means of the spectra, for a unit of the state's amount. `strength`
 * gets the amount of a volume fraction of 1, in 1/m. */
bool cloud_find_spectra(struct arena *arena, const struct cloud *cloud,
                        struct material_spectrum spectra[PARTICLE_SPECTRA], double *strength,
                        molrad_error *error);

#endif
