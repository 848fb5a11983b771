/* The deterministic reference of Joseph et al. (2005): every gray gas, integrated along a fixed fan
 * of rays, or along rays that are aimed at small sources. The walls must be black, and nothing may
 * scatter; symmetry planes are allowed. */
#ifndef MOLRAD_RTE_RAYS_RAY_TRACING_H
#define MOLRAD_RTE_RAYS_RAY_TRACING_H

#include "rte/rays/target.h"

/* For div q at a point, or for a wall point. The standard error is 0. */
bool ray_tracing_estimate(const struct tracer *tracer, const struct target *target,
                          struct estimate *estimate, molrad_error *error);

#endif
