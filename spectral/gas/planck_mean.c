/* One gray gas with the Planck-mean absorption coefficient, which is right only in optically thin
 * gas. */
#include "base/lanes.h"
#include "problem/species_planck_mean.h"
#include "spectral/model.h"

static void
evaluate(const void *content, size_t first, const struct gas_sample *samples, size_t count,
         double *weights, double *absorption)
{
  (void)content, (void)first;
  for (size_t i = 0; i < count; i++) {
    lanes_store(weights + i * LANES, lanes_fill(1.0));
    if (absorption)
      lanes_store(absorption + i * LANES, lanes_fill(species_planck_mean(&samples[i].state)));
  }
}

const struct gas_model WIDE(gas_planck_mean) = {
    .name = "planck-mean",
    .help = "one gray gas with the Planck mean, for optically thin gas only",
    .absorbers = ABSORBS_H2O | ABSORBS_CO2 | ABSORBS_CO | ABSORBS_CH4,
    .range = {PLANCK_FIT_MIN, PLANCK_FIT_MAX, NEAR_ONE_ATMOSPHERE},
    .evaluate = evaluate,
};
