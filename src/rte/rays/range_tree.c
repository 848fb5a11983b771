#include "rte/rays/range_tree.h"

#define TOUCHING 1e-9 /* of a box's width: an item that reaches in no further does not count */
#define NEAR 0.15     /* of a box's width: a node that reaches out no further counts as a whole */

enum { ITEMS_IN_LEAF = 6 };

static struct value_range *
ranges_of(const struct range_tree *tree, const struct box_node *node)
{
  return tree->ranges + (size_t)(node - tree->tree.nodes) * tree->value_count;
}

static void
fill_ranges(const struct range_tree *tree, const struct box_node *node)
{
  struct value_range *ranges = ranges_of(tree, node);
  for (size_t i = 0; i < tree->value_count; i++)
    ranges[i] = EMPTY_RANGE;
  for (size_t i = 0; i < node->count; i++)
    tree->include(tree->owner, tree->tree.items[node->first + i], ranges);
  for (size_t child = 0; !node->count && child < 2; child++) {
    const struct box_node *below = &tree->tree.nodes[node->first + child];
    fill_ranges(tree, below);
    for (size_t i = 0; i < tree->value_count; i++)
      range_include(&ranges[i], ranges_of(tree, below)[i]);
  }
}

bool
range_tree_build(struct arena *arena, struct range_tree *tree, molrad_error *error)
{
  const struct boxed_items items = {tree->owner, tree->bound, 0, tree->item_count, ITEMS_IN_LEAF};
  if (!box_tree_build(arena, &items, &tree->tree, error) ||
      !(tree->ranges = arena_alloc(arena, 2 * tree->item_count * tree->value_count,
                                   sizeof *tree->ranges, error)))
    return false;
  if (tree->tree.nodes)
    fill_ranges(tree, tree->tree.nodes);
  return true;
}

struct range_query {
  const struct range_tree *tree;
  struct box inner, outer;
  struct value_range *ranges;
};

static void
visit(const struct range_query *query, const struct box_node *node)
{
  const struct range_tree *tree = query->tree;
  if (!boxes_overlap(&node->box, &query->inner))
    return;
  const struct value_range *own = ranges_of(tree, node);
  bool widens = false;
  for (size_t i = 0; i < tree->value_count; i++)
    widens |= own[i].low < query->ranges[i].low || own[i].high > query->ranges[i].high;
  if (!widens)
    return;
  if (box_squared_distance(&query->outer, node->box.low) == 0.0 &&
      box_squared_distance(&query->outer, node->box.high) == 0.0) {
    for (size_t i = 0; i < tree->value_count; i++)
      range_include(&query->ranges[i], own[i]);
    return;
  }
  for (size_t i = 0; i < node->count; i++) {
    const size_t item = tree->tree.items[node->first + i];
    const struct box box = tree->bound(tree->owner, item);
    if (boxes_overlap(&box, &query->inner))
      tree->include(tree->owner, item, query->ranges);
  }
  for (size_t child = 0; !node->count && child < 2; child++)
    visit(query, &tree->tree.nodes[node->first + child]);
}

void
range_tree_include(const struct range_tree *tree, const struct box *box, struct value_range *ranges)
{
  struct range_query query = {tree, *box, *box, NULL};
  query.ranges = ranges;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    const double width = box->high[axis] - box->low[axis];
    query.inner.low[axis] += TOUCHING * width;
    query.inner.high[axis] -= TOUCHING * width;
    query.outer.low[axis] -= NEAR * width;
    query.outer.high[axis] += NEAR * width;
  }
  if (tree->tree.nodes)
    visit(&query, tree->tree.nodes);
}
