/* Finds the patch at a point without trying every patch's condition. */
#ifndef MOLRAD_PROBLEM_PATCH_SEARCH_H
#define MOLRAD_PROBLEM_PATCH_SEARCH_H

#include "problem/walls.h"

/* Bounds the region of each patch's condition by a box, and fills walls->patch_boxes. */
bool patch_search_create(struct arena *arena, struct walls *walls, molrad_error *error);

/* The boxes are a binary tree with its root at 1, in which wall i has the box at this + i. */
size_t patch_leaf_count(const struct walls *walls);

/* Of a wall's own patches, the last whose condition holds; else the wall itself. NULL if a
 * condition has no valid value. */
const struct wall *patch_at(const struct walls *walls, const struct wall *wall, const double *point,
                            molrad_error *error);

#endif
