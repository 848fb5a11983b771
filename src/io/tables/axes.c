/* Matching a table's coordinates with those of the enclosure. */
#include <stdio.h>
#include <string.h>

#include "io/tables/columns.h"

#define ROUNDING_NOISE 1e-6    /* of the widest range: a coordinate within it is constant */
#define FIT_MARGIN 0.05        /* of a length: how far points may lie outside, and still fit */
#define SUSPICIOUS_EXTENT 20.0 /* times the enclosure */

enum { RADIAL, AXIAL };

/* The coordinates that a file may hold. The first three are Cartesian. */
enum role { ROLE_X, ROLE_Y, ROLE_Z, ROLE_R, ROLE_AXIAL, ROLE_POSITION, ROLE_COUNT };
static const char *const role_names[ROLE_COUNT] = {"x", "y", "z", "r", "axial", "position"};

struct column_set {
  const struct column *columns[ROLE_COUNT];
  size_t count;
};

struct axis_match {
  struct table_reading *reading;
  const struct column *available[ROLE_COUNT]; /* found by their names, and not yet given an axis */
  double noise;                               /* in the file's units */
  const struct column *chosen[MAX_AXES];
  const struct column *across; /* if set, r is the hypotenuse of this and chosen[RADIAL] */
};

static struct extrema
column_range(const struct axis_match *match, const struct column *column)
{
  return range_of(column->values, match->reading->table.row_count);
}

static struct wanted_quantity
coordinate(const struct table_reading *reading, size_t axis)
{
  return (struct wanted_quantity){reading->request->coordinates[axis], DIMENSION_LENGTH};
}

/* The available columns up to a role, without those that repeat another or a chosen one. A column
 * with text counts as varying, so that its fault is reported. */
static struct column_set
select_available(const struct axis_match *match, enum role last, bool only_varying)
{
  struct column_set selection = {0};
  for (size_t role = 0; role <= last; role++) {
    const struct column *column = match->available[role];
    if (!column)
      continue;
    const struct extrema range = column_range(match, column);
    const bool varies = column->fault || range.max - range.min > match->noise;
    bool repeats = false;
    for (size_t axis = 0; varies && axis < MAX_AXES; axis++) {
      const struct column *chosen = match->chosen[axis];
      repeats |= chosen && columns_agree(match->reading, chosen, column);
    }
    for (size_t i = 0; varies && role > ROLE_Z && i < selection.count; i++)
      repeats |= columns_agree(match->reading, selection.columns[i], column);
    if (!repeats && (varies || !only_varying))
      selection.columns[selection.count++] = column;
  }
  return selection;
}

static void
choose(struct axis_match *match, size_t axis, const struct column *column)
{
  if (match->chosen[axis])
    return;
  match->chosen[axis] = column;
  for (size_t role = 0; role < ROLE_COUNT; role++)
    if (match->available[role] == column)
      match->available[role] = NULL;
}

static bool
refuse(const struct axis_match *match, struct column_set candidates, size_t axis,
       const char *description)
{
  const struct table_reading *reading = match->reading;
  (void)reading_fail(reading, "it is not clear %s",
                     candidates.count > 1 ? "which of " : "whether ");
  for (size_t i = 0; i < candidates.count; i++) {
    const char *joint = i + 1 < candidates.count ? ", " : " and ";
    error_append(reading->error, "%s'%.30s'", i ? joint : "", candidates.columns[i]->title);
  }
  return fail_append(reading->error,
                     " runs along %s; name the coordinates in %s.columns, as in {%s: %zu}",
                     description, reading->request->key, coordinate(reading, axis).name,
                     column_number(reading, candidates.columns[0]));
}

static bool
match_slab(struct axis_match *match)
{
  if (match->chosen[0])
    return true;
  struct column_set candidates = select_available(match, ROLE_AXIAL, true);
  if (candidates.count > 1)
    return refuse(match, candidates, 0, "the slab's x");
  if (!candidates.count)
    candidates = select_available(match, ROLE_POSITION, true);
  if (!candidates.count)
    candidates = select_available(match, ROLE_POSITION, false);
  choose(match, 0, candidates.columns[0]);
  return true;
}

static bool
match_box(struct axis_match *match, size_t axes)
{
  const bool all_named = match->chosen[0] && match->chosen[1];
  const struct column_set varying = select_available(match, ROLE_Z, true);
  size_t roles[MAX_AXES] = {0}; /* a plane mesh may lie in any two of x, y and z */
  for (size_t axis = 0; axis < axes; axis++)
    roles[axis] = (size_t)(*coordinate(match->reading, axis).name - 'x');
  for (size_t i = 0; axes == 2 && !all_named && i < varying.count; i++)
    if (varying.columns[i] == match->available[MAX_AXES - roles[0] - roles[1]]) {
      char description[64];
      (void)snprintf(description, sizeof description, "%s or %s of this two-dimensional enclosure",
                     role_names[roles[0]], role_names[roles[1]]);
      return refuse(match, varying, 0, description);
    }
  bool any = false;
  for (size_t axis = 0; axis < axes; axis++) {
    choose(match, axis, match->available[roles[axis]]);
    any |= match->chosen[axis] != NULL;
  }
  const struct column_set others = select_available(match, ROLE_POSITION, false);
  if (any || !others.count)
    return true;
  const size_t normal = match->reading->request->normal_axis;
  if (axes != 2 || normal >= axes || others.count > 1)
    return refuse(match, others, 0, "one axis of the enclosure or another");
  choose(match, 1 - normal, others.columns[0]);
  return true;
}

static double
in_metres(const struct axis_match *match, const struct column *column, size_t axis, double value)
{
  const struct table_reading *reading = match->reading;
  const struct unit *unit =
      table_unit_find(column_unit(reading, column, coordinate(reading, axis)));
  value *= quantity_scale(reading, coordinate(reading, axis));
  return unit ? unit_to_si(unit, value) : value;
}

/* Whether the points lie within the cylinder, if its axis is this one of the candidates. */
static bool
fits_as_axis(const struct axis_match *match, struct column_set candidates, size_t index)
{
  const struct dataset_request *request = match->reading->request;
  for (size_t i = 0; i < candidates.count; i++) {
    const struct column *column = candidates.columns[i];
    const size_t axis = i == index ? AXIAL : RADIAL;
    const struct extrema range = column_range(match, column);
    const double length = request->lengths[axis];
    const double offset = axis == AXIAL ? request->offset[AXIAL] : 0.0;
    const double a = in_metres(match, column, axis, range.min) + offset;
    const double b = in_metres(match, column, axis, range.max) + offset;
    if (real_min(a, b) < (axis == AXIAL ? 0.0 : -length) - FIT_MARGIN * length ||
        real_max(a, b) > (1.0 + FIT_MARGIN) * length)
      return false;
  }
  return true;
}

/* Whether all other candidates, and not this one, are about symmetric about zero. */
static bool
others_surround(const struct axis_match *match, struct column_set candidates, size_t index)
{
  for (size_t i = 0; i < candidates.count; i++) {
    const struct extrema range = column_range(match, candidates.columns[i]);
    const double width = range.max - range.min;
    const bool centred = width > match->noise && fabs(range.min + range.max) < 0.25 * width;
    if (centred == (i == index))
      return false;
  }
  return true;
}

typedef bool axis_test(const struct axis_match *match, struct column_set candidates, size_t index);

/* The one candidate that passes a test as the cylinder's axis, or NULL. */
static const struct column *
evident_axis(const struct axis_match *match, struct column_set candidates)
{
  static axis_test *const tests[] = {fits_as_axis, others_surround};
  for (size_t test = 0; test < COUNT_OF(tests); test++) {
    struct column_set passed = {0};
    for (size_t i = 0; i < candidates.count; i++)
      if (tests[test](match, candidates, i))
        passed.columns[passed.count++] = candidates.columns[i];
    if (passed.count == 1)
      return passed.columns[0];
  }
  return NULL;
}

static bool
find_axis_beside_radius(struct axis_match *match)
{
  struct column_set candidates = select_available(match, ROLE_Z, true);
  if (!candidates.count)
    candidates = select_available(match, ROLE_POSITION, true);
  const struct column *axis =
      candidates.count > 1 ? evident_axis(match, candidates) : candidates.columns[0];
  choose(match, AXIAL, axis);
  return axis || !candidates.count || refuse(match, candidates, AXIAL, "the cylinder's axis");
}

static bool
find_axis_without_radius(struct axis_match *match)
{
  const struct column *z = match->available[ROLE_Z];
  struct column_set candidates = select_available(match, ROLE_Z, false);
  if (!candidates.count)
    candidates = select_available(match, ROLE_POSITION, false);
  if (!candidates.count)
    return true;
  const size_t normal = match->reading->request->normal_axis;
  if (candidates.count == 1 && !z && normal < MAX_AXES) {
    choose(match, normal == RADIAL ? AXIAL : RADIAL, candidates.columns[0]);
    return true;
  }
  /* A plane of x and y may be a cross-section as well as a section along either of them. */
  const struct column *axis = z && candidates.count > 1 ? evident_axis(match, candidates) : z;
  choose(match, AXIAL, axis);
  return axis || refuse(match, candidates, AXIAL, "the cylinder's axis");
}

static bool
match_cylinder(struct axis_match *match)
{
  choose(match, RADIAL, match->available[ROLE_R]);
  choose(match, AXIAL, match->available[ROLE_AXIAL]);
  if (!match->chosen[AXIAL] &&
      !(match->chosen[RADIAL] ? find_axis_beside_radius(match) : find_axis_without_radius(match)))
    return false;
  if (match->chosen[RADIAL])
    return true;
  const struct column_set across = select_available(match, ROLE_Z, false);
  if (across.count > 2)
    return refuse(match, across, AXIAL, "the cylinder's axis");
  choose(match, RADIAL, across.columns[0]);
  match->across = across.columns[1];
  return true;
}

static bool
warn_of_millimetres(const struct table_reading *reading, const struct column *column, size_t axis)
{
  const struct wanted_quantity quantity = coordinate(reading, axis);
  const struct extrema range = range_of(column->values, reading->table.row_count);
  const double length = reading->request->lengths[axis];
  const double extent = range.max - range.min;
  if (*column_unit(reading, column, quantity) ||
      entry_text(reading->request->scales, quantity.name) || !(extent > SUSPICIOUS_EXTENT * length))
    return true;
  return add_warning(reading->warnings, reading->error,
                     "%s: %s spans %g m in the file, but %g m in the enclosure; if it is in "
                     "millimetres, set %s.units to {%s: mm}",
                     reading->table.path, quantity.name, extent, length, reading->request->key,
                     quantity.name);
}

static bool
read_axis(const struct axis_match *match, size_t axis, bool is_radius)
{
  struct table_reading *reading = match->reading;
  const struct wanted_quantity quantity = coordinate(reading, axis);
  const struct column *column = match->chosen[axis];
  double *values = column_in_si(reading, column, quantity);
  if (!values)
    return false;
  const double *across = NULL;
  char remark[2 * sizeof(struct column_label)] = "";
  if (is_radius && match->across) {
    if (!(across = column_in_si(reading, match->across, quantity)))
      return false;
    column_set_role(reading, match->across, COLUMN_USED);
    (void)snprintf(remark, sizeof remark, ", and %s, as the distance from the axis",
                   column_label(reading, match->across).text);
  }
  if (is_radius && !(reading->outward = arena_alloc(reading->table.arena, reading->table.row_count,
                                                    sizeof *reading->outward, reading->error)))
    return false;
  for (size_t row = 0; row < reading->table.row_count; row++) {
    const double distance = across ? hypot(values[row], across[row]) : values[row];
    const double shifted = distance + reading->request->offset[axis];
    if (across && distance > 0.0) {
      reading->outward[row][0] = values[row] / distance;
      reading->outward[row][1] = across[row] / distance;
    } else if (is_radius) {
      reading->outward[row][0] = (shifted > 0.0) - (shifted < 0.0);
    }
    values[row] = is_radius ? fabs(shifted) : shifted;
  }
  reading->axes[axis] = column;
  reading->dataset->coordinates[axis] = values;
  return column_use(reading, column, quantity, remark) &&
         warn_of_millimetres(reading, column, axis);
}

/* Two columns for one coordinate are no error if `columns` names the one to use. */
static bool
find_available(struct axis_match *match, size_t axes)
{
  const struct table_reading *reading = match->reading;
  size_t open = axes;
  for (size_t axis = axes; axis-- > 0;)
    if (!(match->chosen[axis] = column_named(reading, coordinate(reading, axis).name)))
      open = axis;
  for (size_t role = 0; open < axes && role < ROLE_COUNT; role++) {
    const char *name = role_names[role];
    const char *remedy = coordinate(reading, open).name;
    bool settled = false;
    for (size_t axis = 0; axis < axes; axis++) {
      const struct column *chosen = match->chosen[axis];
      settled |= chosen && strcmp(chosen->header.meaning, name) == 0;
      if (!chosen && strcmp(coordinate(reading, axis).name, name) == 0)
        remedy = name;
    }
    const struct column **available = &match->available[role];
    if (!settled && !column_find(reading, name, FRACTIONS_UNSTATED, remedy, available))
      return false;
    if (*available) {
      const struct extrema range = column_range(match, *available);
      match->noise = real_max(match->noise, ROUNDING_NOISE * (range.max - range.min));
    }
  }
  return true;
}

bool
axes_read(struct table_reading *reading)
{
  const char *const *names = reading->request->coordinates;
  size_t axes = 1;
  while (axes < MAX_AXES && names[axes])
    axes++;
  const bool is_cylinder = strcmp(names[0], "r") == 0;
  struct axis_match match = {.reading = reading};
  if (!find_available(&match, axes) || !(is_cylinder ? match_cylinder(&match)
                                         : axes == 1 ? match_slab(&match)
                                                     : match_box(&match, axes)))
    return false;
  reading->across = match.across;
  bool any = false;
  for (size_t axis = 0; axis < axes; axis++)
    if (match.chosen[axis]) {
      if (!read_axis(&match, axis, is_cylinder && axis == RADIAL))
        return false;
      any = true;
    }
  return any || columns_lack(reading, "a coordinate", names[axes - 1]);
}
