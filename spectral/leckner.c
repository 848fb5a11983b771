/* The correlation works in bar and cm, with t = T / 1000 K. */
#include "spectral/leckner.h"

/* The emissivity at 1 bar is exp(Σ c[i][j] t^j (log10 u)^i), for the path u in bar cm. */
static const double water_fit[3][4] = {
    {-2.2118, -1.1987, 0.035596}, {0.85667, 0.93048, -0.14391}, {-0.10838, -0.17156, 0.045915}};
static const double carbon_dioxide_fit[3][4] = {{-3.9893, 2.7669, -2.1081, 0.39163},
                                                {1.2710, -1.1090, 1.0195, -0.21897},
                                                {-0.23678, 0.19731, -0.19544, 0.044644}};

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

static double
overlap(double water_path, double carbon_dioxide_path)
{
  const double path = water_path + carbon_dioxide_path;
  if (water_path <= 0.0 || carbon_dioxide_path <= 0.0 || path <= 1.0)
    return 0.0;
  const double z = water_path / path;
  return (z / (10.7 + 101.0 * z) - 0.0089 * pow(z, 10.4)) * pow(log10(path), 2.76);
}

double
leckner_emissivity(const struct state *state, double length)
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
  return clamp(species_emissivity(water_fit, t, water * centimetres, of_water) +
                   species_emissivity(carbon_dioxide_fit, t, carbon_dioxide * centimetres,
                                      of_carbon_dioxide) -
                   overlap(water * centimetres, carbon_dioxide * centimetres),
               0.0, 0.99);
}
