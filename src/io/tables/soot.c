/* Soot's volume fraction from a table, which may give it by volume or by mass. */
#include <string.h>

#include "io/tables/composition.h"
#include "io/tables/pressure.h"

enum measure { BY_VOLUME, BY_MASS, BY_CONCENTRATION };

static const struct wanted_quantity soot = {"soot", DIMENSION_FRACTION};

static bool
means(const struct column *column, const char *meaning)
{
  return strcmp(column->header.meaning, meaning) == 0;
}

static bool
refuse_measure(const struct table_reading *reading, const struct column *column)
{
  return reading_fail(
      reading, "%s, may be by mass or by volume; set %s.units to {soot: kg/kg} or {soot: m3/m3}",
      column_label(reading, column).text, reading->request->key);
}

/* A column called only `soot` is a mass fraction if the species are. */
static bool
follow_species(const struct table_reading *reading, const struct column *column,
               enum measure *measure)
{
  bool found[FRACTIONS_MASS + 1] = {0};
  for (size_t i = 0; i < reading->table.column_count; i++) {
    const struct column *other = &reading->table.columns[i];
    if (other->header.is_species && is_listed(radiating_species, other->header.meaning))
      found[column_basis(other)] = true;
  }
  const enum fractions stated = reading->request->fractions;
  *measure = (stated ? stated == FRACTIONS_MASS : found[FRACTIONS_MASS] && !found[FRACTIONS_MOLE])
                 ? BY_MASS
                 : BY_VOLUME;
  return stated || found[FRACTIONS_MOLE] != found[FRACTIONS_MASS] ||
         !(found[FRACTIONS_UNSTATED] || found[FRACTIONS_MASS]) || refuse_measure(reading, column);
}

static bool
find_measure(const struct table_reading *reading, const struct column *column,
             enum measure *measure)
{
  const char *unit = column_unit(reading, column, soot);
  const bool stated = entry_text(reading->request->units, soot.name) != NULL;
  /* FDS gives the volume that soot would fill if it were a gas. */
  if (strstr(unit, "mol"))
    return reading_fail(
        reading,
        "%s, is by mole, which is not the particles' volume; export soot by mass, or "
        "set %s.units to {soot: m3/m3} if it is that volume, or add ignore: [%zu]",
        column_label(reading, column).text, reading->request->key, column_number(reading, column));
  if (means(column, "solid carbon") && !*unit)
    return refuse_measure(reading, column);
  if (density_unit_factor(unit) > 0.0 || (means(column, "soot concentration") && !stated))
    *measure = BY_CONCENTRATION;
  else if (unit_basis(unit) == FRACTIONS_MASS ||
           (means(column, "soot by mass") && !unit_is_listed("m3/m3", unit)))
    *measure = BY_MASS;
  else if (means(column, "bare soot") && !unit_basis(unit))
    return follow_species(reading, column, measure);
  else
    *measure = BY_VOLUME;
  return true;
}

/* Turns mass fractions into kg/m³. */
static bool
multiply_by_density(const struct table_reading *reading, double *values)
{
  const struct column *column = NULL;
  const double *densities = NULL;
  struct row_mixture mixture = {0};
  if (!density_find(reading, &column, &densities) ||
      (!densities && !mixture_find(reading, &mixture)))
    return false;
  for (size_t row = 0; row < reading->table.row_count; row++)
    values[row] *= densities ? densities[row]
                             : ATMOSPHERE * mixture.molar_mass[row] /
                                   (GAS_CONSTANT * SOOT_REFERENCE_TEMPERATURE);
  reading->dataset->soot_follows_density = !densities;
  mixture_use(reading, &mixture);
  return !densities ||
         column_use(reading, column, (struct wanted_quantity){"density", DIMENSION_NONE},
                    ", for soot");
}

bool
soot_read(const struct table_reading *reading, size_t index)
{
  static const char *const meanings[] = {"soot", "soot concentration", "soot by mass", "bare soot"};
  static const char *const remarks[] = {[BY_VOLUME] = "",
                                        [BY_MASS] = ", converted from mass fractions",
                                        [BY_CONCENTRATION] = ", converted from mass per volume"};
  const struct column *column = column_named(reading, soot.name);
  for (size_t i = 0; !column && i < COUNT_OF(meanings); i++)
    if (!column_find(reading, meanings[i], FRACTIONS_UNSTATED, soot.name, &column))
      return false;
  enum measure measure = BY_VOLUME;
  if (!column)
    return true;
  if (!find_measure(reading, column, &measure))
    return false;
  double *values = measure == BY_CONCENTRATION ? column_as_density(reading, column, soot.name)
                                               : column_in_si(reading, column, soot);
  if (!values || !column_use(reading, column, soot, remarks[measure]) ||
      (measure == BY_MASS && !multiply_by_density(reading, values)))
    return false;
  for (size_t row = 0; measure != BY_VOLUME && row < reading->table.row_count; row++)
    values[row] /= reading->request->soot_density;
  reading->dataset->values[index] = values;
  return true;
}
