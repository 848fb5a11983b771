#include "spectral/gas/narrow_band/malkmus.h"

#include <gsl/gsl_sf_erf.h>

#include "base/gauss.h"
#include "base/machine.h"

/* Newton's tolerance in ln y, over the distribution's width. The error is about its square. */
#define LAST_NEWTON_STEP 1e-3
enum { MAX_NEWTON_STEPS = 50 };

static double
overlap_of_row(size_t row)
{
  return octave_node(octave_interval(MALKMUS_MIN_OVERLAP, MALKMUS_ROW_BITS).row + row,
                     MALKMUS_ROW_BITS);
}

/* Solves g = (erfc(s (1 - y)) + exp(2 β) erfc(s (1 + y))) / 2, with s² = β/2y, by Newton's method
 * in ln y. The second term is formed in logarithms, since each factor alone can leave the range of
 * a double. */
static double
solve_ratio(double g, double overlap, double guess)
{
  double y = guess;
  for (size_t i = 0; i < MAX_NEWTON_STEPS; i++) {
    const double s = sqrt(0.5 * overlap / y);
    const double gap = s * (1.0 - y);
    const double below = 0.5 * (erfc(gap) + exp(2.0 * overlap + gsl_sf_log_erfc(s * (1.0 + y))));
    const double slope = 0.5 * M_2_SQRTPI * s * exp(-gap * gap);
    const double step = (g - below) / slope;
    y *= exp(step);
    if (fabs(step) * (1.0 + s) < LAST_NEWTON_STEP)
      break;
  }
  return y;
}

static void
divide_by_sum(const double *weights, size_t count, double *values)
{
  double sum = 0.0;
  for (size_t i = 0; i < count; i++)
    sum += (weights ? weights[i] : 1.0) * values[i];
  for (size_t i = 0; i < count; i++)
    values[i] /= sum;
}

/* A quadrature point's g, and its weight before normalisation. */
static struct gauss_point
point_at(enum malkmus_points kind, size_t index, size_t count)
{
  if (kind == MALKMUS_HALF_GAUSS)
    return gauss_point(count + index, 2 * count);
  const struct gauss_point point = gauss_point(index, count);
  const double v = 0.5 * (1.0 + point.x);
  const double u = 1.0 - pow(v, 1.125);
  return (struct gauss_point){1.0 - pow(u, 2.5), point.weight * pow(u, 1.5) * pow(v, 0.125)};
}

bool
malkmus_rule_create(struct arena *arena, size_t points, enum malkmus_points kind,
                    struct malkmus_rule *rule, molrad_error *error)
{
  double fraction = 0.0;
  const size_t rows = malkmus_row(MALKMUS_MAX_OVERLAP, &fraction) + 2;
  const size_t stride = points + MAX_LANES;
  double *storage = arena_alloc(arena, MAX_LANES + (1 + rows) * stride, sizeof *storage, error);
  if (!storage)
    return false;
  double *weights = storage + MAX_LANES;
  double *ratios = weights + stride;
  for (size_t i = 0; i < points; i++) {
    const struct gauss_point point = point_at(kind, i, points);
    weights[i] = point.weight;
    /* Starting from the gray limit, the last two roots give a close guess for the next. */
    double ratio = 1.0;
    for (size_t row = rows; row-- > 0;) {
      const double before = row + 2 < rows ? ratios[(row + 2) * stride + i] : ratio;
      ratio = solve_ratio(point.x, overlap_of_row(row), ratio * ratio / before);
      ratios[row * stride + i] = ratio;
    }
  }
  divide_by_sum(NULL, points, weights);
  for (size_t row = 0; kind == MALKMUS_GRADED && row < rows; row++)
    divide_by_sum(weights, points, ratios + row * stride);
  *rule = (struct malkmus_rule){points, stride, weights, ratios};
  return true;
}
