/* Lets a diffusion equation on the vertices cross the periodic sides. Each of their vertices is
 * tied to the nearest one on the partner. That is close enough for a preconditioner, but it is not
 * a consistent discretisation where the faces do not match. */
#ifndef MOLRAD_PROBLEM_PERIODIC_STIFFNESS_H
#define MOLRAD_PROBLEM_PERIODIC_STIFFNESS_H

#include "mesh/stiffness.h"
#include "problem/space.h"

/* The stiffness must have no areas. */
bool stiffness_join_periodic_sides(struct arena *arena, const struct space *space,
                                   struct stiffness *stiffness, molrad_error *error);

#endif
