/* Turns a residual of the coupling into an estimate of its error, where the gas scatters much. */
#ifndef MOLRAD_RTE_CVFEM_DSA_H
#define MOLRAD_RTE_CVFEM_DSA_H

#include "rte/cvfem/sweep.h"
#include "rte/dsa.h"

struct acceleration {
  const struct march *march;
  struct diffusion_geometry geometry;
  struct diffusion_estimate estimate; /* the caller prepares it for each pack */
};

struct acceleration *acceleration_create(struct arena *arena, const struct march *march,
                                         molrad_error *error);

void acceleration_apply(struct acceleration *acceleration, double *residual);

#endif
