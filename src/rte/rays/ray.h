/* Rays live in three Cartesian dimensions. A cylinder or an axisymmetric mesh stands on the z axis,
 * and a plane enclosure is endless along it. */
#ifndef MOLRAD_RTE_RAYS_RAY_H
#define MOLRAD_RTE_RAYS_RAY_H

#include <stdbool.h>

#include "base/constants.h"
#include "base/vector_algebra.h"

#define ENDLESS 1e9 /* times the enclosure's size: where a ray parallel to all walls ends */

struct vector {
  double of[3];
};

struct ray {
  struct vector origin, direction;
};

/* A point of a wall. */
struct hit {
  double distance;              /* along the ray that found it */
  size_t side, boundary_face;   /* the second on a mesh */
  double coordinates[MAX_AXES]; /* the shape's, exactly on the wall */
  struct ray normal;            /* into the gas, from where the next ray can safely start */
};

/* From the shape's coordinates; about an axis, the point lies in the plane y = 0. */
static inline struct vector
vector_at(bool axisymmetric, const double *coordinates)
{
  if (axisymmetric)
    return (struct vector){{coordinates[0], 0.0, coordinates[1]}};
  return (struct vector){{coordinates[0], coordinates[1], coordinates[2]}};
}

static inline double
vector_radius(const struct vector *point)
{
  return sqrt(point->of[0] * point->of[0] + point->of[1] * point->of[1]);
}

static inline struct vector
ray_point(const struct ray *ray, double distance)
{
  const double *p = ray->origin.of;
  const double *d = ray->direction.of;
  return (struct vector){{p[0] + distance * d[0], p[1] + distance * d[1], p[2] + distance * d[2]}};
}

static inline struct ray
ray_opposite(const struct ray *ray)
{
  const double *d = ray->direction.of;
  return (struct ray){ray->origin, {{-d[0], -d[1], -d[2]}}};
}

static inline struct vector
reflect_specularly(const struct vector *direction, const struct vector *normal)
{
  const struct ray along_normal = {*direction, *normal};
  return ray_point(&along_normal, -2.0 * inner_product(direction->of, normal->of));
}

/* The unit vector at the given cosine from a unit `axis`, `turn` of the way round it. It is made
 * about the z axis, and then reflected in the plane that swaps that axis with the given one. */
static inline struct vector
direction_about(const struct vector *axis, double cosine, double turn)
{
  const double *n = axis->of;
  const double sine = sqrt(real_max(1.0 - cosine * cosine, 0.0));
  const double pole = -copysign(1.0, n[2]);
  const struct vector about_z = {
      {sine * cos(2.0 * M_PI * turn), sine * sin(2.0 * M_PI * turn), pole * cosine}};
  const double scale = 1.0 / sqrt(2.0 - 2.0 * pole * n[2]);
  return reflect_specularly(&about_z,
                            &(struct vector){{scale * n[0], scale * n[1], scale * (n[2] - pole)}});
}

#endif
