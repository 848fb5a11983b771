/* The fits to RADCAL, in 1/(m atm), are the TNF workshop's (Barlow et al. 2001). */
#include "problem/species_planck_mean.h"

/* In powers of 1000 K / T. */
static const double water[] = {-0.23093, -1.1239, 9.4153, -2.9988, 0.51382, -1.8684e-05};
static const double carbon_dioxide[] = {18.741, -121.31, 273.5, -194.05, 56.31, -5.8169};

/* In powers of T, below and above 750 K. */
static const double carbon_monoxide[2][5] = {
    {4.7869, -0.06953, 0.000295775, -4.25732e-07, 2.02894e-10},
    {10.09, -0.01183, 4.7753e-06, -5.87209e-10, -2.5334e-14}};

/* In powers of T. */
static const double methane[] = {6.6334, -0.0035686, 1.6682e-08, 2.5611e-10, -2.6558e-14};

double
species_planck_mean(const struct state *state)
{
  const double *of = state->of;
  const double t = clamp(of[QUANTITY_TEMPERATURE], PLANCK_FIT_MIN, PLANCK_FIT_MAX);
  return of[QUANTITY_PRESSURE] / ATMOSPHERE *
         (of[QUANTITY_H2O] * polynomial(water, COUNT_OF(water), 1000.0 / t) +
          of[QUANTITY_CO2] * polynomial(carbon_dioxide, COUNT_OF(carbon_dioxide), 1000.0 / t) +
          of[QUANTITY_CO] * polynomial(carbon_monoxide[t > 750.0], 5, t) +
          of[QUANTITY_CH4] * polynomial(methane, COUNT_OF(methane), t));
}
