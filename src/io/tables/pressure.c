#include "io/tables/pressure.h"

#include <stdlib.h>
#include <string.h>

#include "io/tables/composition.h"
#include "io/tables/noted_pressure.h"

#define COMPLETE_GAP 0.01     /* of the composition: with less missing, the molar mass is known */
#define MOLAR_MASS_DOUBT 0.05 /* relative, where N2 stands in for the missing species */
#define SAME_PRESSURE 0.02    /* relative: 1 bar and 1 atm are the same */
#define ROUNDING 1e-3         /* relative, of a density that was saved with four digits */

/* Bounds in atm for telling absolute from gauge pressure. A gauge pressure is unlikely to stay near
 * 1 atm throughout, and from HIGH on the two differ little. */
#define MIN_AMBIENT 0.8
#define MAX_AMBIENT 1.1
#define HIGH 9.5
#define LOW 0.05
#define MIN_DERIVED 0.02 /* below it, a density without a unit may be in g/cm³ */

#define CONTRADICTION 0.15 /* relative, between a pressure and the one that the density gives */
#define CGS_RATIO 1e4      /* of those two, where dyn/cm² and g/cm³ are taken for SI */

static const struct wanted_quantity pressure = {"pressure", DIMENSION_PRESSURE};
static const struct wanted_quantity gas_density = {"density", DIMENSION_NONE};

/* p = ρ R T / M */
struct derived_pressure {
  const struct column *density; /* NULL if there is nothing to derive it from */
  struct row_mixture mixture;
  double *values;
  double median;
  bool uniform; /* between the quartiles */
};

const double *
file_temperatures(const struct table_reading *reading)
{
  const double *values = values_read(reading, "temperature");
  const struct table_reading quiet = reading_quietly(reading);
  const struct column *column = NULL;
  if (values || !column_find(&quiet, "temperature", FRACTIONS_UNSTATED, "temperature", &column) ||
      !column)
    return values;
  return column_in_si(&quiet, column,
                      (struct wanted_quantity){"temperature", DIMENSION_TEMPERATURE});
}

bool
density_find(const struct table_reading *reading, const struct column **column,
             const double **values)
{
  const size_t rows = reading->table.row_count;
  *values = NULL;
  *column = column_named(reading, "density");
  if (*column)
    return (*values = column_as_density(reading, *column, "density")) != NULL;
  if (!column_find(reading, "density", FRACTIONS_UNSTATED, "density", column))
    return false;
  /* D [mm] is a diameter. */
  if (*column && !table_unit_find((*column)->header.unit) &&
      !(*values = column_as_density(reading, *column, "density")))
    return false;
  const double *temperatures = *values ? file_temperatures(reading) : NULL;
  const struct extrema density = range_of(*values, *values ? rows : 0);
  const struct extrema temperature = range_of(temperatures, temperatures ? rows : 0);
  /* An incompressible solver holds it constant, whatever the temperature. */
  if (!(density.max > 0.0) || (temperatures && density.min == density.max &&
                               temperature.max > (1.0 + MOLAR_MASS_DOUBT) * temperature.min)) {
    *column = NULL;
    *values = NULL;
  }
  return true;
}

static bool
is_near(double value, double reference, double tolerance)
{
  return fabs(value - reference) <= tolerance * reference;
}

static bool
derive(const struct table_reading *reading, struct derived_pressure *derived)
{
  const struct table *table = &reading->table;
  *derived = (struct derived_pressure){0};
  const struct column *column = NULL;
  const double *densities = NULL;
  const double *temperatures = file_temperatures(reading);
  if (temperatures && !density_find(reading, &column, &densities))
    return false;
  if (!densities)
    return true;
  double *sorted = arena_alloc(table->arena, table->row_count, sizeof *sorted, reading->error);
  derived->values = arena_alloc(table->arena, table->row_count, sizeof(double), reading->error);
  if (!sorted || !derived->values || !mixture_find(reading, &derived->mixture))
    return false;
  size_t count = 0;
  for (size_t row = 0; row < table->row_count; row++) {
    const double value =
        densities[row] * GAS_CONSTANT * temperatures[row] / derived->mixture.molar_mass[row];
    derived->values[row] = value > 0.0 ? value : NAN;
    if (value > 0.0)
      sorted[count++] = value;
  }
  if (!count)
    return true;
  qsort(sorted, count, sizeof *sorted, compare_numbers);
  derived->density = column;
  derived->median = sorted[count / 2];
  derived->uniform = is_near(sorted[count / 4], derived->median, MOLAR_MASS_DOUBT) &&
                     is_near(sorted[3 * count / 4], derived->median, MOLAR_MASS_DOUBT);
  return true;
}

static bool
is_complete(const struct derived_pressure *derived)
{
  return derived->density && derived->mixture.mean_gap < COMPLETE_GAP;
}

static bool
is_one_atmosphere(const struct derived_pressure *derived)
{
  return is_complete(derived) ? derived->uniform && is_near(derived->median, ATMOSPHERE, ROUNDING)
                              : is_near(derived->median, ATMOSPHERE, MOLAR_MASS_DOUBT);
}

bool
density_departs(const struct table_reading *reading)
{
  const struct table_reading quiet = reading_quietly(reading);
  struct derived_pressure derived;
  return derive(&quiet, &derived) && derived.density &&
         !is_near(derived.median, ATMOSPHERE,
                  is_complete(&derived) ? SAME_PRESSURE : 2.0 * MOLAR_MASS_DOUBT);
}

/* Density and temperature that were interpolated or averaged apart give false peaks of pressure in
 * a flame, so a pressure that is mostly uniform is taken as its median. */
static bool
take_derived(const struct table_reading *reading, size_t index,
             const struct derived_pressure *derived)
{
  const struct table *table = &reading->table;
  const bool atmospheric = is_one_atmosphere(derived);
  const bool complete = is_complete(derived);
  if (!atmospheric && !complete && !(derived->uniform && derived->mixture.basis))
    return true;
  if (derived->median < MIN_DERIVED * ATMOSPHERE && !derived->density->named_as &&
      !*column_unit(reading, derived->density, gas_density))
    return true;
  const struct extrema range = range_of(derived->values, table->row_count);
  const double level = atmospheric ? ATMOSPHERE : derived->median;
  const bool uniform = atmospheric || derived->uniform;
  for (size_t row = 0; uniform && row < table->row_count; row++)
    derived->values[row] = level;
  reading->dataset->values[index] = derived->values;
  mixture_use(reading, &derived->mixture);
  const bool doubtful = complete ? uniform && !(is_near(range.min, level, 2.0 * MOLAR_MASS_DOUBT) &&
                                                is_near(range.max, level, 2.0 * MOLAR_MASS_DOUBT))
                                 : !atmospheric;
  if (!column_use(reading, derived->density, gas_density, ", by the ideal gas law"))
    return false;
  reading->dataset->uses[reading->dataset->use_count - 1].quantity = pressure.name;
  return !doubtful ||
         add_warning(reading->warnings, reading->error,
                     "%s: the density gives pressures from %.4g to %.4g Pa%s, and their median of "
                     "%.4g Pa is used; set medium.pressure if you know it",
                     table->path, range.min, range.max,
                     complete ? "" : " with N2 for the missing species", level);
}

static bool
is_gauge(const struct table_reading *reading, const struct column *column)
{
  return strcmp(column->header.meaning, "gauge pressure") == 0 ||
         unit_is_listed(gauge_pressure_units, column_unit(reading, column, pressure));
}

/* In Pa, as the file has it; NaN if the unit is not one of pressure. */
static struct extrema
pressure_range(const struct table_reading *reading, const struct column *column)
{
  const char *name = column_unit(reading, column, pressure);
  const struct unit *unit = table_unit_find(name);
  const double to_pascals = !*name                                 ? 1.0
                            : unit_suits(unit, DIMENSION_PRESSURE) ? unit->factor
                                                                   : NAN;
  const double factor = quantity_scale(reading, pressure) * to_pascals;
  const struct extrema range = range_of(column->values, reading->table.row_count);
  return (struct extrema){factor * range.min, factor * range.max};
}

bool
is_about_one_atmosphere(double value)
{
  return is_near(value, ATMOSPHERE, SAME_PRESSURE);
}

/* A solver's gauge pressure counts from any operating pressure, unless the file shows which. */
static bool
counts_from_atmosphere(const struct table_reading *reading, const struct column *column)
{
  const struct table *table = &reading->table;
  bool evident = unit_is_listed(gauge_pressure_units, column->header.unit);
  if (strcmp(column->title, "PRESSURE") == 0 && strcmp(column->header.unit, "Pa") == 0)
    for (size_t i = 0; i < table->column_count; i++)
      evident |= is_listed_exactly(fds_titles, table->columns[i].title) ||
                 strstr(table->columns[i].title, " FRACTION");
  for (size_t i = 0; i < table->remark_count; i++)
    evident |= is_about_one_atmosphere(noted_pressure(table->remarks[i]));
  return evident;
}

bool
pressure_is_atmospheric(const struct table_reading *reading, const struct column *column)
{
  const struct extrema range = pressure_range(reading, column);
  if (is_about_one_atmosphere(range.min + ATMOSPHERE) &&
      is_about_one_atmosphere(range.max + ATMOSPHERE))
    return !unit_is_listed(absolute_pressure_units, column->header.unit) &&
           counts_from_atmosphere(reading, column);
  return !is_gauge(reading, column) && is_about_one_atmosphere(range.min) &&
         is_about_one_atmosphere(range.max);
}

static bool
is_clearly_absolute(const struct table_reading *reading, const struct column *column)
{
  const char *unit = column_unit(reading, column, pressure);
  const struct extrema range = pressure_range(reading, column);
  /* OpenFOAM's compressible solvers and Cantera write it so; a kinematic p is near 0. */
  const bool is_symbol = !*unit && is_listed("p pMean", column->title);
  return (range.min > 0.0 && unit_is_listed(absolute_pressure_units, unit)) ||
         range.min >= (is_symbol ? LOW : HIGH) * ATMOSPHERE ||
         (range.min >= MIN_AMBIENT * ATMOSPHERE && range.max <= MAX_AMBIENT * ATMOSPHERE);
}

static bool
take_column(const struct table_reading *reading, size_t index, const struct column *column,
            const char *remark)
{
  if (is_gauge(reading, column) && !entry_text(reading->request->offsets, pressure.name))
    return reading_fail(
        reading, "%s, is a gauge pressure; give its zero in %s.offset, as in {pressure: 1 atm}",
        column_label(reading, column).text, reading->request->key);
  return column_take(reading, index, column, remark);
}

/* For medium.pressure's own file, where the only doubt is gauge or absolute. */
static bool
take_own_column(const struct table_reading *reading, size_t index, const struct column *column)
{
  if (is_gauge(reading, column) || is_clearly_absolute(reading, column) ||
      !(pressure_range(reading, column).max < LOW * ATMOSPHERE))
    return take_column(reading, index, column, "");
  return reading_fail(
      reading,
      "%s, is so low that it may be a gauge pressure; give its zero in %s.offset, as "
      "in {pressure: 1 atm}, or {pressure: 0} if it is absolute",
      column_label(reading, column).text, reading->request->key);
}

static bool
is_absolute(const struct table_reading *reading, const struct column *column,
            const struct derived_pressure *derived)
{
  if (is_gauge(reading, column))
    return false;
  const struct extrema range = pressure_range(reading, column);
  const double middle = 0.5 * (range.min + range.max);
  if (is_complete(derived) && derived->median > middle + 0.5 * ATMOSPHERE &&
      is_near(middle + ATMOSPHERE, derived->median, SAME_PRESSURE))
    return false;
  return is_clearly_absolute(reading, column) ||
         (derived->density && range.min > 0.0 &&
          is_near(middle, derived->median, MOLAR_MASS_DOUBT));
}

static bool
check_against_density(const struct table_reading *reading, const struct column *column,
                      const struct derived_pressure *derived)
{
  if (!derived->density)
    return true;
  const struct extrema range = pressure_range(reading, column);
  const bool is_cgs = is_near(range.max / derived->median, CGS_RATIO, 0.7);
  /* The missing species leave the molar mass in doubt. */
  const double margin = is_complete(derived) ? 1.0 + CONTRADICTION : 3.0;
  if (!is_cgs && (range.min < HIGH * ATMOSPHERE ||
                  (derived->median * margin > range.min && derived->median < range.max * margin)))
    return true;
  const char *key = reading->request->key;
  (void)reading_fail(reading, "%s, reaches %.4g Pa, but the density gives %.4g Pa; ",
                     column_label(reading, column).text, range.max, derived->median);
  if (is_cgs)
    error_append(reading->error,
                 "if the file is in CGS units, set %s.units to {pressure: dyn/cm2, density: g/cm3, "
                 "%s: cm}, with every coordinate; or ",
                 key, reading->request->coordinates[0]);
  return fail_append(reading->error,
                     "set medium.pressure; or to trust the pressure, set %s.ignore to [%zu]", key,
                     column_number(reading, derived->density));
}

bool
pressure_read(const struct table_reading *reading, size_t index)
{
  const struct dataset_request *request = reading->request;
  const struct column *column = column_named(reading, pressure.name);
  if (!column_look_for(reading, "pressure", pressure.name, &column))
    return false;
  if (column)
    return take_column(reading, index, column, "");
  const bool has_zero = entry_text(request->offsets, pressure.name) != NULL;
  if (request->optional && !has_zero && !has_radiating_species(reading))
    return true;
  if (!column_look_for(reading, "bare pressure", pressure.name, &column) ||
      !column_look_for(reading, "gauge pressure", pressure.name, &column))
    return false;
  if (has_zero)
    return !column || take_column(reading, index, column, "");
  if (column && !request->optional)
    return take_own_column(reading, index, column);
  /* A density that cannot be read is no fault where the pressure is clear without it. */
  const struct table_reading quiet = reading_quietly(reading);
  struct derived_pressure derived;
  const bool clear = column && is_clearly_absolute(reading, column);
  if (!derive(clear ? &quiet : reading, &derived) && !clear)
    return false;
  if (column && is_absolute(reading, column, &derived))
    return check_against_density(reading, column, &derived) &&
           take_column(reading, index, column, ", as absolute");
  return !derived.density || take_derived(reading, index, &derived);
}
