#include "input/composition.h"

#include <string.h>

#include "input/species.h"

#define LARGEST_MASS_SUM 1.1     /* measured mass fractions do not add up exactly */
#define NEGLIGIBLE_MASS_GAP 1e-3 /* what rounding leaves out */

static const char *const basis_names[] = {[FRACTIONS_MOLE] = "mole", [FRACTIONS_MASS] = "mass"};

bool
is_species(struct wanted_quantity quantity)
{
  return quantity.dimension == DIMENSION_FRACTION && species_molar_mass(quantity.name) > 0.0;
}

enum fractions
column_basis(const struct column *column)
{
  const struct heading *heading = &column->heading;
  return heading->basis || !heading->is_species ? heading->basis : unit_basis(heading->unit);
}

/* Mole fractions need no conversion, so they come first unless `fractions` asks for mass. */
static bool
find_species(const struct reading *reading, const char *name, enum fractions stated,
             const struct column **found)
{
  static const enum fractions orders[][3] = {
      [FRACTIONS_UNSTATED] = {FRACTIONS_MOLE, FRACTIONS_MASS, FRACTIONS_UNSTATED},
      [FRACTIONS_MOLE] = {FRACTIONS_MOLE, FRACTIONS_UNSTATED, FRACTIONS_MASS},
      [FRACTIONS_MASS] = {FRACTIONS_MASS, FRACTIONS_UNSTATED, FRACTIONS_MOLE},
  };
  *found = column_named(reading, name);
  for (size_t i = 0; !*found && i < COUNT_OF(orders[0]); i++)
    if (!column_find(reading, name, orders[stated][i], name, found))
      return false;
  return true;
}

static enum fractions
evident_basis(const struct reading *reading, const struct column *column,
              struct wanted_quantity species)
{
  return column->heading.basis ? column->heading.basis
                               : unit_basis(column_unit(reading, column, species));
}

static bool
settle_basis(const struct reading *reading, const struct column *column,
             struct wanted_quantity species, enum fractions *basis)
{
  const struct dataset_request *request = reading->request;
  const enum fractions evident = evident_basis(reading, column, species);
  *basis = evident ? evident : request->fractions;
  if (*basis == FRACTIONS_UNSTATED)
    return sheet_fail(&reading->sheet, 0, reading->error,
                      "%s, may hold mole or mass fractions; set %s.fractions to mole or mass "
                      "(Fluent and OpenFOAM usually write mass fractions)",
                      column_label(reading, column).text, request->key);
  return !request->fractions || request->fractions == *basis ||
         sheet_fail(&reading->sheet, 0, reading->error,
                    "%s, holds %s fractions, but %s.fractions is %s",
                    column_label(reading, column).text, basis_names[*basis], request->key,
                    basis_names[request->fractions]);
}

/* A bare name may only look like a formula, as `No` for the row's number and `h` for enthalpy do.
 */
static bool
could_be_fraction(const struct reading *reading, const struct column *column,
                  struct wanted_quantity species)
{
  const char *unit_name = column_unit(reading, column, species);
  if (*unit_name)
    return unit_suits(table_unit_find(unit_name), DIMENSION_FRACTION);
  for (size_t row = 0; row < reading->sheet.row_count; row++)
    if (fabs(column->values[row]) > LARGEST_MASS_SUM)
      return false;
  return !column->fault;
}

static bool
is_wanted(const struct dataset_request *request, const char *name)
{
  for (size_t i = 0; i < request->wanted_count; i++)
    if (strcmp(request->wanted[i].name, name) == 0)
      return true;
  return false;
}

/* Sets the species' name to NULL unless the column is the one to give its mass fraction. */
static bool
find_mass_species(const struct reading *reading, const struct column *column,
                  struct wanted_quantity *species)
{
  const char *name = column->named_as ? column->named_as : column->heading.meaning;
  const struct wanted_quantity candidate = {name, DIMENSION_FRACTION};
  *species = (struct wanted_quantity){NULL, DIMENSION_FRACTION};
  if (column->named_as ? !is_species(candidate) : !column->heading.is_species)
    return true;
  const enum fractions evident = evident_basis(reading, column, candidate);
  if ((evident ? evident : reading->request->fractions) != FRACTIONS_MASS)
    return true;
  if (!evident && !column->named_as && !is_wanted(reading->request, name) &&
      !could_be_fraction(reading, column, candidate))
    return true;

  /* A column that `columns` names stands in for others of that species, unless it is by mole. */
  const struct column *chosen = column_named(reading, name);
  if (!chosen || evident_basis(reading, chosen, candidate) == FRACTIONS_MOLE) {
    if (!column_find(reading, name, FRACTIONS_MASS, name, &chosen) ||
        (!chosen && !column_find(reading, name, FRACTIONS_UNSTATED, name, &chosen)))
      return false;
  }
  if (chosen == column)
    *species = candidate;
  return true;
}

/* Adds each species' mass fraction Y to `masses`, and Y / M to `moles`. */
static bool
sum_species(const struct reading *reading, double *masses, double *moles)
{
  const struct sheet *sheet = &reading->sheet;
  for (size_t i = 0; i < sheet->column_count; i++) {
    const struct column *column = &sheet->columns[i];
    struct wanted_quantity species;
    if (!find_mass_species(reading, column, &species))
      return false;
    if (!species.name)
      continue;
    const double molar_mass = species_molar_mass(species.name);
    if (molar_mass == 0.0)
      return sheet_fail(sheet, 0, reading->error,
                        "%s, has no formula to give its molar mass; name it by one in %s.columns, "
                        "as in {C3H8: %zu}",
                        column_label(reading, column).text, reading->request->key, i + 1);
    const double *fractions = column_in_si(reading, column, species);
    if (!fractions)
      return false;
    for (size_t row = 0; row < sheet->row_count; row++)
      if (fractions[row] > 0.0) {
        masses[row] += fractions[row];
        moles[row] += fractions[row] / molar_mass;
      }
  }
  return true;
}

/* The moles in a gram of each row's mixture, with N2 for the mass that no column accounts for.
 * Gaps count only in the rows where `used` is a number. */
static double *
moles_per_mass(const struct reading *reading, const double *used)
{
  const struct sheet *sheet = &reading->sheet;
  double *masses = arena_alloc(sheet->arena, sheet->row_count, sizeof *masses, reading->error);
  double *moles = arena_alloc(sheet->arena, sheet->row_count, sizeof *moles, reading->error);
  if (!masses || !moles || !sum_species(reading, masses, moles))
    return NULL;
  const double nitrogen = species_molar_mass("N2");
  double largest_gap = 0.0;
  for (size_t row = 0; row < sheet->row_count; row++) {
    if (masses[row] > LARGEST_MASS_SUM) {
      (void)sheet_fail(sheet, sheet->lines[row], reading->error,
                       "the mass fractions add up to %.4g; if they are in %%, say so in %s.units",
                       masses[row], reading->request->key);
      return NULL;
    }
    const double gap = greater(1.0 - masses[row], 0.0);
    moles[row] += gap / nitrogen;
    if (!isnan(used[row]))
      largest_gap = greater(largest_gap, gap);
  }
  if (largest_gap > NEGLIGIBLE_MASS_GAP &&
      !add_warning(reading->warnings, reading->error,
                   "%s: the species leave out up to %.3g %% of the mass, which counts as N2",
                   sheet->path, 100.0 * largest_gap))
    return NULL;
  return moles;
}

bool
composition_read(const struct reading *reading)
{
  const struct dataset_request *request = reading->request;
  const double *moles = NULL;
  for (size_t i = 0; i < request->wanted_count; i++) {
    const struct wanted_quantity species = request->wanted[i];
    const struct column *column = NULL;
    if (is_species(species) && !find_species(reading, species.name, request->fractions, &column))
      return false;
    if (!column)
      continue;
    enum fractions basis = FRACTIONS_UNSTATED;
    double *fractions = column_in_si(reading, column, species);
    if (!fractions || !settle_basis(reading, column, species, &basis) ||
        !column_use(reading, column, species,
                    basis == FRACTIONS_MASS ? ", converted from mass fractions" : ""))
      return false;
    reading->dataset->values[i] = fractions;
    if (basis == FRACTIONS_MOLE)
      continue;
    if (!moles && !(moles = moles_per_mass(reading, fractions)))
      return false;
    const double molar_mass = species_molar_mass(species.name);
    for (size_t row = 0; row < reading->sheet.row_count; row++)
      fractions[row] /= molar_mass * moles[row];
  }
  return true;
}
