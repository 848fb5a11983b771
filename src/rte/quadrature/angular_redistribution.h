/* Angular redistribution in a cylinder. Along a straight ray the radial cosine μ rises, so
 * radiation passes along each level of equal polar angle, from inward directions to outward ones.
 */
#ifndef MOLRAD_RTE_QUADRATURE_ANGULAR_REDISTRIBUTION_H
#define MOLRAD_RTE_QUADRATURE_ANGULAR_REDISTRIBUTION_H

#include "rte/quadrature/quadrature.h"

/* A direction of a level. Let I₋ be the intensity at the angular edge between it and the direction
 * before. Its equation gains the term redistribution × (I - I₋)/r, and the next edge has the
 * intensity I₋ + diamond_weight × (I - I₋). */
struct level_direction {
  struct ordinate ordinate;
  double redistribution, diamond_weight;
};

/* How many ordinates, from `first` on, lie on its level. */
size_t level_ordinate_count(const struct quadrature *quadrature, size_t first);

/* Lists in order the 2 × count + 1 directions of a level of `count` ordinates: a starting direction
 * without weight that points at the axis, the inward ones, and the outward ones. The quadrature
 * must be fitted to a cylinder. */
void level_directions(const struct ordinate *ordinates, size_t count,
                      struct level_direction *directions);

/* The 2 × count + 2 directions whose equations are the transpose of those, with each direction
 * reversed. The last outward one lies between two closing directions, which point away from the
 * axis and have opposite weights. Their difference is the transpose of the starting direction. */
void adjoint_level_directions(const struct ordinate *ordinates, size_t count,
                              struct level_direction *directions);

#endif
