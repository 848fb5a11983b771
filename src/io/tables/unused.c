/* The columns that no quantity was read from. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "io/tables/composition.h"
#include "io/tables/pressure.h"
#include "io/tables/species.h"

#define NEGLIGIBLE 1e-6 /* a fraction of H2O, CO2, CO or CH4 that changes nothing */

/* What a known column would change, and why it may have been left. */
static const struct {
  const char *meaning, *quantity, *doubt;
} known[] = {
    {"pressure", "pressure", "holds a pressure"},
    {"bare pressure", "pressure", "holds a pressure that may be gauge or absolute"},
    {"gauge pressure", "pressure", "holds a gauge pressure"},
    {"density", "pressure", "holds a density that does not fit 1 atm"},
    {"soot", "soot", "holds soot"},
    {"soot by mass", "soot", "holds soot"},
    {"soot concentration", "soot", "holds soot"},
    {"bare soot", "soot", "holds soot"},
    {"solid carbon", "soot", "holds solid carbon, which radiates as soot"},
    {"absorption", "absorption",
     "holds an absorption coefficient, which would be added to that of any species and soot"},
    {"bare kappa", "absorption",
     "may hold an absorption coefficient or a conductivity or the like"},
    {"scattering", "scattering", "holds a scattering coefficient"},
};

/* The largest magnitude, in SI if the unit is known. */
static double
peak_of(const struct table_reading *reading, const struct column *column)
{
  const struct extrema range = range_of(column->values, reading->table.row_count);
  const struct unit *unit = table_unit_find(column->header.unit);
  return real_max(real_max(range.max, -range.min), 0.0) * (unit ? unit->factor : 1.0);
}

static bool
unit_rules_out(const struct column_header *header, enum dimension dimension)
{
  const struct unit *unit = table_unit_find(header->unit);
  /* A partial pressure gives a species as well. */
  return unit && !header->unit_is_suffix && unit->dimension != DIMENSION_NONE &&
         unit->dimension != dimension &&
         !(dimension == DIMENSION_FRACTION && unit->dimension == DIMENSION_PRESSURE);
}

static const char *
hinted_quantity(const struct column *column)
{
  const struct column_header *header = &column->header;
  if (is_listed_exactly(false_species, column->title) ||
      header_has_part(column->title, statistic_parts) ||
      header_has_part(column->title, irrelevant_parts))
    return NULL;
  for (const struct hint *hint = hints; hint->names; hint++)
    if (header_has_part(column->title, hint->names) &&
        !header_has_part(column->title, hint->unless) && !unit_rules_out(header, hint->dimension))
      return hint->quantity;
  /* u_bar is a mean. */
  if (header->unit_is_suffix && strcmp(header->unit, "bar") == 0 &&
      !header_has_part(column->title, "__p"))
    return NULL;
  /* Few other things have the unit of a pressure or of an absorption coefficient. */
  for (const struct hint *hint = hints; hint->names; hint++)
    if (hint->dimension != DIMENSION_FRACTION &&
        unit_suits(table_unit_find(header->unit), hint->dimension))
      return header_has_part(column->title, hint->unless) ? NULL : hint->quantity;
  return NULL;
}

/* The species with gas data that a formula names, as H2O(L) names H2O; else NULL. */
static const char *
radiating_formula(const char *formula)
{
  const struct span plain = {formula, formula + strcspn(formula, "(-*")};
  for (const struct hint *hint = hints; hint->names; hint++)
    if (span_is(plain, hint->quantity) && is_listed(radiating_species, hint->quantity))
      return hint->quantity;
  return NULL;
}

static bool
is_harmless(const struct table_reading *reading, const struct column *column, const char *quantity)
{
  const struct column_header *header = &column->header;
  if (strcmp(header->meaning, "density") == 0)
    return !density_departs(reading);
  if (strcmp(quantity, "pressure") == 0)
    return unit_rules_out(header, DIMENSION_PRESSURE) || pressure_is_atmospheric(reading, column);
  return strcmp(header->meaning, "bare kappa") == 0 && unit_rules_out(header, DIMENSION_PER_LENGTH);
}

static void
find_resemblance(const struct table_reading *reading, const struct column *column,
                 struct unused_column *unused)
{
  const struct column_header *header = &column->header;
  const double peak = peak_of(reading, column);
  if (header->is_species && species_molar_mass(header->meaning) > 0.0) {
    unused->resembles = peak > NEGLIGIBLE ? radiating_formula(header->meaning) : NULL;
    unused->doubt = "holds a species that radiates";
  } else if (header->is_species || !*header->meaning) {
    unused->resembles = peak > 0.0 ? hinted_quantity(column) : NULL;
    unused->doubt = "looks as if it would change the answer";
  }
  for (size_t i = 0; i < COUNT_OF(known); i++)
    if (strcmp(header->meaning, known[i].meaning) == 0 &&
        (peak > 0.0 || strcmp(known[i].quantity, "pressure") == 0)) {
      unused->resembles = known[i].quantity;
      unused->doubt = known[i].doubt;
    }
  unused->use = strcmp(header->meaning, "density") == 0                          ? USE_NEVER
                : strcmp(header->meaning, "solid carbon") == 0 && !*header->unit ? USE_WITH_UNIT
                                                                                 : USE_BY_NAME;
  if (unused->resembles && is_harmless(reading, column, unused->resembles))
    unused->resembles = NULL;
}

bool
species_lacks_data(const char *formula)
{
  return !radiating_formula(formula) && !is_listed(transparent_species, formula) &&
         (is_listed(other_absorbers, formula) ||
          (strpbrk(formula, "0123456789") && species_molar_mass(formula) > 0.0));
}

/* Such as "NH3 (up to 5 % by mole)". */
static void
list_other_absorbers(const struct table_reading *reading, struct text *text)
{
  static const char *const bases[] = {
      [FRACTIONS_UNSTATED] = "", [FRACTIONS_MOLE] = " by mole", [FRACTIONS_MASS] = " by mass"};
  for (size_t i = 0; i < reading->table.column_count; i++) {
    const struct column *column = &reading->table.columns[i];
    const struct wanted_quantity species = {
        column->named_as ? column->named_as : column->header.meaning, DIMENSION_FRACTION};
    if (!(column->named_as || column->header.is_species) || !species_lacks_data(species.name) ||
        !could_be_fraction(reading, column, species))
      continue;
    const struct unit *unit = table_unit_find(column_unit(reading, column, species));
    const double peak = range_of(column->values, reading->table.row_count).max *
                        quantity_scale(reading, species) * (unit ? unit->factor : 1.0);
    const enum fractions basis = column_basis(column);
    if (peak >= TRACE_FRACTION)
      text_append(text, "%s%.40s (up to %.3g %%%s)", text->length ? ", " : "", species.name,
                  100.0 * peak, bases[basis ? basis : reading->request->fractions]);
  }
}

static void
list_molar_mass_columns(const struct table_reading *reading, struct text *text)
{
  for (size_t i = 0; i < reading->table.column_count; i++)
    if (reading->roles[i] == COLUMN_IN_MOLAR_MASS)
      text_append(text, "%s'%.40s'", text->length ? ", " : "also ",
                  reading->table.columns[i].title);
}

/* Leaves `result` NULL if `list` writes nothing. */
static bool
keep_list(const struct table_reading *reading,
          void (*list)(const struct table_reading *, struct text *), const char **result)
{
  struct text text = {0};
  list(reading, &text);
  if (!text.length && !text.failed)
    return true;
  char *characters = text_finish(&text, reading->error);
  *result = characters;
  return arena_adopt(reading->arena, characters, free, reading->error);
}

static bool
keep_remarks(const struct table_reading *reading)
{
  const struct table *table = &reading->table;
  struct dataset *dataset = reading->dataset;
  dataset->remark_count = table->remark_count;
  dataset->remarks =
      arena_alloc(reading->arena, table->remark_count, sizeof *dataset->remarks, reading->error);
  for (size_t i = 0; dataset->remarks && i < table->remark_count; i++)
    if (!(dataset->remarks[i] = arena_printable(reading->arena, table->remarks[i], reading->error)))
      return false;
  return dataset->remarks != NULL;
}

bool
unused_list(const struct table_reading *reading)
{
  const struct table *table = &reading->table;
  struct dataset *dataset = reading->dataset;
  const bool of_medium = reading->request->of_medium;
  dataset->unused =
      arena_alloc(reading->arena, table->column_count, sizeof *dataset->unused, reading->error);
  for (size_t i = 0; dataset->unused && i < table->column_count; i++) {
    const struct column *column = &table->columns[i];
    struct unused_column unused = {.number = i + 1, .ignored = reading->roles[i] == COLUMN_IGNORED};
    if (reading->roles[i] == COLUMN_USED)
      continue;
    if (of_medium && !unused.ignored && !column->named_as)
      find_resemblance(reading, column, &unused);
    /* In a file for one key, H2O may serve the molar mass and still be missing from the gas. */
    if (reading->roles[i] == COLUMN_IN_MOLAR_MASS && !unused.resembles)
      continue;
    unused.title = *column->title
                       ? arena_printable(reading->arena, column->title, reading->error)
                       : arena_format(reading->arena, reading->error, "column %zu", i + 1);
    if (!unused.title)
      return false;
    dataset->unused[dataset->unused_count++] = unused;
  }
  const char *in_molar_mass = NULL;
  if (!dataset->unused || !keep_remarks(reading) ||
      !keep_list(reading, list_molar_mass_columns, &in_molar_mass) ||
      (of_medium && !keep_list(reading, list_other_absorbers, &dataset->other_absorbers)))
    return false;
  if (in_molar_mass)
    dataset->uses[dataset->use_count++] = (struct column_use){"molar mass", in_molar_mass};
  return true;
}
