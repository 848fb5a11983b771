#include "field/field.h"

#include <stdio.h>
#include <string.h>

/* How far rounding may carry a formula out of its range, as in sin(pi*x) at x = 1. */
#define FORMULA_ROUNDING 1e-12
#define POINT_ROUNDING 1e-5 /* of a coordinate: a mesh may be saved with six digits */

static double
as_given(const struct limits *limits, double value)
{
  return limits->scale > 0.0 ? value / limits->scale : value;
}

struct limits_text
limits_describe(const struct limits *limits)
{
  struct limits_text range = {""};
  if (limits->max > limits->min && isfinite(limits->max))
    (void)snprintf(range.text, sizeof range.text,
                   limits->min_excluded ? "more than %.7g, up to %.7g%s" : "%.7g to %.7g%s",
                   as_given(limits, limits->min), as_given(limits, limits->max),
                   dimension_suffix(limits->dimension));
  return range;
}

bool
field_check(const struct field *field, double value, const double *point, molrad_error *error)
{
  const struct limits *limits = field->limits;
  if (limits_allow(limits, value))
    return true;
  const double max = as_given(limits, limits->max);
  value = as_given(limits, value);
  if (isfinite(value))
    origin_error(&field->origin, error, "the value is %.10g%s", value,
                 dimension_suffix(limits->dimension));
  else
    origin_error(&field->origin, error, "the value is not a finite number");
  if (point)
    error_append(error, " at %s", shape_describe_point(field->shape, point).text);
  if (*limits_describe(limits).text)
    error_append(error, "; expected %s", limits_describe(limits).text);
  if (limits->dimension == DIMENSION_FRACTION && value > max && max < 0.01)
    error_append(error, " (is it meant as ppm? Then write %g ppm, or %g)", value, value * 1e-6);
  else if (limits->dimension == DIMENSION_FRACTION && value > 1.0 && value <= 100.0 && !point)
    error_append(error, " (for a percentage, write %g %%)", value);
  return false;
}

/* A profile such as (1 - r/R)^(1/7) ends at the wall, which a rounded vertex may lie just beyond.
 * This returns the value where it ends, if that is within rounding of the point, and else `value`.
 */
static double
value_at_the_end(const struct field *field, const double *point, double value)
{
  enum { HALVINGS = 40 };
  const struct field_source *source = &field->source;
  for (size_t side = 0; side < 2 * field->shape->axes; side++) {
    double moved[MAX_AXES] = {0};
    memcpy(moved, point, field->shape->axes * sizeof *point);
    double *coordinate = &moved[side / 2];
    double outside = *coordinate;
    double inside = outside * (side % 2 ? 1.0 + POINT_ROUNDING : 1.0 - POINT_ROUNDING);
    *coordinate = inside;
    if (!limits_allow(field->limits, source->at(source->context, moved)))
      continue;
    for (size_t i = 0; i < HALVINGS; i++) {
      *coordinate = 0.5 * (inside + outside);
      if (limits_allow(field->limits, source->at(source->context, moved)))
        inside = *coordinate;
      else
        outside = *coordinate;
    }
    *coordinate = inside;
    return source->at(source->context, moved);
  }
  return value;
}

bool
field_at(const struct field *field, const double *point, double *value, molrad_error *error)
{
  if (!field->source.at) {
    *value = field->value;
    return true;
  }
  *value = field->source.at(field->source.context, point);
  const double nearest = clamp(*value, field->limits->min, field->limits->max);
  if (fabs(nearest - *value) < FORMULA_ROUNDING)
    *value = nearest;
  else if (isnan(*value) || (isfinite(*value) && !field->limits->min_excluded))
    *value = value_at_the_end(field, point, *value);
  return field_check(field, *value, point, error);
}

bool
field_own_source(struct arena *arena, struct field *field, molrad_error *error)
{
  struct field_source *source = &field->source;
  return !source->at || (source->context = source->copy(arena, source->context, error));
}
