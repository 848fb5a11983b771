/* Cuts the boundary into the faces and corners of a space. */
#ifndef MOLRAD_PROBLEM_WALL_FACES_H
#define MOLRAD_PROBLEM_WALL_FACES_H

#include "problem/space.h"

/* The space's wall points and nodes must be numbered. */
bool wall_faces_create(struct arena *arena, struct space *space, struct progress *progress,
                       molrad_error *error);

#endif
