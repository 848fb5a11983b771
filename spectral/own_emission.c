/* The mean equation of transfer takes the mean of κ and the mean of κ I_b. That holds if single
 * eddies are optically thin: the optically thin fluctuation approximation. */
#include "spectral/own_emission.h"

/* The nodes of the fluctuations come first. Then the gas follows at the temperature of each phase
 * that has its own, with that phase and without. */
enum { MAX_SAMPLES = FLUCTUATION_NODES + 2 * CONDENSED_PHASES };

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
sample_at(const struct state *state, double temperature)
{
  struct gas_sample sample = {*state, temperature};
  sample.state.of[QUANTITY_TEMPERATURE] = temperature;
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
  const struct state of_gas = without_own_temperatures(*state);
  struct gas_sample samples[MAX_SAMPLES];
  size_t count = 0;
  for (; count < rule.count; count++)
    samples[count] = sample_at(&of_gas, rule.temperatures[count]);
  for (size_t phase = 0; phase < CONDENSED_PHASES; phase++)
    if (phase_has_own_temperature(state, phase)) {
      samples[count] = samples[count + 1] = sample_at(&of_gas, state->of[phase_temperature(phase)]);
      samples[count].state.of[phase_amount(phase)] = state->of[phase_amount(phase)];
      count += 2;
    }
  double blackbodies[MAX_SAMPLES] = {0};
  for (size_t i = 0; i < count; i++)
    blackbodies[i] = emissive_power(samples[i].source_temperature) * M_1_PI;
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
    for (size_t i = rule.count; i < count; i += 2, at += 2 * width) {
      const double of_phase = real_max(kappas[at] - kappas[at + width], 0.0);
      sums.absorption += of_phase;
      sums.emission += of_phase * weights[at] * blackbodies[i];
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
