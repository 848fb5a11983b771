/* VTU has no groups of its own. Meshers and converters number them in a cell array. */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "io/meshes/vtu.h"

/* The first of these that the file has is taken. */
static const struct numbering {
  const char *name;
  double min;       /* lower numbers stand for no group */
  bool of_families; /* MED numbers them from -1 downwards; the sign is dropped */
} group_arrays[] = {
    {"gmsh:physical", .min = 1},
    {"CellEntityIds", .min = 0},
    {"group", .min = 0},
    {"medit:ref", .min = 1},
    {"MaterialIds", .min = 0},
    {"attribute", .min = 0},
    {"BlockID", .min = 0},
    {"ObjectId", .min = 0},
    /* Salome's, by way of meshio or of ParaView */
    {"cell_tags", 1, true},
    {"FamilyIdCell", 1, true},
    /* meshio's, from other formats */
    {"nastran:ref", .min = 1},
    {"su2:tag", .min = 1},
    {"netgen:index", .min = 1},
    {"tetgen:ref", .min = 1},
    {"ugrid:ref", .min = 1},
    {"avsucd:material", .min = 1},
};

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
      pair[1] > MAX_AXES)
    return mesh_skip_array(reading, array->name);
  return mesh_name_group(reading, (size_t)pair[1], (int64_t)pair[0], array->name);
}

static bool
group_by(const struct vtu *vtu, const struct mesh_data *data, struct numbering numbering)
{
  struct mesh_reading *reading = vtu->reading;
  for (size_t i = 0; i < reading->file->element_count; i++) {
    struct file_element *element = &reading->file->elements[i];
    const double tag = numbering.of_families ? fabs(data->values[i]) : data->values[i];
    if (!(tag >= numbering.min))
      continue;
    if (!is_tag(tag))
      return mesh_fail(reading, "'%s' numbers the groups, but is %g in cell %zu", data->name, tag,
                       element->label);
    if (!mesh_group(reading, elements[element->type].dimensions, (int64_t)tag, &element->group))
      return false;
  }
  return true;
}

static bool
read_field_data(const struct vtu *vtu, bool of_walls)
{
  const struct mesh_reading *reading = vtu->reading;
  const bool has_groups = reading->file->group_count > 0;
  for (size_t i = 0; i < vtu->array_count; i++) {
    const struct vtu_array *array = &vtu->arrays[i];
    if (array->part == VTU_FIELD_DATA &&
        !(has_groups ? read_name(vtu, array, of_walls) : mesh_skip_array(reading, array->name)))
      return false;
  }
  return true;
}

static bool
holds_cell_integers(const struct vtu *vtu, const struct mesh_data *data)
{
  for (const struct vtu_array *array = vtu->arrays; array < vtu->arrays + vtu->array_count; array++)
    if (array->part == VTU_CELL_DATA && strcmp(array->name, data->name) == 0)
      return data->in_elements && data->components == 1 && !array->type->is_real;
  return false;
}

/* meshio saves named sets of cells as an array such as "inlet-wall-gas", which numbers them from 0
 * and has -1 elsewhere. A name such as "zone-id" is told apart by the sets' dimensions. */
static bool
lists_sets(const struct mesh_file *file, const struct mesh_data *data)
{
  double last = 0.0;
  for (const char *at = data->name; *at; at++)
    last += *at == '-';
  double highest = -1.0;
  bool has_wall = false;
  size_t dimensions = 0;
  for (size_t i = 0; i < file->element_count; i++)
    dimensions = size_max(dimensions, elements[file->elements[i].type].dimensions);
  for (size_t i = 0; i < file->element_count; i++) {
    highest = real_max(data->values[i], highest);
    has_wall |= data->values[i] >= 0.0 && elements[file->elements[i].type].dimensions < dimensions;
  }
  return last > 0.0 && highest == last && has_wall;
}

static bool
name_sets(struct mesh_reading *reading, const char *names)
{
  for (int64_t tag = 0; *names; tag++) {
    const size_t length = strcspn(names, "-");
    const char *name = arena_copy_text(reading->scratch, names, length, reading->error);
    for (size_t dimensions = 1; dimensions <= MAX_AXES; dimensions++)
      if (!name || (length && !mesh_name_group(reading, dimensions, tag, name)))
        return false;
    names += length + (names[length] == '-');
  }
  return true;
}

/* Boundary elements are usually saved for their groups, so a mesh with none is suspect. */
static bool
warn_of_unknown_numbering(const struct vtu *vtu)
{
  const struct mesh_reading *reading = vtu->reading;
  const struct mesh_file *file = reading->file;
  bool mixed = false;
  for (size_t i = 1; i < file->element_count; i++)
    mixed |=
        elements[file->elements[i].type].dimensions != elements[file->elements[0].type].dimensions;
  for (size_t k = 0; mixed && k < file->data_count; k++)
    if (holds_cell_integers(vtu, &file->data[k]))
      return add_warning(reading->warnings, reading->error,
                         "%s: the mesh has boundary elements but no groups; if the cell array "
                         "'%.60s' numbers them, rename it to 'group'",
                         file->path, file->data[k].name);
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
        return group_by(vtu, data, group_arrays[i]) && read_field_data(vtu, false);
    }
  const struct numbering from_zero = {.min = 0};
  for (size_t k = 0; k < file->data_count; k++) {
    const struct mesh_data *data = &file->data[k];
    if (lists_walls(vtu, data))
      return group_by(vtu, data, from_zero) && read_field_data(vtu, true);
    if (holds_cell_integers(vtu, data) && lists_sets(file, data))
      return group_by(vtu, data, from_zero) && name_sets(vtu->reading, data->name) &&
             read_field_data(vtu, false);
  }
  return read_field_data(vtu, false) && warn_of_unknown_numbering(vtu);
}
