/* The preconditioner for scattering: the diffusion estimate of solve/diffusion_correction.h, for
 * unknowns that sit at the faces and the vertices. */
#ifndef MOLRAD_RTE_DTM_DSA_H
#define MOLRAD_RTE_DTM_DSA_H

#include "rte/dtm/worker.h"

struct smoothing *smoothing_create(struct arena *arena, const struct dtm_worker *worker,
                                   molrad_error *error);

/* For the pack that the worker has loaded. */
void smoothing_prepare(struct smoothing *smoothing);

/* Turns a residual of the unknowns into an estimate of their error. */
void smoothing_apply(struct smoothing *smoothing, double *residual);

#endif
