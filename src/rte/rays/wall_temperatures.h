/* Interpolates what only the walls' corners hold: solved temperatures, and a host's temperatures
 * and emissivities. It is read-only, so threads can share it. */
#ifndef MOLRAD_RTE_RAYS_WALL_TEMPERATURES_H
#define MOLRAD_RTE_RAYS_WALL_TEMPERATURES_H

#include "problem/space.h"

struct solved_walls;

/* Takes the states that the space's corners have now. */
const struct solved_walls *solved_walls_create(struct arena *arena, const struct space *space,
                                               molrad_error *error);

/* Puts such values into the state that the fields give at a point of the wall with this index. */
void solved_walls_apply(const struct solved_walls *solved, size_t wall, const double *coordinates,
                        struct wall_state *state);

#endif
