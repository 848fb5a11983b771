#include "spectral/radcal.h"

#include "base/constants.h"

enum { TEMPERATURE_COUNT = 55 }; /* steps of 50 K */

/* Grosshandler (1993), with nitrogen as the rest. The terms in t are for resonant collisions. */
static struct snb_widths
widths_at(double temperature)
{
  const double t = 273.0 / temperature;
  const double root = sqrt(t);
  return (struct snb_widths){{
      [SNB_H2O] = {0.09 * root + 0.44 * t, 0.07 * root, 0.06 * root},
      [SNB_CO2] = {0.12 * root, 0.09 * root + 0.01 * t, 0.07 * root},
      [SNB_CO] = {0.10 * root, 0.06 * root, 0.06 * root},
      [SNB_REST] = {0.09 * root, 0.07 * root, 0.06 * root},
  }};
}

static size_t
band_index(const struct radcal_band *band)
{
  return (size_t)(band->centre / SNB_BAND_WIDTH);
}

static double
fitted_value(const double *coefficients, const double *terms, size_t count)
{
  double logarithm = 0.0;
  for (size_t i = 0; i < count; i++)
    logarithm += coefficients[i] * terms[i];
  return exp(logarithm);
}

static void
tabulate_species(size_t species, const struct snb_tables *tables)
{
  const struct radcal_species *fit = &radcal_fit[species];
  for (size_t i = 0; i < tables->temperatures.count; i++) {
    const double theta = snb_temperature(&tables->temperatures, i) / 1000.0;
    const double terms[] = {1.0, log(theta), theta - 1.0, 1.0 / theta - 1.0};
    for (const struct radcal_band *band = fit->bands; band < fit->bands + fit->count; band++) {
      struct snb_node *node = snb_band_nodes(tables, band_index(band)) + i;
      node->absorption[species] = fitted_value(band->absorption, terms, RADCAL_ABSORPTION_TERMS);
      node->line_density[species] = fitted_value(band->line_density, terms, RADCAL_DENSITY_TERMS);
    }
  }
}

bool
radcal_tabulate(struct arena *arena, const bool wanted[SNB_ABSORBERS], struct snb_tables *tables,
                molrad_error *error)
{
  const double span = RADCAL_MOST_TEMPERATURE - RADCAL_LEAST_TEMPERATURE;
  *tables = (struct snb_tables){
      .temperatures = {RADCAL_LEAST_TEMPERATURE, span / (TEMPERATURE_COUNT - 1), TEMPERATURE_COUNT},
      .widths_at = widths_at};
  for (const struct radcal_species *fit = radcal_fit; fit < radcal_fit + SNB_ABSORBERS; fit++)
    tables->band_count = more(tables->band_count, band_index(&fit->bands[fit->count - 1]) + 1);
  tables->nodes =
      arena_alloc(arena, tables->band_count * TEMPERATURE_COUNT, sizeof *tables->nodes, error);
  if (!tables->nodes)
    return false;
  for (size_t s = 0; s < SNB_ABSORBERS; s++)
    if (wanted[s])
      tabulate_species(s, tables);
  return true;
}
