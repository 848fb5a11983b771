/* Evaluates the Planck weights and absorption coefficients of grouped-k at any states. */
#include "spectral/gas/grouped_k/grouped_k.h"

#include "base/lanes.h"

KERNEL lanes
between_rows(const double *row, size_t distance, double fraction)
{
  return (1.0 - fraction) * lanes_load(row) + fraction * lanes_load(row + distance);
}

KERNEL lanes
interpolate_planck_weights(const struct group_tables *tables, size_t first, double temperature)
{
  const size_t stride = tables->stride;
  const struct interval at =
      node_interval(tables->source_temperatures, temperature, TEMPERATURE_NODE_BITS);
  const double *cubic = tables->weights + at.row * CUBIC_TERMS * stride + first;
  lanes sum = lanes_load(cubic + (CUBIC_TERMS - 1) * stride);
  UNROLLED
  for (size_t k = 2; k <= CUBIC_TERMS; k++)
    sum = sum * at.fraction + lanes_load(cubic + (CUBIC_TERMS - k) * stride);
  return lanes_max(sum, lanes_fill(0.0));
}

KERNEL lanes
interpolate_absorption(const struct group_tables *tables, size_t first, const struct state *state)
{
  const double *of = state->of;
  const size_t stride = tables->stride;
  const struct interval at =
      node_interval(tables->temperatures, of[QUANTITY_TEMPERATURE], TEMPERATURE_NODE_BITS);
  double broadenings[SNB_ABSORBERS] = {1.0, 1.0, 1.0, 1.0};
  UNROLLED
  for (size_t j = 0; j < SNB_ABSORBERS; j++)
    for (size_t s = 0; s < SNB_ABSORBERS; s++)
      broadenings[s] +=
          of[FIRST_SPECIES + j] * blend(tables->width_slopes[at.row][j][s],
                                        tables->width_slopes[at.row + 1][j][s], at.fraction);
  const double pressure = broadening_pressure(of[QUANTITY_PRESSURE]);
  lanes sum = lanes_fill(0.0);
  UNROLLED
  for (size_t s = 0; s < SNB_ABSORBERS; s++) {
    const struct species_table *table = &tables->species[s];
    if (!table->absorption)
      continue;
    const struct interval by_width =
        node_interval(table->broadenings, pressure * broadenings[s], BROADENING_NODE_BITS);
    const size_t next_node = table->broadenings.count * stride;
    const double *row = table->absorption + at.row * next_node + by_width.row * stride + first;
    const double fraction = of[FIRST_SPECIES + s];
    sum += (fraction - fraction * at.fraction) * between_rows(row, stride, by_width.fraction) +
           fraction * at.fraction * between_rows(row + next_node, stride, by_width.fraction);
  }
  sum *= of[QUANTITY_PRESSURE] / of[QUANTITY_TEMPERATURE];
  UNROLLED
  for (size_t phase = 0; phase < CONDENSED_PHASES; phase++)
    if (tables->phases[phase])
      sum += of[phase_amount(phase)] *
             between_rows(tables->phases[phase] + at.row * stride + first, stride, at.fraction);
  return sum;
}

static void
evaluate_elements(const struct grouped_k *model, size_t first, const struct gas_sample *samples,
                  size_t count, double *weights, double *absorption)
{
  const struct elements *spectrum = &model->elements;
  const struct narrow_bands *bands = spectrum->bands;
  for (size_t i = 0; i < count; i++) {
    const struct state *state = &samples[i].state;
    struct snb_mixture mixture;
    narrow_bands_mixture(bands, state, &mixture);
    const double scale = planck_scale(samples[i].source_temperature);
    for (size_t lane = 0; lane < LANES; lane++) {
      const struct spectral_element *element =
          &spectrum->list[size_min(first + lane, spectrum->count - 1)];
      const struct narrow_band *band = &bands->list[element->band];
      weights[i * LANES + lane] =
          element->portion * (planck_fraction_above(bands, scale * band->span.low) -
                              planck_fraction_above(bands, scale * band->span.high));
      if (absorption)
        absorption[i * LANES + lane] = element_absorption(spectrum, element, &mixture) +
                                       band->soot_absorption * state->of[QUANTITY_SOOT];
    }
  }
}

static void
evaluate(const void *content, size_t first, const struct gas_sample *samples, size_t count,
         double *weights, double *absorption)
{
  const struct grouped_k *model = content;
  if (model->is_ungrouped) {
    evaluate_elements(model, first, samples, count, weights, absorption);
    return;
  }
  const struct group_tables tables = model->tables; /* a copy, so that stores cannot alias it */
  for (size_t i = 0; i < count; i++)
    lanes_store(weights + i * LANES,
                interpolate_planck_weights(&tables, first, samples[i].source_temperature));
  for (size_t i = 0; absorption && i < count; i++)
    lanes_store(absorption + i * LANES, interpolate_absorption(&tables, first, &samples[i].state));
}

static struct band
element_band_of(const void *content, size_t gas)
{
  const struct elements *spectrum = &((const struct grouped_k *)content)->elements;
  return spectrum->bands->list[spectrum->list[gas].band].span;
}

const struct gas_model WIDE(gas_grouped_k) = {
    .name = "grouped-k",
    .help = "narrow bands, gathered into gray gases for the case at hand",
    .absorbers = ABSORBS_H2O | ABSORBS_CO2 | ABSORBS_CO | ABSORBS_CH4 | ABSORBS_SOOT,
    .reads_data = true,
    .takes_materials = true,
    .range = {SNB_MIN_TEMPERATURE, SNB_MAX_TEMPERATURE, SNB_MIN_PRESSURE, SNB_MAX_PRESSURE},
    .prepare = grouped_k_prepare,
    .evaluate = evaluate,
    .follow = grouped_k_follow,
    .element_band_of = element_band_of,
};
