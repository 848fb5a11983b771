/* Statistical narrow bands with correlated-k, after Joseph et al. (2005). In each band the species
 * make one Malkmus band, and each point of a quadrature over its distribution is a gray gas.
 *
 * A pack's lanes belong to a few adjacent bands. Each band adds to its own lanes and leaves the
 * others as they are. */
#include <float.h>

#include "base/lanes.h"
#include "spectral/narrow_bands.h"

/* Lines have Lorentz's shape alone: Doppler broadening matters below, and far wings above. */
#define LEAST_PRESSURE (0.1 * ATMOSPHERE)
#define MOST_PRESSURE (50.0 * ATMOSPHERE)

/* The bands that have a gas in the pack. */
struct pack_bands {
  const struct narrow_band *begin, *end;
  size_t first_gas;
};

/* Between a table's row and the next. */
struct interval {
  size_t row;
  double fraction;
};

/* What all bands need of a state. */
struct mixture {
  double amount[SNB_ABSORBERS];     /* turns k into an absorption coefficient in 1/m */
  double full_width[SNB_ABSORBERS]; /* 2 γ, in 1/cm */
  struct interval node;
};

KERNEL struct interval
locate(const struct snb_temperatures *temperatures, double temperature)
{
  const double position = (temperature - temperatures->least) * (1.0 / temperatures->step);
  const int row = (int)lesser(position, (double)temperatures->count - 2.0);
  return (struct interval){(size_t)row, lesser(position - row, 1.0)};
}

/* Unlike low + fraction (high - low), this cannot round to below zero. */
KERNEL double
blend(double low, double high, double fraction)
{
  return (1.0 - fraction) * low + fraction * high;
}

/* The point of its band's quadrature in the pack's first lane; negative if the band starts later.
 */
static ptrdiff_t
first_point(const struct pack_bands *pack, const struct narrow_band *band)
{
  return (ptrdiff_t)pack->first_gas - (ptrdiff_t)band->first_gas;
}

/* 1 in a band's lanes, 0 in the others. */
static lanes
lanes_of_band(const struct pack_bands *pack, const struct narrow_band *band)
{
  double inside[LANES];
  for (size_t lane = 0; lane < LANES; lane++) {
    const size_t gas = pack->first_gas + lane;
    inside[lane] = gas >= band->first_gas && gas < band->first_gas + band->gas_count;
  }
  return lanes_load(inside);
}

KERNEL double
share_above(const struct narrow_bands *bands, double position)
{
  const double within = lesser(position, PLANCK_STEPS);
  const int step = (int)within;
  const double *c = bands->planck[step];
  const double t = within - step;
  return ((c[3] * t + c[2]) * t + c[1]) * t + c[0];
}

/* As differences of one function of wavenumber, the bands' shares sum to 1. */
static void
find_weights(const struct narrow_bands *bands, const struct pack_bands *pack,
             const struct gas_sample *samples, size_t count, double *weights)
{
  double scale[STATE_BATCH]; /* from a wavenumber to its position in the table */
  double remaining[STATE_BATCH];
  for (size_t i = 0; i < count; i++) {
    scale[i] = PLANCK_STEPS_PER_UNIT * SECOND_RADIATION_CONSTANT / samples[i].source_temperature;
    remaining[i] = share_above(bands, scale[i] * pack->begin->span.low);
    lanes_store(weights + i * LANES, lanes_fill(0.0));
  }
  for (const struct narrow_band *band = pack->begin; band < pack->end; band++) {
    const lanes portions = band->nodes ? lanes_load(bands->rule.weights + first_point(pack, band))
                                       : lanes_of_band(pack, band);
    for (size_t i = 0; i < count; i++) {
      const double above = share_above(bands, scale[i] * band->span.high);
      lanes_store(weights + i * LANES,
                  lanes_load(weights + i * LANES) + (remaining[i] - above) * portions);
      remaining[i] = above;
    }
  }
}

static void
find_soot_absorption(const struct pack_bands *pack, const struct gas_sample *samples, size_t count,
                     double *absorption)
{
  lanes per_fraction = {0};
  for (const struct narrow_band *band = pack->begin; band < pack->end; band++)
    per_fraction += band->soot_absorption * lanes_of_band(pack, band);
  for (size_t i = 0; i < count; i++)
    lanes_store(absorption + i * LANES, samples[i].state.of[QUANTITY_SOOT] * per_fraction);
}

KERNEL double
sum_of_species(const double values[SNB_ABSORBERS])
{
  return (values[SNB_H2O] + values[SNB_CO]) + (values[SNB_CO2] + values[SNB_CH4]);
}

KERNEL void
describe_mixture(const struct narrow_bands *bands, const struct state *state,
                 struct mixture *restrict mixture)
{
  const double *of = state->of;
  const double *fractions = of + FIRST_SPECIES;
  const double rest = greater(1.0 - sum_of_species(fractions), 0.0);
  const double amount = of[QUANTITY_PRESSURE] * (100.0 / ATMOSPHERE);
  const double broadening =
      clamp(of[QUANTITY_PRESSURE], LEAST_PRESSURE, MOST_PRESSURE) * (2.0 / ATMOSPHERE);
  const struct interval at = locate(&bands->width_temperatures, of[QUANTITY_TEMPERATURE]);
  const struct snb_widths *widths = bands->widths + at.row;
  for (size_t s = 0; s < SNB_ABSORBERS; s++) {
    double width = rest * blend(widths[0].of[SNB_REST][s], widths[1].of[SNB_REST][s], at.fraction);
    UNROLLED
    for (size_t j = 0; j < SNB_ABSORBERS; j++)
      width += fractions[j] * blend(widths[0].of[j][s], widths[1].of[j][s], at.fraction);
    mixture->amount[s] = amount * fractions[s];
    mixture->full_width[s] = broadening * width;
  }
  mixture->node = locate(&bands->node_temperatures, of[QUANTITY_TEMPERATURE]);
}

/* The one Malkmus band that has the mixture's limits for weak and for strong lines:
 * K = Σ K_s and √(K β) = Σ √(K_s β_s). */
KERNEL void
mix_species(const struct snb_node *nodes, const struct mixture *mixture, double *mean,
            double *overlap)
{
  const struct snb_node *node = nodes + mixture->node.row;
  const double t = mixture->node.fraction;
  double weak[SNB_ABSORBERS];
  double strong[SNB_ABSORBERS];
  for (size_t s = 0; s < SNB_ABSORBERS; s++) {
    weak[s] = mixture->amount[s] * blend(node[0].absorption[s], node[1].absorption[s], t);
    strong[s] = sqrt(weak[s] * mixture->full_width[s] *
                     blend(node[0].line_density[s], node[1].line_density[s], t));
  }
  const double root = sum_of_species(strong);
  *mean = sum_of_species(weak);
  *overlap = root * root / greater(*mean, DBL_MIN);
}

/* In two passes, so that the samples' roots and divisions overlap. */
static void
add_band_absorption(const struct malkmus_rule *rule, const struct snb_node *nodes, ptrdiff_t point,
                    const struct mixture *mixtures, size_t count, double *restrict absorption)
{
  double mean[STATE_BATCH];
  double overlap[STATE_BATCH];
  for (size_t i = 0; i < count; i++)
    mix_species(nodes, &mixtures[i], &mean[i], &overlap[i]);
  for (size_t i = 0; i < count; i++) {
    double fraction = 0.0;
    const double *row = rule->ratios + malkmus_row(overlap[i], &fraction) * rule->row_size + point;
    const lanes low = lanes_load(row);
    const lanes ratio = low + fraction * (lanes_load(row + rule->row_size) - low);
    lanes_store(absorption + i * LANES, lanes_load(absorption + i * LANES) + mean[i] * ratio);
  }
}

static void
evaluate(const void *content, size_t first, const struct gas_sample *samples, size_t count,
         double *weights, double *absorption)
{
  const struct narrow_bands *bands = content;
  const size_t last = fewer(first + LANES, bands->gas_count) - 1;
  const struct pack_bands pack = {bands->list + bands->band_of_gas[first],
                                  bands->list + bands->band_of_gas[last] + 1, first};
  find_weights(bands, &pack, samples, count, weights);
  if (!absorption)
    return;
  find_soot_absorption(&pack, samples, count, absorption);
  struct mixture mixtures[STATE_BATCH];
  for (size_t i = 0; i < count; i++)
    describe_mixture(bands, &samples[i].state, &mixtures[i]);
  for (const struct narrow_band *band = pack.begin; band < pack.end; band++)
    if (band->nodes)
      add_band_absorption(&bands->rule, band->nodes, first_point(&pack, band), mixtures, count,
                          absorption);
}

const struct gas_model WIDE(gas_snbck) = {
    .name = "snbck",
    .help = "statistical narrow bands with correlated-k, on EM2C's tables or a built-in fit",
    .absorbers = ABSORBS_H2O | ABSORBS_CO2 | ABSORBS_CO | ABSORBS_CH4 | ABSORBS_SOOT,
    .default_gray_gases = 5,
    .reads_data = true,
    .range = {SNB_LEAST_TEMPERATURE, SNB_MOST_TEMPERATURE, LEAST_PRESSURE, MOST_PRESSURE},
    .prepare = narrow_bands_prepare,
    .evaluate = evaluate,
    .band_of = narrow_bands_span,
};
