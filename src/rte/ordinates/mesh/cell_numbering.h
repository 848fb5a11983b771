/* Numbers points by a k-d tree, so that neighbours in space are near in memory. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_CELL_NUMBERING_H
#define MOLRAD_RTE_ORDINATES_MESH_CELL_NUMBERING_H

#include <stdint.h>

#include "base/arena.h"
#include "base/constants.h"

struct tree_point {
  float position[MAX_AXES];
  uint32_t index;
};

/* The lower half of a node is the next node. A leaf has no `upper`. */
struct tree_node {
  uint32_t first, end; /* of the points */
  uint32_t axis, upper;
};

/* Rearranges the points, and returns the root. */
const struct tree_node *cell_tree_create(struct arena *arena, struct tree_point *points,
                                         size_t count, molrad_error *error);

#endif
