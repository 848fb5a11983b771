#include "io/tables/axes.h"

#include <stdio.h>
#include <string.h>

#define ROUNDING_NOISE 1e-6    /* of the widest range: a coordinate within it is constant */
#define FIT_MARGIN 0.05        /* of a length: how far points may lie outside, and still fit */
#define SUSPICIOUS_EXTENT 20.0 /* times the enclosure */

enum { RADIAL, AXIAL };

/* The coordinates that a file may hold. The first three are Cartesian. */
enum role { ROLE_X, ROLE_Y, ROLE_Z, ROLE_R, ROLE_AXIAL, ROLE_POSITION, ROLE_COUNT };
static const char *const role_names[ROLE_COUNT] = {"x", "y", "z", "r", "axial", "position"};

struct selection {
  const struct column *columns[ROLE_COUNT];
  size_t count;
};

struct matching {
  struct reading *reading;
  const struct column *offered[ROLE_COUNT]; /* found by their names, and not yet given an axis */
  double noise;                             /* in the file's units */
  const struct column *chosen[MAX_AXES];
  const struct column *across; /* if set, r is the hypotenuse of this and chosen[RADIAL] */
};

static struct range
column_range(const struct matching *matching, const struct column *column)
{
  return range_of(column->values, matching->reading->sheet.row_count);
}

static struct wanted_quantity
coordinate(const struct reading *reading, size_t axis)
{
  return (struct wanted_quantity){reading->request->coordinates[axis], DIMENSION_LENGTH};
}

/* The offered columns up to a role, without those that repeat another or a chosen one. A column
 * with text counts as varying, so that its fault comes to light. */
static struct selection
select_offered(const struct matching *matching, enum role last, bool only_varying)
{
  struct selection selection = {0};
  for (size_t role = 0; role <= last; role++) {
    const struct column *column = matching->offered[role];
    if (!column)
      continue;
    const struct range range = column_range(matching, column);
    const bool varies = column->fault || range.max - range.min > matching->noise;
    bool repeats = false;
    for (size_t axis = 0; varies && axis < MAX_AXES; axis++) {
      const struct column *chosen = matching->chosen[axis];
      repeats |= chosen && columns_agree(matching->reading, chosen, column);
    }
    for (size_t i = 0; varies && role > ROLE_Z && i < selection.count; i++)
      repeats |= columns_agree(matching->reading, selection.columns[i], column);
    if (!repeats && (varies || !only_varying))
      selection.columns[selection.count++] = column;
  }
  return selection;
}

static void
choose(struct matching *matching, size_t axis, const struct column *column)
{
  if (matching->chosen[axis])
    return;
  matching->chosen[axis] = column;
  for (size_t role = 0; role < ROLE_COUNT; role++)
    if (matching->offered[role] == column)
      matching->offered[role] = NULL;
}

static bool
refuse(const struct matching *matching, struct selection candidates, size_t axis,
       const char *description)
{
  const struct reading *reading = matching->reading;
  (void)sheet_fail(&reading->sheet, 0, reading->error, "it is not clear %s",
                   candidates.count > 1 ? "which of " : "whether ");
  for (size_t i = 0; i < candidates.count; i++)
    error_append(reading->error, "%s'%.30s'",
                 i == 0                     ? ""
                 : i + 1 < candidates.count ? ", "
                                            : " and ",
                 candidates.columns[i]->title);
  error_append(reading->error,
               " runs along %s; name the coordinates in %s.columns, as in {%s: %zu}", description,
               reading->request->key, coordinate(reading, axis).name,
               (size_t)(candidates.columns[0] - reading->sheet.columns) + 1);
  return false;
}

static bool
match_slab(struct matching *matching)
{
  if (matching->chosen[0])
    return true;
  struct selection candidates = select_offered(matching, ROLE_AXIAL, true);
  if (candidates.count > 1)
    return refuse(matching, candidates, 0, "the slab's x");
  if (!candidates.count)
    candidates = select_offered(matching, ROLE_POSITION, true);
  if (!candidates.count)
    candidates = select_offered(matching, ROLE_POSITION, false);
  choose(matching, 0, candidates.columns[0]);
  return true;
}

static bool
match_box(struct matching *matching, size_t axes)
{
  const bool all_named = matching->chosen[0] && matching->chosen[1];
  const struct selection varying = select_offered(matching, ROLE_Z, true);
  size_t roles[MAX_AXES] = {0}; /* a plane mesh may lie in any two of x, y and z */
  for (size_t axis = 0; axis < axes; axis++)
    roles[axis] = (size_t)(*coordinate(matching->reading, axis).name - 'x');
  for (size_t i = 0; axes == 2 && !all_named && i < varying.count; i++)
    if (varying.columns[i] == matching->offered[MAX_AXES - roles[0] - roles[1]]) {
      char description[64];
      (void)snprintf(description, sizeof description, "%s or %s of this two-dimensional enclosure",
                     role_names[roles[0]], role_names[roles[1]]);
      return refuse(matching, varying, 0, description);
    }
  bool any = false;
  for (size_t axis = 0; axis < axes; axis++) {
    choose(matching, axis, matching->offered[roles[axis]]);
    any |= matching->chosen[axis] != NULL;
  }
  const struct selection others = select_offered(matching, ROLE_POSITION, false);
  if (any || !others.count)
    return true;
  const size_t normal = matching->reading->request->normal_axis;
  if (axes != 2 || normal >= axes || others.count > 1)
    return refuse(matching, others, 0, "one axis of the enclosure or another");
  choose(matching, 1 - normal, others.columns[0]);
  return true;
}

static double
in_metres(const struct matching *matching, const struct column *column, size_t axis, double value)
{
  const struct reading *reading = matching->reading;
  const struct unit *unit =
      table_unit_find(column_unit(reading, column, coordinate(reading, axis)));
  value *= quantity_scale(reading, coordinate(reading, axis));
  return unit ? unit_to_si(unit, value) : value;
}

/* Whether the points lie within the cylinder, if its axis is this one of the candidates. */
static bool
fits_as_axis(const struct matching *matching, struct selection candidates, size_t index)
{
  const struct dataset_request *request = matching->reading->request;
  for (size_t i = 0; i < candidates.count; i++) {
    const struct column *column = candidates.columns[i];
    const size_t axis = i == index ? AXIAL : RADIAL;
    const struct range range = column_range(matching, column);
    const double length = request->lengths[axis];
    const double offset = axis == AXIAL ? request->offset[AXIAL] : 0.0;
    const double a = in_metres(matching, column, axis, range.min) + offset;
    const double b = in_metres(matching, column, axis, range.max) + offset;
    if (real_min(a, b) < (axis == AXIAL ? 0.0 : -length) - FIT_MARGIN * length ||
        real_max(a, b) > (1.0 + FIT_MARGIN) * length)
      return false;
  }
  return true;
}

/* Whether all other candidates, and not this one, lie evenly about zero. */
static bool
others_surround(const struct matching *matching, struct selection candidates, size_t index)
{
  for (size_t i = 0; i < candidates.count; i++) {
    const struct range range = column_range(matching, candidates.columns[i]);
    const double width = range.max - range.min;
    const bool centred = width > matching->noise && fabs(range.min + range.max) < 0.25 * width;
    if (centred == (i == index))
      return false;
  }
  return true;
}

typedef bool axis_test(const struct matching *matching, struct selection candidates, size_t index);

/* The one candidate that passes a test as the cylinder's axis, or NULL. */
static const struct column *
evident_axis(const struct matching *matching, struct selection candidates)
{
  static axis_test *const tests[] = {fits_as_axis, others_surround};
  for (size_t test = 0; test < COUNT_OF(tests); test++) {
    struct selection passed = {0};
    for (size_t i = 0; i < candidates.count; i++)
      if (tests[test](matching, candidates, i))
        passed.columns[passed.count++] = candidates.columns[i];
    if (passed.count == 1)
      return passed.columns[0];
  }
  return NULL;
}

static bool
find_axis_beside_radius(struct matching *matching)
{
  struct selection candidates = select_offered(matching, ROLE_Z, true);
  if (!candidates.count)
    candidates = select_offered(matching, ROLE_POSITION, true);
  const struct column *axis =
      candidates.count > 1 ? evident_axis(matching, candidates) : candidates.columns[0];
  choose(matching, AXIAL, axis);
  return axis || !candidates.count || refuse(matching, candidates, AXIAL, "the cylinder's axis");
}

static bool
find_axis_without_radius(struct matching *matching)
{
  const struct column *z = matching->offered[ROLE_Z];
  struct selection candidates = select_offered(matching, ROLE_Z, false);
  if (!candidates.count)
    candidates = select_offered(matching, ROLE_POSITION, false);
  if (!candidates.count)
    return true;
  const size_t normal = matching->reading->request->normal_axis;
  if (candidates.count == 1 && !z && normal < MAX_AXES) {
    choose(matching, normal == RADIAL ? AXIAL : RADIAL, candidates.columns[0]);
    return true;
  }
  /* A plane of x and y may be a cross-section as well as a section along either of them. */
  const struct column *axis = z && candidates.count > 1 ? evident_axis(matching, candidates) : z;
  choose(matching, AXIAL, axis);
  return axis || refuse(matching, candidates, AXIAL, "the cylinder's axis");
}

static bool
match_cylinder(struct matching *matching)
{
  choose(matching, RADIAL, matching->offered[ROLE_R]);
  choose(matching, AXIAL, matching->offered[ROLE_AXIAL]);
  if (!matching->chosen[AXIAL] && !(matching->chosen[RADIAL] ? find_axis_beside_radius(matching)
                                                             : find_axis_without_radius(matching)))
    return false;
  if (matching->chosen[RADIAL])
    return true;
  const struct selection across = select_offered(matching, ROLE_Z, false);
  if (across.count > 2)
    return refuse(matching, across, AXIAL, "the cylinder's axis");
  choose(matching, RADIAL, across.columns[0]);
  matching->across = across.columns[1];
  return true;
}

static bool
warn_of_millimetres(const struct reading *reading, const struct column *column, size_t axis)
{
  const struct wanted_quantity quantity = coordinate(reading, axis);
  const struct range range = range_of(column->values, reading->sheet.row_count);
  const double length = reading->request->lengths[axis];
  const double extent = range.max - range.min;
  if (*column_unit(reading, column, quantity) ||
      entry_text(reading->request->scales, quantity.name) || !(extent > SUSPICIOUS_EXTENT * length))
    return true;
  return add_warning(reading->warnings, reading->error,
                     "%s: %s spans %g m in the file, but %g m in the enclosure; if it is in "
                     "millimetres, set %s.units to {%s: mm}",
                     reading->sheet.path, quantity.name, extent, length, reading->request->key,
                     quantity.name);
}

static bool
read_axis(const struct matching *matching, size_t axis, bool is_radius)
{
  struct reading *reading = matching->reading;
  const struct wanted_quantity quantity = coordinate(reading, axis);
  const struct column *column = matching->chosen[axis];
  double *values = column_in_si(reading, column, quantity);
  if (!values)
    return false;
  const double *across = NULL;
  char remark[2 * sizeof(struct column_label)] = "";
  if (is_radius && matching->across) {
    if (!(across = column_in_si(reading, matching->across, quantity)))
      return false;
    column_set_role(reading, matching->across, COLUMN_USED);
    (void)snprintf(remark, sizeof remark, ", and %s, as the distance from the axis",
                   column_label(reading, matching->across).text);
  }
  if (is_radius && !(reading->outward = arena_alloc(reading->sheet.arena, reading->sheet.row_count,
                                                    sizeof *reading->outward, reading->error)))
    return false;
  for (size_t row = 0; row < reading->sheet.row_count; row++) {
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

/* Rivals for a role are no fault where `columns` has settled the matter. */
static bool
find_offered(struct matching *matching, size_t axes)
{
  const struct reading *reading = matching->reading;
  size_t open = axes;
  for (size_t axis = axes; axis-- > 0;)
    if (!(matching->chosen[axis] = column_named(reading, coordinate(reading, axis).name)))
      open = axis;
  for (size_t role = 0; open < axes && role < ROLE_COUNT; role++) {
    const char *name = role_names[role];
    const char *remedy = coordinate(reading, open).name;
    bool settled = false;
    for (size_t axis = 0; axis < axes; axis++) {
      const struct column *chosen = matching->chosen[axis];
      settled |= chosen && strcmp(chosen->heading.meaning, name) == 0;
      if (!chosen && strcmp(coordinate(reading, axis).name, name) == 0)
        remedy = name;
    }
    const struct column **offered = &matching->offered[role];
    if (!settled && !column_find(reading, name, FRACTIONS_UNSTATED, remedy, offered))
      return false;
    if (*offered) {
      const struct range range = column_range(matching, *offered);
      matching->noise = real_max(matching->noise, ROUNDING_NOISE * (range.max - range.min));
    }
  }
  return true;
}

bool
axes_read(struct reading *reading)
{
  const char *const *names = reading->request->coordinates;
  size_t axes = 1;
  while (axes < MAX_AXES && names[axes])
    axes++;
  const bool is_cylinder = strcmp(names[0], "r") == 0;
  struct matching matching = {.reading = reading};
  if (!find_offered(&matching, axes) || !(is_cylinder ? match_cylinder(&matching)
                                          : axes == 1 ? match_slab(&matching)
                                                      : match_box(&matching, axes)))
    return false;
  reading->across = matching.across;
  bool any = false;
  for (size_t axis = 0; axis < axes; axis++)
    if (matching.chosen[axis]) {
      if (!read_axis(&matching, axis, is_cylinder && axis == RADIAL))
        return false;
      any = true;
    }
  return any || columns_lack(reading, "a coordinate", names[axes - 1]);
}
