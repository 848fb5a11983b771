/* A bounding volume hierarchy around any kind of item. Once built, it is read-only. */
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
#pragma GCC unroll 3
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

/* A tree that is built when it is first asked for, by whichever thread that is. Its memory is
 * reserved beforehand, and costs nothing until then. */
struct lazy_box_tree;

struct lazy_box_tree *lazy_box_tree_create(struct arena *arena, const struct boxed_items *items,
                                           molrad_error *error);
const struct box_tree *lazy_box_tree_get(struct lazy_box_tree *lazy);

/* An entry of the traversal stack, which holds at most MAX_TREE_DEPTH. */
struct stack_node {
  const struct box_node *node;
  double distance;
};

/* Returns the nearer of two children, and pushes the other if it is within `max_distance`. */
static inline struct stack_node
take_nearer(const struct box_node children[2], const double distances[2], double max_distance,
            struct stack_node *stack, size_t *count)
{
  const size_t near = distances[1] < distances[0];
  stack[*count] = (struct stack_node){&children[1 - near], distances[1 - near]};
  *count += distances[1 - near] <= max_distance;
  return (struct stack_node){&children[near], distances[near]};
}

/* Visits the items whose leaves lie within `max_distance` of the point, roughly the nearest first.
 * Each visit returns the new limit, or less than 0 to stop. Distances are squared. */
void box_tree_visit_near(const struct box_tree *tree, const double *point, double max_distance,
                         double (*visit)(void *context, size_t item), void *context);

#endif
