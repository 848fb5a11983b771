/* VTU has no groups of its own. Meshers and converters number them in a cell array. */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "input/vtu.h"

/* The first of these that the file has is taken. */
static const struct {
  const char *name;
  double least; /* lower numbers stand for no group */
} group_arrays[] = {{"gmsh:physical", 1}, {"CellEntityIds", 0}, {"group", 0},   {"medit:ref", 1},
                    {"MaterialIds", 0},   {"attribute", 0},     {"BlockID", 0}, {"ObjectId", 0}};

static bool
is_tag(double number)
{
  return fabs(number) <= INT32_MAX && number == floor(number);
}

/* As meshio has them: an array of field data with the group's name holds its number and its
 * dimensions. That of a wall holds only the number. */
static bool
read_name(const struct vtu *vtu, const struct vtu_array *array, bool of_walls)
{
  struct mesh_reading *reading = vtu->reading;
  struct vtu_values values;
  if (!vtu_decode(vtu, array, reading->scratch, &values))
    return false;
  const double *pair = values.numbers;
  const struct mesh_file *file = reading->file;
  if (of_walls && values.count == 1 && is_tag(pair[0]) && file->element_count)
    return mesh_name_group(reading, elements[file->elements[0].type].dimensions, (int64_t)pair[0],
                           array->name);
  if (values.count != 2 || !is_tag(pair[0]) || !is_tag(pair[1]) || pair[1] < 1 ||
      pair[1] > MOST_AXES)
    return true;
  return mesh_name_group(reading, (size_t)pair[1], (int64_t)pair[0], array->name);
}

static bool
group_by(const struct vtu *vtu, const struct mesh_data *data, double least, bool of_walls)
{
  struct mesh_reading *reading = vtu->reading;
  for (size_t i = 0; i < reading->file->element_count; i++) {
    struct file_element *element = &reading->file->elements[i];
    const double tag = data->values[i];
    if (!(tag >= least))
      continue;
    if (!is_tag(tag))
      return mesh_fail(reading, "'%s' numbers the groups, but is %g in cell %zu", data->name, tag,
                       element->label);
    if (!mesh_group(reading, elements[element->type].dimensions, (int64_t)tag, &element->group))
      return false;
  }
  for (size_t i = 0; i < vtu->array_count; i++)
    if (vtu->arrays[i].part == VTU_FIELD_DATA && !read_name(vtu, &vtu->arrays[i], of_walls))
      return false;
  return true;
}

/* In molrad's walls.vtu, the field data are the walls' names, and each holds its own number. */
static bool
lists_walls(const struct vtu *vtu, const struct mesh_data *data)
{
  return data->in_elements && data->components == 1 && strcmp(data->name, "wall") == 0 &&
         vtu->arrays[0].part == VTU_FIELD_DATA && !vtu->arrays[0].type->is_real;
}

bool
vtu_read_groups(const struct vtu *vtu)
{
  const struct mesh_file *file = vtu->reading->file;
  for (size_t i = 0; i < COUNT_OF(group_arrays); i++)
    for (size_t k = 0; k < file->data_count; k++) {
      const struct mesh_data *data = &file->data[k];
      if (data->in_elements && data->components == 1 &&
          strcasecmp(data->name, group_arrays[i].name) == 0)
        return group_by(vtu, data, group_arrays[i].least, false);
    }
  for (size_t k = 0; k < file->data_count; k++)
    if (lists_walls(vtu, &file->data[k]))
      return group_by(vtu, &file->data[k], 0, true);
  return true;
}
