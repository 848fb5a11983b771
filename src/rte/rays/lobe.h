/* The distribution of the directions in which a path sets out from a point. */
#ifndef MOLRAD_RTE_RAYS_LOBE_H
#define MOLRAD_RTE_RAYS_LOBE_H

#include "rte/rays/ray.h"

enum lobe_kind {
  LOBE_COSINE, /* by the cosine, within a cone */
  LOBE_PHASE,  /* by the phase function of Henyey and Greenstein (1941) */
};

struct lobe {
  enum lobe_kind kind;
  struct ray axis;
  double shape; /* the squared sine of the cone's half angle, or the asymmetry */
};

/* From two uniform numbers. The inverse of the phase function is in a form that holds at g = 0. */
static inline struct vector
lobe_draw(const struct lobe *lobe, double polar, double turn)
{
  if (lobe->kind == LOBE_COSINE)
    return direction_about(&lobe->axis.direction, sqrt(1.0 - polar * lobe->shape), turn);
  const double even = 2.0 * polar - 1.0;
  const double shifted = (even + lobe->shape) / (1.0 + lobe->shape * even);
  return direction_about(&lobe->axis.direction,
                         shifted + 0.5 * lobe->shape * (1.0 - shifted * shifted), turn);
}

/* 1/sr */
static inline double
lobe_density(const struct lobe *lobe, const struct vector *direction)
{
  const double cosine = inner_product(lobe->axis.direction.of, direction->of);
  if (lobe->kind == LOBE_COSINE)
    return cosine > 0.0 && 1.0 - cosine * cosine <= lobe->shape ? cosine * M_1_PI / lobe->shape
                                                                : 0.0;
  const double g = lobe->shape;
  const double square = real_max(1.0 + g * g - 2.0 * g * cosine, 1e-100);
  return 0.25 * M_1_PI * (1.0 - g * g) / (square * sqrt(square));
}

#endif
