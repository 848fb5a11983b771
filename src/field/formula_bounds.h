/* Where a condition can hold, found by interval arithmetic on its formula. */
#ifndef MOLRAD_FIELD_FORMULA_BOUNDS_H
#define MOLRAD_FIELD_FORMULA_BOUNDS_H

#include <stdbool.h>

struct value_range {
  double low, high;
};

/* False only if the formula is 0 wherever its variables are within their ranges. The text must have
 * compiled, with these variables. */
bool formula_may_hold(const char *text, const char *const *variables,
                      const struct value_range *ranges);

#endif
