#include "spectral/malkmus.h"

#include <gsl/gsl_sf_erf.h>

#include "base/gauss.h"
#include "base/machine.h"

#define LAST_NEWTON_STEP 1e-6 /* in ln y; it leaves an error of the order of its square */
enum { MOST_NEWTON_STEPS = 50, ROWS_PER_OCTAVE = 1U << (52U - MALKMUS_FRACTION_BITS) };

static double
overlap_of_row(size_t row)
{
  const double mantissa = 1.0 + (double)(row % ROWS_PER_OCTAVE) / ROWS_PER_OCTAVE;
  return ldexp(MALKMUS_LEAST_OVERLAP * mantissa, (int)(row / ROWS_PER_OCTAVE));
}

/* Solves g = (erfc(s (1 - y)) + exp(2 β) erfc(s (1 + y))) / 2, with s² = β/2y, by Newton's method
 * in ln y. The second term is formed in logarithms, since each factor alone can leave the range of
 * a double. */
static double
solve_ratio(double share, double overlap, double guess)
{
  double y = guess;
  for (size_t i = 0; i < MOST_NEWTON_STEPS; i++) {
    const double s = sqrt(0.5 * overlap / y);
    const double gap = s * (1.0 - y);
    const double below = 0.5 * (erfc(gap) + exp(2.0 * overlap + gsl_sf_log_erfc(s * (1.0 + y))));
    const double slope = 0.5 * M_2_SQRTPI * s * exp(-gap * gap);
    const double step = (share - below) / slope;
    y *= exp(step);
    if (fabs(step) < LAST_NEWTON_STEP)
      break;
  }
  return y;
}

/* The points are the positive half of a Gauss-Legendre rule. They crowd towards g = 1, where y
 * rises steeply. */
bool
malkmus_rule_create(struct arena *arena, size_t points, struct malkmus_rule *rule,
                    molrad_error *error)
{
  double fraction = 0.0;
  const size_t rows = malkmus_row(MALKMUS_MOST_OVERLAP, &fraction) + 2;
  const size_t row_size = points + MOST_LANES;
  double *room = arena_alloc(arena, MOST_LANES + (1 + rows) * row_size, sizeof *room, error);
  if (!room)
    return false;
  double *weights = room + MOST_LANES;
  double *ratios = weights + row_size;
  for (size_t i = 0; i < points; i++) {
    const struct gauss_point point = gauss_point(points + i, 2 * points);
    weights[i] = point.weight;
    /* Starting from the gray limit, each root is a close guess for the next. */
    double ratio = 1.0;
    for (size_t row = rows; row-- > 0;) {
      ratio = solve_ratio(point.x, overlap_of_row(row), ratio);
      ratios[row * row_size + i] = ratio;
    }
  }
  *rule = (struct malkmus_rule){points, row_size, weights, ratios};
  return true;
}
