#include "spectral/gas/narrow_band/narrow_bands.h"

#include <string.h>

#include "spectral/blackbody.h"
#include "spectral/gas/narrow_band/material_bands.h"

/* Beyond the tables only soot absorbs, and smoothly, so each band ends a tenth higher than it
 * begins. The last one starts above 50 000 1/cm, with 0.03 % of the emission at 5000 K. */
#define WIDE_BAND_RATIO 1.1
enum { WIDE_BANDS = 19 };

#define WIDTH_STEP 10.0 /* K; straight lines between half-widths are then good to 3e-4 */

static bool
any_species_absorbs(const struct snb_node *nodes, size_t count)
{
  for (size_t i = 0; i < count; i++)
    for (size_t s = 0; s < SNB_ABSORBERS; s++)
      if (nodes[i].absorption[s] > 0.0)
        return true;
  return false;
}

static bool
is_clear(const struct narrow_band *band)
{
  return !band->nodes && band->soot_absorption == 0.0;
}

/* Appends a band that ends at `high` (1/cm). Adjacent transparent bands are merged, unless
 * materials may tell them apart. */
static void
append_band(struct narrow_bands *bands, double high, const struct snb_node *nodes,
            double soot_constant)
{
  const double low = bands->count ? bands->list[bands->count - 1].span.high : 0.0;
  const struct narrow_band band = {.span = {low, high},
                                   .nodes = nodes,
                                   .soot_absorption = soot_constant * 100.0 * 0.5 * (low + high)};
  if (bands->count && !bands->materials.count && is_clear(&band) &&
      is_clear(&bands->list[bands->count - 1])) {
    bands->list[bands->count - 1].span.high = high;
    return;
  }
  bands->list[bands->count++] = band;
}

/* The soot constant is 0 if there is no soot. */
static void
divide_spectrum(const struct snb_tables *tables, double soot_constant, struct narrow_bands *bands)
{
  double high = 0.0;
  for (size_t b = 0; b < tables->band_count; b++) {
    const struct snb_node *nodes = snb_band_nodes(tables, b);
    high = SNB_BAND_WIDTH * ((double)b + 0.5);
    append_band(bands, high, any_species_absorbs(nodes, tables->temperatures.count) ? nodes : NULL,
                soot_constant);
  }
  for (size_t b = 0; b < WIDE_BANDS; b++) {
    high *= WIDE_BAND_RATIO;
    append_band(bands, high, NULL, soot_constant);
  }
  bands->list[bands->count - 1].span.high = HUGE_VAL;
}

/* Both parts keep the band's lines. */
static bool
divide_band_at(double wavenumber, double soot_constant, struct narrow_bands *bands,
               molrad_error *error)
{
  struct narrow_band *band = bands->list;
  while (band < bands->list + bands->count && band->span.high < wavenumber)
    band++;
  if (wavenumber == 0.0 || band->span.high == wavenumber)
    return true;
  if (bands->count == MAX_NARROW_BANDS)
    return fail(error, MOLRAD_EINPUT,
                "the radiometers and cameras have too many different bands; divide them among "
                "several runs");
  memmove(band + 1, band, (bands->count++ - (size_t)(band - bands->list)) * sizeof *band);
  band[0].span.high = band[1].span.low = wavenumber;
  for (size_t i = 0; i < 2; i++)
    band[i].soot_absorption =
        soot_constant * 100.0 * 0.5 *
        (band[i].span.low +
         (isinf(band[i].span.high) ? WIDE_BAND_RATIO * wavenumber : band[i].span.high));
  return true;
}

static bool
divide_for_instruments(const struct gas_reference *reference, double soot_constant,
                       struct narrow_bands *bands, molrad_error *error)
{
  enum { CLEAR_STEPS = 66 }; /* from 100 to 50 000 1/cm */
  bool done = true;
  for (size_t i = 0, b = 0; done && reference->divides_clear_bands && i < CLEAR_STEPS; i++) {
    const double wavenumber = 100.0 * pow(WIDE_BAND_RATIO, (double)i);
    while (bands->list[b].span.high < wavenumber)
      b++;
    done = !is_clear(&bands->list[b]) || divide_band_at(wavenumber, 0.0, bands, error);
  }
  for (size_t i = 0; done && i < reference->band_end_count; i++)
    done = divide_band_at(reference->band_ends[i], soot_constant, bands, error);
  return done;
}

static bool
tabulate_widths(struct arena *arena, const struct snb_tables *tables, const struct gas_range *range,
                struct narrow_bands *bands, molrad_error *error)
{
  const double span = range->max_temperature - range->min_temperature;
  const size_t count = (size_t)ceil(span / WIDTH_STEP) + 1;
  bands->width_temperatures = (struct snb_temperatures){range->min_temperature, WIDTH_STEP, count};
  bands->widths = arena_alloc(arena, count, sizeof *bands->widths, error);
  if (!bands->widths)
    return false;
  for (size_t i = 0; i < count; i++)
    bands->widths[i] = tables->widths_at(snb_temperature(&bands->width_temperatures, i));
  return true;
}

void
hermite_cubic(double start, double start_slope, double end, double end_slope,
              double cubic[CUBIC_TERMS])
{
  const double rise = end - start;
  cubic[0] = start;
  cubic[1] = start_slope;
  cubic[2] = 3.0 * rise - 2.0 * start_slope - end_slope;
  cubic[3] = start_slope + end_slope - 2.0 * rise;
}

/* Cubic Hermite interpolation, with slopes from Planck's law. A band's weight is good to 1e-6. */
static void
tabulate_planck_fraction(double cubics[PLANCK_STEPS][CUBIC_TERMS])
{
  double share = 1.0;
  double slope = 0.0;
  for (size_t i = 0; i < PLANCK_STEPS; i++) {
    const double x = (double)(i + 1) / PLANCK_STEPS_PER_UNIT;
    const double next_share = blackbody_fraction_above(x, SECOND_RADIATION_CONSTANT);
    const double next_slope = -15.0 / pow(M_PI, 4) * x * x * x / expm1(x) / PLANCK_STEPS_PER_UNIT;
    hermite_cubic(share, slope, next_share, next_slope, cubics[i]);
    share = next_share;
    slope = next_slope;
  }
}

static void
set_temperatures(const struct snb_temperatures *temperatures, struct gas_range *range)
{
  range->min_temperature = temperatures->min;
  range->max_temperature = snb_temperature(temperatures, temperatures->count - 1);
}

const struct narrow_bands *
narrow_bands_create(struct arena *arena, const struct gas_reference *reference,
                    struct gas_range *range, molrad_error *error)
{
  const double *max = reference->max.of;
  bool present[SNB_ABSORBERS];
  for (size_t s = 0; s < SNB_ABSORBERS; s++)
    present[s] = max[FIRST_SPECIES + s] > 0.0;
  struct snb_tables tables;
  if (!snb_tables_create(arena, reference->data, reference->readers, present, &tables, error))
    return NULL;
  set_temperatures(&tables.temperatures, range);

  struct narrow_bands *bands = arena_alloc(arena, 1, sizeof *bands, error);
  if (!bands || !tabulate_widths(arena, &tables, range, bands, error))
    return NULL;
  bands->max = reference->max;
  bands->materials = reference->materials;
  bands->min_pressure = reference->min.of[QUANTITY_PRESSURE];
  bands->soot_constant = reference->soot_constant;
  bands->node_temperatures = tables.temperatures;
  const double soot_constant = max[QUANTITY_SOOT] > 0.0 ? reference->soot_constant : 0.0;
  divide_spectrum(&tables, soot_constant, bands);
  tabulate_planck_fraction(bands->planck);
  return divide_for_instruments(reference, soot_constant, bands, error) &&
                 (!bands->materials.count || material_bands_fit(arena, bands, error))
             ? bands
             : NULL;
}

const struct narrow_bands *
narrow_bands_like(struct arena *arena, const struct narrow_bands *like,
                  const struct gas_reference *reference, struct gas_range *range,
                  molrad_error *error)
{
  set_temperatures(&like->node_temperatures, range);
  struct narrow_bands *bands = arena_copy(arena, like, sizeof *like, error);
  if (!bands)
    return NULL;
  bands->materials = reference->materials;
  bands->soot_constant = reference->soot_constant;
  for (size_t b = 0; b < bands->count; b++)
    bands->list[b].soot_absorption *= bands->soot_constant / like->soot_constant;
  return !bands->materials.count || material_bands_average(arena, bands, error) ? bands : NULL;
}

bool
narrow_bands_cover(const struct narrow_bands *bands, const struct state *state)
{
  bool hold = true;
  for (size_t q = FIRST_SPECIES; q <= QUANTITY_SOOT; q++)
    hold &= bands->max.of[q] > 0.0 || !(state->of[q] > 0.0);
  return hold;
}

double
narrow_bands_temperature(const struct narrow_bands *bands, double temperature)
{
  const struct snb_temperatures *nodes = &bands->node_temperatures;
  return clamp(temperature, nodes->min, snb_temperature(nodes, nodes->count - 1));
}

struct state
narrow_bands_clamp(const struct narrow_bands *bands, const struct state *state)
{
  struct state within = *state;
  within.of[QUANTITY_TEMPERATURE] =
      narrow_bands_temperature(bands, state->of[QUANTITY_TEMPERATURE]);
  return within;
}

void
band_planck_weights_unclamped(const struct narrow_bands *bands, double temperature, double *shares)
{
  const double scale = planck_scale(temperature);
  double remaining = 1.0;
  for (size_t b = 0; b < bands->count; b++) {
    const double above = planck_fraction_above(bands, scale * bands->list[b].span.high);
    shares[b] = remaining - above;
    remaining = above;
  }
}

void
band_planck_weights(const struct narrow_bands *bands, double temperature, double *shares)
{
  band_planck_weights_unclamped(bands, narrow_bands_temperature(bands, temperature), shares);
}
