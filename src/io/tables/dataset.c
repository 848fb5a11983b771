#include "io/tables/dataset.h"

#include <string.h>

#include "io/tables/composition.h"
#include "io/tables/pressure.h"

#define COLDEST_LIKELY 200.0 /* K */
#define SAME_NUMBER 1e-9     /* relative */

static bool
is_called(struct wanted_quantity quantity, const char *name)
{
  return strcmp(quantity.name, name) == 0;
}

/* A solver's absorption coefficient may already include its species and soot, so medium.file takes
 * it by default only where there are none. */
static bool
find_absorption(const struct table_reading *reading, const struct column **found)
{
  const struct dataset_request *request = reading->request;
  if (request->optional &&
      (request->keys_give_soot || values_read(reading, "soot") || has_radiating_species(reading)))
    return true;
  const struct column *kappa = NULL;
  if (!column_look_for(reading, "absorption", "absorption", found) ||
      (!*found && !column_look_for(reading, "bare kappa", "absorption", &kappa)))
    return false;
  if (kappa &&
      (!request->optional || unit_suits(table_unit_find(kappa->header.unit), DIMENSION_PER_LENGTH)))
    *found = kappa;
  return true;
}

static bool
warn_of_celsius(const struct table_reading *reading, const double *temperatures)
{
  const double coldest = range_of(temperatures, reading->table.row_count).min;
  return coldest >= COLDEST_LIKELY ||
         add_warning(reading->warnings, reading->error,
                     "%s: the temperature goes down to %g K; if it is in Celsius, set %s.units to "
                     "{temperature: degC}",
                     reading->table.path, coldest, reading->request->key);
}

/* These titles count only in the key's own file. In medium.file they would change a case that
 * did not ask for turbulence. */
static bool
find_turbulence(const struct table_reading *reading, struct wanted_quantity quantity,
                const struct column **column)
{
  static const char *const of_rms[] = {
      "T_rms", "Trms", "T_rms_K", "T rms", "rms_T", "rmse-temperature", "rms-temperature", NULL};
  static const char *const of_soot[] = {"T_soot", "Tsoot", "T_soot_K", "soot temperature", NULL};
  const char *const *title = is_called(quantity, "temperature_rms")    ? of_rms
                             : is_called(quantity, "soot_temperature") ? of_soot
                                                                       : NULL;
  for (; title && *title; title++)
    if (!column_look_for(reading, *title, quantity.name, column))
      return false;
  return true;
}

static bool
read_quantity(struct table_reading *reading, size_t index)
{
  const struct wanted_quantity quantity = reading->request->wanted[index];
  if (quantity.dimension == DIMENSION_VELOCITY)
    return velocity_read(reading, index);
  if (is_called(quantity, "pressure"))
    return pressure_read(reading, index);
  if (is_called(quantity, "soot"))
    return soot_read(reading, index);
  const struct column *column = column_named(reading, quantity.name);
  if (!column && !(is_called(quantity, "absorption")
                       ? find_absorption(reading, &column)
                       : column_look_for(reading, quantity.name, quantity.name, &column)))
    return false;
  if (!column && reading->request->wanted_count == 1 &&
      !find_turbulence(reading, quantity, &column))
    return false;
  if (!column)
    return true;
  if (is_called(quantity, "temperature"))
    reading->variant = column->header.variant;
  if (!column_take(reading, index, column, ""))
    return false;
  return quantity.dimension != DIMENSION_TEMPERATURE || is_called(quantity, "temperature_rms") ||
         is_called(quantity, "soot_temperature") || is_called(quantity, "particle_temperature") ||
         *column_unit(reading, column, quantity) ||
         warn_of_celsius(reading, reading->dataset->values[index]);
}

static bool
check_applied(const struct table_reading *reading, const char *key, struct entries entries)
{
  const struct dataset *dataset = reading->dataset;
  for (size_t i = 0; i < entries.count; i++) {
    const char *name = entries.list[i].name;
    /* The density, and species that are not wanted, serve only to convert others. */
    bool applied = strcmp(name, "density") == 0 ||
                   (is_species((struct wanted_quantity){name, DIMENSION_FRACTION}) &&
                    !is_wanted(reading->request, name));
    for (size_t k = 0; k < dataset->use_count; k++)
      applied |= strcmp(dataset->uses[k].quantity, name) == 0;
    if (!applied)
      return columns_lack(reading, key, name);
  }
  return true;
}

/* Species are read for the same time or mean as the temperature. The rest depends on them. */
static bool
read_quantities(struct table_reading *reading)
{
  const struct dataset_request *request = reading->request;
  const size_t first = request->wanted_count && is_called(request->wanted[0], "temperature");
  if ((first && !read_quantity(reading, 0)) || !composition_read(reading))
    return false;
  for (size_t i = first; i < request->wanted_count; i++)
    if (!is_species(request->wanted[i]) && !read_quantity(reading, i))
      return false;
  if (!composition_divide_by_pressure(reading) ||
      !check_applied(reading, "what is to be scaled", request->scales) ||
      !check_applied(reading, "what is to be offset", request->offsets))
    return false;
  bool any = false;
  for (size_t i = 0; i < request->wanted_count; i++) {
    const char *name = request->wanted[i].name;
    if (!reading->dataset->values[i] && !request->optional)
      return columns_lack(reading, name, name);
    any |= reading->dataset->values[i] != NULL;
  }
  return any || columns_lack(reading, "a quantity of the gas",
                             request->wanted_count ? request->wanted[0].name : "temperature");
}

static void
move_row(struct table *table, size_t from, size_t to)
{
  for (size_t i = 0; i < table->column_count; i++)
    table->columns[i].values[to] = table->columns[i].values[from];
  table->lines[to] = table->lines[from];
}

/* ParaView masks the samples that fell outside its mesh. */
static bool
drop_masked_rows(struct table_reading *reading)
{
  struct table *table = &reading->table;
  const struct column *mask = NULL;
  if (!column_find(reading, "mask", FRACTIONS_UNSTATED, "mask", &mask))
    return false;
  if (!mask)
    return true;
  column_set_role(reading, mask, COLUMN_USED);
  size_t kept = 0;
  for (size_t row = 0; row < table->row_count; row++)
    if (mask->values[row] != 0.0)
      move_row(table, row, kept++);
  reading->dataset->skipped += table->row_count - kept;
  table->row_count = kept;
  return kept || reading_fail(reading, "every row is masked as invalid");
}

static bool
keep_rows_where(struct table_reading *reading, const struct named_text *entry)
{
  struct table *table = &reading->table;
  const struct column *column = column_called(reading, "where", entry->name, entry->name);
  if (!column)
    return false;
  double wanted = NAN;
  const char *rest = number_scan(entry->text, &wanted);
  if (!rest || *rest)
    return reading_fail(
        reading,
        "%s.where.%.40s: expected a number as the file has it, without a unit, not '%.40s'",
        reading->request->key, entry->name, entry->text);
  column_set_role(reading, column, COLUMN_USED);
  const struct extrema range = range_of(column->values, table->row_count);
  size_t kept = 0;
  for (size_t row = 0; row < table->row_count; row++)
    if (fabs(column->values[row] - wanted) <= SAME_NUMBER * fabs(wanted))
      move_row(table, row, kept++);
  table->row_count = kept;
  return kept ||
         reading_fail(reading, "%s.where: no row has %.40s in %s, which runs from %.10g to %.10g",
                      reading->request->key, entry->text, column_label(reading, column).text,
                      range.min, range.max);
}

/* A table such as walls.csv holds all walls, and says which one each row belongs to. */
static bool
drop_other_walls(struct table_reading *reading)
{
  struct table *table = &reading->table;
  const char *wall = reading->request->wall;
  if (!wall || !table->walls)
    return true;
  for (size_t i = 0; i < table->column_count; i++)
    if (strcmp(table->columns[i].header.meaning, "wall") == 0)
      column_set_role(reading, &table->columns[i], COLUMN_USED);
  size_t kept = 0;
  bool several = false;
  for (size_t row = 0; row < table->row_count; row++) {
    const struct span name = table->walls[row];
    const size_t length = span_length(name);
    several |= length != span_length(table->walls[0]) ||
               (length && memcmp(name.start, table->walls[0].start, length) != 0);
    if (span_is(name, wall))
      move_row(table, row, kept++);
  }
  if (kept)
    table->row_count = kept;
  return kept || !several ||
         reading_fail(reading, "the rows are of several walls, and none is '%.40s'", wall);
}

/* Lists the rows that have their coordinates, and counts the cells that are skipped. */
static size_t
select_rows(const struct table_reading *reading, size_t *rows)
{
  struct dataset *dataset = reading->dataset;
  size_t count = 0;
  for (size_t row = 0; row < reading->table.row_count; row++) {
    size_t lost_coordinates = 0;
    size_t lost_values = 0;
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      lost_coordinates += dataset->coordinates[axis] && !isfinite(dataset->coordinates[axis][row]);
    for (size_t i = 0; i < MAX_WANTED; i++)
      lost_values += dataset->values[i] && isnan(dataset->values[i][row]);
    if (reading->table.holds_curves && lost_values)
      continue;
    dataset->skipped += lost_coordinates + lost_values;
    if (!lost_coordinates)
      rows[count++] = row;
  }
  return count;
}

/* Replaces an array of the table's arena, if there is one, with the listed rows of it. */
static bool
keep(const struct table_reading *reading, const size_t *rows, double **array)
{
  if (!*array)
    return true;
  const size_t count = reading->dataset->count;
  double *kept = arena_alloc(reading->arena, count, sizeof *kept, reading->error);
  for (size_t i = 0; kept && i < count; i++)
    kept[i] = (*array)[rows[i]];
  *array = kept;
  return kept != NULL;
}

static bool
keep_complete_rows(const struct table_reading *reading)
{
  const struct table *table = &reading->table;
  struct dataset *dataset = reading->dataset;
  size_t *rows = arena_alloc(reading->arena, table->row_count, sizeof *rows, reading->error);
  if (!rows)
    return false;
  dataset->count = select_rows(reading, rows);
  if (!dataset->count)
    return reading_fail(reading, "no row has all its coordinates");
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    if (!keep(reading, rows, &dataset->coordinates[axis]))
      return false;
  for (size_t i = 0; i < MAX_WANTED; i++)
    if (!keep(reading, rows, &dataset->values[i]))
      return false;
  for (size_t i = 0; i < dataset->count; i++)
    rows[i] = table->lines[rows[i]];
  dataset->lines = rows;
  return true;
}

/* Refuses a quantity without a single number, and clips fractions that are just below zero. A pure
 * species, such as the fuel at its inlet, may be just above 1 by rounding alone. */
static bool
finish_quantity(const struct table_reading *reading, struct wanted_quantity quantity,
                double *values)
{
  const double noise = is_species(quantity)          ? SPECIES_NOISE
                       : is_called(quantity, "soot") ? SOOT_NOISE
                                                     : 0.0;
  bool has_numbers = false;
  size_t clipped = 0;
  double lowest = 0.0;
  for (size_t row = 0; row < reading->dataset->count; row++) {
    has_numbers |= !isnan(values[row]);
    if (values[row] < 0.0 && values[row] >= -noise) {
      lowest = real_min(lowest, values[row]);
      values[row] = 0.0;
      clipped++;
    }
    if (is_species(quantity) && values[row] > 1.0 && values[row] <= 1.0 + noise)
      values[row] = 1.0;
  }
  if (!has_numbers)
    return reading_fail(reading, "the column of %s holds no numbers", quantity.name);
  return !clipped ||
         add_warning(
             reading->warnings, reading->error,
             "%s: %s is slightly negative in %zu row%s (down to %.2g), and was clipped to 0",
             reading->table.path, quantity.name, clipped, clipped == 1 ? "" : "s", lowest);
}

static bool
read_rows(struct arena *arena, struct table_reading *reading)
{
  const struct dataset_request *request = reading->request;
  struct table *table = &reading->table;
  *table = (struct table){.arena = arena, .path = request->path};
  if (!(request->mesh ? table_from_mesh(request->mesh, request->coordinates, table, reading->error)
                      : table_read(table, reading->error)) ||
      !columns_apply_names(reading))
    return false;
  const bool overlays = request->mesh && request->mesh->axes;
  for (size_t axis = 0; overlays && axis < MAX_AXES && request->coordinates[axis]; axis++)
    if (!table->columns[axis].named_as && !column_named(reading, request->coordinates[axis]))
      table->columns[axis].named_as = request->coordinates[axis];
  return true;
}

bool
dataset_read(struct arena *arena, const struct dataset_request *request, struct dataset *dataset,
             struct warnings *warnings, molrad_error *error)
{
  *dataset = (struct dataset){0};
  struct arena scratch = {0};
  struct ignored_errors ignored_errors = {0};
  struct table_reading reading = {.request = request,
                                  .dataset = dataset,
                                  .arena = arena,
                                  .warnings = warnings,
                                  .error = error,
                                  .ignored_errors = &ignored_errors,
                                  .variant = ""};
  bool read =
      read_rows(&scratch, &reading) && drop_other_walls(&reading) && drop_masked_rows(&reading);
  for (size_t i = 0; read && i < request->where.count; i++)
    read = keep_rows_where(&reading, &request->where.list[i]);
  read = read && axes_read(&reading) && read_quantities(&reading) && repeats_check(&reading) &&
         unused_list(&reading) && keep_complete_rows(&reading);
  for (size_t i = 0; read && i < request->wanted_count; i++)
    read = !dataset->values[i] || finish_quantity(&reading, request->wanted[i], dataset->values[i]);
  arena_release(&scratch);
  return ignored_errors.kept.status == MOLRAD_ESYSTEM ? fail_out_of_memory(error) : read;
}
