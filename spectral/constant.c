/* One gray gas that absorbs nothing of its own, so that medium.absorption alone counts. */
#include "base/lanes.h"
#include "spectral/model.h"

static bool
prepare(struct arena *arena, const struct gas_reference *reference,
        struct gas_preparation *preparation, molrad_error *error)
{
  (void)arena, (void)reference, (void)error;
  preparation->total = 1;
  return true;
}

static void
evaluate(const void *content, size_t first, const struct gas_sample *samples, size_t count,
         double *weights, double *absorption)
{
  (void)content, (void)first, (void)samples;
  for (size_t i = 0; i < count * LANES; i++) {
    weights[i] = 1.0;
    if (absorption)
      absorption[i] = 0.0;
  }
}

const struct gas_model WIDE(gas_constant) = {
    .name = "constant",
    .help = "a gray gas with medium.absorption alone",
    .range = {0.0, HUGE_VAL, 0.0, HUGE_VAL},
    .prepare = prepare,
    .evaluate = evaluate,
};
