#include "rte/rays/field_bounds.h"

#include "field/point_set.h"

#define POLE_FACTOR 4.0 /* on the largest sample, where a formula has no finite bound */

/* In the coordinates of the table's point set. */
struct table_bounds {
  const struct point_set *set;
  const double *values;
  bool is_grid;
  struct range_tree points;
};

/* On a grid, a point's value counts as far as its neighbours. */
static struct box
bound_point(const void *owner, size_t point)
{
  const struct table_bounds *table = owner;
  const struct point_set *set = table->set;
  struct box box = {0};
  for (size_t d = 0, rest = point; d < set->dimensions; rest /= set->level_count[d++]) {
    const size_t level = rest % set->level_count[d];
    box.low[d] = table->is_grid ? set->levels[d][level ? level - 1 : 0] : set->points[point][d];
    box.high[d] = table->is_grid ? set->levels[d][size_min(level + 1, set->level_count[d] - 1)]
                                 : set->points[point][d];
  }
  return box;
}

static void
include_point(const void *owner, size_t point, struct value_range *range)
{
  const struct table_bounds *table = owner;
  range_include(range, (struct value_range){table->values[point], table->values[point]});
}

bool
field_bounds_create(struct arena *arena, const struct field *field, struct field_bounds *bounds,
                    molrad_error *error)
{
  const struct field_source *source = &field->source;
  *bounds = (struct field_bounds){0};
  if (field->formula && source->at && !source->tabulated)
    return (bounds->formula =
                formula_bounds_create(arena, field->formula, field->shape->coordinates, error));
  if (!source->points)
    return true;
  struct table_bounds *table = arena_alloc(arena, 1, sizeof *table, error);
  if (!table)
    return false;
  *table = (struct table_bounds){
      source->points, source->at_points, point_set_is_grid(source->points),
      .points = {table, bound_point, include_point, source->points->count, .value_count = 1}};
  bounds->table = table;
  return range_tree_build(arena, &table->points, error);
}

static void
find_corner(const struct box *box, size_t corner, double point[MAX_AXES])
{
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    point[axis] = bit_of(corner, axis) ? box->high[axis] : box->low[axis];
}

static struct value_range
range_at_corners(const struct field *field, const struct box *box)
{
  struct value_range range = EMPTY_RANGE;
  for (size_t corner = 0; corner < two_to(field->shape->axes); corner++) {
    double point[MAX_AXES];
    find_corner(box, corner, point);
    const double value = field->source.at(field->source.context, point);
    if (isfinite(value))
      range_include(&range, (struct value_range){value, value});
  }
  return range;
}

/* Beyond its points a table keeps the nearest value. */
static struct value_range
table_range(const struct table_bounds *table, const struct field *field, const struct box *box)
{
  const struct point_set *set = table->set;
  struct box projected = EMPTY_BOX;
  for (size_t corner = 0; corner < two_to(field->shape->axes); corner++) {
    double point[MAX_AXES];
    double within[MAX_AXES] = {0};
    find_corner(box, corner, point);
    (void)point_set_project(set, point, within);
    for (size_t d = 0; d < MAX_AXES; d++)
      within[d] = d < set->dimensions
                      ? clamp(within[d], set->levels[d][0], set->levels[d][set->level_count[d] - 1])
                      : 0.0;
    box_include(&projected, within);
  }
  struct value_range range = table->is_grid ? EMPTY_RANGE : range_at_corners(field, box);
  range_tree_include(&table->points, &projected, &range);
  return range;
}

static void
list_ranges(const struct box *box, struct value_range ranges[MAX_AXES])
{
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    ranges[axis] = (struct value_range){box->low[axis], box->high[axis]};
}

struct value_range
field_range(const struct field_bounds *bounds, const struct field *field, const struct box *box)
{
  struct value_range ranges[MAX_AXES];
  list_ranges(box, ranges);
  struct value_range range = bounds->table ? table_range(bounds->table, field, box)
                                           : formula_range(bounds->formula, ranges);
  if (isinf(range.high))
    range.high = POLE_FACTOR * real_max(range_at_corners(field, box).high, 0.0);
  range.high = clamp(range.high, field->limits->min, field->limits->max);
  range.low = clamp(range.low, field->limits->min, range.high);
  return range;
}

struct value_range
condition_range(const struct field_bounds *bounds, const struct box *box)
{
  if (!bounds->formula)
    return (struct value_range){0.0, 1.0};
  struct value_range ranges[MAX_AXES];
  list_ranges(box, ranges);
  const struct value_range range = formula_range(bounds->formula, ranges);
  return (struct value_range){range.low > 0.0 || range.high < 0.0,
                              range.low != 0.0 || range.high != 0.0};
}
