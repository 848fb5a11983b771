/* The correlation works in bar and cm, with t = T / 1000 K. */
#include "spectral/gas/leckner.h"

/* The emissivity at 1 bar is exp(Σ c[i][j] t^j (log10 u)^i), for the path u in bar cm. */
static const double water_fit[3][4] = {
    {-2.2118, -1.1987, 0.035596}, {0.85667, 0.93048, -0.14391}, {-0.10838, -0.17156, 0.045915}};
static const double carbon_dioxide_fit[3][4] = {{-3.9893, 2.7669, -2.1081, 0.39163},
                                                {1.2710, -1.1090, 1.0195, -0.21897},
                                                {-0.23678, 0.19731, -0.19544, 0.044644}};

#define LONGEST_PATH 1e4 /* bar cm */
enum { PEAK_SEARCH_STEPS = 40 };

struct broadening {
  double effective_pressure, peak_path, a, b, c;
};

static double
species_emissivity(const double fit[3][4], double t, double path, struct broadening s)
{
  if (path <= 0.0)
    return 0.0;
  const double by_path[3] = {polynomial(fit[0], 4, t), polynomial(fit[1], 4, t),
                             polynomial(fit[2], 4, t)};
  const double off_peak = log10(s.peak_path / path);
  return exp(polynomial(by_path, 3, log10(path))) *
         (1.0 - (s.a - 1.0) * (1.0 - s.effective_pressure) /
                    (s.a + s.b - 1.0 + s.effective_pressure) * exp(-s.c * off_peak * off_peak));
}

/* The published factor 0.0089 is 1/111.7 rounded; unrounded, the term vanishes with CO2. */
static double
overlap(double water_path, double carbon_dioxide_path)
{
  const double path = water_path + carbon_dioxide_path;
  if (water_path <= 0.0 || carbon_dioxide_path <= 0.0 || path <= 1.0)
    return 0.0;
  const double z = water_path / path;
  return (z / (10.7 + 101.0 * z) - pow(z, 10.4) / 111.7) * pow(log10(path), 2.76);
}

static double
fitted_emissivity(const struct state *state, double length)
{
  const double t = state->of[QUANTITY_TEMPERATURE] / 1000.0;
  const double pressure = state->of[QUANTITY_PRESSURE] / 1e5;
  const double water = state->of[QUANTITY_H2O] * pressure;
  const double carbon_dioxide = state->of[QUANTITY_CO2] * pressure;
  const double centimetres = 100.0 * length;
  const struct broadening of_water = {pressure + 2.56 * water / sqrt(t), 13.2 * t * t,
                                      t < 0.75 ? 2.144 : 1.888 - 2.053 * log10(t),
                                      1.10 / pow(t, 1.4), 0.5};
  const struct broadening of_carbon_dioxide = {pressure + 0.28 * carbon_dioxide,
                                               t < 0.7 ? 0.054 / (t * t) : 0.225 * t * t,
                                               1.0 + 0.1 / pow(t, 1.45), 0.23, 1.47};
  return species_emissivity(water_fit, t, water * centimetres, of_water) +
         species_emissivity(carbon_dioxide_fit, t, carbon_dioxide * centimetres,
                            of_carbon_dioxide) -
         overlap(water * centimetres, carbon_dioxide * centimetres);
}

/* Beyond about 1000 bar cm the fit turns down again. There it is held at its peak. */
double
leckner_emissivity(const struct state *state, double length)
{
  const double bar_cm_per_metre =
      1e-3 * state->of[QUANTITY_PRESSURE] * (state->of[QUANTITY_H2O] + state->of[QUANTITY_CO2]);
  if (bar_cm_per_metre * length > LONGEST_PATH)
    length = LONGEST_PATH / bar_cm_per_metre;
  double emissivity = fitted_emissivity(state, length);
  if (bar_cm_per_metre * length > 100.0 && fitted_emissivity(state, 0.999 * length) > emissivity) {
    double shorter = 100.0 / bar_cm_per_metre;
    length = LONGEST_PATH / bar_cm_per_metre;
    for (size_t step = 0; step < PEAK_SEARCH_STEPS; step++) {
      const double middle = sqrt(shorter * length);
      emissivity = fitted_emissivity(state, middle);
      *(fitted_emissivity(state, 0.999 * middle) > emissivity ? &length : &shorter) = middle;
    }
  }
  return clamp(emissivity, 0.0, 0.99);
}
