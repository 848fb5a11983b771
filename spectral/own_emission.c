/* The mean equation of transfer takes the mean of κ and the mean of κ I_b. That holds if single
 * eddies are optically thin: the optically thin fluctuation approximation. */
#include "spectral/own_emission.h"

/* The nodes of the fluctuations come first. Then the gas at the soot's temperature follows, with
 * the soot and without. */
enum { MAX_SAMPLES = FLUCTUATION_NODES + 2 };

/* Of one gray gas. */
struct own_sums {
  double absorption, emission; /* 1/m, and W/(m³ sr) */
  double weight, intensity;    /* the means of its Planck weight, and of its blackbody's */
};

static bool
is_plain(const struct state *state)
{
  return !has_several_temperatures(state) && state->of[QUANTITY_EXTRA_EMISSION] == 0.0;
}

static struct gas_sample
sample_at(const struct state *state, double temperature, bool with_soot)
{
  struct gas_sample sample = {*state, temperature};
  sample.state.of[QUANTITY_TEMPERATURE] = temperature;
  sample.state.of[QUANTITY_SOOT] *= with_soot;
  return sample;
}

/* The extra emission has the spectrum of a gray body. Every method takes a source as κ times an
 * intensity, so gas that is clear gets a faint κ, which leaves that emission exact. */
static void
add_extra_emission(const struct gas *gas, const struct state *state, struct own_sums *sums)
{
  const double extra = 0.25 * state->of[QUANTITY_EXTRA_EMISSION];
  const double emitting = /* 1/m: the κ that would emit as much */
      sums->absorption + extra / emissive_power(state->of[QUANTITY_TEMPERATURE]);
  sums->absorption = real_max(sums->absorption, real_min(emitting, gas->faint_absorption));
  sums->emission = real_max(sums->emission + sums->weight * extra * M_1_PI, 0.0);
}

static void
evaluate_state(const struct gas_pack *pack, const struct state *state, double *intensities,
               double *absorption)
{
  const struct fluctuations rule = fluctuations_of(state);
  const bool has_hot_soot = soot_has_own_temperature(state);
  const size_t count = rule.count + 2 * (size_t)has_hot_soot;
  struct gas_sample samples[MAX_SAMPLES];
  double blackbodies[MAX_SAMPLES] = {0};
  for (size_t i = 0; i < count; i++) {
    samples[i] = i < rule.count
                     ? sample_at(state, rule.temperatures[i], !has_hot_soot)
                     : sample_at(state, state->of[QUANTITY_SOOT_TEMPERATURE], i == rule.count);
    blackbodies[i] = emissive_power(samples[i].source_temperature) * M_1_PI;
  }
  _Alignas(64) double weights[MAX_SAMPLES * MAX_LANES], kappas[MAX_SAMPLES * MAX_LANES];
  gas_evaluate(pack, samples, count, weights, kappas);
  const size_t width = simd_lanes(pack->simd);
  for (size_t lane = 0; lane < width; lane++) {
    struct own_sums sums = {0};
    size_t at = lane;
    for (size_t i = 0; i < rule.count; i++, at += width) {
      const double intensity = weights[at] * blackbodies[i];
      sums.absorption += rule.weights[i] * kappas[at];
      sums.emission += rule.weights[i] * kappas[at] * intensity;
      sums.weight += rule.weights[i] * weights[at];
      sums.intensity += rule.weights[i] * intensity;
    }
    if (has_hot_soot) {
      const double of_soot = real_max(kappas[at] - kappas[at + width], 0.0);
      sums.absorption += of_soot;
      sums.emission += of_soot * weights[at] * blackbodies[rule.count];
    }
    if (state->of[QUANTITY_EXTRA_EMISSION] != 0.0)
      add_extra_emission(pack->gas, state, &sums);
    absorption[lane] = sums.absorption;
    intensities[lane] = sums.absorption > 0.0 ? sums.emission / sums.absorption : sums.intensity;
  }
}

void
gas_evaluate_own(const struct gas_pack *pack, struct gas_sample *samples, size_t count,
                 double *intensities, double *absorption)
{
  const size_t width = simd_lanes(pack->simd);
  for (size_t first = 0, end = 0; first < count; first = end) {
    double blackbodies[STATE_BATCH];
    for (; end < count && is_plain(&samples[end].state); end++) {
      samples[end].source_temperature = samples[end].state.of[QUANTITY_TEMPERATURE];
      blackbodies[end] = emissive_power(samples[end].source_temperature) * M_1_PI;
    }
    if (end == first) {
      evaluate_state(pack, &samples[end++].state, intensities + first * width,
                     absorption + first * width);
      continue;
    }
    gas_evaluate(pack, samples + first, end - first, intensities + first * width,
                 absorption + first * width);
    for (size_t i = first; i < end; i++)
      for (size_t lane = 0; lane < width; lane++)
        intensities[i * width + lane] *= blackbodies[i];
  }
}
