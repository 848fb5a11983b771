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

double
blackbody_power_between(double low, double high, double temperature)
{
  return temperature > 0.0 ? emissive_power(temperature) *
                                 (blackbody_fraction_above(low, temperature) -
                                  (isinf(high) ? 0.0 : blackbody_fraction_above(high, temperature)))
                           : 0.0;
}

/* By bisection in ln T. No band has more power than the whole spectrum. */
double
brightness_temperature(double low, double high, double power)
{
  enum { BISECTIONS = 40 };
  if (!(power > 0.0))
    return isnan(power) ? NAN : 0.0;
  double ends[] = {sqrt(sqrt(power / STEFAN_BOLTZMANN)), 1e7};
  for (size_t i = 0; i < BISECTIONS && (low > 0.0 || isfinite(high)); i++) {
    const double middle = sqrt(ends[0] * ends[1]);
    ends[blackbody_power_between(low, high, middle) > power] = middle;
  }
  return ends[0];
}

/* In bands from 10 to 100 000 1/cm, each 4 % higher than the last. */
void
material_find_planck_means(struct material_spectrum *spectrum)
{
  enum { BANDS = 236 };
  double means[BANDS];
  double ends[BANDS];
  for (size_t b = 0; b < BANDS; b++) {
    ends[b] = 10.0 * pow(1.04, (double)b);
    means[b] = material_moments(spectrum, b ? ends[b - 1] : 0.0, ends[b]).mean;
  }
  for (size_t node = 0; node < PLANCK_MEAN_NODES; node++) {
    const double temperature = planck_mean_temperature(node);
    double sum = means[0];
    for (size_t b = 1; b < BANDS; b++)
      if (means[b] != means[b - 1])
        sum += (means[b] - means[b - 1]) * blackbody_fraction_above(ends[b - 1], temperature);
    spectrum->planck_means[node] = sum;
  }
}
