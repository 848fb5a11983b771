/* The rank-correlated SLW model, against theory and spot values from an independent calculation. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "check.h"
#include "gas_fixture.h"
#include "io/tables/albdf_files.h"

static const struct gas_data_readers readers = {.albdf = albdf_files_read};

enum { PATH_BYTES = 4096, SAMPLE_COUNT = 300 };

/* Returns false, and says so, where the published tables are absent. */
static bool
find_tables(const char *test, char folder[PATH_BYTES])
{
  const char *data = getenv("MOLRAD_TEST_DATA");
  (void)snprintf(folder, PATH_BYTES, "%s/albdf", data ? data : "");
  if (data && access(folder, R_OK) == 0)
    return true;
  (void)printf("skip %s: no albdf/ in MOLRAD_TEST_DATA\n", test);
  return false;
}

static struct state
with(struct state state, enum quantity quantity, double value)
{
  state.of[quantity] = value;
  return state;
}

/* For a gas of one composition at any temperature. */
static struct gas_reference
around(struct state state, size_t gray_gases, const char *tables)
{
  return (struct gas_reference){.mean = state,
                                .min = with(state, QUANTITY_TEMPERATURE, 300),
                                .max = with(state, QUANTITY_TEMPERATURE, 3000),
                                .gray_gases = gray_gases,
                                .data = tables,
                                .readers = &readers};
}

static void
own_spectrum(const struct gas *gas, struct state state, struct spectrum *spectrum)
{
  spectrum_at(gas, (struct gas_sample){state, state.of[QUANTITY_TEMPERATURE]}, simd_widest(),
              spectrum);
}

static void
uniform_spectrum(struct state state, size_t gray_gases, const char *tables,
                 struct spectrum *spectrum)
{
  struct arena arena = {0};
  const struct gas gas = prepared_gas(
      &arena, "rcslw",
      (struct gas_reference){
          .mean = state, .gray_gases = gray_gases, .data = tables, .readers = &readers});
  own_spectrum(&gas, state, spectrum);
  arena_release(&arena);
}

static double
emissivity(struct state state, double length, size_t gray_gases, const char *tables)
{
  struct spectrum spectrum;
  uniform_spectrum(state, gray_gases, tables, &spectrum);
  return spectrum_absorptivity(&spectrum, length);
}

static void
gray_gases_from_the_tables(void)
{
  static const struct {
    double temperature, absorption[5], weight[5];
  } rows[] = {
      {1000, {0, 0.01690, 0.2038, 1.379, 20.65}, {0.05372, 0.3432, 0.29686, 0.21044, 0.09579}},
      {1500, {0, 0.03613, 0.2831, 1.367, 16.61}, {0.12944, 0.41124, 0.25979, 0.14158, 0.05796}}};
  char tables[PATH_BYTES];
  if (!find_tables(__func__, tables))
    return;
  struct arena arena = {0};
  struct spectrum spectrum;
  const struct gas gas = prepared_gas(&arena, "rcslw", around(state_of(1000, 0.2, 0.1), 4, tables));
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    own_spectrum(&gas, state_of(rows[i].temperature, 0.2, 0.1), &spectrum);
    for (size_t j = 0; j < COUNT_OF(rows[i].weight); j++) {
      CHECK_CLOSE(spectrum.absorption[j], rows[i].absorption[j], 4e-4);
      CHECK_WITHIN(spectrum.weight[j], rows[i].weight[j], 1e-5);
    }
  }
  arena_release(&arena);
}

static void
check_emissivities(const char *tables, double absolute, double relative)
{
  static const struct {
    double temperature, atmospheres, water, length, emissivity;
  } rows[] = {{1000, 1, 0.2, 1, 0.3128},    {1500, 1, 0.2, 1, 0.2385},
              {2000, 1, 0.2, 1, 0.1669},    {1500, 0.5, 0.1, 0.2, 0.0519},
              {1500, 1, 0.1, 0.2, 0.0794},  {1500, 4, 0.1, 0.2, 0.1788},
              {1500, 15, 0.1, 0.2, 0.3602}, {1500, 30, 0.1, 0.2, 0.4725}};
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    const struct state state = with(state_of(rows[i].temperature, rows[i].water, 0.1),
                                    QUANTITY_PRESSURE, rows[i].atmospheres * ATMOSPHERE);
    CHECK_WITHIN(emissivity(state, rows[i].length, 25, tables), rows[i].emissivity,
                 absolute + relative * rows[i].emissivity);
  }
}

static void
emissivities_from_the_tables(void)
{
  char tables[PATH_BYTES];
  if (find_tables(__func__, tables))
    check_emissivities(tables, 6e-5, 0.0);
}

static void
emissivities_from_the_correlation(void)
{
  check_emissivities(NULL, 0.0, 0.01);
}

static void
correlation_follows_the_tables(void)
{
  static const double mixtures[][3] = {
      {0.03, 0, 0}, {0.7, 0, 0}, {0, 0.1, 0}, {0, 0, 0.1}, {0.15, 0.1, 0.03}};
  static const double atmospheres[] = {0.5, 3, 30};
  static const double lengths[] = {0.1, 1, 10};
  char tables[PATH_BYTES];
  if (!find_tables(__func__, tables))
    return;
  struct spectrum fitted, exact;
  for (size_t m = 0; m < COUNT_OF(mixtures); m++)
    for (size_t p = 0; p < COUNT_OF(atmospheres); p++)
      for (int temperature = 450; temperature < 3000; temperature += 700) {
        struct state state = state_of(temperature, mixtures[m][0], mixtures[m][1]);
        state.of[QUANTITY_CO] = mixtures[m][2];
        state.of[QUANTITY_PRESSURE] = atmospheres[p] * ATMOSPHERE;
        uniform_spectrum(state, 0, NULL, &fitted);
        uniform_spectrum(state, 0, tables, &exact);
        for (size_t l = 0; l < COUNT_OF(lengths); l++)
          CHECK_CLOSE(spectrum_absorptivity(&fitted, lengths[l]),
                      spectrum_absorptivity(&exact, lengths[l]), 0.03);
      }
}

/* With absorption C fv/λ, Planck's law gives 1 - ε = (90/π⁴) Σ (n + C fv L T/c2)⁻⁴ over n ≥ 1. */
static void
soot_alone_follows_plancks_law(void)
{
  const double temperature = 1400;
  for (int decade = -12; decade <= -3; decade += 3)
    for (int depth_decade = -3; depth_decade <= 0; depth_decade++) {
      const double soot = pow(10, decade), depth = pow(10, depth_decade);
      const double length = depth * 0.01 * SECOND_RADIATION_CONSTANT / (7 * soot * temperature);
      double expected = 0.0;
      for (int n = 1; n < 200; n++)
        expected += 90 / pow(M_PI, 4) * (pow(n, -4) - pow(n + depth, -4));
      const struct state state = with(state_of(temperature, 0, 0), QUANTITY_SOOT, soot);
      CHECK_CLOSE(emissivity(state, length, 0, NULL), expected, 0.01);
    }
}

/* At a fixed column density of CO2, dilution in nitrogen has no effect. */
static void
a_trace_absorbs_as_its_molecules_do(void)
{
  CHECK_CLOSE(emissivity(state_of(800, 0, 1e-7), 1e6, 0, NULL),
              emissivity(state_of(800, 0, 0.5), 0.2, 0, NULL), 0.01);
}

static const struct gas_reference everything = {
    .mean = {{1100, ATMOSPHERE, 0.1, 0.1, 0.01, [QUANTITY_SOOT] = 1e-8}},
    .min = {{300, 0.01 * ATMOSPHERE}},
    .max = {{3000, 100 * ATMOSPHERE, 0.5, 0.4, 0.1, [QUANTITY_SOOT] = 1e-6}}};
static const enum quantity absorbers[] = {QUANTITY_H2O, QUANTITY_CO2, QUANTITY_CO, QUANTITY_SOOT};

/* States that fill that reference's range, by a Kronecker sequence; some lack absorbers. */
static struct gas_sample
quasi_random_sample(size_t index)
{
  static const double primes[] = {2, 3, 5, 7, 11, 13, 17};
  double u[COUNT_OF(primes)];
  for (size_t i = 0; i < COUNT_OF(primes); i++)
    u[i] = fmod((double)index * sqrt(primes[i]), 1.0);
  struct gas_sample sample = {{{300 + 2700 * u[0], ATMOSPHERE * pow(100, 2 * u[1] - 1)}},
                              300 + 2700 * u[6]};
  for (size_t a = 0; a < COUNT_OF(absorbers); a++)
    sample.state.of[absorbers[a]] =
        u[2 + a] < 0.3 ? 0.0 : everything.max.of[absorbers[a]] * pow(u[2 + a], 12);
  return sample;
}

static void
every_width_gives_the_same_weights(void)
{
  static const size_t counts[] = {1, 8, 23, 100};
  struct spectrum scalar, wide;
  for (size_t c = 0; c < COUNT_OF(counts); c++) {
    struct arena arena = {0};
    struct gas_reference reference = everything;
    reference.gray_gases = counts[c];
    const struct gas gas = prepared_gas(&arena, "rcslw", reference);
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
      spectrum_at(&gas, quasi_random_sample(i), SIMD_NONE, &scalar);
      double sum = 0.0;
      for (size_t j = 0; j < scalar.count; j++) {
        CU_ASSERT(scalar.weight[j] >= 0.0 && isfinite(scalar.absorption[j]));
        CU_ASSERT(scalar.absorption[j] >= (j ? scalar.absorption[j - 1] : 0.0));
        sum += scalar.weight[j];
      }
      CHECK_CLOSE(sum, 1.0, 1e-12);
      for (enum simd simd = SIMD_NONE + 1; simd <= simd_widest(); simd++) {
        spectrum_at(&gas, quasi_random_sample(i), simd, &wide);
        for (size_t j = 0; j < scalar.count; j++) {
          CHECK_WITHIN(wide.weight[j], scalar.weight[j], 1e-10);
          CHECK_CLOSE(wide.absorption[j], scalar.absorption[j], 1e-9);
        }
      }
    }
    arena_release(&arena);
  }
}

static void
batching_changes_nothing(void)
{
  struct arena arena = {0};
  const struct gas gas = prepared_gas(&arena, "rcslw", everything);
  const size_t width = simd_lanes(simd_widest());
  struct gas_sample samples[STATE_BATCH];
  double weights[STATE_BATCH * MAX_LANES], absorption[STATE_BATCH * MAX_LANES];
  struct spectrum alone;
  for (size_t start = 0; start < SAMPLE_COUNT; start += STATE_BATCH)
    for (size_t first = 0; first < gas.prepared.total; first += width) {
      for (size_t i = 0; i < STATE_BATCH; i++)
        samples[i] = quasi_random_sample(start + i);
      gas_evaluate(&(struct gas_pack){&gas, first, simd_widest()}, samples, STATE_BATCH, weights,
                   absorption);
      for (size_t i = 0; i < STATE_BATCH; i++) {
        spectrum_at(&gas, samples[i], simd_widest(), &alone);
        for (size_t lane = 0; lane < width; lane++) {
          CU_ASSERT_EQUAL(weights[i * width + lane], alone.weight[first + lane]);
          CU_ASSERT_EQUAL(absorption[i * width + lane], alone.absorption[first + lane]);
        }
      }
    }
  arena_release(&arena);
}

/* A step of 0.5 % in an absorber makes a small step in emissivity, all the way down to none. */
static void
an_absorber_fades_without_a_jump(void)
{
  struct arena arena = {0};
  const struct gas gas = prepared_gas(&arena, "rcslw", everything);
  struct spectrum spectrum;
  for (size_t a = 0; a < COUNT_OF(absorbers); a++) {
    const enum quantity q = absorbers[a];
    double previous = 0.0;
    for (int step = -4800; step <= 0; step++) {
      const double amount = everything.max.of[q] * pow(1.005, step);
      own_spectrum(&gas, with(state_of(1300, 0, 0), q, amount), &spectrum);
      const double next = spectrum_absorptivity(&spectrum, 1000.0);
      CHECK_WITHIN(next, previous, 1e-3 + 0.02 * previous);
      previous = next;
    }
    CU_ASSERT(previous > 0.05);
  }
  arena_release(&arena);
}

static void
a_vanishing_absorber_leaves_no_mark(void)
{
  const struct state backgrounds[] = {state_of(1300, 0, 0), state_of(1300, 0.01, 0),
                                      state_of(1300, 0, 0.2)};
  CU_ASSERT_EQUAL(emissivity(backgrounds[0], 1e6, 0, NULL), 0.0);
  for (size_t i = 0; i < COUNT_OF(backgrounds); i++)
    for (size_t a = 0; a < COUNT_OF(absorbers); a++) {
      const enum quantity q = absorbers[a];
      const struct state more = with(backgrounds[i], q, backgrounds[i].of[q] + 1e-18);
      CHECK_WITHIN(emissivity(more, 1.0, 0, NULL), emissivity(backgrounds[i], 1.0, 0, NULL), 1e-8);
    }
}

CU_TestInfo rcslw_tests[] = {
    {"gray gases from the tables", gray_gases_from_the_tables},
    {"emissivities from the tables", emissivities_from_the_tables},
    {"emissivities from the correlation", emissivities_from_the_correlation},
    {"the correlation follows the tables", correlation_follows_the_tables},
    {"soot alone follows Planck's law", soot_alone_follows_plancks_law},
    {"a trace absorbs as its molecules do", a_trace_absorbs_as_its_molecules_do},
    {"every width gives the same weights", every_width_gives_the_same_weights},
    {"batching changes nothing", batching_changes_nothing},
    {"an absorber fades without a jump", an_absorber_fades_without_a_jump},
    {"a vanishing absorber leaves no mark", a_vanishing_absorber_leaves_no_mark},
    CU_TEST_INFO_NULL,
};
