/* All directions of a quadrature, one by one, as a mesh takes them. */
#ifndef MOLRAD_RTE_QUADRATURE_DIRECTIONS_H
#define MOLRAD_RTE_QUADRATURE_DIRECTIONS_H

#include "rte/quadrature/quadrature.h"

struct direction {
  double cosine[MAX_AXES]; /* with their signs; 0 past the last axis */
  double weight;
  double redistribution, diamond_weight; /* about an axis; see struct level_direction */
  size_t opposite;                       /* its index, or this one's own if there is none */
  size_t chain;    /* about an axis, its level: these are consecutive, and each needs the last */
  bool is_closing; /* of an adjoint's level: its weight cancels another's */
};

struct directions {
  struct direction *list;
  size_t count, chain_count;
};

/* The quadrature is fitted to the mesh. */
bool directions_create(struct arena *arena, const struct quadrature *quadrature, size_t axes,
                       bool axisymmetric, struct directions *directions, molrad_error *error);

/* Those of the adjoint about an axis; see adjoint_level_directions. Each chain has the number of
 * the forward one that goes the same way along the axis. */
bool adjoint_directions_create(struct arena *arena, const struct quadrature *quadrature,
                               struct directions *directions, molrad_error *error);

static inline double
direction_dot(const struct direction *direction, const double *vector)
{
  const double *cosine = direction->cosine;
  return cosine[0] * vector[0] + cosine[1] * vector[1] + cosine[2] * vector[2];
}

#endif
