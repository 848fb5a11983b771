/* A bounding-volume tree: nested boxes around any kind of item. Once built, it is read-only. */
#ifndef MOLRAD_MESH_BOX_TREE_H
#define MOLRAD_MESH_BOX_TREE_H

#include <stdint.h>

#include "base/arena.h"
#include "base/constants.h"

enum { MAX_TREE_DEPTH = 96 };

struct box {
  double low[MAX_AXES], high[MAX_AXES];
};

#define EMPTY_BOX ((struct box){{HUGE_VAL, HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}})

static inline void
box_include(struct box *box, const double *point)
{
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    box->low[axis] = real_min(box->low[axis], point[axis]);
    box->high[axis] = real_max(box->high[axis], point[axis]);
  }
}

/* 0 inside. */
static inline double
box_squared_distance(const struct box *box, const double *point)
{
  double sum = 0.0;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    const double gap = point[axis] - clamp(point[axis], box->low[axis], box->high[axis]);
    sum += gap * gap;
  }
  return sum;
}

/* A leaf holds `count` items from `first`. Any other node has two children, from `first`. */
struct box_node {
  struct box box;
  uint32_t first, count;
};

struct box_tree {
  struct box_node *nodes; /* the root first; NULL without items */
  uint32_t *items;
};

/* The items numbered from `first`. */
struct boxed_items {
  const void *owner;
  struct box (*bound)(const void *owner, size_t item);
  size_t first, count, max_in_leaf;
};

bool box_tree_build(struct arena *arena, const struct boxed_items *items, struct box_tree *tree,
                    molrad_error *error);

/* A node that a walk has yet to enter. No more than MAX_TREE_DEPTH wait at once. */
struct waiting_node {
  const struct box_node *node;
  double distance;
};

/* Returns the nearer of two children, and lets the other wait if it is within reach. */
static inline struct waiting_node
take_nearer(const struct box_node children[2], const double distances[2], double reach,
            struct waiting_node *waiting, size_t *count)
{
  const size_t near = distances[1] < distances[0];
  waiting[*count] = (struct waiting_node){&children[1 - near], distances[1 - near]};
  *count += distances[1 - near] <= reach;
  return (struct waiting_node){&children[near], distances[near]};
}

/* Visits the items whose leaves lie within `reach` of the point, roughly the nearest first. Each
 * visit returns the reach from then on, or less than 0 to stop. Reaches are squared distances. */
void box_tree_visit_near(const struct box_tree *tree, const double *point, double reach,
                         double (*visit)(void *context, size_t item), void *context);

#endif
