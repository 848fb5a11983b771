#include "spectral/blackbody.h"

#include "base/constants.h"

/* (15/π⁴) ∫ t³/(e^t - 1) dt from x = c2 ν/T to infinity, to 1e-12: by the Bernoulli series below x
 * = 1, and else by the series in exp(-m x). */
double
blackbody_fraction_above(double wavenumber, double temperature)
{
  static const double bernoulli[] = {1.0 / 3,
                                     1.0 / 60,
                                     -1.0 / 5040,
                                     1.0 / 272160,
                                     -1.0 / 13305600,
                                     1.0 / 622702080,
                                     -691.0 / 19615115520000};
  const double normaliser = 15.0 / (M_PI * M_PI * M_PI * M_PI);
  const double x = SECOND_RADIATION_CONSTANT * wavenumber / temperature;
  if (x < 1.0)
    return 1.0 -
           normaliser * x * x * x * (polynomial(bernoulli, COUNT_OF(bernoulli), x * x) - x / 8.0);
  const double decay = exp(-x);
  const size_t terms = (size_t)(28.0 / x) + 1;
  double power = 1.0;
  double sum = 0.0;
  for (size_t term = 1; term <= terms; term++) {
    const double m = (double)term;
    power *= decay;
    sum += power * (((m * x + 3.0) * m * x + 6.0) * m * x + 6.0) / (m * m * m * m);
  }
  return normaliser * sum;
}
