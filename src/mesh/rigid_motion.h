/* A rotation about the origin, and then a translation. */
#ifndef MOLRAD_MESH_RIGID_MOTION_H
#define MOLRAD_MESH_RIGID_MOTION_H

#include "base/constants.h"
#include "base/vector_algebra.h"

struct rigid_motion {
  double axis[MAX_AXES];  /* a unit vector */
  double angle;           /* rad, from 0 to π, anticlockwise about the axis */
  double cosine, sine;    /* of the angle */
  double shift[MAX_AXES]; /* m */
};

/* Rodrigues's formula. The result must be another array. */
static inline void
motion_turn(const struct rigid_motion *motion, const double *vector, double *turned)
{
  const double along = (1.0 - motion->cosine) * inner_product(motion->axis, vector);
  cross_product(motion->axis, vector, turned);
  for (size_t k = 0; k < MAX_AXES; k++)
    turned[k] = motion->cosine * vector[k] + motion->sine * turned[k] + along * motion->axis[k];
}

static inline void
motion_move(const struct rigid_motion *motion, const double *point, double *moved)
{
  motion_turn(motion, point, moved);
  add_into(moved, motion->shift, MAX_AXES);
}

static inline struct rigid_motion
motion_inverse(const struct rigid_motion *motion)
{
  struct rigid_motion inverse = *motion;
  double back[MAX_AXES];
  for (size_t k = 0; k < MAX_AXES; k++) {
    inverse.axis[k] = -motion->axis[k];
    back[k] = -motion->shift[k];
  }
  motion_turn(&inverse, back, inverse.shift);
  return inverse;
}

/* A unit vector at right angles to a unit `axis`, as near to a coordinate axis as can be. */
static inline void
perpendicular_to(const double *axis, double *across)
{
  size_t least = 0;
  for (size_t k = 1; k < MAX_AXES; k++)
    least = fabs(axis[k]) < fabs(axis[least]) - 1e-6 ? k : least;
  for (size_t k = 0; k < MAX_AXES; k++)
    across[k] = ((k == least) - axis[least] * axis[k]) / sqrt(1.0 - axis[least] * axis[least]);
}

#endif
