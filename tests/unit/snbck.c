/* The narrow-band model, against theory and spot values from an independent calculation. */
#include "base/gauss.h"
#include "check.h"
#include "gas_fixture.h"
#include "io/tables/em2c.h"
#include "spectral/blackbody.h"
#include "spectral/gas/narrow_band/malkmus.h"
#include "spectral/gas/narrow_band/snb_tables.h"

static const struct gas_data_readers readers = {.em2c = em2c_read};

static const bool every_species[SNB_ABSORBERS] = {true, true, true, true};

static struct state
sooty_state(double temperature, double water, double carbon_dioxide, double soot)
{
  struct state state = state_of(temperature, water, carbon_dioxide);
  state.of[QUANTITY_SOOT] = soot;
  return state;
}

static struct gas
gas_for(struct arena *arena, struct state state, const char *data)
{
  return prepared_gas(arena, "snbck",
                      (struct gas_reference){.mean = state, .data = data, .readers = &readers});
}

static void
own_spectrum(const struct gas *gas, struct state state, struct spectrum *spectrum)
{
  spectrum_at(gas, (struct gas_sample){state, state.of[QUANTITY_TEMPERATURE]}, simd_widest(),
              spectrum);
}

static double
emissivity(const struct gas *gas, struct state state, double length)
{
  struct spectrum spectrum;
  own_spectrum(gas, state, &spectrum);
  return spectrum_absorptivity(&spectrum, length);
}

static struct band
band_of(const struct gas *gas, size_t index)
{
  return gas->model->band_of(gas->prepared.content, index);
}

static const struct snb_node *
node_at(const struct snb_tables *tables, double centre, double temperature)
{
  return snb_band_nodes(tables, (size_t)(centre / SNB_BAND_WIDTH)) +
         (size_t)((temperature - tables->temperatures.min) / tables->temperatures.step);
}

static double
ratio_at(const struct malkmus_rule *rule, size_t point, double overlap)
{
  double t = 0.0;
  const double *row = rule->ratios + malkmus_row(overlap, &t) * rule->stride + point;
  return (1.0 - t) * row[0] + t * row[rule->stride];
}

/* y at any g, by a straight line between two points of the rule. */
static double
ratio_at_share(const struct malkmus_rule *rule, double share, double overlap)
{
  size_t above = 1;
  while (gauss_point(rule->points + above, 2 * rule->points).x < share)
    above++;
  const double low = gauss_point(rule->points + above - 1, 2 * rule->points).x;
  const double high = gauss_point(rule->points + above, 2 * rule->points).x;
  const double t = (share - low) / (high - low);
  return (1.0 - t) * ratio_at(rule, above - 1, overlap) + t * ratio_at(rule, above, overlap);
}

static void
finest_rule_gives_malkmus_transmissivity(void)
{
  struct arena arena = {0};
  molrad_error error;
  struct malkmus_rule rule;
  CU_ASSERT_FATAL(malkmus_rule_create(&arena, 1000, MALKMUS_HALF_GAUSS, &rule, &error));
  CHECK_CLOSE(ratio_at_share(&rule, 0.5, 1.0), 0.67584, 1e-4);
  CHECK_CLOSE(ratio_at_share(&rule, 0.9, 0.1), 2.1142, 2e-4);
  for (int decade = -3; decade <= 8; decade++)
    for (int depth_decade = -2; depth_decade <= 2; depth_decade++) {
      const double overlap = 1.37 * pow(10.0, decade);
      const double depth = pow(10.0, depth_decade);
      double absorbed = 0.0;
      for (size_t i = 0; i < rule.points; i++)
        absorbed -= rule.weights[i] * expm1(-depth * ratio_at(&rule, i, overlap));
      CHECK_CLOSE(absorbed, -expm1(-2.0 * depth / (1.0 + sqrt(1.0 + 2.0 * depth / overlap))), 3e-4);
    }
  arena_release(&arena);
}

static void
tables_are_read_as_stored(void)
{
  static const double centres[] = {3700, 2300, 2150};
  static const struct {
    const char *name;
    double hottest, at_1100[COUNT_OF(centres)][2];
  } editions[] = {
      {"snb_em2c_1997", 2900, {{0.0996838, 2.40029}, {4.88481, 37.3991}, {0.139459, 1.0526}}},
      {"snb_em2c_2012", 5000, {{0.102361, 2.40629}, {5.03191, 33.4096}, {0.138656, 1.30158}}}};
  struct arena arena = {0};
  molrad_error error;
  for (size_t e = 0; e < COUNT_OF(editions); e++) {
    const char *folder = tables_folder(&arena, editions[e].name);
    struct snb_tables tables;
    if (!folder)
      continue;
    CU_ASSERT_FATAL(snb_tables_create(&arena, folder, &readers, every_species, &tables, &error));
    for (size_t s = 0; s < COUNT_OF(centres); s++) {
      const struct snb_node *node = node_at(&tables, centres[s], 1100);
      CHECK_CLOSE(node->absorption[s], editions[e].at_1100[s][0], 1e-5);
      CHECK_CLOSE(node->line_density[s], editions[e].at_1100[s][1], 1e-5);
    }
    const struct gas gas = gas_for(&arena, state_of(1000, 0, 0), folder);
    CU_ASSERT_EQUAL(gas.prepared.range.max_temperature, editions[e].hottest);
  }
  arena_release(&arena);
}

static void
mixture_spot_values(void)
{
  static const double absorption[] = {1.258, 2.215, 3.405, 5.242, 8.986};
  static const double weights[] = {0.295524, 0.269267, 0.219086, 0.149451, 0.066671};
  struct arena arena = {0};
  const char *folder = tables_folder(&arena, "snb_em2c_1997");
  if (folder) {
    const struct gas gas = gas_for(&arena, state_of(1100, 0.2, 0.1), folder);
    struct spectrum spectrum;
    own_spectrum(&gas, state_of(1100, 0.2, 0.1), &spectrum);
    size_t first = 0;
    while (band_of(&gas, first).high < 3700)
      first++;
    const double share =
        blackbody_fraction_above(3687.5, 1100) - blackbody_fraction_above(3712.5, 1100);
    for (size_t i = 0; i < COUNT_OF(absorption); i++) {
      CHECK_WITHIN(spectrum.absorption[first + i], absorption[i], 1e-3);
      CHECK_CLOSE(spectrum.weight[first + i], weights[i] * share, 1e-5);
    }
    CHECK_WITHIN(emissivity(&gas, state_of(1000, 0.2, 0.1), 1.0), 0.3225, 1e-4);
    CU_ASSERT_EQUAL(gas.prepared.total, 367 * 5 + 2);
    CU_ASSERT_PTR_NULL(gas.prepared.caveat);
    /* CO2 has 96 bands in four runs. */
    CU_ASSERT_EQUAL(gas_for(&arena, state_of(1000, 0, 0.1), folder).prepared.total, 96 * 5 + 5);
  }
  arena_release(&arena);
}

/* With κ = C fv ν, a path transmits (90/π⁴) Σ (n + C fv L T/c2)^-4 of a blackbody's power. */
static void
soot_alone_matches_theory(void)
{
  struct arena arena = {0};
  const struct gas gas = gas_for(&arena, sooty_state(1000, 0, 0, 1e-6), NULL);
  CU_ASSERT_PTR_NULL(gas.prepared.caveat);
  for (int step = 0; step < 10; step++)
    for (int decade = -3; decade <= 1; decade++) {
      const double temperature = 300.0 + 300.0 * step;
      const double length = pow(10.0, decade);
      const double depth = 7e-6 * length * temperature * 100.0 / SECOND_RADIATION_CONSTANT;
      double expected = 0.0;
      for (int n = 1; n < 1000; n++)
        expected += 90.0 / pow(M_PI, 4) * (pow(n, -4) - pow(n + depth, -4));
      CHECK_CLOSE(emissivity(&gas, sooty_state(temperature, 0, 0, 1e-6), length), expected, 2e-3);
    }
  arena_release(&arena);
}

static void
bands_cover_the_spectrum(void)
{
  const struct state states[] = {state_of(1000, 0, 0), state_of(1000, 0, 0.1),
                                 sooty_state(1000, 0, 0.1, 1e-7), state_of(1000, 0.2, 0.1)};
  /* The fit has 300 bands of CO2 in three runs; with H2O there are 447 in one. */
  const size_t totals[] = {1, 300 * 5 + 4, 300 * 5 + 151 + 19, 447 * 5 + 2};
  struct arena arena = {0};
  struct spectrum spectrum;
  for (size_t i = 0; i < COUNT_OF(states); i++) {
    const struct gas gas = gas_for(&arena, states[i], NULL);
    CU_ASSERT_EQUAL(gas.prepared.total, totals[i]);
    spectrum_at(&gas, (struct gas_sample){states[i], 1777.0}, simd_widest(), &spectrum);
    double reached = 0.0;
    for (size_t j = 0; j < spectrum.count;) {
      const struct band band = band_of(&gas, j);
      CU_ASSERT_FATAL(band.low == reached && band.high > reached);
      double share = 0.0;
      for (; j < spectrum.count && band_of(&gas, j).low == band.low; j++)
        share += spectrum.weight[j];
      const double beyond = isinf(band.high) ? 0.0 : blackbody_fraction_above(band.high, 1777.0);
      CHECK_WITHIN(share, blackbody_fraction_above(band.low, 1777.0) - beyond, 1e-8);
      reached = band.high;
    }
    CU_ASSERT(isinf(reached));
  }
  arena_release(&arena);
}

static void
vanishing_species_leave_no_trace(void)
{
  static const enum quantity absorbers[] = {QUANTITY_H2O, QUANTITY_CO2, QUANTITY_CO, QUANTITY_CH4,
                                            QUANTITY_SOOT};
  struct arena arena = {0};
  struct state full = sooty_state(1400, 0.2, 0.1, 1e-7);
  full.of[QUANTITY_CO] = full.of[QUANTITY_CH4] = 0.05;
  const struct gas gas = gas_for(&arena, full, NULL);
  for (size_t i = 0; i < COUNT_OF(absorbers); i++) {
    struct state without = full;
    struct state trace = full;
    without.of[absorbers[i]] = 0.0;
    trace.of[absorbers[i]] *= 1e-14;
    const struct gas never_had_it = gas_for(&arena, without, NULL);
    const double expected = emissivity(&never_had_it, without, 1.0);
    CU_ASSERT(expected < emissivity(&gas, full, 1.0));
    CHECK_CLOSE(emissivity(&gas, without, 1.0), expected, 1e-12);
    CHECK_CLOSE(emissivity(&gas, trace, 1.0), expected, 1e-6);
  }
  CU_ASSERT_EQUAL(emissivity(&gas, state_of(1400, 0, 0), 1e6), 0.0);
  arena_release(&arena);
}

/* Sample `index` of a series that mixes ordinary values with the extremes of each quantity. */
static struct gas_sample
awkward_sample(size_t index)
{
  static const double fractions[] = {0.0, 1e-310, 1e-9, 0.13, 0.5};
  static const double pressures[] = {1e-300, 1.0, ATMOSPHERE, 3e6, 1e10, 5e4, 2e5};
  struct state state = sooty_state(171.0 * (double)index, fractions[index % 5],
                                   fractions[index / 5 % 5], index % 3 ? 0.0 : 1e-6);
  state.of[index % 4 ? QUANTITY_CH4 : QUANTITY_CO] =
      index % 2 ? 0.0 : 1.0 - state.of[QUANTITY_H2O] - state.of[QUANTITY_CO2];
  state.of[QUANTITY_PRESSURE] = pressures[index % 7];
  return (struct gas_sample){state, 171.0 * (double)(index * 11 % STATE_BATCH)};
}

static void
check_weights(const struct spectrum *spectrum)
{
  double sum = 0.0;
  bool valid = true;
  for (size_t j = 0; j < spectrum->count; j++) {
    sum += spectrum->weight[j];
    valid &= spectrum->weight[j] >= 0.0 && spectrum->absorption[j] >= 0.0 &&
             isfinite(spectrum->absorption[j]);
  }
  CU_ASSERT(valid);
  CHECK_CLOSE(sum, 1.0, 1e-12);
}

/* Compares a sample in a full batch, at any vector width, with that sample alone in one lane. */
static void
check_batch(const struct gas *gas, size_t index, enum simd simd, const struct spectrum *alone)
{
  struct gas_sample samples[STATE_BATCH];
  double weights[STATE_BATCH * MAX_LANES];
  double absorption[STATE_BATCH * MAX_LANES];
  for (size_t i = 0; i < STATE_BATCH; i++)
    samples[i] = awkward_sample(i);
  const size_t width = simd_lanes(simd);
  bool same = true;
  for (size_t j = 0; j < alone->count; j++) {
    if (j % width == 0)
      gas_evaluate(&(struct gas_pack){gas, j, simd}, samples, STATE_BATCH, weights, absorption);
    const size_t at = index * width + j % width;
    same &= fabs(weights[at] - alone->weight[j]) <= 1e-15 &&
            fabs(absorption[at] - alone->absorption[j]) <= 1e-12 * alone->absorption[j] + 1e-290;
  }
  CU_ASSERT(same);
}

static void
any_state_width_and_batch(void)
{
  struct arena arena = {0};
  struct state mean = sooty_state(1000, 0.1, 0.1, 1e-6);
  mean.of[QUANTITY_CO] = mean.of[QUANTITY_CH4] = 0.1;
  const struct gas_reference references[] = {
      {.mean = mean, .gray_gases = 1},
      {.mean = mean, .gray_gases = 9},
      {.mean = state_of(1000, 0, 0.1)},
      {.mean = mean, .data = tables_folder(&arena, "snb_em2c_2012"), .readers = &readers}};
  struct spectrum alone;
  for (size_t r = 0; r < COUNT_OF(references); r++) {
    const struct gas gas = prepared_gas(&arena, "snbck", references[r]);
    for (size_t i = 0; i < STATE_BATCH; i++) {
      spectrum_at(&gas, awkward_sample(i), SIMD_NONE, &alone);
      check_weights(&alone);
      for (enum simd simd = SIMD_NONE; simd <= simd_widest(); simd++)
        check_batch(&gas, i, simd, &alone);
    }
  }
  arena_release(&arena);
}

CU_TestInfo snbck_tests[] = {
    {"the finest rule gives Malkmus's transmissivity", finest_rule_gives_malkmus_transmissivity},
    {"EM2C's tables are read as stored", tables_are_read_as_stored},
    {"spot values of a mixture", mixture_spot_values},
    {"soot alone matches theory", soot_alone_matches_theory},
    {"the bands cover the spectrum", bands_cover_the_spectrum},
    {"vanishing species leave no trace", vanishing_species_leave_no_trace},
    {"any state, vector width and batch", any_state_width_and_batch},
    CU_TEST_INFO_NULL,
};
