/* Turns a residual of the coupling into an estimate of its error, where the gas scatters much. */
#ifndef MOLRAD_CVFEM_ACCELERATION_H
#define MOLRAD_CVFEM_ACCELERATION_H

#include "cvfem/march.h"
#include "solve/diffusion_estimate.h"

struct acceleration {
  const struct march *march;
  struct diffusion_geometry geometry;
  struct diffusion_estimate estimate; /* the caller prepares it for each pack */
};

struct acceleration *acceleration_create(struct arena *arena, const struct march *march,
                                         molrad_error *error);

void acceleration_apply(struct acceleration *acceleration, double *residual);

#endif
