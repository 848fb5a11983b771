/* Items are split by their centres, at the midpoint of the longest side. That needs no sorting, and
 * follows any grading. */
#include "mesh/box_tree.h"

#include <sched.h>
#include <stdatomic.h>

/* Deeper than this, items are simply halved, which bounds the depth. */
enum { MAX_MIDPOINT_DEPTH = MAX_TREE_DEPTH - 34 };

/* Single precision halves the traffic, and only affects how well the items are grouped. */
struct centre {
  float of[MAX_AXES];
  uint32_t item;
};

struct tree_builder {
  const struct boxed_items *items;
  struct centre *centres;
  struct box_tree *tree;
  size_t node_count;
};

static struct box
bound_centres(const struct centre *centres, size_t count)
{
  struct box box = EMPTY_BOX;
  for (const struct centre *c = centres; c < centres + count; c++)
    box_include(&box, (const double[]){c->of[0], c->of[1], c->of[2]});
  return box;
}

static size_t
longest_axis(const struct box *box)
{
  size_t longest = 0;
  for (size_t axis = 1; axis < MAX_AXES; axis++)
    if (box->high[axis] - box->low[axis] > box->high[longest] - box->low[longest])
      longest = axis;
  return longest;
}

/* Moves the centres in the region's lower half to the front, without a branch, and counts them. */
static size_t
partition(struct centre *centres, size_t count, const struct box *region, struct box halves[2])
{
  const size_t axis = longest_axis(region);
  const float middle = (float)(0.5 * (region->low[axis] + region->high[axis]));
  halves[0] = halves[1] = *region;
  halves[0].high[axis] = halves[1].low[axis] = middle;
  size_t lower = 0;
  for (size_t i = 0; i < count; i++) {
    const struct centre centre = centres[i];
    const bool is_lower = centres[i].of[axis] < middle;
    centres[i] = centres[lower];
    centres[lower] = centre;
    lower += is_lower;
  }
  return lower;
}

static void
merge(struct box *box, const struct box *other)
{
  box_include(box, other->low);
  box_include(box, other->high);
}

/* `region` holds the centres. */
static void
build_subtree(struct tree_builder *builder, struct box_node *node, size_t first, size_t count,
              struct box region, size_t depth)
{
  struct centre *centres = builder->centres + first;
  if (count <= builder->items->max_in_leaf) {
    *node = (struct box_node){EMPTY_BOX, (uint32_t)first, (uint32_t)count};
    for (size_t i = 0; i < count; i++) {
      const struct box box = builder->items->bound(builder->items->owner, centres[i].item);
      merge(&node->box, &box);
      builder->tree->items[first + i] = centres[i].item;
    }
    return;
  }
  struct box halves[2];
  size_t lower = partition(centres, count, &region, halves);
  if (lower == 0 || lower == count) {
    region = bound_centres(centres, count);
    lower = partition(centres, count, &region, halves);
  }
  if (lower == 0 || lower == count || depth >= MAX_MIDPOINT_DEPTH) {
    lower = count / 2;
    halves[0] = halves[1] = region;
  }
  struct box_node *children = builder->tree->nodes + builder->node_count;
  node->first = (uint32_t)builder->node_count;
  builder->node_count += 2;
  build_subtree(builder, &children[0], first, lower, halves[0], depth + 1);
  build_subtree(builder, &children[1], first + lower, count - lower, halves[1], depth + 1);
  node->box = children[0].box;
  merge(&node->box, &children[1].box);
}

static bool
reserve_tree(struct arena *arena, size_t count, struct box_tree *tree, molrad_error *error)
{
  tree->items = arena_alloc(arena, count, sizeof *tree->items, error);
  tree->nodes = arena_alloc(arena, 2 * count, sizeof *tree->nodes, error);
  return tree->items && tree->nodes;
}

static void
fill_tree(const struct boxed_items *items, struct centre *centres, struct box_tree *tree)
{
  const struct box origin = items->bound(items->owner, items->first);
  for (size_t i = 0; i < items->count; i++) {
    const struct box box = items->bound(items->owner, items->first + i);
    centres[i].item = (uint32_t)(items->first + i);
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      centres[i].of[axis] = (float)(0.5 * (box.low[axis] + box.high[axis]) - origin.low[axis]);
  }
  build_subtree(&(struct tree_builder){items, centres, tree, 1}, tree->nodes, 0, items->count,
                bound_centres(centres, items->count), 0);
}

bool
box_tree_build(struct arena *arena, const struct boxed_items *items, struct box_tree *tree,
               molrad_error *error)
{
  *tree = (struct box_tree){0};
  if (!items->count)
    return true;
  struct arena work = {0};
  struct centre *centres = arena_alloc(&work, items->count, sizeof *centres, error);
  const bool ready = centres && reserve_tree(arena, items->count, tree, error);
  if (ready)
    fill_tree(items, centres, tree);
  arena_release(&work);
  return ready;
}

enum { UNBUILT, BUILDING, BUILT };

struct lazy_box_tree {
  struct boxed_items items;
  struct centre *centres;
  struct box_tree tree;
  atomic_int state;
};

struct lazy_box_tree *
lazy_box_tree_create(struct arena *arena, const struct boxed_items *items, molrad_error *error)
{
  struct lazy_box_tree *lazy = arena_alloc(arena, 1, sizeof *lazy, error);
  if (!lazy || !(lazy->centres = arena_alloc(arena, items->count, sizeof *lazy->centres, error)) ||
      !reserve_tree(arena, items->count, &lazy->tree, error))
    return NULL;
  lazy->items = *items;
  atomic_init(&lazy->state, UNBUILT);
  return lazy;
}

const struct box_tree *
lazy_box_tree_get(struct lazy_box_tree *lazy)
{
  while (atomic_load(&lazy->state) != BUILT) {
    int expected = UNBUILT;
    if (atomic_compare_exchange_strong(&lazy->state, &expected, BUILDING)) {
      fill_tree(&lazy->items, lazy->centres, &lazy->tree);
      atomic_store(&lazy->state, BUILT);
    } else {
      sched_yield();
    }
  }
  return &lazy->tree;
}

void
box_tree_visit_near(const struct box_tree *tree, const double *point, double max_distance,
                    double (*visit)(void *context, size_t item), void *context)
{
  struct stack_node stack[MAX_TREE_DEPTH];
  size_t count = 0;
  if (tree->nodes)
    stack[count++] =
        (struct stack_node){tree->nodes, box_squared_distance(&tree->nodes->box, point)};
  while (count && max_distance >= 0.0) {
    struct stack_node next = stack[--count];
    while (next.distance <= max_distance && !next.node->count) {
      const struct box_node *children = tree->nodes + next.node->first;
      const double distances[] = {box_squared_distance(&children[0].box, point),
                                  box_squared_distance(&children[1].box, point)};
      next = take_nearer(children, distances, max_distance, stack, &count);
    }
    for (size_t i = 0; i < next.node->count && next.distance <= max_distance; i++)
      max_distance = visit(context, tree->items[next.node->first + i]);
  }
}
