#include "io/report/scale.h"

#include <stdlib.h>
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

bool
measure_is_flux(struct measure measure)
{
  return measure.unit && measure.unit[0] == 'W' && strcmp(measure.unit, "W/m³") != 0;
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

/* Such as 0.25 or −2.5×10⁶, which is 10⁶ alone if the digits are 1. */
static struct label
number_label(double value, bool with_power)
{
  static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  const char *sign = value < 0.0 ? "−" : "";
  if (!with_power || value == 0.0)
    return label_format("%s%.10g", sign, fabs(value));
  const int power = (int)floor(log10(fabs(value)) + 1e-12);
  const double digits = fabs(value) / pow(10.0, power);
  const int size = abs(power);
  return label_format("%s%s10%s%s%s%s", sign,
                      fabs(digits - 1.0) < 1e-10 ? "" : label_format("%.10g×", digits).text,
                      power < 0 ? "⁻" : "", size >= 100 ? raised[size / 100] : "",
                      size >= 10 ? raised[size / 10 % 10] : "", raised[size % 10]);
}

static bool
needs_powers(const struct scale *scale)
{
  const double magnitude = range_magnitude(scale->range) / scale->factor;
  return scale->log_floor > 0.0 ? scale->log_floor < 0.9e-3 || magnitude > 1.1e4
                                : magnitude < 1e-3 || magnitude >= 1e6;
}

/* Number 0 is zero, and number ±1 is ± the floor. */
static double
logarithmic_tick(const struct scale *scale, long number)
{
  static const double digits[3][3] = {{1}, {1, 3}, {1, 2, 5}};
  if (!number)
    return 0.0;
  const ldiv_t place = ldiv(labs(number) - 1, (long)scale->per_decade);
  return copysign(scale->log_floor * pow(10.0, (double)place.quot) *
                      digits[scale->per_decade - 1][place.rem],
                  (double)number);
}

/* The number of the last tick that is not above the value. */
static long
tick_below(const struct scale *scale, double value)
{
  const double reach = value + 1e-9 * fabs(value);
  long number = 0;
  while (logarithmic_tick(scale, number) > reach)
    number--;
  while (logarithmic_tick(scale, number + 1) <= reach)
    number++;
  return number;
}

struct scale
scale_logarithmic(struct measure measure, struct range range, double intervals, double log_floor)
{
  range = with_width(range);
  struct scale scale = {.factor = 1.0, .log_floor = pow(10.0, floor(log10(log_floor) + 1e-12))};
  for (size_t per_decade = 3; per_decade; per_decade--) {
    scale.per_decade = per_decade;
    const long first = tick_below(&scale, range.low);
    const long last = -tick_below(&scale, -range.high);
    scale.range = (struct range){logarithmic_tick(&scale, first), logarithmic_tick(&scale, last)};
    scale.first_tick = (double)first;
    scale.tick_count = (size_t)(last - first + 1);
    if ((double)(last - first) <= intervals)
      break;
  }
  const struct label beyond =
      scale.range.low > 0.0 || scale.range.high < 0.0
          ? (struct label){""}
          : label_format(" beyond %s%s", scale.range.low < 0.0 ? "±" : "",
                         number_label(scale.log_floor, fabs(log10(scale.log_floor)) > 3.5).text);
  scale.title = measure.unit
                    ? label_format("%s (%s), log scale%s", measure.name, measure.unit, beyond.text)
                    : label_format("%s, log scale%s", measure.name, beyond.text);
  return scale;
}

bool
scale_keeps_label(const struct scale *scale, size_t tick, size_t stride)
{
  if (stride == 1)
    return true;
  if (scale->log_floor == 0.0)
    return llround(scale_tick(scale, tick) / scale->step) % (long long)stride == 0;
  const size_t number = (size_t)fabs(scale->first_tick + (double)tick);
  return !number || ((number - 1) % scale->per_decade == 0 &&
                     ((number - 1) / scale->per_decade + 1) % (stride - 1) == 0);
}

double
scale_tick(const struct scale *scale, size_t tick)
{
  if (scale->log_floor > 0.0)
    return logarithmic_tick(scale, lround(scale->first_tick) + (long)tick);
  const double value = scale->first_tick + (double)tick * scale->step;
  return fabs(value) < 0.5 * scale->step ? 0.0 : value;
}

struct label
scale_tick_label(const struct scale *scale, size_t tick)
{
  const double value = scale_tick(scale, tick) / scale->factor;
  if (scale->log_floor > 0.0 || needs_powers(scale))
    return number_label(value, needs_powers(scale));
  const int decimals = (int)real_max(ceil(-log10(scale->step / scale->factor) - SLACK), 0.0);
  return label_format("%s%.*f", value < 0.0 ? "−" : "", decimals, fabs(value));
}

/* The linear part is as long as a decade on each side of zero. */
static double
position_of(const struct scale *scale, double value)
{
  if (scale->log_floor == 0.0)
    return value;
  const double size = fabs(value) / scale->log_floor;
  return copysign(size <= 1.0 ? size : 1.0 + log10(size), value);
}

double
scale_fraction(const struct scale *scale, double value)
{
  const double low = position_of(scale, scale->range.low);
  return (position_of(scale, value) - low) / (position_of(scale, scale->range.high) - low);
}
