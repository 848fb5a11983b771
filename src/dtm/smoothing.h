/* The preconditioner for scattering: the diffusion estimate of solve/diffusion_correction.h, for
 * unknowns that sit at the stations and the vertices. */
#ifndef MOLRAD_DTM_SMOOTHING_H
#define MOLRAD_DTM_SMOOTHING_H

#include "dtm/courier.h"

struct smoothing *smoothing_create(struct arena *arena, const struct courier *courier,
                                   molrad_error *error);

/* For the pack that the courier has loaded. */
void smoothing_prepare(struct smoothing *smoothing);

/* Turns a residual of the unknowns into an estimate of their error. */
void smoothing_apply(struct smoothing *smoothing, double *residual);

#endif
