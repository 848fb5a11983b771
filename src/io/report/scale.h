/* Ranges of values, and the round ticks that divide them. */
#ifndef MOLRAD_IO_REPORT_SCALE_H
#define MOLRAD_IO_REPORT_SCALE_H

#include "base/constants.h"
#include "io/report/markup.h"

struct range {
  double low, high;
};

#define EMPTY_RANGE ((struct range){HUGE_VAL, -HUGE_VAL})

/* A failed solve leaves NaN, or numbers whose differences overflow. */
static inline bool
is_drawable(double value)
{
  return fabs(value) < 1e100;
}

static inline bool
range_is_empty(struct range range)
{
  return range.low > range.high;
}

static inline double
range_magnitude(struct range range)
{
  return range_is_empty(range) ? 0.0 : real_max(fabs(range.low), fabs(range.high));
}

/* Passes over what cannot be drawn. */
void range_include(struct range *range, double value);

/* Whether its ends differ by no more than rounding. */
bool range_is_point(struct range range);

/* What an axis or a colour bar measures. */
struct measure {
  const char *name;
  const char *unit; /* NULL if there is none */
};

/* Of a column of the field or of the wall faces, or of a coordinate. */
struct measure measure_of(const char *column);

/* Or a power or a radiance: what gets a logarithmic scale if it spans decades. */
bool measure_is_flux(struct measure measure);

struct scale {
  struct range range; /* never empty or a point */
  double first_tick, step;
  size_t tick_count;
  double factor; /* that the unit's prefix stands for */
  struct label title;
  /* A logarithmic scale is linear within ± this power of ten, so that it has room for zero and for
   * both signs. Its ticks are numbered from zero, and first_tick is such a number. 0 if linear. */
  double log_floor;
  size_t per_decade;
};

/* With at most about `intervals` between ticks. The first keeps the range, and the second widens it
 * to the next ticks. */
struct scale scale_exact(struct measure measure, struct range range, double intervals);
struct scale scale_rounded(struct measure measure, struct range range, double intervals);

/* Logarithmic for magnitudes from `log_floor` up, or from a little less. Widened to the next ticks.
 */
struct scale scale_logarithmic(struct measure measure, struct range range, double intervals,
                               double log_floor);

/* Whether a tick keeps its number when they are thinned. A stride of 1 keeps all. */
bool scale_keeps_label(const struct scale *scale, size_t tick, size_t stride);

double scale_tick(const struct scale *scale, size_t tick);
struct label scale_tick_label(const struct scale *scale, size_t tick);

/* 0 at the low end and 1 at the high end. */
double scale_fraction(const struct scale *scale, double value);

#endif
