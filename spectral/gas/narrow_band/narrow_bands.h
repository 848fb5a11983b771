/* The spectrum, divided into bands, with the lines, the soot and the Planck function in each. */
#ifndef MOLRAD_SPECTRAL_GAS_NARROW_BAND_NARROW_BANDS_H
#define MOLRAD_SPECTRAL_GAS_NARROW_BAND_NARROW_BANDS_H

#include "base/octaves.h"
#include "spectral/gas/narrow_band/snb_tables.h"
#include "spectral/model.h"

/* Lines have Lorentz's shape alone: Doppler broadening matters below, and far wings above. */
#define SNB_MIN_PRESSURE (0.1 * ATMOSPHERE)
#define SNB_MAX_PRESSURE (50.0 * ATMOSPHERE)

/* The blackbody fraction above x = h ν/k T is tabulated as a cubic in each step of x. Past the last
 * step, where it would be below 1e-23, it is 0. */
enum { PLANCK_STEPS_PER_UNIT = 32, PLANCK_STEPS = 64 * PLANCK_STEPS_PER_UNIT, CUBIC_TERMS = 4 };

/* EM2C's 451, the wide ones beyond, and those that instruments and material spectra add. */
enum { MAX_NARROW_BANDS = 704 };

struct narrow_band {
  struct band span;
  const struct snb_node *nodes; /* by temperature; NULL if no species absorbs */
  double soot_absorption;       /* 1/m per volume fraction */
};

struct narrow_bands {
  struct narrow_band list[MAX_NARROW_BANDS]; /* from 0 to infinity */
  size_t count;
  struct state max; /* of each absorber; the bands know only those that are present */
  double min_pressure, soot_constant; /* of the reference */
  struct snb_temperatures node_temperatures, width_temperatures;
  struct snb_widths *widths;
  struct material_spectra materials;
  const double *material_means; /* see material_bands.h */
  double planck[PLANCK_STEPS + 1][CUBIC_TERMS];
};

/* What all bands need of a state. */
struct snb_mixture {
  double amount[SNB_ABSORBERS];     /* turns k into an absorption coefficient in 1/m */
  double full_width[SNB_ABSORBERS]; /* 2 γ, in 1/cm */
  struct interval node;
};

/* The lines of one species in one band. */
struct malkmus_band {
  double mean, overlap; /* of κ, in 1/m; β */
};

/* For the reference's absorbers, from its data or the built-in fit. Sets the range's temperatures.
 */
const struct narrow_bands *narrow_bands_create(struct arena *arena,
                                               const struct gas_reference *reference,
                                               struct gas_range *range, molrad_error *error);

/* The same division and lines, with the reference's soot constant and materials. `like` must cover
 * the reference, and outlive them. */
const struct narrow_bands *narrow_bands_like(struct arena *arena, const struct narrow_bands *like,
                                             const struct gas_reference *reference,
                                             struct gas_range *range, molrad_error *error);

/* Whether the bands have data for every absorber of that state. */
bool narrow_bands_cover(const struct narrow_bands *bands, const struct state *state);

/* The nearest temperature within the tables, and a state that has it. */
double narrow_bands_temperature(const struct narrow_bands *bands, double temperature);
struct state narrow_bands_clamp(const struct narrow_bands *bands, const struct state *state);

/* Each band's blackbody fraction: at the temperature given, and at the nearest in the tables. */
void band_planck_weights_unclamped(const struct narrow_bands *bands, double temperature,
                                   double *shares);
void band_planck_weights(const struct narrow_bands *bands, double temperature, double *shares);

/* The cubic in t from 0 to 1 with these values and slopes at its ends. */
void hermite_cubic(double start, double start_slope, double end, double end_slope,
                   double cubic[CUBIC_TERMS]);

/* Unlike low + fraction (high - low), this cannot round to below zero. */
static inline double
blend(double low, double high, double fraction)
{
  return (1.0 - fraction) * low + fraction * high;
}

/* Turns a wavenumber into its position in the table of Planck's function. */
static inline double
planck_scale(double temperature)
{
  return PLANCK_STEPS_PER_UNIT * SECOND_RADIATION_CONSTANT / temperature;
}

/* The blackbody fraction above a position. Weights are differences of it, so they sum to 1. */
static inline double
planck_fraction_above(const struct narrow_bands *bands, double position)
{
  const double within = real_min(position, PLANCK_STEPS);
  const int step = (int)within;
  const double *c = bands->planck[step];
  const double t = within - step;
  return ((c[3] * t + c[2]) * t + c[1]) * t + c[0];
}

/* From here on, temperatures must be within the tables. */
static inline struct interval
snb_interval(const struct snb_temperatures *temperatures, double temperature)
{
  const double position = (temperature - temperatures->min) * (1.0 / temperatures->step);
  const int row = (int)real_min(position, (double)temperatures->count - 2.0);
  return (struct interval){(size_t)row, real_min(position - row, 1.0)};
}

static inline struct snb_widths
narrow_bands_widths(const struct narrow_bands *bands, double temperature)
{
  const struct interval at = snb_interval(&bands->width_temperatures, temperature);
  const struct snb_widths *rows = bands->widths + at.row;
  struct snb_widths widths;
#pragma GCC unroll 8
  for (size_t j = 0; j < SNB_SPECIES; j++)
    for (size_t s = 0; s < SNB_ABSORBERS; s++)
      widths.of[j][s] = blend(rows[0].of[j][s], rows[1].of[j][s], at.fraction);
  return widths;
}

/* The pressure in atm for collision broadening, clamped to the model's range. */
static inline double
broadening_pressure(double pressure)
{
  return clamp(pressure, SNB_MIN_PRESSURE, SNB_MAX_PRESSURE) * (1.0 / ATMOSPHERE);
}

static inline double
sum_of_species(const double values[SNB_ABSORBERS])
{
  return (values[SNB_H2O] + values[SNB_CO]) + (values[SNB_CO2] + values[SNB_CH4]);
}

static inline __attribute__((always_inline)) void
narrow_bands_mixture(const struct narrow_bands *bands, const struct state *state,
                     struct snb_mixture *restrict mixture)
{
  const double *of = state->of;
  const double *fractions = of + FIRST_SPECIES;
  const double rest = real_max(1.0 - sum_of_species(fractions), 0.0);
  const double amount = of[QUANTITY_PRESSURE] * (100.0 / ATMOSPHERE);
  const double broadening = 2.0 * broadening_pressure(of[QUANTITY_PRESSURE]);
  const struct snb_widths widths = narrow_bands_widths(bands, of[QUANTITY_TEMPERATURE]);
  for (size_t s = 0; s < SNB_ABSORBERS; s++) {
    double width = rest * widths.of[SNB_REST][s];
#pragma GCC unroll 8
    for (size_t j = 0; j < SNB_ABSORBERS; j++)
      width += fractions[j] * widths.of[j][s];
    mixture->amount[s] = amount * fractions[s];
    mixture->full_width[s] = broadening * width;
  }
  mixture->node = snb_interval(&bands->node_temperatures, of[QUANTITY_TEMPERATURE]);
}

static inline struct malkmus_band
snb_band_at(const struct snb_node *nodes, size_t species, const struct snb_mixture *mixture)
{
  const struct snb_node *node = nodes + mixture->node.row;
  const double t = mixture->node.fraction;
  return (struct malkmus_band){
      mixture->amount[species] * blend(node[0].absorption[species], node[1].absorption[species], t),
      mixture->full_width[species] *
          blend(node[0].line_density[species], node[1].line_density[species], t)};
}

#endif
