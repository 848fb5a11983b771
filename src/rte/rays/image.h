/* A camera's image, by Monte Carlo in each pixel. It is the same on any number of threads. */
#ifndef MOLRAD_RTE_RAYS_IMAGE_H
#define MOLRAD_RTE_RAYS_IMAGE_H

#include "rte/rays/monte_carlo.h"

/* The arrays have a value for each pixel, row after row from the top, in W/(m² sr). */
struct image_request {
  const struct camera *camera;
  struct random seed;
  double tolerance; /* of a pixel's standard error, over its radiance or a share of the peak */
  size_t max_paths; /* of the whole image; each pixel gets a few in any case */
  double *radiances, *standard_errors;
};

/* A pixel whose paths scatter too often is NaN. */
bool image_estimate(const struct tracer *tracer, const struct image_request *request,
                    molrad_error *error);

#endif
