/* One gray gas that absorbs nothing of its own, so that medium.absorption alone counts. */
#include "base/lanes.h"
#include "spectral/model.h"

static const void *
prepare(struct arena *arena, const struct gas_reference *reference, size_t *total,
        molrad_error *error)
{
  (void)reference;
  *total = 1;
  return arena_alloc(arena, 1, 1, error);
}

static void
evaluate(const void *prepared, size_t first, const struct gas_sample *samples, size_t count,
         double *weights, double *absorption)
{
  (void)prepared, (void)first, (void)samples;
  for (size_t i = 0; i < count * LANES; i++) {
    weights[i] = 1.0;
    if (absorption)
      absorption[i] = 0.0;
  }
}

const struct gas_model WIDE(gas_constant) = {
    .name = "constant",
    .help = "a gray gas with medium.absorption alone",
    .most_temperature = HUGE_VAL,
    .prepare = prepare,
    .evaluate = evaluate,
};
