/* The temperature has a beta distribution between that of cold air and that of a flame. So the
 * cold edge of a flame is skewed upwards and its core downwards, as measurements show. */
#include "problem/fluctuations.h"

#include <gsl/gsl_poly.h>

#define COLD_AIR 250.0 /* K */
#define FLAME 2500.0   /* K */

/* Of the variance that the bounds allow, at which only they themselves would occur. */
#define MAX_VARIANCE 0.8

#define NEGLIGIBLE_RMS 1e-9 /* of the mean */

struct fluctuations
fluctuations_of(const struct state *state)
{
  const double mean = state->of[QUANTITY_TEMPERATURE];
  const double rms = state->of[QUANTITY_TEMPERATURE_RMS];
  if (!(rms > NEGLIGIBLE_RMS * mean && mean > 0.0))
    return (struct fluctuations){1, {mean}, {1.0}};
  /* The distances to the bounds, in units of the r.m.s. */
  const double below = (mean - real_min(COLD_AIR, 0.5 * mean)) / rms;
  const double above = real_max(real_max((FLAME - mean) / rms, 2.0), 1.0 / (MAX_VARIANCE * below));

  /* The recurrence of the Jacobi polynomials, about the mean and in the same units. Its matrix has
   * the nodes as eigenvalues (Golub and Welsch 1969). */
  const double width = below + above;
  const double sum = below * above - 1.0; /* of the two shape parameters */
  const double a = sum * below / width;
  const double b = sum * above / width;
  const double first = 2.0 * (above - below) / (sum + 2.0);
  const double second = 4.0 * (above - below) * (sum + 1.0) / ((sum + 2.0) * (sum + 4.0));
  const double link = 2.0 * (a + 1.0) * (b + 1.0) * sum * width * width /
                      ((sum + 2.0) * (sum + 2.0) * (sum + 1.0) * (sum + 3.0));
  double nodes[FLUCTUATION_NODES] = {0};
  (void)gsl_poly_solve_cubic(-first - second, first * second - 1.0 - link, second, &nodes[0],
                             &nodes[1], &nodes[2]);
  struct fluctuations rule = {.count = FLUCTUATION_NODES};
  for (size_t i = 0; i < FLUCTUATION_NODES; i++) {
    const double quadratic = nodes[i] * (nodes[i] - first) - 1.0;
    rule.temperatures[i] = mean + rms * nodes[i];
    rule.weights[i] = 1.0 / (1.0 + nodes[i] * nodes[i] + quadratic * quadratic / link);
  }
  return rule;
}
