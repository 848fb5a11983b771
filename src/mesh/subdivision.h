/* A finer mesh that is made by halving the size of another's cells, once or several times. */
#ifndef MOLRAD_MESH_SUBDIVISION_H
#define MOLRAD_MESH_SUBDIVISION_H

#include "mesh/mesh.h"

/* The coarse vertices keep their numbers, and the sides theirs. */
struct subdivision {
  struct mesh mesh;
  uint32_t *first_child; /* of each coarse cell, and past the last */
  size_t face_children;  /* the coarse boundary face b has this many, from b times this */
};

/* About how many corners the fine cells will have in all, which sets their memory. */
double subdivision_corner_count(const struct mesh *coarse, size_t levels);

/* `levels` is at least 1. The coarse mesh must outlive the result. */
const struct subdivision *subdivision_create(struct arena *arena, const struct mesh *coarse,
                                             size_t levels, molrad_error *error);

#endif
