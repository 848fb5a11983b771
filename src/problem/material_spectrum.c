#include "problem/material_spectrum.h"

#include "base/constants.h"

/* K: the range of the gas models that resolve the spectrum. */
#define COLDEST 250.0
#define HOTTEST 5000.0

/* The number of rows below a wavenumber, with or without those at it. */
static size_t
rows_below(const struct material_spectrum *spectrum, double wavenumber, bool with_equal)
{
  size_t low = 0;
  for (size_t high = spectrum->count; low < high;) {
    const size_t middle = (low + high) / 2;
    const double own = spectrum->wavenumbers[middle];
    if (own < wavenumber || (with_equal && own == wavenumber))
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* Between that row and the one before. */
static double
value_before(const struct material_spectrum *spectrum, size_t row, double wavenumber)
{
  if (row == 0 || row == spectrum->count)
    return spectrum->values[row ? row - 1 : 0];
  const double *ends = spectrum->wavenumbers + row - 1;
  const double share = (wavenumber - ends[0]) / (ends[1] - ends[0]) *
                       (spectrum->is_linear_in_wavelength ? ends[1] / wavenumber : 1.0);
  return spectrum->values[row - 1] + share * (spectrum->values[row] - spectrum->values[row - 1]);
}

double
material_value(const struct material_spectrum *spectrum, double wavenumber, bool is_above)
{
  return value_before(spectrum, rows_below(spectrum, wavenumber, is_above), wavenumber);
}

/* Simpson's rule on each piece. Summing differences keeps a constant exact. */
struct material_moments
material_moments(const struct material_spectrum *spectrum, double low, double high)
{
  const double first = material_value(spectrum, low, true);
  struct material_moments moments = {.steepest = 0.5 * (low + high)};
  double largest = 0.0;
  double from = low;
  double before = 0.0;
  for (size_t row = rows_below(spectrum, low, true); from < high && isfinite(high); row++) {
    const double to = row < spectrum->count ? real_min(spectrum->wavenumbers[row], high) : high;
    const double centre = 0.5 * (from + to);
    const double after =
        (to > from ? value_before(spectrum, row, to) : spectrum->values[row]) - first;
    const double middle = to > from ? value_before(spectrum, row, centre) - first : 0.0;
    const double weight = (to - from) / (high - low) / 6.0;
    moments.mean += weight * (before + 4.0 * middle + after);
    moments.variance += weight * (before * before + 4.0 * middle * middle + after * after);
    if (fabs(after - before) > largest) {
      largest = fabs(after - before);
      moments.steepest = centre;
    }
    from = to;
    before = after;
  }
  moments.variance -= moments.mean * moments.mean;
  moments.mean = clamp(moments.mean + first, 0.0, spectrum->max);
  return moments;
}

double
planck_mean_temperature(size_t node)
{
  return COLDEST * pow(HOTTEST / COLDEST, (double)node / (PLANCK_MEAN_NODES - 1));
}

double
material_planck_mean(const struct material_spectrum *spectrum, double temperature)
{
  const double position = (PLANCK_MEAN_NODES - 1) / log(HOTTEST / COLDEST) *
                          log(clamp(temperature, COLDEST, HOTTEST) / COLDEST);
  const size_t node = size_min((size_t)position, PLANCK_MEAN_NODES - 2);
  const double *means = spectrum->planck_means + node;
  return means[0] + (position - (double)node) * (means[1] - means[0]);
}
