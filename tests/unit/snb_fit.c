/* The built-in narrow bands, against the tables that they were fitted to, which are read here
 * without the product's reader, and against published values. */
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/text_file.h"
#include "check.h"
#include "gas_fixture.h"
#include "spectral/blackbody.h"
#include "spectral/gas/narrow_band/snb_tables.h"

enum { EM2C_TEMPERATURES = 48, EM2C_COLUMNS = 1 + EM2C_TEMPERATURES, G_POINTS = 8 };

/* One species in nitrogen, and a blackbody behind it. */
struct path {
  size_t species;
  double temperature, source; /* K */
  double pressure, fraction;  /* atm, and by mole */
  double amount;              /* atm cm of the species */
};

struct numbers {
  const double *values;
  size_t count;
};

struct errors {
  double sum, worst;
  size_t count;
};

static struct snb_tables
built_in(struct arena *arena)
{
  static const bool wanted[SNB_ABSORBERS] = {true, true, true, true};
  molrad_error error;
  struct snb_tables tables = {0};
  CU_ASSERT_FATAL(snb_tables_create(arena, NULL, NULL, wanted, &tables, &error));
  return tables;
}

static struct numbers
numbers_in(struct arena *arena, const char *folder, const char *name, bool has_header)
{
  molrad_error error;
  const char *path = arena_format(arena, &error, "%s/%s", folder, name);
  const char *text = text_file_read(arena, path, (size_t)1 << 24U, &error);
  double *values = text ? arena_alloc(arena, strlen(text), sizeof *values, &error) : NULL;
  CU_ASSERT_FATAL(values != NULL);
  if (!values)
    return (struct numbers){0};
  size_t count = 0;
  for (text += has_header ? strcspn(text, "\n") : 0; *(text += strspn(text, ", \n"));) {
    char *end = NULL;
    values[count++] = strtod(text, &end);
    CU_ASSERT_FATAL(end != text);
    text = end;
  }
  return (struct numbers){values, count};
}

static void
note_error(struct errors *errors, double found, double expected)
{
  const double error = fabs(found / expected - 1.0);
  *errors = (struct errors){errors->sum + error, fmax(errors->worst, error), errors->count + 1};
}

static void
check_errors(const struct errors *errors, double mean, double worst)
{
  CHECK_WITHIN(errors->sum / (double)errors->count, 0.0, mean);
  CHECK_WITHIN(errors->worst, 0.0, worst);
}

static double
planck_weight_between(double low, double high, double temperature)
{
  return blackbody_fraction_above(low, temperature) - blackbody_fraction_above(high, temperature);
}

/* By Planck's law at the centre. */
static double
band_planck_weight(double centre, double temperature)
{
  const double x = SECOND_RADIATION_CONSTANT * centre / temperature;
  return 15.0 / pow(M_PI, 4) * x * x * x * x / expm1(x) * 25.0 / centre;
}

static double
malkmus_depth(double weak_depth, double overlap)
{
  return overlap > 0.0 ? 2.0 * weak_depth / (1.0 + sqrt(1.0 + 2.0 * weak_depth / overlap)) : 0.0;
}

/* The temperature must be one of the tables'. */
static const struct snb_node *
node_at(const struct snb_tables *tables, size_t band, double temperature)
{
  return snb_band_nodes(tables, band) +
         lround((temperature - tables->temperatures.min) / tables->temperatures.step);
}

static double
fitted_absorptivity(const struct snb_tables *tables, struct path path)
{
  const size_t s = path.species;
  const struct snb_widths widths = tables->widths_at(path.temperature);
  const double width = path.pressure * (path.fraction * widths.of[s][s] +
                                        (1.0 - path.fraction) * widths.of[SNB_REST][s]);
  double sum = 0.0;
  for (size_t band = 1; band < tables->band_count; band++) {
    const struct snb_node *node = node_at(tables, band, path.temperature);
    sum -= band_planck_weight(25.0 * (double)band, path.source) *
           expm1(-malkmus_depth(node->absorption[s] * path.amount,
                                2.0 * width * node->line_density[s]));
  }
  return sum;
}

/* In 1/(m atm). */
static double
fitted_planck_mean(const struct snb_tables *tables, size_t species, double temperature)
{
  const struct path thin = {species, temperature, temperature, 1.0, 0.0, 1e-10};
  return 100.0 * fitted_absorptivity(tables, thin) / thin.amount;
}

/* With the half-widths of Soufiani and Taine (1997). */
static double
em2c_absorptivity(struct numbers table, struct path path)
{
  const double t = 296.0 / path.temperature;
  const double widths[] = {0.462 * t * path.fraction + 0.079 * sqrt(t),
                           pow(t, 0.7) * (0.058 + 0.012 * path.fraction), 0.06 * pow(t, 0.7)};
  const size_t column = (size_t)(path.temperature / 100.0) - 2;
  const size_t half = table.count / 2;
  double sum = 0.0;
  for (const double *row = table.values; row < table.values + half; row += EM2C_COLUMNS)
    sum -= band_planck_weight(row[0], path.source) *
           expm1(-malkmus_depth(row[column] * path.amount,
                                2.0 * path.pressure * widths[path.species] * row[half + column]));
  return sum;
}

static void
compare_paths(const struct snb_tables *tables, struct numbers table, struct path path,
              struct errors *errors)
{
  static const double gases[][2] = {{0.1, 0.0}, {1.0, 0.1}, {1.0, 1.0}, {7.0, 0.2}, {50.0, 0.1}};
  for (size_t i = 0; i < COUNT_OF(gases); i++)
    for (int decade = -2; decade <= 4; decade++) {
      path.pressure = gases[i][0];
      path.fraction = gases[i][1];
      path.amount = pow(10.0, decade);
      note_error(errors, fitted_absorptivity(tables, path), em2c_absorptivity(table, path));
    }
}

static void
follows_the_tables_of_2012(void)
{
  static const char *const names[] = {"SNBH2O", "SNBCO2", "SNBCO"};
  struct arena arena = {0};
  const char *folder = tables_folder(&arena, "snb_em2c_2012");
  const struct snb_tables tables = built_in(&arena);
  for (size_t s = 0; folder && s < COUNT_OF(names); s++) {
    const struct numbers table = numbers_in(&arena, folder, names[s], false);
    struct errors emitted = {0};
    struct errors absorbed_cold = {0};
    for (int t = 300; t <= 5000; t += 100)
      compare_paths(&tables, table, (struct path){.species = s, .temperature = t, .source = t},
                    &emitted);
    for (int t = 1000; t <= 2500; t += 500)
      compare_paths(&tables, table, (struct path){.species = s, .temperature = 300, .source = t},
                    &absorbed_cold);
    check_errors(&emitted, 0.005, 0.035);
    check_errors(&absorbed_cold, 0.006, 0.02);
  }
  arena_release(&arena);
}

/* A row has a band's ends, T, log10 of p in bar, and log10 of cm² per molecule at each g. */
static double
methane_emissivity(struct numbers table, double temperature, double log_pressure, double amount)
{
  static const double weights[G_POINTS] = {0.16523105, 0.30976894, 0.30976894, 0.16523105,
                                           0.00869637, 0.01630363, 0.01630363, 0.00869637};
  const double molecules = amount * 101325e-6 / (1.380649e-23 * temperature); /* in 1 cm² */
  double sum = 0.0;
  for (const double *row = table.values; row < table.values + table.count; row += 4 + G_POINTS)
    for (size_t g = 0; row[2] == temperature && row[3] == log_pressure && g < G_POINTS; g++)
      sum -= planck_weight_between(row[0], row[1], temperature) * weights[g] *
             expm1(-pow(10.0, row[4 + g]) * molecules);
  return sum;
}

static void
methane_follows_its_distributions(void)
{
  static const double temperatures[] = {300, 350, 450, 600, 800, 1000, 1300, 1600, 2000};
  struct arena arena = {0};
  const char *folder = tables_folder(&arena, "ck_hitemp_wogan");
  if (folder) {
    const struct snb_tables tables = built_in(&arena);
    const struct numbers table = numbers_in(&arena, folder, "CH4.csv", true);
    struct errors errors = {0};
    for (const double *t = temperatures; t < temperatures + COUNT_OF(temperatures); t++)
      for (int level = -2; level <= 3; level++)
        for (int decade = -2; decade <= 4; decade++) {
          const struct path path = {SNB_CH4,          *t, *t, pow(10.0, 0.5 * level) / 1.01325, 0.0,
                                    pow(10.0, decade)};
          note_error(&errors, fitted_absorptivity(&tables, path),
                     methane_emissivity(table, *t, 0.5 * level, path.amount));
        }
    check_errors(&errors, 0.02, 0.08);
  }
  arena_release(&arena);
}

/* From the tables of 2012, and for CH4 from HITEMP, by independent calculations. */
static void
spot_values(void)
{
  static const double at_1100[][3] = {
      {3700, 0.102361, 2.40629}, {2300, 5.03191, 33.4096}, {2150, 0.138656, 1.30158}};
  static const double methane_means[][2] = {{600, 4.78}, {1000, 3.22}, {1400, 1.97}, {2000, 0.77}};
  struct arena arena = {0};
  const struct snb_tables tables = built_in(&arena);
  for (size_t s = 0; s < COUNT_OF(at_1100); s++) {
    const struct snb_node *node = node_at(&tables, (size_t)(at_1100[s][0] / 25.0), 1100);
    CHECK_CLOSE(node->absorption[s], at_1100[s][1], 0.03);
    /* In strong lines, the optical depth goes as this. */
    CHECK_CLOSE(sqrt(node->absorption[s] * node->line_density[s]),
                sqrt(at_1100[s][1] * at_1100[s][2]), 0.03);
  }
  for (size_t i = 0; i < COUNT_OF(methane_means); i++)
    CHECK_CLOSE(fitted_planck_mean(&tables, SNB_CH4, methane_means[i][0]), methane_means[i][1],
                0.02);
  arena_release(&arena);
}

/* 1 m of 20 % H2O and 10 % CO2 at 1 atm, with the tables' transmissivities multiplied. */
static void
emissivity_of_a_mixture(void)
{
  static const double fractions[SNB_SPECIES] = {[SNB_H2O] = 0.2, [SNB_CO2] = 0.1, [SNB_REST] = 0.7};
  static const double expected[][2] = {{1000, 0.3147}, {1500, 0.2359}, {2000, 0.1659}};
  struct arena arena = {0};
  const struct snb_tables tables = built_in(&arena);
  for (size_t i = 0; i < COUNT_OF(expected); i++) {
    const struct snb_widths widths = tables.widths_at(expected[i][0]);
    double emissivity = 0.0;
    for (size_t band = 1; band < tables.band_count; band++) {
      const struct snb_node *node = node_at(&tables, band, expected[i][0]);
      double depth = 0.0;
      for (size_t s = 0; s < SNB_ABSORBERS; s++) {
        double width = 0.0;
        for (size_t j = 0; j < SNB_SPECIES; j++)
          width += fractions[j] * widths.of[j][s];
        depth += malkmus_depth(100.0 * fractions[s] * node->absorption[s],
                               2.0 * width * node->line_density[s]);
      }
      emissivity -= band_planck_weight(25.0 * (double)band, expected[i][0]) * expm1(-depth);
    }
    CHECK_CLOSE(emissivity, expected[i][1], 0.01);
  }
  arena_release(&arena);
}

/* ∫ k dν per molecule, in arbitrary units. */
static double
band_strength(const struct snb_tables *tables, size_t species, const double span[2],
              double temperature)
{
  double sum = 0.0;
  for (size_t band = (size_t)(span[0] / 25.0); band <= (size_t)(span[1] / 25.0); band++)
    sum += node_at(tables, band, temperature)->absorption[species];
  return sum * temperature;
}

/* Per molecule, a harmonic oscillator's fundamental band is equally strong at any temperature. The
 * lines in its wings start from high levels, which cooling depopulates. */
static void
continued_beyond_the_data(void)
{
  static const double fundamentals[SNB_ABSORBERS][2] = {
      {1200, 2100}, {2100, 2450}, {1900, 2300}, {2700, 3300}};
  static const double wings[SNB_ABSORBERS][2] = {
      {700, 800}, {750, 800}, {2000, 2025}, {1125, 1175}};
  struct arena arena = {0};
  const struct snb_tables tables = built_in(&arena);
  CU_ASSERT_EQUAL(tables.temperatures.min, 250.0);
  CU_ASSERT_EQUAL(snb_temperature(&tables.temperatures, tables.temperatures.count - 1), 5000.0);
  for (size_t s = 0; s < SNB_ABSORBERS; s++) {
    CHECK_CLOSE(band_strength(&tables, s, fundamentals[s], 250),
                band_strength(&tables, s, fundamentals[s], 300), 0.05);
    CU_ASSERT(band_strength(&tables, s, wings[s], 250) <
              0.7 * band_strength(&tables, s, wings[s], 300));
  }
  CHECK_CLOSE(band_strength(&tables, SNB_CH4, fundamentals[SNB_CH4], 5000),
              band_strength(&tables, SNB_CH4, fundamentals[SNB_CH4], 2200), 0.002);
  arena_release(&arena);
}

CU_TestInfo snb_fit_tests[] = {
    {"the fit follows the tables of 2012", follows_the_tables_of_2012},
    {"methane follows its k-distributions", methane_follows_its_distributions},
    {"spot values", spot_values},
    {"the emissivity of a mixture", emissivity_of_a_mixture},
    {"the fit is continued beyond its data", continued_beyond_the_data},
    CU_TEST_INFO_NULL,
};
