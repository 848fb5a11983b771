/* OpenFOAM calls a sample without a header SET_FIELD_FIELD.xy. It has one or three coordinates
 * before the fields, and the names of both sets and fields may hold underscores. */
#include <ctype.h>
#include <string.h>

#include "io/tables/table.h"

enum { MAX_NAME_PARTS = 64 };

#define STRAIGHTNESS 1e-4 /* of the largest coordinate; OpenFOAM writes six digits */

/* The fields of its solvers that are no scalars, hold an underscore, or mean nothing to molrad. */
static const struct openfoam_field {
  const char *name;
  size_t width;
} fields[] = {
    {"U", 3},     {"UMean", 3},     {"grad(T)", 3},     {"grad(p)", 3}, {"gradT", 3},
    {"R", 6},     {"vorticity", 3}, {"UPrime2Mean", 6}, {"grad(U)", 9}, {"wallShearStress", 3},
    {"p_rgh", 1}, {"ph_rgh", 1},    {"p_rghMean", 1},   {"k", 1},       {"epsilon", 1},
    {"omega", 1}, {"nut", 1},       {"alphat", 1},      {"rho", 1},     {"h", 1},
    {"Co", 1},    {"he", 1},
};

/* What a part of the name may be. */
enum likeness { LIKE_SET, LIKE_EITHER, LIKE_FIELD };

struct name_part {
  struct span name;
  size_t width;
  enum likeness likeness;
};

static struct name_part
take_part(struct span *rest)
{
  const char *end = memchr(rest->start, '_', span_length(*rest));
  struct name_part part = {{rest->start, end ? end : rest->end}, 1, LIKE_EITHER};
  const struct column column = {.header = header_parse(part.name)};
  if (column_is_coordinate(&column) || span_is(part.name, "wall") ||
      !isalpha((unsigned char)*rest->start))
    part.likeness = LIKE_SET;
  else if (*column.header.meaning)
    part.likeness = LIKE_FIELD;
  for (const struct openfoam_field *field = fields; field < fields + COUNT_OF(fields); field++) {
    const size_t length = strlen(field->name);
    if (strncmp(rest->start, field->name, length) == 0 &&
        (rest->start + length == rest->end || rest->start[length] == '_'))
      part = (struct name_part){{rest->start, rest->start + length}, field->width, LIKE_FIELD};
  }
  rest->start = part.name.end + (part.name.end < rest->end);
  return part;
}

/* Whether the first three columns are points of a straight line. */
static bool
is_straight(const struct table *table)
{
  const struct column *columns = table->columns;
  const size_t last = table->row_count - 1;
  double run[MAX_AXES];
  double scale = 0.0;
  size_t longest = 0;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    run[axis] = columns[axis].values[last] - columns[axis].values[0];
    longest = fabs(run[axis]) > fabs(run[longest]) ? axis : longest;
    scale = real_max(scale, fabs(columns[axis].values[0]) + fabs(run[axis]));
  }
  for (size_t row = 0; row < last; row++)
    for (size_t axis = 0; axis < MAX_AXES; axis++) {
      const double along = columns[longest].values[row] - columns[longest].values[0];
      const double expected = columns[axis].values[0] + along / run[longest] * run[axis];
      if (!(fabs(columns[axis].values[row] - expected) <= STRAIGHTNESS * scale))
        return false;
    }
  return true;
}

/* Two parts of the name may belong to the set's name (three coordinates) or be fields (one).
 * Returns the number of coordinates, or 0 if neither the parts nor the numbers show it. */
static size_t
count_coordinates(const struct table *table, const struct name_part *disputed)
{
  if (disputed[0].likeness == LIKE_SET || disputed[1].likeness == LIKE_SET)
    return MAX_AXES;
  const int known = (disputed[0].likeness == LIKE_FIELD) + (disputed[1].likeness == LIKE_FIELD);
  if (known == 2)
    return 1;
  if (is_straight(table))
    return known || table->row_count < 3 ? 0 : MAX_AXES;
  return known ? 1 : 0;
}

/* Returns the place of the first field among the parts, or 0 if it is not clear. */
static size_t
find_first_field(const struct table *table, const struct name_part *parts, size_t count,
                 size_t *coordinates)
{
  size_t after_one = 0;
  size_t after_three = 0;
  for (size_t start = count, width = 0; start-- > 1;) {
    width += parts[start].width;
    after_one = width + 1 == table->column_count ? start : after_one;
    after_three = width + MAX_AXES == table->column_count ? start : after_three;
  }
  *coordinates = !after_one     ? MAX_AXES
                 : !after_three ? 1
                                : count_coordinates(table, parts + after_one);
  return *coordinates == 1 ? after_one : *coordinates ? after_three : 0;
}

bool
openfoam_name_columns(struct table *table, molrad_error *error)
{
  const char *slash = strrchr(table->path, '/');
  struct span rest = {slash ? slash + 1 : table->path, NULL};
  rest.end = strrchr(rest.start, '.');
  if (!table->row_count || !rest.end ||
      !(span_is(span_of(rest.end), ".xy") || span_is(span_of(rest.end), ".raw")))
    return true;
  struct name_part parts[MAX_NAME_PARTS];
  size_t count = 0;
  while (span_length(rest) && count < COUNT_OF(parts))
    parts[count++] = take_part(&rest);
  size_t coordinates = 0;
  const size_t first = span_length(rest) ? 0 : find_first_field(table, parts, count, &coordinates);
  if (!first)
    return true;
  static const char *const axes[MAX_AXES] = {"x", "y", "z"};
  struct column *column = table->columns;
  for (size_t i = 0; i < size_min(coordinates, MAX_AXES); i++)
    if (!table_name_column(table, column++, span_of(coordinates == 1 ? "position" : axes[i]),
                           error))
      return false;
  for (size_t i = first; i < count; i++)
    for (size_t k = 0; k < parts[i].width; k++) {
      const char *title =
          arena_format(table->arena, error, parts[i].width > 1 ? "%.*s_%zu" : "%.*s",
                       (int)span_length(parts[i].name), parts[i].name.start, k);
      if (!title || !table_name_column(table, column++, span_of(title), error))
        return false;
    }
  return true;
}
