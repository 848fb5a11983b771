#include "spectral/gas/narrow_band/snb_fit.h"

#include "base/constants.h"

#define LAST_CENTRE 11250.0 /* 1/cm */
#define MIN_FITTED 300.0    /* K: the first two temperatures of EM2C's tables */
#define NEXT_FITTED 400.0

/* Steps of 25 K, which cold gas needs. In hot gas the fit is evaluated only at steps of this share
 * of the temperature, and the nodes between lie on straight lines. */
enum { TEMPERATURE_COUNT = 191 };
#define RELATIVE_STEP 0.05

/* The fit's basis functions at one temperature, and an offset of ln k. All bands share them. */
struct fit_terms {
  double absorption[SNB_FIT_ABSORPTION_TERMS], line_density[SNB_FIT_ABSORPTION_TERMS];
  double offset;
  size_t node;
};

static void
fitted_terms(double temperature, double terms[SNB_FIT_ABSORPTION_TERMS])
{
  terms[0] = 1.0;
  terms[1] = 1000.0 / temperature - 1.0;
  terms[2] = log(temperature / 1000.0);
  for (size_t i = 3; i < SNB_FIT_ABSORPTION_TERMS; i++)
    terms[i] = terms[i - 1] * terms[2];
}

/* Outside the data the lines keep their spacing. Above them a molecule's cross-section, which goes
 * as k T, stays as it is. Below them k goes as exp(-E/T)/T², by Boltzmann's factor, the density and
 * the rotational partition function, with the E that the first two temperatures give. */
static struct fit_terms
terms_at(double temperature, double max_fitted)
{
  const double nearest = clamp(temperature, MIN_FITTED, max_fitted);
  const double beyond =
      real_max(1.0 / temperature - 1.0 / MIN_FITTED, 0.0) / (1.0 / MIN_FITTED - 1.0 / NEXT_FITTED);
  const double power = temperature < MIN_FITTED ? 2.0 : 1.0;
  struct fit_terms terms = {
      .offset = power * (log(nearest / temperature) + beyond * log(MIN_FITTED / NEXT_FITTED))};
  double next[SNB_FIT_ABSORPTION_TERMS];
  fitted_terms(nearest, terms.line_density);
  fitted_terms(NEXT_FITTED, next);
  for (size_t i = 0; i < SNB_FIT_ABSORPTION_TERMS; i++)
    terms.absorption[i] = terms.line_density[i] + beyond * (terms.line_density[i] - next[i]);
  return terms;
}

static double
fitted_value(const double *coefficients, const double *terms, size_t count, double offset)
{
  double logarithm = offset;
  for (size_t i = 0; i < count; i++)
    logarithm += coefficients[i] * terms[i];
  return exp(logarithm);
}

static void
tabulate_band(const struct snb_fit_band *band, size_t species, const struct fit_terms *list,
              size_t count, struct snb_node *nodes)
{
  for (const struct fit_terms *terms = list; terms < list + count; terms++) {
    nodes[terms->node].absorption[species] =
        fitted_value(band->absorption, terms->absorption, SNB_FIT_ABSORPTION_TERMS, terms->offset);
    nodes[terms->node].line_density[species] =
        fitted_value(band->line_density, terms->line_density, SNB_FIT_DENSITY_TERMS, 0.0);
  }
  for (size_t i = 1; i < count; i++) {
    struct snb_node *low = nodes + list[i - 1].node;
    const struct snb_node *high = nodes + list[i].node;
    const double fraction = 1.0 / (double)(high - low);
    const double absorption = fraction * (high->absorption[species] - low->absorption[species]);
    const double density = fraction * (high->line_density[species] - low->line_density[species]);
    for (struct snb_node *node = low + 1; node < high; node++) {
      node->absorption[species] = node[-1].absorption[species] + absorption;
      node->line_density[species] = node[-1].line_density[species] + density;
    }
  }
}

bool
snb_fit_allocate(struct arena *arena, struct snb_tables *tables, molrad_error *error)
{
  const double step = (SNB_MAX_TEMPERATURE - SNB_MIN_TEMPERATURE) / (TEMPERATURE_COUNT - 1);
  *tables = (struct snb_tables){.band_count = (size_t)(LAST_CENTRE / SNB_BAND_WIDTH) + 1,
                                .temperatures = {SNB_MIN_TEMPERATURE, step, TEMPERATURE_COUNT}};
  tables->nodes =
      arena_alloc(arena, tables->band_count * TEMPERATURE_COUNT, sizeof *tables->nodes, error);
  return tables->nodes != NULL;
}

void
snb_fit_tabulate(size_t species, const struct snb_tables *tables)
{
  const struct snb_fit_species *fit = &snb_fit_coefficients[species];
  const struct snb_temperatures *temperatures = &tables->temperatures;
  struct fit_terms list[TEMPERATURE_COUNT]; /* no tables have more temperatures than the built-in */
  size_t count = 0;
  for (size_t node = 0; node < temperatures->count; count++) {
    const double temperature = snb_temperature(temperatures, node);
    list[count] = terms_at(temperature, fit->max_temperature);
    list[count].node = node;
    const size_t stride = (size_t)(RELATIVE_STEP * temperature / temperatures->step);
    node += size_max(size_min(stride, temperatures->count - 1 - node), 1);
  }
  for (const struct snb_fit_band *band = fit->bands; band < fit->bands + fit->count; band++) {
    const size_t index = (size_t)(band->centre / SNB_BAND_WIDTH);
    if (index < tables->band_count)
      tabulate_band(band, species, list, count, snb_band_nodes(tables, index));
  }
}
