#include "io/tables/composition.h"

#include <string.h>

#include "io/tables/pressure.h"
#include "io/tables/species.h"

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
  const struct column_header *header = &column->header;
  return header->basis || !header->is_species ? header->basis : unit_basis(header->unit);
}

/* Mole fractions need no conversion, so they come first unless `fractions` asks for mass. */
static bool
find_species(const struct table_reading *reading, const char *name, enum fractions stated,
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
evident_basis(const struct table_reading *reading, const struct column *column,
              struct wanted_quantity species)
{
  return column->header.basis ? column->header.basis
                              : unit_basis(column_unit(reading, column, species));
}

static bool
settle_basis(const struct table_reading *reading, const struct column *column,
             struct wanted_quantity species, enum fractions *basis)
{
  const struct dataset_request *request = reading->request;
  const enum fractions evident = evident_basis(reading, column, species);
  *basis = evident ? evident : request->fractions;
  if (*basis == FRACTIONS_UNSTATED)
    return reading_fail(reading,
                        "%s, may hold mole or mass fractions; set %s.fractions to mole or mass "
                        "(Fluent and OpenFOAM usually write mass fractions)",
                        column_label(reading, column).text, request->key);
  return !request->fractions || request->fractions == *basis ||
         reading_fail(reading, "%s, holds %s fractions, but %s.fractions is %s",
                      column_label(reading, column).text, basis_names[*basis], request->key,
                      basis_names[request->fractions]);
}

bool
could_be_fraction(const struct table_reading *reading, const struct column *column,
                  struct wanted_quantity species)
{
  const char *unit_name = column_unit(reading, column, species);
  if (*unit_name)
    return unit_suits(table_unit_find(unit_name), DIMENSION_FRACTION);
  const double scale = quantity_scale(reading, species);
  for (size_t row = 0; row < reading->table.row_count; row++)
    if (fabs(scale * column->values[row]) > LARGEST_MASS_SUM)
      return false;
  return !column->fault;
}

bool
is_wanted(const struct dataset_request *request, const char *name)
{
  for (size_t i = 0; i < request->wanted_count; i++)
    if (strcmp(request->wanted[i].name, name) == 0)
      return true;
  return false;
}

/* Sets the species' name to NULL unless this column supplies its fraction to the sum. */
static bool
find_summed_species(const struct table_reading *reading, const struct column *column,
                    enum fractions basis, struct wanted_quantity *species)
{
  const char *name = column->named_as ? column->named_as : column->header.meaning;
  const struct wanted_quantity candidate = {name, DIMENSION_FRACTION};
  *species = (struct wanted_quantity){NULL, DIMENSION_FRACTION};
  if (column->named_as ? !is_species(candidate) : !column->header.is_species)
    return true;
  if (unit_is_of_amount(column_unit(reading, column, candidate)))
    return true;
  const enum fractions evident = evident_basis(reading, column, candidate);
  if ((evident ? evident : reading->request->fractions) != basis)
    return true;
  if (!evident && !column->named_as && !is_wanted(reading->request, name) &&
      !could_be_fraction(reading, column, candidate))
    return true;

  /* A column that `columns` names stands in for others of that species, on its own basis. */
  const struct column *chosen = column_named(reading, name);
  const enum fractions named = chosen ? evident_basis(reading, chosen, candidate) : basis;
  if ((!chosen || (named && named != basis)) &&
      (!column_find(reading, name, basis, name, &chosen) ||
       !column_look_for(reading, name, name, &chosen)))
    return false;
  if (chosen == column)
    *species = candidate;
  return true;
}

/* Adds each species' fraction to `totals`, and to `weighted` Y / M by mass, or X M by mole. */
static bool
sum_species(const struct table_reading *reading, enum fractions basis, double *totals,
            double *weighted)
{
  const struct table *table = &reading->table;
  for (size_t i = 0; i < table->column_count; i++) {
    const struct column *column = &table->columns[i];
    struct wanted_quantity species;
    if (!find_summed_species(reading, column, basis, &species))
      return false;
    if (!species.name)
      continue;
    const double molar_mass = species_molar_mass(species.name);
    if (molar_mass == 0.0)
      return reading_fail(
          reading,
          "%s, has no formula to give its molar mass; name it by one in %s.columns, "
          "as in {C3H8: %zu}, or add ignore: [%zu] to count it as N2",
          column_label(reading, column).text, reading->request->key, i + 1, i + 1);
    const double *fractions = column_in_si(reading, column, species);
    if (!fractions)
      return false;
    for (size_t row = 0; row < table->row_count; row++)
      if (fractions[row] > 0.0) {
        totals[row] += fractions[row];
        weighted[row] +=
            basis == FRACTIONS_MASS ? fractions[row] / molar_mass : fractions[row] * molar_mass;
      }
  }
  return true;
}

void
mixture_use(const struct table_reading *reading, const struct row_mixture *mixture)
{
  for (size_t i = 0; mixture->basis && i < reading->table.column_count; i++) {
    struct wanted_quantity species;
    const struct column *column = &reading->table.columns[i];
    if (find_summed_species(reading, column, mixture->basis, &species) && species.name)
      column_set_role(reading, column, COLUMN_IN_MOLAR_MASS);
  }
}

/* Replaces the sums of sum_species by molar masses. Returns the mean N2 balance, or infinity. */
static double
complete_with_nitrogen(size_t rows, enum fractions basis, const double *totals, double *weighted)
{
  const double nitrogen = species_molar_mass("N2");
  double gaps = 0.0;
  for (size_t row = 0; row < rows; row++) {
    const double gap = real_max(1.0 - totals[row], 0.0);
    const double whole = totals[row] + gap;
    gaps += totals[row] > LARGEST_MASS_SUM ? INFINITY : gap;
    weighted[row] = 1e-3 * (basis == FRACTIONS_MASS ? whole / (weighted[row] + gap / nitrogen)
                                                    : (weighted[row] + gap * nitrogen) / whole);
  }
  return gaps / (double)rows;
}

bool
mixture_find(const struct table_reading *reading, struct row_mixture *mixture)
{
  const struct table *table = &reading->table;
  *mixture = (struct row_mixture){.mean_gap = INFINITY};
  for (enum fractions basis = FRACTIONS_UNSTATED; basis <= FRACTIONS_MASS; basis++) {
    double *totals = arena_alloc(table->arena, table->row_count, sizeof *totals, reading->error);
    double *masses = arena_alloc(table->arena, table->row_count, sizeof *masses, reading->error);
    if (!totals || !masses)
      return false;
    const struct table_reading quiet = reading_quietly(reading);
    if (basis && !sum_species(&quiet, basis, totals, masses))
      continue;
    const double gap = complete_with_nitrogen(table->row_count, basis, totals, masses);
    if (gap < mixture->mean_gap)
      *mixture = (struct row_mixture){masses, basis, gap};
  }
  return true;
}

/* The moles in a gram of each row's mixture, with N2 for the mass that no column accounts for.
 * Gaps count only in the rows where `used` is a number. */
static double *
moles_per_mass(const struct table_reading *reading, const double *used)
{
  const struct table *table = &reading->table;
  double *masses = arena_alloc(table->arena, table->row_count, sizeof *masses, reading->error);
  double *moles = arena_alloc(table->arena, table->row_count, sizeof *moles, reading->error);
  if (!masses || !moles || !sum_species(reading, FRACTIONS_MASS, masses, moles))
    return NULL;
  mixture_use(reading, &(struct row_mixture){.basis = FRACTIONS_MASS});
  const double nitrogen = species_molar_mass("N2");
  double largest_gap = 0.0;
  for (size_t row = 0; row < table->row_count; row++) {
    if (masses[row] > LARGEST_MASS_SUM) {
      (void)table_fail(table, table->lines[row], reading->error,
                       "the mass fractions add up to %.4g; if they are in %%, say so in %s.units",
                       masses[row], reading->request->key);
      return NULL;
    }
    const double gap = real_max(1.0 - masses[row], 0.0);
    moles[row] += gap / nitrogen;
    if (!isnan(used[row]))
      largest_gap = real_max(largest_gap, gap);
  }
  if (largest_gap > NEGLIGIBLE_MASS_GAP &&
      !add_warning(reading->warnings, reading->error,
                   "%s: the species leave out up to %.3g %% of the mass, which counts as N2",
                   table->path, 100.0 * largest_gap))
    return NULL;
  return moles;
}

bool
has_radiating_species(const struct table_reading *reading)
{
  const struct dataset_request *request = reading->request;
  bool any = request->keys_give_species;
  for (size_t i = 0; i < request->wanted_count; i++)
    any |= is_species(request->wanted[i]) && reading->dataset->values[i];
  return any;
}

/* A molar concentration c has the partial pressure c R T. */
static bool
read_partial_pressure(struct table_reading *reading, const struct column *column, size_t index)
{
  const struct wanted_quantity species = reading->request->wanted[index];
  const bool molar = concentration_unit_factor(column_unit(reading, column, species)) > 0.0;
  const double *temperatures = molar ? file_temperatures(reading) : NULL;
  if (molar && !temperatures)
    return reading_fail(reading,
                        "%s, is a concentration, which needs the temperature in the same file; add "
                        "that, or give mole fractions",
                        column_label(reading, column).text);
  double *values = molar ? column_as_concentration(reading, column, species.name)
                         : column_in_si(reading, column,
                                        (struct wanted_quantity){species.name, DIMENSION_PRESSURE});
  for (size_t row = 0; values && molar && row < reading->table.row_count; row++)
    values[row] *= GAS_CONSTANT * temperatures[row];
  reading->dataset->values[index] = values;
  reading->partial[index] = true;
  return values && column_use(reading, column, species, ", converted to mole fractions");
}

bool
composition_divide_by_pressure(const struct table_reading *reading)
{
  const struct dataset_request *request = reading->request;
  const double *pressures = values_read(reading, "pressure");
  for (size_t i = 0; i < request->wanted_count; i++) {
    double *values = reading->dataset->values[i];
    for (size_t row = 0; reading->partial[i] && row < reading->table.row_count; row++) {
      const double total = pressures ? pressures[row] : request->pressure;
      if (!pressures && !(total > 0.0))
        return reading_fail(reading,
                            "%s is no fraction, so it needs the pressure; give that as a column of "
                            "the same medium.file, or set medium.pressure to a number",
                            request->wanted[i].name);
      if (values[row] > (1.0 + SPECIES_NOISE) * total)
        return table_fail(&reading->table, reading->table.lines[row], reading->error,
                          "%s has a partial pressure of %.4g Pa, but the gas is at %.4g Pa; set "
                          "medium.pressure",
                          request->wanted[i].name, values[row], total);
      values[row] /= total;
    }
  }
  return true;
}

bool
composition_read(struct table_reading *reading)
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
    if (unit_is_of_amount(column_unit(reading, column, species))) {
      if (!read_partial_pressure(reading, column, i))
        return false;
      continue;
    }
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
    for (size_t row = 0; row < reading->table.row_count; row++)
      fractions[row] /= molar_mass * moles[row];
  }
  return true;
}
