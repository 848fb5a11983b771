#include "io/tables/velocity.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"

/* Such as "u_y" for a column that is known as y; else NULL. */
static const char *
component_along(const struct column *coordinate)
{
  static const char *const coordinates[] = {"x", "y", "z"};
  static const char *const components[] = {"u_x", "u_y", "u_z"};
  for (size_t i = 0; coordinate && i < COUNT_OF(coordinates); i++)
    if (strcmp(coordinate->header.meaning, coordinates[i]) == 0)
      return components[i];
  return NULL;
}

/* Leaves `found` as it is if it is set, or if there is no `meaning`. */
static bool
look_for(const struct table_reading *reading, const char *meaning, struct wanted_quantity quantity,
         const struct column **found)
{
  return *found || !meaning ||
         column_find(reading, meaning, FRACTIONS_UNSTATED, quantity.name, found);
}

static bool
take(const struct table_reading *reading, size_t index, const struct column *column,
     const char *remark)
{
  const struct wanted_quantity quantity = reading->request->wanted[index];
  return !column || ((reading->dataset->values[index] = column_in_si(reading, column, quantity)) &&
                     column_use(reading, column, quantity, remark));
}

/* From the components along the one or two coordinates that make up the radius. */
static bool
project_outwards(const struct table_reading *reading, size_t index, const struct column *first,
                 const struct column *second)
{
  char remark[2 * sizeof(struct column_label)];
  (void)snprintf(remark, sizeof remark, "%s%s, away from the axis", second ? ", and " : "",
                 second ? column_label(reading, second).text : "");
  const double *across =
      second ? column_in_si(reading, second, reading->request->wanted[index]) : NULL;
  if ((second && !across) || !take(reading, index, first, remark))
    return false;
  if (second)
    column_set_role(reading, second, COLUMN_USED);
  double *values = reading->dataset->values[index];
  for (size_t row = 0; row < reading->table.row_count; row++)
    values[row] = values[row] * reading->outward[row][0] +
                  (across ? across[row] * reading->outward[row][1] : 0.0);
  return true;
}

static bool
read_radial(const struct table_reading *reading, size_t index)
{
  const struct wanted_quantity quantity = reading->request->wanted[index];
  const char *along = component_along(reading->axes[0]);
  const struct column *first = column_named(reading, quantity.name);
  const struct column *second = NULL;
  if (!look_for(reading, quantity.name, quantity, &first))
    return false;
  if (first && (reading->across || !along || strcmp(first->header.meaning, along) != 0))
    return take(reading, index, first, "");
  return look_for(reading, along, quantity, &first) &&
         look_for(reading, component_along(reading->across), quantity, &second) &&
         (!first || (reading->across && !second) ||
          project_outwards(reading, index, first, second));
}

bool
velocity_read(const struct table_reading *reading, size_t index)
{
  const struct wanted_quantity quantity = reading->request->wanted[index];
  const char *coordinate = quantity.name + strlen("u_");
  if (strcmp(coordinate, "r") == 0)
    return read_radial(reading, index);
  size_t axis = 0;
  (void)find_name(names_in_array, reading->request->coordinates, coordinate, &axis);
  const struct column *column = column_named(reading, quantity.name);
  return look_for(reading, component_along(reading->axes[axis]), quantity, &column) &&
         look_for(reading, quantity.name, quantity, &column) && take(reading, index, column, "");
}
