/* Rows at one point: repeats of a measurement, or several times, runs or stations in one table. */
#include <stdlib.h>
#include <string.h>

#include "io/tables/composition.h"

/* Differences at one point, as fractions of the quantity's largest value. */
#define SLIGHT 0.02 /* matters if a time, a run or another coordinate explains it */
#define LARGE 0.25  /* more than the scatter of repeated measurements */

/* Floors for the largest value, so that noise about zero is no difference. */
#define MIN_SPECIES 0.01
#define MIN_SOOT 1e-8

enum { KEY_COUNT = MAX_AXES + 2 };

/* The key is the position and the radial direction, as rows at r and -r are different points. */
struct placed_row {
  double key[KEY_COUNT];
  size_t row;
};

/* The two rows at one point that differ most. */
struct conflict {
  double share;
  size_t quantity, low, high;
};

static int
compare_keys(const struct placed_row *a, const struct placed_row *b)
{
  for (size_t i = 0; i < KEY_COUNT; i++)
    if (a->key[i] != b->key[i])
      return a->key[i] < b->key[i] ? -1 : 1;
  return 0;
}

static int
compare_rows(const void *first, const void *second)
{
  const struct placed_row *a = first, *b = second;
  const int order = compare_keys(a, b);
  return order ? order : (a->row > b->row) - (a->row < b->row);
}

static size_t
sort_rows(const struct table_reading *reading, struct placed_row *rows)
{
  size_t count = 0;
  for (size_t row = 0; row < reading->table.row_count; row++) {
    struct placed_row placed = {.row = row};
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      if (reading->dataset->coordinates[axis])
        placed.key[axis] = reading->dataset->coordinates[axis][row];
    if (reading->outward)
      memcpy(placed.key + MAX_AXES, reading->outward[row], sizeof *reading->outward);
    if (isfinite(placed.key[0] + placed.key[1] + placed.key[2]))
      rows[count++] = placed;
  }
  qsort(rows, count, sizeof *rows, compare_rows);
  return count;
}

static double
largest_value(const struct table_reading *reading, size_t index)
{
  const struct wanted_quantity quantity = reading->request->wanted[index];
  const double *values = reading->dataset->values[index];
  const struct extrema range = range_of(values, values ? reading->table.row_count : 0);
  const double min = is_species(quantity)                 ? MIN_SPECIES
                     : strcmp(quantity.name, "soot") == 0 ? MIN_SOOT
                                                          : 0.0;
  return real_max(real_max(range.max, -range.min), min);
}

static struct conflict
conflict_at(const struct table_reading *reading, const double *largest,
            const struct placed_row *rows, size_t count)
{
  struct conflict worst = {0};
  for (size_t q = 0; q < reading->request->wanted_count; q++) {
    const double *values = reading->dataset->values[q];
    if (!values || !(largest[q] > 0.0))
      continue;
    size_t low = rows[0].row, high = low;
    for (size_t i = 1; i < count; i++) {
      const size_t row = rows[i].row;
      low = isnan(values[low]) || values[row] < values[low] ? row : low;
      high = isnan(values[high]) || values[row] > values[high] ? row : high;
    }
    const double share = (values[high] - values[low]) / largest[q];
    if (share > worst.share)
      worst = (struct conflict){share, q, low, high};
  }
  return worst;
}

static bool
is_series(const struct column *column)
{
  return header_has_part(column->title, series_parts) ||
         (!column->header.unit_is_suffix &&
          unit_suits(table_unit_find(column->header.unit), DIMENSION_TIME)) ||
         strcmp(column->title, "t") == 0;
}

static bool
is_like_coordinate(const struct column *column)
{
  return column->header.is_ratio || column_is_coordinate(column) ||
         unit_suits(table_unit_find(column->header.unit), DIMENSION_LENGTH);
}

/* An unused column in which the two rows differ, or NULL. Any measured column differs, so with
 * `evident` only a time, a run or a length counts. */
static const struct column *
find_cause(const struct table_reading *reading, struct conflict conflict, bool evident)
{
  for (size_t i = 0; i < reading->table.column_count; i++) {
    const struct column *column = &reading->table.columns[i];
    if (reading->roles[i] == COLUMN_UNUSED &&
        fabs(column->values[conflict.low] - column->values[conflict.high]) > 0.0 &&
        (evident ? !header_has_part(column->title, statistic_parts) &&
                       (is_series(column) || is_like_coordinate(column))
                 : !*column->header.meaning))
      return column;
  }
  return NULL;
}

static bool
refuse(const struct table_reading *reading, struct conflict conflict, const struct column *cause)
{
  const struct dataset_request *request = reading->request;
  const struct table *table = &reading->table;
  const double *values = reading->dataset->values[conflict.quantity];
  const struct wanted_quantity quantity = request->wanted[conflict.quantity];
  (void)reading_fail(reading, "lines %zu and %zu are at one point, but %s is %.4g and %.4g%s",
                     table->lines[conflict.low], table->lines[conflict.high], quantity.name,
                     values[conflict.low], values[conflict.high],
                     dimension_suffix(quantity.dimension));
  if (!cause)
    return fail_append(reading->error,
                       ". Keep the rows of one time or run in the file; or to average them, set "
                       "%s.average to true",
                       request->key);
  const size_t number = column_number(reading, cause);
  error_append(reading->error, "; %s, tells them apart. In %s, set ",
               column_label(reading, cause).text, request->key);
  for (size_t axis = 0; axis < MAX_AXES && request->coordinates[axis] && !is_series(cause); axis++)
    if (!reading->axes[axis] && axis != request->normal_axis) {
      error_append(reading->error, "columns: {%s: %zu}%s if it is that coordinate; or ",
                   request->coordinates[axis], number,
                   cause->header.is_ratio ? " and its scale" : "");
      break;
    }
  return fail_append(reading->error, "where: {%zu: %.10g} to read only such rows; or average: true",
                     number, real_max(cause->values[conflict.low], cause->values[conflict.high]));
}

bool
repeats_check(const struct table_reading *reading)
{
  const struct dataset_request *request = reading->request;
  if (request->average || request->mesh)
    return true;
  struct placed_row *rows =
      arena_alloc(reading->table.arena, reading->table.row_count, sizeof *rows, reading->error);
  if (!rows)
    return false;
  const size_t count = sort_rows(reading, rows);
  double largest[MAX_WANTED] = {0};
  for (size_t q = 0; q < request->wanted_count; q++)
    largest[q] = largest_value(reading, q);

  struct conflict worst = {0};
  size_t points = 0, repeated = 0;
  bool at_an_end = false;
  for (size_t first = 0, end = 0; first < count; first = end, points++) {
    end = first + 1;
    while (end < count && compare_keys(&rows[first], &rows[end]) == 0)
      end++;
    if (end == first + 1)
      continue;
    repeated++;
    at_an_end |= first == 0 || end == count;
    const struct conflict conflict = conflict_at(reading, largest, rows + first, end - first);
    worst = conflict.share > worst.share ? conflict : worst;
  }
  const struct column *cause = worst.share > SLIGHT ? find_cause(reading, worst, true) : NULL;
  if (cause)
    return refuse(reading, worst, cause);
  /* Jumps in a profile are interior, and shared borders of zones or walls are few: both pass. */
  return worst.share <= LARGE || !at_an_end || 2 * repeated <= points ||
         (reading->table.walls && !request->wall) ||
         refuse(reading, worst, find_cause(reading, worst, false));
}
