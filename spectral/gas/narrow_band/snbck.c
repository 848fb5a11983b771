/* Statistical narrow bands with correlated-k, after Joseph et al. (2005). In each band the species
 * make one Malkmus band, and each point of a quadrature over its distribution is a gray gas.
 *
 * A pack's lanes belong to a few adjacent bands. Each band adds to its own lanes and leaves the
 * others as they are. */
#include <float.h>

#include "base/lanes.h"
#include "spectral/gas/narrow_band/snbck_gases.h"

/* The bands that have a gas in the pack. */
struct pack_bands {
  const struct snbck_gases *gases;
  const struct narrow_band *begin, *end;
  size_t first_gas;
};

static const size_t *
gases_of_band(const struct pack_bands *pack, const struct narrow_band *band)
{
  return pack->gases->first_gas + (band - pack->gases->bands->list);
}

/* The point of its band's quadrature in the pack's first lane; negative if the band starts later.
 */
static ptrdiff_t
first_point(const struct pack_bands *pack, const struct narrow_band *band)
{
  return (ptrdiff_t)pack->first_gas - (ptrdiff_t)*gases_of_band(pack, band);
}

/* 1 in a band's lanes, 0 in the others. */
static lanes
lanes_of_band(const struct pack_bands *pack, const struct narrow_band *band)
{
  const size_t *own = gases_of_band(pack, band);
  double inside[LANES];
  for (size_t lane = 0; lane < LANES; lane++) {
    const size_t gas = pack->first_gas + lane;
    inside[lane] = gas >= own[0] && gas < own[1];
  }
  return lanes_load(inside);
}

static void
find_planck_weights(const struct narrow_bands *bands, const struct pack_bands *pack,
                    const struct gas_sample *samples, size_t count, double *weights)
{
  double scale[STATE_BATCH]; /* from a wavenumber to its position in the table */
  double remaining[STATE_BATCH];
  for (size_t i = 0; i < count; i++) {
    scale[i] = planck_scale(samples[i].source_temperature);
    remaining[i] = planck_fraction_above(bands, scale[i] * pack->begin->span.low);
    lanes_store(weights + i * LANES, lanes_fill(0.0));
  }
  for (const struct narrow_band *band = pack->begin; band < pack->end; band++) {
    const lanes portions = band->nodes
                               ? lanes_load(pack->gases->rule.weights + first_point(pack, band))
                               : lanes_of_band(pack, band);
    for (size_t i = 0; i < count; i++) {
      const double above = planck_fraction_above(bands, scale[i] * band->span.high);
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

/* The one Malkmus band with the mixture's weak-line and strong-line limits: K = Σ K_s and √(K β) =
 * Σ √(K_s β_s). */
KERNEL void
mix_species(const struct snb_node *nodes, const struct snb_mixture *mixture, double *mean,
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
  *overlap = root * root / real_max(*mean, DBL_MIN);
}

/* In two passes, so that the processor can pipeline the samples' roots and divisions. */
static void
add_band_absorption(const struct malkmus_rule *rule, const struct snb_node *nodes, ptrdiff_t point,
                    const struct snb_mixture *mixtures, size_t count, double *restrict absorption)
{
  double mean[STATE_BATCH];
  double overlap[STATE_BATCH];
  for (size_t i = 0; i < count; i++)
    mix_species(nodes, &mixtures[i], &mean[i], &overlap[i]);
  for (size_t i = 0; i < count; i++) {
    double fraction = 0.0;
    const double *row = rule->ratios + malkmus_row(overlap[i], &fraction) * rule->stride + point;
    const lanes low = lanes_load(row);
    const lanes ratio = low + fraction * (lanes_load(row + rule->stride) - low);
    lanes_store(absorption + i * LANES, lanes_load(absorption + i * LANES) + mean[i] * ratio);
  }
}

static void
evaluate(const void *content, size_t first, const struct gas_sample *samples, size_t count,
         double *weights, double *absorption)
{
  const struct snbck_gases *gases = content;
  const struct narrow_bands *bands = gases->bands;
  const size_t last = size_min(first + LANES, gases->first_gas[bands->count]) - 1;
  const struct pack_bands pack = {gases, bands->list + gases->band_of_gas[first],
                                  bands->list + gases->band_of_gas[last] + 1, first};
  find_planck_weights(bands, &pack, samples, count, weights);
  if (!absorption)
    return;
  find_soot_absorption(&pack, samples, count, absorption);
  struct snb_mixture mixtures[STATE_BATCH];
  for (size_t i = 0; i < count; i++)
    narrow_bands_mixture(bands, &samples[i].state, &mixtures[i]);
  for (const struct narrow_band *band = pack.begin; band < pack.end; band++)
    if (band->nodes)
      add_band_absorption(&gases->rule, band->nodes, first_point(&pack, band), mixtures, count,
                          absorption);
}

const struct gas_model WIDE(gas_snbck) = {
    .name = "snbck",
    .help = "statistical narrow bands with correlated-k, on EM2C's tables or a built-in fit",
    .absorbers = ABSORBS_H2O | ABSORBS_CO2 | ABSORBS_CO | ABSORBS_CH4 | ABSORBS_SOOT,
    .default_gray_gases = 5,
    .reads_data = true,
    .takes_materials = true,
    .range = {SNB_MIN_TEMPERATURE, SNB_MAX_TEMPERATURE, SNB_MIN_PRESSURE, SNB_MAX_PRESSURE},
    .prepare = snbck_prepare,
    .evaluate = evaluate,
    .band_of = snbck_span,
};
