/* The weighted sum of gray gases, with published coefficients. Gas 0 of a set is clear. */
#include "base/lanes.h"
#include "spectral/gas/wsgg_sets.h"
#include "spectral/model.h"

/* Below this mole fraction of H2O plus CO2, their ratio tends to the enclosure's mean. */
#define TRACE 1e-10

/* A correlation, and which species its partial pressure counts. */
struct wsgg_factor {
  wsgg_correlation *correlation;
  size_t gases;
  double water, carbon_dioxide; /* 1 or 0 */
};

static const char *const variant_names[] = {"bordbar", "smith", "dorigon", "cassol", NULL};
enum { DORIGON = 2 };

/* With two factors, there is a gray gas for every pair of theirs. */
static const struct {
  struct wsgg_factor factors[2];
  double min_temperature, max_temperature;
} variants[] = {
    {{{wsgg_bordbar, 5, 1, 1}}, 500.0, 2400.0},
    {{{wsgg_smith, 4, 1, 1}}, 600.0, 2400.0},
    {{{wsgg_dorigon, 5, 1, 1}}, 400.0, 2500.0},
    {{{wsgg_cassol_water, 5, 1, 0}, {wsgg_cassol_carbon_dioxide, 5, 0, 1}}, 400.0, 2500.0},
};

struct wsgg {
  struct wsgg_factor factors[2];
  size_t factor_count;
  double mean_water_share;
};

static bool
prepare(struct arena *arena, const struct gas_reference *reference,
        struct gas_preparation *preparation, molrad_error *error)
{
  struct wsgg *wsgg = arena_alloc(arena, 1, sizeof *wsgg, error);
  if (!wsgg)
    return false;
  const double water = reference->mean.of[QUANTITY_H2O];
  const double carbon_dioxide = reference->mean.of[QUANTITY_CO2];
  wsgg->mean_water_share = water > 0.0 ? water / (water + carbon_dioxide) : 0.0;
  for (size_t i = 0; i < 2; i++) {
    const struct wsgg_factor *factor = &variants[reference->variant].factors[i];
    if (factor->water * water + factor->carbon_dioxide * carbon_dioxide > 0.0) {
      wsgg->factors[wsgg->factor_count++] = *factor;
      preparation->total *= factor->gases;
    }
  }
  preparation->content = wsgg;
  preparation->range.min_temperature = variants[reference->variant].min_temperature;
  preparation->range.max_temperature = variants[reference->variant].max_temperature;
  if (reference->variant == DORIGON &&
      (water < 0.9 * carbon_dioxide || water > 2.2 * carbon_dioxide))
    preparation->caveat =
        "Dorigon's coefficients hold for 1 to 2 times as much H2O as CO2, and the "
        "nearer set is used; gas.coefficients: bordbar holds for any ratio";
  return true;
}

/* The fits can dip below 0, or sum past 1, at the ends of their ranges. */
static void
normalise_planck_weights(const struct wsgg_gases *gases, double weights[WSGG_GASES + 1])
{
  double sum = 0.0;
  for (size_t i = 0; i < WSGG_GASES; i++)
    sum += weights[i + 1] = real_max(gases->weight[i], 0.0);
  for (size_t i = 0; sum > 1.0 && i < WSGG_GASES; i++)
    weights[i + 1] /= sum;
  weights[0] = real_max(1.0 - sum, 0.0);
}

static void
evaluate(const void *content, size_t first, const struct gas_sample *samples, size_t count,
         double *weights, double *absorption)
{
  const struct wsgg *wsgg = content;
  start_clear(count * LANES, weights, absorption);
  for (size_t f = 0, stride = 1; f < wsgg->factor_count; stride *= wsgg->factors[f++].gases) {
    const struct wsgg_factor *factor = &wsgg->factors[f];
    size_t gas[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
      gas[lane] = (first + lane) / stride % factor->gases;
    for (size_t i = 0; i < count; i++) {
      const double *of = samples[i].state.of;
      const double share = (of[QUANTITY_H2O] + TRACE * wsgg->mean_water_share) /
                           (of[QUANTITY_H2O] + of[QUANTITY_CO2] + TRACE);
      const struct wsgg_gases gases = factor->correlation(
          &(struct wsgg_state){samples[i].source_temperature, share, of[QUANTITY_H2O]});
      const double pressure =
          of[QUANTITY_PRESSURE] / ATMOSPHERE *
          (factor->water * of[QUANTITY_H2O] + factor->carbon_dioxide * of[QUANTITY_CO2]);
      double all_weights[WSGG_GASES + 1];
      normalise_planck_weights(&gases, all_weights);
      for (size_t lane = 0; lane < LANES; lane++) {
        weights[i * LANES + lane] *= all_weights[gas[lane]];
        if (absorption && gas[lane])
          absorption[i * LANES + lane] += pressure * gases.absorption[gas[lane] - 1];
      }
    }
  }
}

const struct gas_model WIDE(gas_wsgg) = {
    .name = "wsgg",
    .help = "weighted sum of gray gases, with published coefficients",
    .absorbers = ABSORBS_H2O | ABSORBS_CO2,
    .variants = variant_names,
    .range = {500.0, 2400.0, NEAR_ONE_ATMOSPHERE},
    .prepare = prepare,
    .evaluate = evaluate,
};
