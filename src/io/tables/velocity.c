/* Reads a velocity, whose components follow the file's axes and not always the enclosure's. */
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "io/tables/columns.h"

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
  if ((second && !across) || !column_take(reading, index, first, remark))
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
  if (!column_look_for(reading, quantity.name, quantity.name, &first))
    return false;
  if (first && (reading->across || !along || strcmp(first->header.meaning, along) != 0))
    return column_take(reading, index, first, "");
  return column_look_for(reading, along, quantity.name, &first) &&
         column_look_for(reading, component_along(reading->across), quantity.name, &second) &&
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
  return column_look_for(reading, component_along(reading->axes[axis]), quantity.name, &column) &&
         column_look_for(reading, quantity.name, quantity.name, &column) &&
         column_take(reading, index, column, "");
}
