/* Where a ray meets a line of the (r, z) plane that is turned about the z axis. */
#ifndef MOLRAD_RTE_RAYS_CONE_H
#define MOLRAD_RTE_RAYS_CONE_H

#include "rte/rays/ray.h"

/* The points at which normal · (r, z) is the offset. The normal is a unit vector. */
struct cone {
  double normal[2], offset;
};

/* The distance at which the ray passes through in the sense of the normal, or less than 0. The cone
 * is n r(t) = w - k t, which is a quadratic when squared. With n² taken out of the discriminant,
 * discs and cylinders need no case of their own. `tolerance` is a length. */
static inline double
cone_exit(const struct cone *cone, const double *p, const double *d, double tolerance)
{
  const double flat = 1e-9; /* a radial part of the normal below which the cone is a disc */
  const double across = d[0] * d[0] + d[1] * d[1];
  const double outward = p[0] * d[0] + p[1] * d[1];
  const double n = cone->normal[0];
  const double k = cone->normal[1] * d[2];
  const double w = cone->offset - cone->normal[1] * p[2];
  const double x = k * p[0] + w * d[0];
  const double y = k * p[1] + w * d[1];
  const double swirl = n * (p[0] * d[1] - p[1] * d[0]);
  const double discriminant = x * x + y * y - swirl * swirl;
  if (discriminant < 0.0)
    return -1.0;
  const double root = n * sqrt(discriminant);
  const double half_slope = n * n * outward + w * k;
  const double t = root * half_slope > 0.0
                       ? (w * w - n * n * (p[0] * p[0] + p[1] * p[1])) / (half_slope + root)
                       : (root - half_slope) / (n * n * across - k * k);
  const double r = vector_radius(&(struct vector){{p[0] + t * d[0], p[1] + t * d[1]}});
  const bool on_own_nappe = fabs(n * r - w + k * t) <= tolerance;
  const bool leaves = n * (outward + across * t) + k * r >= -tolerance * fabs(n);
  return on_own_nappe && leaves && (fabs(n) > flat || k > 0.0) ? t : -1.0;
}

#endif
