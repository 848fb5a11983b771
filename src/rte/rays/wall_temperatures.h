/* Interpolates the solved temperatures of thermal walls between their corners. It is read-only, so
 * threads can share it. */
#ifndef MOLRAD_RTE_RAYS_WALL_TEMPERATURES_H
#define MOLRAD_RTE_RAYS_WALL_TEMPERATURES_H

#include "problem/space.h"

struct solved_walls;

/* Takes the temperatures that the space's corners have now. */
const struct solved_walls *solved_walls_create(struct arena *arena, const struct space *space,
                                               molrad_error *error);

/* K, at a point of the wall with this index, which must be `temperature_is_solved`. */
double solved_wall_temperature(const struct solved_walls *solved, size_t wall,
                               const double *coordinates);

#endif
