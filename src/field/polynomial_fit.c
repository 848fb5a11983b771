#include "field/polynomial_fit.h"

#include <lapacke.h>

#include "base/size_limits.h"

enum { MAX_ORDER = MAX_FIT_DEGREE + 1, MAX_TERMS = MAX_ORDER * MAX_ORDER * MAX_ORDER };

/* Of the normal equations: combinations of terms that the points fix less well are left out. */
#define MIN_CONDITION 1e-13

/* Products of Chebyshev polynomials over the data's extent, which keep the fit well conditioned.
 * Returns their number. */
static size_t
evaluate_terms(const struct polynomial_fit *fit, const double *position, double *terms)
{
  const struct point_set *set = fit->set;
  size_t count = 1;
  terms[0] = 1.0;
  for (size_t d = 0; d < set->dimensions; count *= fit->orders[d++]) {
    const double low = set->levels[d][0];
    const double x =
        2.0 * (position[d] - low) / (set->levels[d][set->level_count[d] - 1] - low) - 1.0;
    for (size_t i = count; i < count * fit->orders[d]; i++)
      terms[i] =
          i < 2 * count ? x * terms[i - count] : 2.0 * x * terms[i - count] - terms[i - 2 * count];
  }
  return count;
}

static void
sum_normal_equations(const struct polynomial_fit *fit, const double *values, double *matrix)
{
  const size_t n = fit->term_count;
  double terms[MAX_TERMS] = {0};
  for (size_t point = 0; point < fit->set->count; point++) {
    (void)evaluate_terms(fit, fit->set->points[point], terms);
    for (size_t i = 0; i < n; i++) {
      fit->coefficients[i] += terms[i] * values[point];
      for (size_t j = 0; j <= i; j++)
        matrix[i * n + j] += terms[i] * terms[j];
    }
  }
  for (size_t i = 0; i < n; i++)
    for (size_t j = 0; j < i; j++)
      matrix[j * n + i] = matrix[i * n + j];
}

bool
polynomial_fit_create(struct arena *arena, const struct point_set *set, const double *values,
                      size_t degree, struct polynomial_fit *fit, molrad_error *error)
{
  *fit = (struct polynomial_fit){.set = set, .term_count = 1};
  for (size_t d = 0; d < MAX_AXES; d++)
    fit->term_count *= fit->orders[d] = size_min(degree + 1, set->level_count[d]);
  const size_t n = fit->term_count;
  if (n > set->count)
    return fail(error, MOLRAD_EINPUT,
                "a fit of degree %zu needs %zu points, and there are %zu; lower fit", degree, n,
                set->count);
  const size_t work_count = 8 * n + 64;
  double *matrix = arena_alloc(arena, n * n + work_count, sizeof *matrix, error);
  lapack_int *pivots = arena_alloc(arena, n, sizeof *pivots, error);
  fit->coefficients = arena_alloc(arena, n, sizeof *fit->coefficients, error);
  if (!matrix || !pivots || !fit->coefficients)
    return false;
  sum_normal_equations(fit, values, matrix);
  const lapack_int size = (lapack_int)n;
  lapack_int rank = 0;
  return LAPACKE_dgelsy_work(LAPACK_COL_MAJOR, size, size, 1, matrix, size, fit->coefficients, size,
                             pivots, MIN_CONDITION, &rank, matrix + n * n,
                             (lapack_int)work_count) == 0 ||
         fail(error, MOLRAD_ESYSTEM, "the least-squares fit failed");
}

double
polynomial_fit_at(const struct polynomial_fit *fit, const double *position)
{
  double terms[MAX_TERMS] = {0};
  const size_t count = evaluate_terms(fit, position, terms);
  double sum = 0.0;
  for (size_t i = 0; i < count; i++)
    sum += fit->coefficients[i] * terms[i];
  return sum;
}
