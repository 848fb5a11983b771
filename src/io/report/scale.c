#include "io/report/scale.h"

#include <string.h>

/* A share of a step: an end that is this near a tick lies on it. */
#define SLACK 1e-6

void
range_include(struct range *range, double value)
{
  if (is_drawable(value))
    *range = (struct range){real_min(range->low, value), real_max(range->high, value)};
}

bool
range_is_point(struct range range)
{
  return !range_is_empty(range) && range.high - range.low <= 1e-6 * range_magnitude(range) + 1e-100;
}

struct measure
measure_of(const char *column)
{
  static const struct {
    const char *column;
    struct measure measure;
  } known[] = {
      {"temperature", {"Temperature", "K"}},
      {"div_q", {"div q", "W/m³"}},
      {"emission", {"Emission", "W/m³"}},
      {"incident_radiation", {"Incident radiation", "W/m²"}},
      {"incident_flux", {"Incident flux", "W/m²"}},
      {"net_flux", {"Net flux", "W/m²"}},
      {"total_flux", {"Total flux", "W/m²"}},
      {"q_x", {"Flux along x", "W/m²"}},
      {"q_y", {"Flux along y", "W/m²"}},
      {"q_z", {"Flux along z", "W/m²"}},
      {"q_r", {"Flux along r", "W/m²"}},
  };
  for (size_t i = 0; i < COUNT_OF(known); i++)
    if (strcmp(known[i].column, column) == 0)
      return known[i].measure;
  return (struct measure){column, strlen(column) == 1 ? "m" : NULL};
}

static struct range
with_width(struct range range)
{
  if (range_is_empty(range))
    return (struct range){0.0, 1.0};
  if (!range_is_point(range))
    return range;
  const double margin = range_magnitude(range) > 1e-90 ? 0.1 * range_magnitude(range) : 1.0;
  return (struct range){range.low - margin, range.high + margin};
}

/* The least of 1, 2 and 5 times a power of ten that is no less than `min`. */
static double
round_step(double min)
{
  const double decade = pow(10.0, floor(log10(min)));
  const double digit = min / decade - SLACK;
  return decade * (digit <= 1.0 ? 1.0 : digit <= 2.0 ? 2.0 : digit <= 5.0 ? 5.0 : 10.0);
}

static struct scale
scale_with_step(struct measure measure, struct range range, double step)
{
  const double first = ceil(range.low / step - SLACK);
  const double last = floor(range.high / step + SLACK);
  struct scale scale = {range, first * step, step, (size_t)(last - first + 1.0), .factor = 1.0};
  if (!measure.unit) {
    scale.title = label_format("%s", measure.name);
    return scale;
  }
  static const char *const prefixes[] = {"", "k", "M", "G"};
  size_t prefix = 0;
  for (; measure.unit[0] == 'W' && prefix + 1 < COUNT_OF(prefixes) &&
         range_magnitude(range) >= 2000.0 * scale.factor;
       prefix++)
    scale.factor *= 1000.0;
  scale.title = label_format("%s (%s%s)", measure.name, prefixes[prefix], measure.unit);
  return scale;
}

struct scale
scale_exact(struct measure measure, struct range range, double intervals)
{
  range = with_width(range);
  return scale_with_step(measure, range, round_step((range.high - range.low) / intervals));
}

struct scale
scale_rounded(struct measure measure, struct range range, double intervals)
{
  range = with_width(range);
  const double step = round_step((range.high - range.low) / intervals);
  const struct range rounded = {step * floor(range.low / step + SLACK),
                                step * ceil(range.high / step - SLACK)};
  return scale_with_step(measure, rounded, step);
}

double
scale_tick(const struct scale *scale, size_t tick)
{
  const double value = scale->first_tick + (double)tick * scale->step;
  return fabs(value) < 0.5 * scale->step ? 0.0 : value;
}

struct label
scale_tick_label(const struct scale *scale, size_t tick)
{
  const double value = scale_tick(scale, tick) / scale->factor;
  const double magnitude = range_magnitude(scale->range) / scale->factor;
  const int decimals = (int)real_max(ceil(-log10(scale->step / scale->factor) - SLACK), 0.0);
  const char *sign = value < 0.0 ? "−" : "";
  return magnitude < 1e-3 || magnitude >= 1e6 ? label_format("%s%.8g", sign, fabs(value))
                                              : label_format("%s%.*f", sign, decimals, fabs(value));
}

double
scale_fraction(const struct scale *scale, double value)
{
  return (value - scale->range.low) / (scale->range.high - scale->range.low);
}
