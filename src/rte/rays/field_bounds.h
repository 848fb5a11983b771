/* The range of a formula or a table over a box of the shape's coordinates. It is read-only, so
 * threads can share it. */
#ifndef MOLRAD_RTE_RAYS_FIELD_BOUNDS_H
#define MOLRAD_RTE_RAYS_FIELD_BOUNDS_H

#include "field/field.h"
#include "rte/rays/range_tree.h"

struct field_bounds {
  const struct formula_bounds *formula;
  const struct table_bounds *table;
};

bool field_bounds_create(struct arena *arena, const struct field *field,
                         struct field_bounds *bounds, molrad_error *error);

/* False for a number, and for values on the geometry's own cells or vertices. */
static inline bool
field_is_bounded(const struct field_bounds *bounds)
{
  return bounds->formula || bounds->table;
}

/* For a field that is bounded; `field` is the calling thread's copy. The range is finite, and
 * within the field's limits. It may be a little too narrow for scattered points, and beside a pole.
 */
struct value_range field_range(const struct field_bounds *bounds, const struct field *field,
                               const struct box *box);

/* Of a condition's truth, as 0 or 1. */
struct value_range condition_range(const struct field_bounds *bounds, const struct box *box);

#endif
