#include "spectral/gas/wide_bands.h"

#include <gsl/gsl_sf_expint.h>
#include <stdlib.h>

#define BAND_TEMPERATURE 100.0 /* K, at which the table holds */
enum { MODES = 3, HIGHEST_LEVEL = 100 };

struct molecule {
  enum quantity species;
  double molar_mass;
  double wavenumber[MODES];
  int degeneracy[MODES];
};

static const struct molecule water = {QUANTITY_H2O, 18.015, {3652, 1595, 3756}, {1, 1, 1}};
static const struct molecule carbon_dioxide = {QUANTITY_CO2, 44.010, {1351, 666, 2396}, {1, 2, 1}};

/* Transitions at one position form one band. */
static const struct transition {
  const struct molecule *molecule;
  double position;
  int steps[MODES];
  bool below_head;
  double pressure_exponent, strength, overlap, width;
} transitions[] = {
    {&water, 140, {0, 0, 0}, false, 1, 5.455, 0.143, 69.3},
    {&water, 1600, {0, 1, 0}, false, 1, 41.2, 0.094, 56.4},
    {&water, 3760, {0, 2, 0}, false, 1, 0.2, 0.132, 60.0},
    {&water, 3760, {1, 0, 0}, false, 1, 2.3, 0.132, 60.0},
    {&water, 3760, {0, 0, 1}, false, 1, 23.4, 0.132, 60.0},
    {&water, 5350, {0, 1, 1}, false, 1, 3.0, 0.082, 43.1},
    {&water, 7250, {1, 0, 1}, false, 1, 2.5, 0.116, 32.0},
    {&carbon_dioxide, 667, {0, 1, 0}, false, 0.7, 19.0, 0.062, 12.7},
    {&carbon_dioxide, 960, {-1, 0, 1}, false, 0.8, 2.47e-9, 0.040, 13.4},
    {&carbon_dioxide, 1060, {-1, 0, 1}, false, 0.8, 2.47e-9, 0.119, 10.1},
    {&carbon_dioxide, 2410, {0, 0, 1}, true, 0.8, 110.0, 0.247, 11.2},
    {&carbon_dioxide, 3660, {1, 0, 1}, false, 0.65, 4.0, 0.133, 23.5},
    {&carbon_dioxide, 5200, {2, 0, 1}, false, 0.65, 0.06, 0.393, 34.5},
};

/* The temperature dependence of α and β: Ψ and Φ of Çayan (2006), appendix B. */
struct population {
  double psi, phi;
};

/* (v + g + d - 1)! / ((g - 1)! v!) exp(-u v), where the degeneracy g is 1 or 2. */
static double
level_term(int level, int degeneracy, int step, double u)
{
  double term = exp(-u * level);
  for (int factor = level + 1; factor < level + degeneracy + step; factor++)
    term *= factor;
  return term;
}

static struct population
population_at(const struct transition *transition, double temperature)
{
  struct population population = {1.0, 1.0};
  double energy = 0.0;
  for (size_t mode = 0; mode < MODES; mode++) {
    const double u =
        SECOND_RADIATION_CONSTANT * transition->molecule->wavenumber[mode] / temperature;
    const int degeneracy = transition->molecule->degeneracy[mode];
    const int step = transition->steps[mode];
    double sum = 0.0;
    double root_sum = 0.0;
    double partition = 0.0;
    for (int level = 0; level <= HIGHEST_LEVEL; level++) {
      const double term = level >= -step ? level_term(level, degeneracy, abs(step), u) : 0.0;
      sum += term;
      root_sum += sqrt(term);
      partition += level_term(level, degeneracy, 0, u);
    }
    population.psi *= sum / partition;
    population.phi *= root_sum * root_sum / sum;
    energy += u * step;
  }
  if (energy > 0.0) /* the rotational band has no step, and keeps its strength */
    population.psi *= -expm1(-energy);
  return population;
}

static struct wide_band
band_of(const struct transition *transition, const struct state *state)
{
  const struct molecule *molecule = transition->molecule;
  const double temperature = state->of[QUANTITY_TEMPERATURE];
  const double cooling = sqrt(BAND_TEMPERATURE / temperature);
  const struct population hot = population_at(transition, temperature);
  const struct population cold = population_at(transition, BAND_TEMPERATURE);
  const double self_broadening = molecule == &water ? 8.6 * cooling + 0.5 : 1.3;
  const double pressure = 1.0 + (self_broadening - 1.0) * state->of[molecule->species];
  return (struct wide_band){.species = molecule->species,
                            .position = transition->position,
                            .below_head = transition->below_head,
                            .strength = transition->strength * hot.psi / cold.psi,
                            .overlap = transition->overlap * cooling * hot.phi / cold.phi *
                                       pow(pressure, transition->pressure_exponent),
                            .width = transition->width / cooling,
                            .molar_mass = molecule->molar_mass};
}

void
wide_bands_at(const struct state *state, struct wide_band bands[WIDE_BAND_COUNT])
{
  size_t count = 0;
  for (size_t i = 0; i < COUNT_OF(transitions); i++) {
    const struct wide_band band = band_of(&transitions[i], state);
    if (!count || bands[count - 1].position != band.position) {
      bands[count++] = band;
      continue;
    }
    struct wide_band *merged = &bands[count - 1];
    const double root =
        sqrt(merged->strength * merged->overlap) + sqrt(band.strength * band.overlap);
    merged->strength += band.strength;
    merged->overlap = root * root / merged->strength;
  }
}

/* GSL would abort on underflow. */
static double
e1(double x)
{
  return x < 600.0 ? gsl_sf_expint_E1(x) : 0.0;
}

double
wide_band_extent(double k, double overlap)
{
  static const double middle_pole[] = {0.0727821, -1.39993, 104.659, -996.743, 3117.65};
  static const double low_pole[] = {6.78622e-4, 3.61937, -30.2514, 2181.40};
  static const double low_share[] = {0.952246, -12.9573, 877.601, -14851.1};
  const double beta = clamp(overlap, 0.001, 1.0);
  if (beta >= 0.2003) {
    const double p = 1.0 + 2.864 * sqrt(real_max(0.0, 1.0 - pow(1.0 - beta, 4) / 0.408986));
    return e1(p * k) + (p - 1.0) * exp(-p * k);
  }
  const bool low = beta <= 0.0202256;
  const double p = low ? polynomial(low_pole, 4, beta) : polynomial(middle_pole, 5, beta);
  const double c = low ? polynomial(low_share, 4, beta) : 1.0 / (1.0 + p);
  return p * c * e1(p * k) + c * e1(k / p) + (1.0 - c - p * c) * e1(k);
}
