/* Cuts the boundary into the faces and corners of a space. */
#ifndef MOLRAD_PROBLEM_WALL_FACES_H
#define MOLRAD_PROBLEM_WALL_FACES_H

#include "problem/space.h"

/* The number of a wall point, from those of its node, its face and its corner. */
static inline size_t
wall_point_of(const struct space *space, size_t node, size_t face, size_t corner)
{
  return space->placement == AT_VERTICES ? node : space->placement == IN_CELLS ? face : corner;
}

bool wall_faces_create(struct arena *arena, struct space *space, struct progress *progress,
                       molrad_error *error);

#endif
