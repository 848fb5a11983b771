/* One gray gas with Leckner's emissivity over the enclosure's mean beam length (Çayan 2006,
 * section 3.1.1). */
#include "base/lanes.h"
#include "spectral/gas/leckner.h"
#include "spectral/model.h"

static bool
prepare(struct arena *arena, const struct gas_reference *reference,
        struct gas_preparation *preparation, molrad_error *error)
{
  const double *max = reference->max.of;
  const double absorbers = max[QUANTITY_H2O] + max[QUANTITY_CO2];
  if (1e-3 * max[QUANTITY_PRESSURE] * absorbers * reference->beam_length > 1000.0)
    preparation->caveat =
        "the absorbers' pressure times the beam length passes 1000 bar cm, where Leckner's "
        "correlation ends; it is extrapolated, and held at its peak";
  preparation->content = arena_copy(arena, &reference->beam_length, sizeof(double), error);
  return preparation->content != NULL;
}

static void
evaluate(const void *content, size_t first, const struct gas_sample *samples, size_t count,
         double *weights, double *absorption)
{
  (void)first;
  const double length = *(const double *)content;
  for (size_t i = 0; i < count; i++) {
    lanes_store(weights + i * LANES, lanes_fill(1.0));
    if (absorption)
      lanes_store(absorption + i * LANES,
                  lanes_fill(-log1p(-leckner_emissivity(&samples[i].state, length)) / length));
  }
}

const struct gas_model WIDE(gas_gray) = {
    .name = "gray",
    .help = "one gray gas from Leckner's emissivity",
    .absorbers = ABSORBS_H2O | ABSORBS_CO2,
    .range = {300.0, 2500.0, NEAR_ONE_ATMOSPHERE},
    .prepare = prepare,
    .evaluate = evaluate,
};
