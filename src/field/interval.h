/* Interval arithmetic: each function bounds an operation's result from bounds of its operands. */
#ifndef MOLRAD_FIELD_INTERVAL_H
#define MOLRAD_FIELD_INTERVAL_H

#include <stdbool.h>

#include "base/constants.h"

/* Relative: a formula's own evaluation may reorder its terms. */
#define INTERVAL_ROUNDING 1e-13

struct interval_value {
  double low, high;
  bool may_be_nan; /* which would make any comparison false */
};

#define ANY_VALUE ((struct interval_value){-HUGE_VAL, HUGE_VAL, true})

/* From two ends in any order. */
static inline struct interval_value
interval_between(double a, double b, bool may_be_nan)
{
  return isnan(a) || isnan(b) ? ANY_VALUE
                              : (struct interval_value){real_min(a, b), real_max(a, b), may_be_nan};
}

static inline struct interval_value
interval_union(struct interval_value a, struct interval_value b)
{
  return (struct interval_value){real_min(a.low, b.low), real_max(a.high, b.high),
                                 a.may_be_nan || b.may_be_nan};
}

static inline struct interval_value
interval_negative(struct interval_value a)
{
  return (struct interval_value){-a.high, -a.low, a.may_be_nan};
}

static inline struct interval_value
interval_magnitude(struct interval_value a)
{
  return (struct interval_value){real_max(real_max(a.low, -a.high), 0.0), real_max(-a.low, a.high),
                                 a.may_be_nan};
}

/* The argument of a function that has no value below 0. */
static inline struct interval_value
interval_not_negative(struct interval_value a)
{
  return (struct interval_value){real_max(a.low, 0.0), real_max(a.high, 0.0),
                                 a.may_be_nan || a.low < 0.0};
}

static inline struct interval_value
interval_rising(double (*function)(double), struct interval_value a)
{
  return interval_between(function(a.low), function(a.high), a.may_be_nan);
}

/* Of a sine or cosine, which is 1 at `crest`. */
static inline struct interval_value
interval_wave(double (*function)(double), double crest, struct interval_value a)
{
  if (!(a.high - a.low < 2.0 * M_PI))
    return (struct interval_value){-1.0, 1.0, a.may_be_nan || !isfinite(a.high - a.low)};
  struct interval_value range = interval_between(function(a.low), function(a.high), a.may_be_nan);
  const double from = (a.low - crest) * (0.5 * M_1_PI);
  const double to = (a.high - crest) * (0.5 * M_1_PI);
  range.high = floor(to) >= from ? 1.0 : range.high;
  range.low = floor(to - 0.5) >= from - 0.5 ? -1.0 : range.low;
  return range;
}

static inline struct interval_value
interval_sum(struct interval_value a, struct interval_value b)
{
  const double magnitude = interval_magnitude(a).low + interval_magnitude(b).low;
  const double margin = isfinite(magnitude) ? INTERVAL_ROUNDING * magnitude : 0.0;
  return interval_between(a.low + b.low - margin, a.high + b.high + margin,
                          a.may_be_nan || b.may_be_nan);
}

/* An infinite end is never reached, so 0 times it is 0. */
static inline double
product_of_ends(double a, double b)
{
  return a == 0.0 || b == 0.0 ? 0.0 : a * b;
}

static inline struct interval_value
interval_product(struct interval_value a, struct interval_value b)
{
  return interval_union(
      interval_between(product_of_ends(a.low, b.low), product_of_ends(a.low, b.high), a.may_be_nan),
      interval_between(product_of_ends(a.high, b.low), product_of_ends(a.high, b.high),
                       b.may_be_nan));
}

static inline struct interval_value
interval_reciprocal(struct interval_value a)
{
  if (a.low > 0.0 || a.high < 0.0)
    return interval_between(1.0 / a.low, 1.0 / a.high, a.may_be_nan);
  return a.low == 0.0 && a.high > 0.0 ? interval_between(1.0 / a.high, HUGE_VAL, true) : ANY_VALUE;
}

static inline struct interval_value
interval_power(struct interval_value base, struct interval_value exponent)
{
  const double n = exponent.low;
  base.may_be_nan |= exponent.may_be_nan;
  if (n == 2.0 && exponent.high == n) {
    base = interval_magnitude(base);
    return interval_between(base.low * base.low, base.high * base.high, base.may_be_nan);
  }
  if (exponent.high == n && n == round(n)) {
    base = fmod(n, 2.0) == 0.0 ? interval_magnitude(base) : base;
    base = interval_between(pow(base.low, fabs(n)), pow(base.high, fabs(n)), base.may_be_nan);
    return n < 0.0 ? interval_reciprocal(base) : base;
  }
  if (base.low < 0.0 && floor(exponent.high) >= n) /* a whole exponent takes a negative base */
    return ANY_VALUE;
  base = interval_not_negative(base);
  return interval_union(
      interval_between(pow(base.low, n), pow(base.high, n), base.may_be_nan),
      interval_between(pow(base.low, exponent.high), pow(base.high, exponent.high), false));
}

/* If one is no number, the result may be the other. */
static inline struct interval_value
interval_min(struct interval_value a, struct interval_value b)
{
  return a.may_be_nan || b.may_be_nan
             ? interval_union(a, b)
             : (struct interval_value){real_min(a.low, b.low), real_min(a.high, b.high), false};
}

static inline struct interval_value
interval_truth(bool holds, bool may_hold)
{
  return (struct interval_value){holds, may_hold, false};
}

/* Whether it is never 0. */
static inline bool
interval_holds(struct interval_value a)
{
  return a.low > 0.0 || a.high < 0.0;
}

static inline bool
interval_may_hold(struct interval_value a)
{
  return a.low != 0.0 || a.high != 0.0 || a.may_be_nan;
}

/* Or equal. */
static inline bool
interval_may_be_less(struct interval_value a, struct interval_value b)
{
  return !(a.low - INTERVAL_ROUNDING * fabs(a.low) > b.high + INTERVAL_ROUNDING * fabs(b.high));
}

static inline struct interval_value
interval_less(struct interval_value a, struct interval_value b)
{
  return interval_truth(!a.may_be_nan && !b.may_be_nan && !interval_may_be_less(b, a),
                        interval_may_be_less(a, b));
}

static inline struct interval_value
interval_choice(struct interval_value condition, struct interval_value when_true,
                struct interval_value when_false)
{
  struct interval_value value = interval_holds(condition) ? when_true
                                : interval_may_hold(condition)
                                    ? interval_union(when_true, when_false)
                                    : when_false;
  value.may_be_nan |= condition.may_be_nan;
  return value;
}

#endif
