/* A column's values in SI, with the scale, offset and sign that apply to them. */
#include <stdio.h>
#include <string.h>

#include "io/tables/columns.h"
#include "io/tables/notes.h"

const char *
column_unit(const struct table_reading *reading, const struct column *column,
            struct wanted_quantity quantity)
{
  const char *stated = entry_text(reading->request->units, quantity.name);
  if (stated)
    return stated;
  const struct column_header *header = &column->header;
  const bool part_of_name =
      header->unit_is_suffix && !unit_suits(table_unit_find(header->unit), quantity.dimension);
  return part_of_name || !*header->unit ? notes_unit(&reading->table, quantity.dimension)
                                        : header->unit;
}

/* An entry of `scale` or `offset`, in SI. It is a difference, so a unit's own zero does not count.
 * NaN if the text is no such amount. */
static double
read_amount(const char *text, enum dimension dimension, bool *has_unit)
{
  double number = 0.0;
  const char *rest = number_scan(text, &number);
  if (!rest || !isfinite(number))
    return NAN;
  rest += strspn(rest, " ");
  *has_unit = *rest != '\0';
  const struct unit *unit = table_unit_find(rest);
  return !*rest ? number : unit_suits(unit, dimension) ? number * unit->factor : NAN;
}

double
quantity_scale(const struct table_reading *reading, struct wanted_quantity quantity)
{
  const char *text = entry_text(reading->request->scales, quantity.name);
  bool has_unit = false;
  const double scale = text ? read_amount(text, quantity.dimension, &has_unit) : 1.0;
  return isnan(scale) ? 1.0 : scale;
}

static bool
is_wall_flux(struct wanted_quantity quantity)
{
  return is_listed("heat_flux total_flux net_flux", quantity.name);
}

/* The program whose sign the column has, if that is the opposite of ours; else NULL. */
static const char *
opposite_program(const struct table_reading *reading, const struct column *column,
                 struct wanted_quantity quantity)
{
  const struct flux_convention *convention = column->header.convention;
  if (!convention || !is_wall_flux(quantity))
    return NULL;
  bool evident = !convention->evidence;
  for (size_t i = 0; !evident && i < reading->table.column_count; i++)
    evident = is_listed(convention->evidence, reading->table.columns[i].title);
  return evident ? convention->opposite : NULL;
}

/* The scale that the header implies, for a case that gives none. */
static bool
find_implied_scale(const struct table_reading *reading, const struct column *column,
                   struct wanted_quantity quantity, double *scale)
{
  const char *key = reading->request->key;
  if (column->header.is_ratio && !entry_text(reading->request->units, quantity.name))
    return reading_fail(reading,
                        "%s, is divided by a length; give that in %s.scale, as in {%s: 7.2 mm}",
                        column_label(reading, column).text, key, quantity.name);
  *scale = opposite_program(reading, column, quantity) ? -1.0 : 1.0;
  if (*scale < 0.0 || !column->header.convention || !is_wall_flux(quantity))
    return true;
  const struct extrema range = range_of(column->values, reading->table.row_count);
  return (range.min == 0.0 && range.max == 0.0) ||
         reading_fail(
             reading,
             "programs differ in the sign of %s; set %s.scale to {%s: 1} if it is positive "
             "into the wall, or to {%s: -1} if it is positive into the gas",
             column_label(reading, column).text, key, quantity.name, quantity.name);
}

static bool
find_scale(const struct table_reading *reading, const struct column *column,
           struct wanted_quantity quantity, const struct unit *unit, double *scale)
{
  const char *text = entry_text(reading->request->scales, quantity.name);
  if (!text)
    return find_implied_scale(reading, column, quantity, scale);
  bool has_unit = false;
  *scale = read_amount(text, quantity.dimension, &has_unit);
  if (isnan(*scale) || *scale == 0.0)
    return reading_fail(reading,
                        "%s.scale.%s: expected a number other than 0, with or without a unit of "
                        "that quantity, not '%.40s'",
                        reading->request->key, quantity.name, text);
  return !has_unit || !unit || unit->dimension == DIMENSION_NONE ||
         reading_fail(reading, "%s, has a unit already, so %s.scale.%s must be a pure number",
                      column_label(reading, column).text, reading->request->key, quantity.name);
}

static bool
find_offset(const struct table_reading *reading, struct wanted_quantity quantity, double *offset)
{
  const char *text = entry_text(reading->request->offsets, quantity.name);
  bool has_unit = false;
  *offset = text ? read_amount(text, quantity.dimension, &has_unit) : 0.0;
  return !isnan(*offset) ||
         reading_fail(reading,
                      "%s.offset.%s: expected a number, with or without a unit of that quantity, "
                      "not '%.40s'",
                      reading->request->key, quantity.name, text);
}

static double *
convert(const struct table_reading *reading, const struct column *column,
        struct wanted_quantity quantity, const struct unit *unit)
{
  const struct table *table = &reading->table;
  if (column->fault) {
    (void)table_fail(table, column->fault_line, reading->error, "%s: %s",
                     column_label(reading, column).text, column->fault);
    return NULL;
  }
  if (column->has_percents && (quantity.dimension != DIMENSION_FRACTION ||
                               (unit && unit->factor != 1.0 && unit != table_unit_find("%")))) {
    (void)reading_fail(
        reading, "%s, has cells in %%, which does not suit its unit; save them as plain numbers",
        column_label(reading, column).text);
    return NULL;
  }
  double scale = 1.0;
  double offset = 0.0;
  if (!find_scale(reading, column, quantity, unit, &scale) ||
      !find_offset(reading, quantity, &offset))
    return NULL;
  double *values = arena_alloc(table->arena, table->row_count, sizeof *values, reading->error);
  for (size_t row = 0; values && row < table->row_count; row++) {
    const double scaled = scale * column->values[row];
    values[row] =
        offset + (!unit || column->has_percents                   ? scaled
                  : strcmp(quantity.name, "temperature_rms") == 0 ? scaled * unit->factor
                                                                  : unit_to_si(unit, scaled));
    if (isinf(values[row])) {
      (void)table_fail(table, table->lines[row], reading->error, "%s: %g is too large",
                       column_label(reading, column).text, column->values[row]);
      return NULL;
    }
  }
  return values;
}

double *
column_in_si(const struct table_reading *reading, const struct column *column,
             struct wanted_quantity quantity)
{
  if (quantity.dimension == DIMENSION_DENSITY)
    return column_as_density(reading, column, quantity.name);
  const char *unit_name = column_unit(reading, column, quantity);
  const struct unit *unit = table_unit_find(unit_name);
  if (!column->fault && !*unit_name &&
      !notes_check_unit(&reading->table, quantity, reading->request->key, reading->error))
    return NULL;
  if (column->fault || !*unit_name || unit_suits(unit, quantity.dimension))
    return convert(reading, column, quantity, unit);
  (void)reading_fail(reading, "%s: ", column_label(reading, column).text);
  unit_explain(unit_name, quantity.dimension, reading->error);
  error_append(reading->error, "; state the unit of %.40s in %s.units", quantity.name,
               reading->request->key);
  return NULL;
}

double *
column_as_concentration(const struct table_reading *reading, const struct column *column,
                        const char *name)
{
  const struct wanted_quantity quantity = {name, DIMENSION_NONE};
  const char *unit_name = column_unit(reading, column, quantity);
  const struct unit unit = {unit_name, DIMENSION_NONE, concentration_unit_factor(unit_name), 0.0};
  return convert(reading, column, quantity, &unit);
}

double *
column_as_density(const struct table_reading *reading, const struct column *column,
                  const char *name)
{
  const struct wanted_quantity quantity = {name, DIMENSION_NONE};
  const char *unit_name = column_unit(reading, column, quantity);
  const struct unit unit = {unit_name, DIMENSION_NONE,
                            *unit_name ? density_unit_factor(unit_name) : 1.0, 0.0};
  if (unit.factor > 0.0)
    return convert(reading, column, quantity, &unit);
  (void)reading_fail(reading,
                     "%s: '%.20s' is no unit of density, such as kg/m3 or g/cm3; state the unit of "
                     "%s in %s.units, or add ignore: [%zu]",
                     column_label(reading, column).text, unit_name, name, reading->request->key,
                     column_number(reading, column));
  return NULL;
}

bool
column_use(const struct table_reading *reading, const struct column *column,
           struct wanted_quantity quantity, const char *remark)
{
  const char *unit_name = column_unit(reading, column, quantity);
  const struct unit *unit = table_unit_find(unit_name);
  const bool has_unit = (unit && unit->dimension != DIMENSION_NONE) ||
                        density_unit_factor(unit_name) > 0.0 || unit_is_of_amount(unit_name);
  const char *scale = entry_text(reading->request->scales, quantity.name);
  const char *offset = entry_text(reading->request->offsets, quantity.name);
  const char *program = scale ? NULL : opposite_program(reading, column, quantity);
  char sign[64] = "";
  if (program)
    (void)snprintf(sign, sizeof sign, ", with %s's sign reversed", program);
  const char *source = arena_format(
      reading->arena, reading->error, "%s%s%.20s%s%.30s%s%.30s%s%s%s",
      column_label(reading, column).text, has_unit ? ", in " : "", has_unit ? unit_name : "",
      scale ? ", times " : "", scale ? scale : "", offset ? ", plus " : "", offset ? offset : "",
      sign, remark, column->in_elements ? ", from the elements" : "");
  struct dataset *dataset = reading->dataset;
  dataset->uses[dataset->use_count++] = (struct column_use){quantity.name, source};
  dataset->has_cell_data |= column->is_cell_data;
  column_set_role(reading, column, COLUMN_USED);
  return source != NULL;
}

bool
column_take(const struct table_reading *reading, size_t index, const struct column *column,
            const char *remark)
{
  const struct wanted_quantity quantity = reading->request->wanted[index];
  return !column || ((reading->dataset->values[index] = column_in_si(reading, column, quantity)) &&
                     column_use(reading, column, quantity, remark));
}
