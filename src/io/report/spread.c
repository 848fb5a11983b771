#include "io/report/spread.h"

/* Values that reach or cross zero have arbitrarily small magnitudes, so this share of the smallest
 * is passed over, and at least one of three. */
#define NEAR_ZERO 0.2

/* Of the peak: what is smaller may be rounding. */
#define NOISE 1e-9

static size_t
bin_of_magnitude(double magnitude)
{
  return (size_t)clamp(BINS_PER_DECADE * (log10(magnitude) + 0.5 * SPREAD_DECADES), 0.0,
                       SPREAD_DECADES * BINS_PER_DECADE - 1);
}

void
spread_include(struct spread *spread, double value)
{
  range_include(&spread->range, value);
  if (!is_drawable(value) || value == 0.0)
    return;
  spread->counts[bin_of_magnitude(fabs(value))]++;
  spread->peak = real_max(spread->peak, fabs(value));
}

void
spread_include_flux(struct spread *spread, double value, bool vanishes)
{
  range_include(&spread->range, value);
  spread_include(spread, vanishes ? 0.0 : value);
}

double
spread_log_floor(const struct spread *spread, double min_ratio)
{
  const struct range range = spread->range;
  const double peak = spread->peak;
  if (peak < 1e-80)
    return 0.0;
  const double least = range.low > 0.0 ? range.low : -range.high;
  if (least > NOISE * peak)
    return peak >= min_ratio * least ? least : 0.0;
  size_t bin = bin_of_magnitude(NOISE * peak);
  size_t total = 0;
  for (size_t i = bin; i < COUNT_OF(spread->counts); i++)
    total += spread->counts[i];
  const size_t passed_over = size_max((size_t)(NEAR_ZERO * (double)total), total > 2);
  for (size_t below = spread->counts[bin]; below <= passed_over;)
    below += spread->counts[++bin];
  const double small = pow(10.0, ((double)bin + 0.5) / BINS_PER_DECADE - 0.5 * SPREAD_DECADES);
  return peak >= min_ratio * small ? small : 0.0;
}
