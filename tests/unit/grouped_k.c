/* The gray gases of grouped-k, against Malkmus's closed form and against all its elements. */
#include "spectral/gas/grouped_k/grouped_k.h"

#include "check.h"
#include "gas_fixture.h"

static const struct state flame = {{[QUANTITY_TEMPERATURE] = 1730.0,
                                    [QUANTITY_PRESSURE] = 2.7 * ATMOSPHERE,
                                    [QUANTITY_H2O] = 0.17,
                                    [QUANTITY_CO2] = 0.09,
                                    [QUANTITY_CO] = 0.02,
                                    [QUANTITY_CH4] = 0.01,
                                    [QUANTITY_SOOT] = 3e-8}};

static const struct state air = {{[QUANTITY_TEMPERATURE] = 263.0,
                                  [QUANTITY_PRESSURE] = ATMOSPHERE,
                                  [QUANTITY_H2O] = 0.003,
                                  [QUANTITY_CO2] = 4e-4}};

struct path {
  double weight, emissivity, planck_mean;
};

static struct path
path_by_gases(const struct gas *gas, const struct state *state, double length)
{
  struct path path = {0};
  for (size_t j = 0; j < gas->prepared.total; j++) {
    double weight = 0.0;
    double absorption = 0.0;
    gas_evaluate(&(struct gas_pack){gas, j, SIMD_NONE},
                 &(struct gas_sample){*state, state->of[QUANTITY_TEMPERATURE]}, 1, &weight,
                 &absorption);
    path.weight += weight;
    path.emissivity -= weight * expm1(-absorption * length);
    path.planck_mean += weight * absorption;
  }
  return path;
}

/* The species' transmissivities multiply. */
static struct path
path_by_bands(const struct gas *gas, const struct state *state, double length)
{
  const struct narrow_bands *bands =
      ((const struct grouped_k *)gas->prepared.content)->elements.bands;
  double planck[MAX_NARROW_BANDS];
  struct snb_mixture mixture;
  band_planck_weights(bands, state->of[QUANTITY_TEMPERATURE], planck);
  narrow_bands_mixture(bands, state, &mixture);
  struct path path = {.weight = 1.0};
  for (size_t b = 0; b < bands->count; b++) {
    double mean = bands->list[b].soot_absorption * state->of[QUANTITY_SOOT];
    double depth = mean * length;
    for (size_t s = 0; bands->list[b].nodes && s < SNB_ABSORBERS; s++) {
      const struct malkmus_band lines = snb_band_at(bands->list[b].nodes, s, &mixture);
      mean += lines.mean;
      if (lines.mean > 0.0)
        depth += lines.overlap * (sqrt(1.0 + 2.0 * lines.mean * length / lines.overlap) - 1.0);
    }
    path.emissivity -= planck[b] * expm1(-depth);
    path.planck_mean += planck[b] * mean;
  }
  return path;
}

static void
check_paths(struct gas_reference reference, double tolerance)
{
  const struct state *states[] = {&flame, &air};
  for (size_t i = 0; i < COUNT_OF(states); i++)
    for (int decade = -4; decade <= 2; decade += 2) {
      struct arena arena = {0};
      reference.mean = *states[i];
      reference.beam_length = pow(10.0, decade);
      const struct gas gas = prepared_gas(&arena, "grouped-k", reference);
      const struct path found = path_by_gases(&gas, states[i], reference.beam_length);
      const struct path exact = path_by_bands(&gas, states[i], reference.beam_length);
      CHECK_CLOSE(found.weight, 1.0, 1e-12);
      CHECK_CLOSE(found.planck_mean, exact.planck_mean, 2e-3);
      CHECK_CLOSE(found.emissivity, exact.emissivity, tolerance);
      arena_release(&arena);
    }
}

static void
elements_give_malkmus_emissivity(void)
{
  check_paths((struct gas_reference){.ungrouped = true}, 5e-3);
}

static void
groups_keep_planck_mean_and_emissivity(void)
{
  check_paths((struct gas_reference){0}, 1e-2);
}

static void
every_vector_width_gives_the_same_gases(void)
{
  struct arena arena = {0};
  const struct gas gas =
      prepared_gas(&arena, "grouped-k",
                   (struct gas_reference){.mean = flame, .beam_length = 1.0, .gray_gases = 13});
  static struct spectrum scalar, wide;
  const struct gas_sample sample = {flame, 412.0};
  spectrum_at(&gas, sample, SIMD_NONE, &scalar);
  CU_ASSERT_EQUAL(scalar.count, 13);
  for (enum simd simd = SIMD_NONE; simd <= simd_widest(); simd++) {
    spectrum_at(&gas, sample, simd, &wide);
    for (size_t j = 0; j < scalar.count; j++) {
      CHECK_CLOSE(wide.weight[j], scalar.weight[j], 1e-12);
      CHECK_CLOSE(wide.absorption[j], scalar.absorption[j], 1e-12);
    }
  }
  arena_release(&arena);
}

CU_TestInfo grouped_k_tests[] = {
    {"all elements give Malkmus's emissivity", elements_give_malkmus_emissivity},
    {"groups keep the Planck mean and the emissivity", groups_keep_planck_mean_and_emissivity},
    {"every vector width gives the same gases", every_vector_width_gives_the_same_gases},
    CU_TEST_INFO_NULL,
};
