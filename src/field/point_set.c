#include "field/point_set.h"

#include <gsl/gsl_interp.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Shares of the data's extent. Coordinates are often printed with six digits. */
#define SAME_COORDINATE 1e-9
#define FLAT 1e-5

struct row_key {
  uint32_t level[MAX_AXES];
  size_t row;
};

static void
row_position(const struct point_rows *table, size_t row, double *position)
{
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    position[axis] = table->coordinates[axis] ? table->coordinates[axis][row] : 0.0;
}

/* The part of a position's offset that is orthogonal to the basis; returns its squared length. */
static double
remainder_of(const struct point_set *set, const double *position, double *projected, double *rest)
{
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    rest[axis] = set->listed[axis] ? position[axis] - set->origin[axis] : 0.0;
  for (size_t d = 0; d < MAX_AXES; d++) {
    const double *unit = set->basis[d];
    projected[d] =
        d < set->dimensions ? unit[0] * rest[0] + unit[1] * rest[1] + unit[2] * rest[2] : 0.0;
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      rest[axis] -= projected[d] * unit[axis];
  }
  return rest[0] * rest[0] + rest[1] * rest[1] + rest[2] * rest[2];
}

double
point_set_project(const struct point_set *set, const double *position, double *projected)
{
  double rest[MAX_AXES];
  return sqrt(remainder_of(set, position, projected, rest));
}

/* Gram-Schmidt, pivoting on the point farthest from the span so far. Returns the data's extent. */
static double
span_points(const struct point_rows *table, const double *values, struct point_set *set)
{
  double extent = 0.0;
  for (; set->dimensions < MAX_AXES; set->dimensions++) {
    double farthest = 0.0;
    double *unit = set->basis[set->dimensions];
    for (size_t row = 0; row < table->count; row++) {
      double position[MAX_AXES], projected[MAX_AXES], rest[MAX_AXES];
      row_position(table, row, position);
      const double square = isnan(values[row]) ? 0.0 : remainder_of(set, position, projected, rest);
      if (square > farthest) {
        farthest = square;
        memcpy(unit, rest, sizeof rest);
      }
    }
    extent = real_max(extent, sqrt(farthest));
    if (sqrt(farthest) <= FLAT * extent)
      break;
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      unit[axis] /= sqrt(farthest);
  }
  return extent;
}

/* The shape's own axes serve wherever they span the same space. */
static void
find_basis(const struct point_rows *table, const double *values, struct point_set *set)
{
  size_t first = 0;
  while (isnan(values[first]))
    first++;
  row_position(table, first, set->origin);
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    set->listed[axis] = table->coordinates[axis] != NULL;
  const double extent = span_points(table, values, set);
  set->rounding = FLAT * extent;

  double axes[MAX_AXES][MAX_AXES] = {{0}};
  size_t varying = 0;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    bool varies = false;
    for (size_t row = 0; set->listed[axis] && !varies && row < table->count; row++)
      varies = !isnan(values[row]) &&
               fabs(table->coordinates[axis][row] - set->origin[axis]) > set->rounding;
    if (varies)
      axes[varying++][axis] = 1.0;
  }
  set->oblique = varying > set->dimensions;
  if (!set->oblique) {
    set->dimensions = varying;
    memcpy(set->basis, axes, sizeof axes);
  }
}

static int
compare_keys(const void *first, const void *second)
{
  const uint32_t *a = ((const struct row_key *)first)->level;
  const uint32_t *b = ((const struct row_key *)second)->level;
  for (size_t d = MAX_AXES; d--;)
    if (a[d] != b[d])
      return a[d] > b[d] ? 1 : -1;
  return 0;
}

/* Finds the distinct values of one coordinate, and each key's place among them. */
static bool
find_levels(struct arena *arena, struct point_set *set, size_t d, struct row_key *rows,
            size_t count, molrad_error *error)
{
  double *levels = arena_alloc(arena, count + 1, sizeof *levels, error);
  if (!levels)
    return false;
  for (size_t i = 0; i < count; i++)
    levels[i] = set->points[i][d];
  qsort(levels, count, sizeof *levels, compare_numbers);
  const double same = SAME_COORDINATE * (levels[count - 1] - levels[0]);
  size_t distinct = 1;
  for (size_t i = 1; i < count; i++)
    if (levels[i] > levels[distinct - 1] + same)
      levels[distinct++] = levels[i];
  for (size_t i = 0; i < count; i++)
    rows[i].level[d] = (uint32_t)gsl_interp_bsearch(levels, set->points[i][d], 0, distinct);
  set->levels[d] = levels;
  set->level_count[d] = distinct;
  return true;
}

bool
point_set_create(struct arena *arena, const struct point_rows *table, const double *values,
                 struct point_set *set, molrad_error *error)
{
  *set = (struct point_set){.level_count = {1, 1, 1}};
  find_basis(table, values, set);
  struct row_key *rows = arena_alloc(arena, table->count, sizeof *rows, error);
  set->points = arena_alloc(arena, table->count, sizeof *set->points, error);
  set->point_of_row = arena_alloc(arena, table->count, sizeof *set->point_of_row, error);
  if (!rows || !set->points || !set->point_of_row)
    return false;
  size_t count = 0;
  for (size_t row = 0; row < table->count; row++) {
    double position[MAX_AXES];
    set->point_of_row[row] = SIZE_MAX;
    if (isnan(values[row]))
      continue;
    row_position(table, row, position);
    (void)point_set_project(set, position, set->points[count]);
    rows[count++].row = row;
  }
  for (size_t d = 0; d < set->dimensions; d++)
    if (!find_levels(arena, set, d, rows, count, error))
      return false;
  qsort(rows, count, sizeof *rows, compare_keys);
  for (size_t i = 0; i < count; i++) {
    set->count += i == 0 || compare_keys(&rows[i - 1], &rows[i]) != 0;
    set->point_of_row[rows[i].row] = set->count - 1;
    for (size_t d = 0; d < set->dimensions; d++)
      set->points[set->count - 1][d] = set->levels[d][rows[i].level[d]];
  }
  return true;
}

bool
point_set_is_grid(const struct point_set *set)
{
  return (double)set->level_count[0] * (double)set->level_count[1] * (double)set->level_count[2] ==
         (double)set->count;
}

double *
point_set_average(struct arena *arena, const struct point_set *set, const double *values,
                  size_t rows, molrad_error *error)
{
  double *means = arena_alloc(arena, set->count, sizeof *means, error);
  uint32_t *counts = arena_alloc(arena, set->count, sizeof *counts, error);
  if (!means || !counts)
    return NULL;
  for (size_t row = 0; row < rows; row++) {
    const size_t point = set->point_of_row[row];
    if (point != SIZE_MAX)
      means[point] += (values[row] - means[point]) / ++counts[point];
  }
  return means;
}
