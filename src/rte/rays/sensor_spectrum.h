/* The spectrum of a radiometer's flux, by Monte Carlo in each narrow band. */
#ifndef MOLRAD_RTE_RAYS_SENSOR_SPECTRUM_H
#define MOLRAD_RTE_RAYS_SENSOR_SPECTRUM_H

#include "rte/rays/monte_carlo.h"

struct band_flux {
  struct band span;
  double flux; /* W/m² */
};

/* Returns the bands that the target senses, rising, and sets their count. Their fluxes are scaled
 * to the `total`, which is known better. The tracer's gas must resolve the spectrum. */
struct band_flux *sensor_spectrum_estimate(struct arena *arena, const struct tracer *tracer,
                                           const struct target *target, struct random seed,
                                           double total, size_t *count, molrad_error *error);

#endif
