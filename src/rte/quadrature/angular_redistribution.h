/* Angular redistribution in a cylinder. Along a straight ray the radial cosine μ rises, so
 * radiation passes along each level of equal polar angle, from inward directions to outward ones.
 */
#ifndef MOLRAD_RTE_QUADRATURE_ANGULAR_REDISTRIBUTION_H
#define MOLRAD_RTE_QUADRATURE_ANGULAR_REDISTRIBUTION_H

#include "rte/quadrature/quadrature.h"

/* A direction of a level. With I₋ the intensity at the edge to the direction before it, its
 * equation gains the term turning × (I - I₋)/r, and the next edge has I₋ + reach × (I - I₋). */
struct level_direction {
  struct ordinate ordinate;
  double turning, reach;
};

/* How many ordinates, from `first` on, lie on its level. */
size_t level_size(const struct quadrature *quadrature, size_t first);

/* Lists the 2 × size + 1 directions of a level in order: a starting one without weight that points
 * at the axis, the inward ones, and the outward ones. The quadrature is fitted to a cylinder. */
void level_directions(const struct ordinate *ordinates, size_t size,
                      struct level_direction *directions);

#endif
