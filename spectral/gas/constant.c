/* One gray gas that absorbs nothing of its own, so that medium.absorption alone counts. */
#include "base/lanes.h"
#include "spectral/model.h"

static void
evaluate(const void *content, size_t first, const struct gas_sample *samples, size_t count,
         double *weights, double *absorption)
{
  (void)content, (void)first, (void)samples;
  start_clear(count * LANES, weights, absorption);
}

const struct gas_model WIDE(gas_constant) = {
    .name = "constant",
    .help = "a gray gas with medium.absorption alone",
    .range = {0.0, HUGE_VAL, 0.0, HUGE_VAL},

    .evaluate = evaluate,
};
