/* The ranges of some values over a box, from items that each have a box and ranges of their own. It
 * is read-only, so threads can share it. */
#ifndef MOLRAD_RTE_RAYS_RANGE_TREE_H
#define MOLRAD_RTE_RAYS_RANGE_TREE_H

#include "field/formula_bounds.h"
#include "mesh/box_tree.h"

#define EMPTY_RANGE ((struct value_range){HUGE_VAL, -HUGE_VAL})

static inline void
range_include(struct value_range *range, struct value_range other)
{
  *range = (struct value_range){real_min(range->low, other.low), real_max(range->high, other.high)};
}

static inline bool
boxes_overlap(const struct box *a, const struct box *b)
{
  bool overlap = true;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    overlap &= a->low[axis] <= b->high[axis] && b->low[axis] <= a->high[axis];
  return overlap;
}

struct range_tree {
  const void *owner;
  struct box (*bound)(const void *owner, size_t item);
  void (*include)(const void *owner, size_t item, struct value_range *ranges);
  size_t item_count, value_count;

  struct box_tree tree;
  struct value_range *ranges; /* `value_count` for each node */
};

/* The members up to the counts must be set. */
bool range_tree_build(struct arena *arena, struct range_tree *tree, molrad_error *error);

/* Widens the ranges by those of the items that reach into the box, and perhaps of a few near it. */
void range_tree_include(const struct range_tree *tree, const struct box *box,
                        struct value_range *ranges);

#endif
