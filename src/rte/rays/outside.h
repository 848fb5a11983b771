/* Rays that start outside the enclosure. The surroundings are transparent, and black at the
 * temperature of the nearest opening. Symmetry planes extend through them. */
#ifndef MOLRAD_RTE_RAYS_OUTSIDE_H
#define MOLRAD_RTE_RAYS_OUTSIDE_H

#include "rte/rays/random_walk.h"

struct surroundings {
  double temperature;  /* K */
  struct state beside; /* the gas at that opening */
};

/* For a point in the shape's coordinates. Fails if it lies behind a symmetry plane, if there is
 * no opening, or if a side is periodic. */
bool surroundings_find(struct scene *scene, const double *position,
                       struct surroundings *surroundings, molrad_error *error);

/* As path_excess. From outside, a solid wall has its own temperature and emissivity, and reflects
 * the surroundings. */
double outside_path_excess(struct scene *scene, const struct surroundings *surroundings,
                           struct path_start start, struct ray ray, size_t *collisions_left);

#endif
