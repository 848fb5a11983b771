#include "rte/ordinates/mesh/cell_numbering.h"

enum { MAX_LEAF_POINTS = 8 };

struct cell_bisection {
  struct tree_point *points;
  struct tree_node *nodes;
  uint32_t node_count;
};

/* Sets the node's axis to the longest of its box, and returns the middle of that. */
static float
choose_cut(const struct tree_point *points, struct tree_node *node)
{
  float low[MAX_AXES] = {HUGE_VALF, HUGE_VALF, HUGE_VALF};
  float high[MAX_AXES] = {-HUGE_VALF, -HUGE_VALF, -HUGE_VALF};
  for (size_t i = node->first; i < node->end; i++) {
    _Pragma("GCC unroll 3") for (size_t axis = 0; axis < MAX_AXES; axis++)
    {
      const float value = points[i].position[axis];
      low[axis] = value < low[axis] ? value : low[axis];
      high[axis] = value > high[axis] ? value : high[axis];
    }
  }
  for (uint32_t axis = 1; axis < MAX_AXES; axis++)
    if (high[axis] - low[axis] > high[node->axis] - low[node->axis])
      node->axis = axis;
  /* Off the very middle, where rounding would scatter a regular mesh's layer to both sides. */
  return 0.499F * low[node->axis] + 0.501F * high[node->axis];
}

static void
halve(struct cell_bisection *builder, uint32_t first, uint32_t end)
{
  struct tree_point *points = builder->points;
  struct tree_node *node = &builder->nodes[builder->node_count++];
  *node = (struct tree_node){.first = first, .end = end};
  if (end - first <= MAX_LEAF_POINTS)
    return;
  const float cut = choose_cut(points, node);
  const size_t axis = node->axis;
  uint32_t middle = first;
  for (size_t i = first; i < end; i++) {
    const struct tree_point point = points[i];
    points[i] = points[middle];
    points[middle] = point;
    middle += point.position[axis] < cut;
  }
  if (middle == first || middle == end)
    return;
  halve(builder, first, middle);
  node->upper = builder->node_count;
  halve(builder, middle, end);
}

const struct tree_node *
cell_tree_create(struct arena *arena, struct tree_point *points, size_t count, molrad_error *error)
{
  struct cell_bisection builder = {
      points, arena_alloc(arena, 2 * count, sizeof(struct tree_node), error), 0};
  if (builder.nodes)
    halve(&builder, 0, (uint32_t)count);
  return builder.nodes;
}
