#include "io/case/setting.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* How far rounding may carry a formula out of its range, as in sin(pi*x) at x = 1. */
#define FORMULA_ROUNDING 1e-12
#define POINT_ROUNDING 1e-5 /* of a coordinate: a mesh may be saved with six digits */

void
setting_error(const struct setting *setting, molrad_error *error, const char *format, ...)
{
  char cause[MOLRAD_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  error_at(error, setting->place, setting->name);
  error_append(error, "%s", cause);
}

bool
setting_blame(const struct setting *setting, molrad_error *error)
{
  const molrad_error cause = *error;
  if (error_is_out_of_memory(&cause) && setting->given) {
    setting_error(setting, error, "%s while reading it; take a smaller file", cause.message);
    error->status = cause.status;
  }
  return cause.status == MOLRAD_EINPUT && fail_at(setting, error, "%s", cause.message);
}

bool
setting_ignored(const struct setting *setting, struct warnings *warnings, molrad_error *error,
                const char *format, ...)
{
  if (!setting->given)
    return true;
  char reason[MOLRAD_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(reason, sizeof reason, format, arguments);
  va_end(arguments);
  return add_warning(warnings, error, "%s is ignored: %s", setting->name, reason);
}

bool
setting_choose(const struct setting *setting, name_list *names, const void *table, size_t *index,
               molrad_error *error)
{
  if (find_name(names, table, setting->text, index))
    return true;
  setting_error(setting, error, "unknown name '%.80s'", setting->text);
  suggest_name(names, table, setting->text, error);
  return false;
}

bool
setting_check(const struct setting *setting, double value, const double *point, molrad_error *error)
{
  const struct key *key = setting->key;
  if (key_allows(key, value))
    return true;
  if (isfinite(value))
    setting_error(setting, error, "the value is %.10g%s", value, dimension_suffix(key->dimension));
  else
    setting_error(setting, error, "the value is not a finite number");
  if (point)
    error_append(error, " at %s", shape_describe_point(setting->shape, point).text);
  if (*key_range(key).text)
    error_append(error, "; expected %s", key_range(key).text);
  if (key->dimension == DIMENSION_FRACTION && value > key->max && key->max < 0.01)
    error_append(error, " (is it meant as ppm? Then write %g ppm, or %g)", value, value * 1e-6);
  else if (key->dimension == DIMENSION_FRACTION && value > 1.0 && value <= 100.0 && !point)
    error_append(error, " (for a percentage, write %g %%)", value);
  return false;
}

/* A profile such as (1 - r/R)^(1/7) ends at the wall, which a rounded vertex may lie just beyond.
 * This returns the value where it ends, if that is within rounding of the point, and else `value`.
 */
static double
value_at_the_end(const struct setting *setting, const double *point, double value)
{
  enum { HALVINGS = 40 };
  const struct field_source *source = &setting->source;
  for (size_t side = 0; side < 2 * setting->shape->axes; side++) {
    double moved[MAX_AXES] = {0};
    memcpy(moved, point, setting->shape->axes * sizeof *point);
    double *coordinate = &moved[side / 2];
    double outside = *coordinate;
    double inside = outside * (side % 2 ? 1.0 + POINT_ROUNDING : 1.0 - POINT_ROUNDING);
    *coordinate = inside;
    if (!key_allows(setting->key, source->at(source->context, moved)))
      continue;
    for (size_t i = 0; i < HALVINGS; i++) {
      *coordinate = 0.5 * (inside + outside);
      if (key_allows(setting->key, source->at(source->context, moved)))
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
setting_at(const struct setting *setting, const double *point, double *value, molrad_error *error)
{
  if (!setting->source.at) {
    *value = setting->number;
    return true;
  }
  *value = setting->source.at(setting->source.context, point);
  const double nearest = clamp(*value, setting->key->min, setting->key->max);
  if (fabs(nearest - *value) < FORMULA_ROUNDING)
    *value = nearest;
  else if (isnan(*value) || (isfinite(*value) && !setting->key->min_excluded))
    *value = value_at_the_end(setting, point, *value);
  return setting_check(setting, *value, point, error);
}
