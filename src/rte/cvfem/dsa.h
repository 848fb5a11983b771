/* Diffusion synthetic acceleration (rte/dsa.h) for the lagged unknowns of cvfem. */
#ifndef MOLRAD_RTE_CVFEM_DSA_H
#define MOLRAD_RTE_CVFEM_DSA_H

#include "rte/cvfem/sweep.h"

/* Turns a residual into an estimate of the error, in the gases that scatter enough to need it. */
void cvfem_accelerate(const struct cvfem_sweep *sweep, struct dsa_solver *diffusion,
                      double *residual);

#endif
