/* The gas models of Çayan (2006), against spot values from an independent calculation. */
#include "check.h"
#include "gas_fixture.h"
#include "spectral/blackbody.h"
#include "spectral/gas/leckner.h"
#include "spectral/gas/slw/denison_webb.h"
#include "spectral/gas/wide_bands.h"

#define SPOT 1e-4

static void
gray_spot_values(void)
{
  static const struct {
    double temperature, water, carbon_dioxide, length, emissivity, absorption;
  } rows[] = {
      {1000, 1, 0, 0.18, 0.264074, 1.70348},     {1000, 0.1, 0, 3.6, 0.268758, 0.0869474},
      {500, 0.1, 0, 3.6, 0.303040, 0.100285},    {950, 0.1, 0, 2.076923, 0.219184, 0.119126},
      {1500, 0, 0.1, 0.9, 0.0947718, 0.110631},  {600, 0, 0.3, 0.36, 0.106964, 0.314244},
      {1250, 0.4, 0.2, 0.18, 0.188187, 1.15825}, {700, 0.2, 0.3, 5.4, 0.486682, 0.123493}};
  struct arena arena = {0};
  struct spectrum spectrum;
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    const struct state state = state_of(rows[i].temperature, rows[i].water, rows[i].carbon_dioxide);
    const struct gas gas = prepared_gas(
        &arena, "gray", (struct gas_reference){.mean = state, .beam_length = rows[i].length});
    spectrum_at(&gas, (struct gas_sample){state, rows[i].temperature}, SIMD_NONE, &spectrum);
    CHECK_CLOSE(leckner_emissivity(&state, rows[i].length), rows[i].emissivity, SPOT);
    CHECK_CLOSE(spectrum.absorption[0], rows[i].absorption, SPOT);
  }
  arena_release(&arena);
}

static void
distribution_spot_values(void)
{
  static const struct {
    enum quantity species;
    double cross_section, gas, source, fraction, share;
  } rows[] = {{QUANTITY_H2O, 0.01, 1000, 1000, 0.1, 0.444157},
              {QUANTITY_H2O, 1, 1000, 1000, 1, 0.912170},
              {QUANTITY_H2O, 0.1, 1500, 500, 0.3, 0.493487},
              {QUANTITY_H2O, 0.1, 500, 1500, 0.3, 0.834676},
              {QUANTITY_CO2, 0.01, 1500, 1500, 0.5, 0.731224},
              {QUANTITY_CO2, 1, 750, 1250, 0.1, 0.942426}};
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    const struct distribution_fit fit = denison_webb_fit(rows[i].species, rows[i].source);
    const struct distribution f = denison_webb_distribution(&fit, rows[i].gas, rows[i].fraction);
    CHECK_CLOSE(0.5 + 0.5 * tanh(distribution_argument(&f, log(rows[i].cross_section))),
                rows[i].share, SPOT);
  }
}

static void
slw_at_local_states(void)
{
  const struct {
    struct state reference, local;
    size_t gas;
    double absorption, weight;
  } rows[] = {{state_of(1000, 0.1, 0), state_of(1000, 0.1, 0), 5, 0.0250304, 0.181978},
              {state_of(1000, 0.1, 0), state_of(1500, 0.1, 0), 5, 0.0294529, 0.165158},
              {state_of(1000, 0.5, 0), state_of(600, 0.2, 0), 7, 0.825437, 0.192268},
              {state_of(1250, 0, 0.3), state_of(750, 0, 0.3), 8, 5.87408, 0.0552601}};
  struct arena arena = {0};
  struct spectrum spectrum;
  for (size_t i = 0; i < COUNT_OF(rows); i++)
    for (enum simd simd = SIMD_NONE; simd <= simd_widest(); simd++) {
      const struct gas gas = prepared_gas(
          &arena, "slw", (struct gas_reference){.mean = rows[i].reference, .gray_gases = 10});
      spectrum_at(&gas, (struct gas_sample){rows[i].local, rows[i].local.of[QUANTITY_TEMPERATURE]},
                  simd, &spectrum);
      CHECK_CLOSE(spectrum.absorption[rows[i].gas], rows[i].absorption, SPOT);
      CHECK_CLOSE(spectrum.weight[rows[i].gas], rows[i].weight, SPOT);
    }
  arena_release(&arena);
}

static void
wide_band_parameters(void)
{
  static const struct {
    size_t band;
    double position, temperature, strength, overlap, width;
  } rows[] = {
      {0, 140, 1000, 5.455, 0.141000, 219.146},    {1, 1600, 1000, 41.2, 0.115159, 178.352},
      {2, 3760, 1000, 25.9448, 0.254583, 189.737}, {5, 667, 1500, 19.0, 1.16280, 49.1869},
      {6, 960, 1500, 0.156313, 0.919478, 51.8980}, {8, 2410, 1500, 110.0, 4.56864, 43.3774}};
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    struct wide_band bands[WIDE_BAND_COUNT];
    const struct state state = state_of(rows[i].temperature, 0.1, 0.1);
    wide_bands_at(&state, bands);
    CU_ASSERT_EQUAL(bands[rows[i].band].position, rows[i].position);
    CHECK_CLOSE(bands[rows[i].band].strength, rows[i].strength, SPOT);
    CHECK_CLOSE(bands[rows[i].band].overlap, rows[i].overlap, SPOT);
    CHECK_CLOSE(bands[rows[i].band].width, rows[i].width, SPOT);
  }
}

static void
band_extent_integrates_to_one(void)
{
  CHECK_CLOSE(wide_band_extent(0.1, 0.01), 0.310129, SPOT);
  CHECK_CLOSE(wide_band_extent(0.1, 0.1), 1.30716, SPOT);
  CHECK_CLOSE(wide_band_extent(0.1, 0.5), 2.60003, SPOT);
  CHECK_CLOSE(wide_band_extent(1, 2), 0.0645562, SPOT);
  static const double overlaps[] = {0.001, 0.02, 0.05, 0.2, 0.21, 1};
  for (size_t i = 0; i < COUNT_OF(overlaps); i++) {
    double integral = 0.0;
    for (int step = -300; step < 150; step++)
      integral += 0.1 * exp(0.1 * step) * wide_band_extent(exp(0.1 * step), overlaps[i]);
    CHECK_CLOSE(integral, 1.0, 1e-6);
  }
}

static void
blackbody_share_matches_plancks_law(void)
{
  CHECK_CLOSE(blackbody_fraction_above(2000, 1000), 0.633726, 1e-6);
  double below = 0.0;
  for (int step = 0; step < 40000; step++) {
    const double x = 1e-4 * (step + 0.5);
    below += 1e-4 * 15.0 / pow(M_PI, 4) * x * x * x / expm1(x);
    if (step % 3000 == 2999)
      CHECK_WITHIN(blackbody_fraction_above(x + 0.5e-4, SECOND_RADIATION_CONSTANT), 1.0 - below,
                   1e-9);
  }
}

static void
emissivity_and_absorptivity(void)
{
  static const struct {
    const char *model;
    double temperature, water, carbon_dioxide, length, clear, emissivity, absorptivity;
  } rows[] = {{"slw", 1000, 1, 0, 0.1, 0.0469593, 0.186616, 0.324522},
              {"slw", 950, 0.1, 0, 1, 0.0678970, 0.142843, 0.233073},
              {"slw", 1500, 0, 0.1, 0.5, 0.384511, 0.0681247, 0.128273},
              {"slw", 1250, 0.4, 0.2, 0.1, 0.0220451, 0.124675, 0.242415},
              {"wbck", 1000, 1, 0, 0.1, 0.0172597, 0.178687, 0.155962},
              {"wbck", 950, 0.1, 0, 1, 0.0708158, 0.129848, 0.0999082},
              {"wbck", 1500, 0, 0.1, 0.5, 0.461993, 0.0681617, 0.128922},
              {"wbck", 1250, 0.4, 0.2, 0.1, 0.0531343, 0.125297, 0.160643}};
  struct arena arena = {0};
  struct spectrum spectrum;
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    const struct state state = state_of(rows[i].temperature, rows[i].water, rows[i].carbon_dioxide);
    const struct gas gas = prepared_gas(&arena, rows[i].model,
                                        (struct gas_reference){.mean = state, .gray_gases = 10});
    spectrum_at(&gas, (struct gas_sample){state, rows[i].temperature}, simd_widest(), &spectrum);
    CHECK_CLOSE(spectrum.weight[0], rows[i].clear, SPOT);
    CHECK_CLOSE(spectrum_absorptivity(&spectrum, rows[i].length), rows[i].emissivity, SPOT);
    spectrum_at(&gas, (struct gas_sample){state, 400.0}, simd_widest(), &spectrum);
    CHECK_CLOSE(spectrum_absorptivity(&spectrum, rows[i].length), rows[i].absorptivity, SPOT);
  }
  arena_release(&arena);
}

static void
weights_are_shares_in_every_model(void)
{
  struct arena arena = {0};
  struct spectrum spectrum;
  for (size_t model = 0; gas_model_name(NULL, model); model++) {
    const struct gas gas =
        prepared_gas(&arena, gas_model_name(NULL, model),
                     (struct gas_reference){.mean = state_of(1200, 0.2, 0.1), .beam_length = 1.0});
    for (int step = 0; step <= 30; step++) {
      const struct gas_sample sample = {
          state_of(3500.0 - 113.0 * step, 0.01 * step, 0.3 - 0.01 * step), 117.0 * step};
      spectrum_at(&gas, sample, simd_widest(), &spectrum);
      double sum = 0.0;
      for (size_t j = 0; j < spectrum.count; j++) {
        CU_ASSERT(spectrum.weight[j] >= 0.0 && spectrum.absorption[j] >= 0.0);
        sum += spectrum.weight[j];
      }
      CHECK_CLOSE(sum, 1.0, 1e-10);
    }
  }
  arena_release(&arena);
}

CU_TestInfo gas_tests[] = {
    {"gray spot values", gray_spot_values},
    {"distribution function spot values", distribution_spot_values},
    {"slw at local states", slw_at_local_states},
    {"wide band parameters", wide_band_parameters},
    {"a band's extent integrates to one", band_extent_integrates_to_one},
    {"the blackbody share matches Planck's law", blackbody_share_matches_plancks_law},
    {"emissivity and absorptivity", emissivity_and_absorptivity},
    {"weights are shares in every model", weights_are_shares_in_every_model},
    CU_TEST_INFO_NULL,
};
