/* The boxes form a binary tree over the list of walls: node n has the children 2 n and 2 n + 1. It
 * keeps the case's order, in which neighbours tend to lie side by side, and the last patch wins. */
#include "problem/patch_search.h"

#include "field/formula_bounds.h"
#include "mesh/box_tree.h"

#define FAR 1e15         /* m: beyond any enclosure */
#define RESOLUTION 1e-12 /* m, or of the coordinate if that is larger */

struct condition {
  const struct formula_bounds *bounds;
  const struct shape *shape;
};

/* Whether the condition may hold between an end of an axis and a coordinate. */
static bool
holds_beyond(const struct condition *where, size_t axis, double end, double coordinate)
{
  struct value_range ranges[MAX_AXES] = {{-FAR, FAR}, {-FAR, FAR}, {-FAR, FAR}};
  if (where->shape->axisymmetric)
    ranges[0].low = 0.0;
  ranges[axis] = (struct value_range){real_min(end, coordinate), real_max(end, coordinate)};
  return formula_may_hold(where->bounds, ranges);
}

/* How far in from an end the condition surely fails, by bisection. */
static double
find_edge(const struct condition *where, size_t axis, double end)
{
  double outside = end;
  double inside = holds_beyond(where, axis, end, end) ? end : copysign(FAR, -end);
  while (fabs(inside - outside) > RESOLUTION * real_max(fabs(inside), 1.0)) {
    const double middle = 0.5 * (inside + outside);
    *(holds_beyond(where, axis, end, middle) ? &inside : &outside) = middle;
  }
  return outside;
}

static struct box
bound_patch(const struct condition *where)
{
  struct box box = {{-FAR, -FAR, -FAR}, {FAR, FAR, FAR}};
  for (size_t axis = 0; where->bounds && axis < size_min(where->shape->axes, MAX_AXES); axis++) {
    /* A radius starts just below 0, so that a disc keeps its centre. */
    box.low[axis] =
        find_edge(where, axis, where->shape->axisymmetric && axis == 0 ? -RESOLUTION : -FAR);
    box.high[axis] = find_edge(where, axis, FAR);
  }
  return box;
}

size_t
patch_leaf_count(const struct walls *walls)
{
  size_t count = 1;
  while (count < walls->count)
    count *= 2;
  return count;
}

bool
patch_search_create(struct arena *arena, struct walls *walls, molrad_error *error)
{
  const size_t leaves = patch_leaf_count(walls);
  struct box *boxes = arena_alloc(arena, 2 * leaves, sizeof *boxes, error);
  if (!boxes)
    return false;
  for (size_t i = 0; i < leaves; i++) {
    const struct field *where =
        i < walls->count && walls->list[i].parent ? walls->list[i].where : NULL;
    const struct formula_bounds *bounds = NULL;
    if (where && where->formula &&
        !(bounds = formula_bounds_create(arena, where->formula, where->shape->coordinates, error)))
      return false;
    boxes[leaves + i] = where ? bound_patch(&(struct condition){bounds, where->shape}) : EMPTY_BOX;
  }
  for (size_t node = leaves - 1; node > 0; node--)
    for (size_t axis = 0; axis < MAX_AXES; axis++) {
      boxes[node].low[axis] = real_min(boxes[2 * node].low[axis], boxes[2 * node + 1].low[axis]);
      boxes[node].high[axis] = real_max(boxes[2 * node].high[axis], boxes[2 * node + 1].high[axis]);
    }
  walls->patch_boxes = boxes;
  return true;
}

static bool
box_holds(const struct box *box, const double *point, size_t axes)
{
  bool holds = true;
  for (size_t axis = 0; axis < axes; axis++)
    holds &= point[axis] >= box->low[axis] && point[axis] <= box->high[axis];
  return holds;
}

const struct wall *
patch_at(const struct walls *walls, const struct wall *wall, const double *point,
         molrad_error *error)
{
  const size_t leaves = patch_leaf_count(walls);
  for (size_t node = 1; node > 0;) {
    const bool is_inside = box_holds(&walls->patch_boxes[node], point, walls->axes);
    if (is_inside && node < leaves) {
      node = 2 * node + 1;
      continue;
    }
    const struct wall *patch = is_inside ? &walls->list[node - leaves] : NULL;
    double holds = 0.0;
    if (patch && patch->parent == wall && !field_at(patch->where, point, &holds, error))
      return NULL;
    if (holds != 0.0)
      return patch;
    while (node % 2 == 0) /* on to the earlier walls */
      node /= 2;
    node--;
  }
  return wall;
}
