/* Bounds of a formula over a box, by interval arithmetic. They close in as the box shrinks. */
#ifndef MOLRAD_FIELD_FORMULA_BOUNDS_H
#define MOLRAD_FIELD_FORMULA_BOUNDS_H

#include "base/arena.h"

struct value_range {
  double low, high;
};

/* It is read-only, so threads can share it. */
struct formula_bounds;

/* The text must have compiled as a formula, with these variables. */
const struct formula_bounds *formula_bounds_create(struct arena *arena, const char *text,
                                                   const char *const *variables,
                                                   molrad_error *error);

/* Holds every number that the formula gives while its variables are within their ranges. Either end
 * may be infinite. */
struct value_range formula_range(const struct formula_bounds *bounds,
                                 const struct value_range *ranges);

/* False only if the formula is 0 throughout those ranges. */
bool formula_may_hold(const struct formula_bounds *bounds, const struct value_range *ranges);

/* What a formula may do in a box. */
struct behaviour {
  double low, high;
  bool may_jump; /* a condition that counts may switch */
  bool may_hide; /* a peak may be too narrow for a few samples to show */
};

/* Takes the box's corners, of MAX_AXES coordinates each. A further variable is 0. */
struct behaviour formula_behaviour(const struct formula_bounds *bounds, const double *low,
                                   const double *high);

#endif
