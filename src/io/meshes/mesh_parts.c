/* Joins the parts of a mesh. The cells come first, in the order of their parts. */
#include "io/meshes/mesh_parts.h"

#include <math.h>
#include <string.h>

#include "mesh/cell_outline.h"
#include "mesh/vertex_sets.h"

struct joining {
  struct mesh_reading *reading;
  const struct mesh_parts *parts;
  const uint32_t *numbers;        /* of the parts' points, in the joined mesh */
  struct element_source *sources; /* of each element */
  struct vertex_sets known;       /* the elements so far, if pieces may overlap */
  bool names_cells;
};

static bool
is_patch(const struct joining *joining, const struct mesh_part *part)
{
  return part->file.dimensions < joining->reading->file->dimensions;
}

/* One block of cells needs no group, so that all of it holds gas. */
static bool
has_several_regions(const struct joining *joining)
{
  const char *first = NULL;
  for (size_t i = 0; i < joining->parts->count; i++) {
    const struct mesh_part *part = &joining->parts->list[i];
    if (is_patch(joining, part) || !part->name)
      continue;
    if (first && strcmp(first, part->name) != 0)
      return true;
    first = part->name;
  }
  return false;
}

static bool
find_group(struct mesh_reading *reading, struct element_group wanted, uint32_t *group)
{
  const struct mesh_file *file = reading->file;
  for (*group = 0; *group < file->group_count; ++*group)
    if (file->groups[*group].dimensions == wanted.dimensions &&
        strcmp(file->groups[*group].name, wanted.name) == 0)
      return true;
  return mesh_name_group(reading, wanted.dimensions, *group, wanted.name);
}

/* For each of the part's groups, and last for its other elements of the highest dimension. The
 * block's name replaces a single group, as that only numbers the block. */
static const uint32_t *
map_groups(const struct joining *joining, const struct mesh_part *part)
{
  struct mesh_reading *reading = joining->reading;
  const struct mesh_file *own = &part->file;
  uint32_t *groups =
      arena_alloc(reading->scratch, own->group_count + 1, sizeof *groups, reading->error);
  if (!groups)
    return NULL;
  const bool is_named = part->name && (is_patch(joining, part) || joining->names_cells);
  groups[own->group_count] = NO_GROUP;
  for (size_t i = 0; i < own->group_count + is_named; i++) {
    const bool is_block = i == own->group_count || (is_named && own->group_count == 1 &&
                                                    own->groups->dimensions == own->dimensions);
    if (!find_group(reading,
                    is_block ? (struct element_group){part->name, own->dimensions} : own->groups[i],
                    &groups[i]))
      return NULL;
  }
  return groups;
}

/* Merging may have taken an edge of no length from it, so it is made anew. */
static bool
add_polyhedron(struct mesh_reading *reading, struct face_walk walk, size_t label)
{
  struct cell_outline outline;
  cell_outline_start(&outline);
  while (walk.face < walk.face_count) {
    uint32_t ring[MAX_CELL_CORNERS];
    cell_outline_add(&outline, MAX_AXES, ring, face_walk_next(&walk, ring), false);
  }
  return mesh_add_outline(reading, label, &outline);
}

static bool
add_element(struct mesh_reading *reading, const struct mesh_file *own, struct file_element element,
            const uint32_t *corners)
{
  struct mesh_file *file = reading->file;
  if (element.type == ELEMENT_POLYHEDRON)
    return add_polyhedron(reading,
                          face_walk_start(element.type, corners, element.corner_count,
                                          file_element_shell(own, &element)),
                          element.label);
  if (!mesh_reserve(reading, 1, element.corner_count))
    return false;
  element.first = reading->corner_count;
  memcpy(file->corners + element.first, corners, element.corner_count * sizeof *corners);
  reading->corner_count += element.corner_count;
  file->elements[file->element_count++] = element;
  return true;
}

/* Pieces may overlap without marking their ghost cells. The group is part of the key, as a cell may
 * be in several. */
static bool
is_repeated(struct joining *joining, uint32_t *corners, size_t count, uint32_t group)
{
  const size_t known = joining->known.count;
  return vertex_sets_add(&joining->known, corners, mark_with_cell(corners, count, group + 1U)) <
         known;
}

/* Adds its cells, or else its boundary elements. */
static bool
add_elements(struct joining *joining, uint32_t index, const uint32_t *groups, size_t first_label,
             bool of_cells)
{
  const struct mesh_part *part = &joining->parts->list[index];
  const struct mesh_file *own = &part->file;
  struct mesh_file *file = joining->reading->file;
  for (uint32_t e = 0; e < own->element_count; e++) {
    struct file_element element = own->elements[e];
    const size_t dimensions = elements[element.type].dimensions;
    if ((dimensions == file->dimensions) != of_cells)
      continue;
    uint32_t corners[MAX_CELL_CORNERS + 1];
    for (size_t i = 0; i < element.corner_count; i++)
      corners[i] = joining->numbers[part->first_point + own->corners[element.first + i]];
    const uint32_t group = element.group != NO_GROUP       ? groups[element.group]
                           : dimensions == own->dimensions ? groups[own->group_count]
                                                           : NO_GROUP;
    if (of_cells && is_repeated(joining, corners, element.corner_count, group))
      continue;
    element.label += first_label;
    if (!add_element(joining->reading, own, element, corners))
      return false;
    file->elements[file->element_count - 1].group = group;
    joining->sources[file->element_count - 1] = (struct element_source){index, e};
  }
  return true;
}

static bool
add_all_elements(struct joining *joining, bool of_cells)
{
  size_t first_label = 0;
  for (uint32_t i = 0; i < joining->parts->count; i++) {
    const struct mesh_part *part = &joining->parts->list[i];
    const uint32_t *groups = map_groups(joining, part);
    if (!groups || !add_elements(joining, i, groups, first_label, of_cells))
      return false;
    first_label += part->file.elements[part->file.element_count - 1].label + 1;
  }
  return true;
}

static bool
has_cell_array(const struct mesh_file *file, const char *name)
{
  for (size_t i = 0; i < file->data_count; i++)
    if (file->data[i].in_elements && strcmp(file->data[i].name, name) == 0)
      return true;
  return false;
}

static void
copy_to_points(const struct joining *joining, const struct mesh_part *part,
               const struct mesh_data *own, double *values)
{
  for (size_t i = 0; i < part->file.point_count; i++) {
    const size_t point = joining->numbers[part->first_point + i];
    for (size_t k = 0; point != UNUSED_POINT && k < own->components; k++)
      if (isnan(values[point * own->components + k]))
        values[point * own->components + k] = own->values[i * own->components + k];
  }
}

static void
copy_to_element(const struct mesh_file *file, size_t index, const struct mesh_data *own,
                double *values)
{
  const struct file_element *element = &file->elements[index];
  const size_t count = own->in_elements ? 1 : element->corner_count;
  for (size_t k = 0; k < own->components; k++) {
    double sum = 0.0;
    for (size_t i = 0; i < count; i++)
      sum += own->values[(own->in_elements ? index : file->corners[element->first + i]) *
                             own->components +
                         k];
    values[k] = sum / (double)count;
  }
}

/* Of the part that the elements from `first` to `end` come from. The points hold the gas's values,
 * so those at a patch's points go to its faces. */
static bool
copy_arrays(const struct joining *joining, size_t first, size_t end)
{
  const struct mesh_part *part = &joining->parts->list[joining->sources[first].part];
  const struct mesh_file *file = &part->file;
  for (size_t i = 0; i < file->data_count; i++) {
    const struct mesh_data *own = &file->data[i];
    const bool in_elements = own->in_elements || is_patch(joining, part);
    if (in_elements && !own->in_elements && has_cell_array(file, own->name))
      continue;
    const struct mesh_data form = {own->name, in_elements, .components = own->components};
    const struct mesh_data *data = mesh_data_like(joining->reading, form);
    if (!data)
      return false;
    if (!in_elements)
      copy_to_points(joining, part, own, data->values);
    for (size_t e = first; in_elements && e < end; e++)
      copy_to_element(file, joining->sources[e].element, own, data->values + e * own->components);
  }
  return true;
}

static bool
list_other_arrays(struct mesh_reading *reading, const struct mesh_file *own)
{
  const struct mesh_file *file = reading->file;
  const size_t known = file->other_array_count;
  for (size_t i = 0; i < own->other_array_count; i++) {
    size_t k = 0;
    while (k < known && strcmp(file->other_arrays[k], own->other_arrays[i]) != 0)
      k++;
    const char *name = k == known ? mesh_name(reading, own->other_arrays[i]) : "";
    if (!name || (k == known && !mesh_skip_array(reading, name)))
      return false;
  }
  return true;
}

static bool
copy_data(const struct joining *joining)
{
  const size_t count = joining->reading->file->element_count;
  for (size_t first = 0, end = 0; first < count; first = end) {
    while (end < count && joining->sources[end].part == joining->sources[first].part)
      end++;
    if (!copy_arrays(joining, first, end))
      return false;
  }
  for (size_t i = 0; i < joining->parts->count; i++)
    if (!list_other_arrays(joining->reading, &joining->parts->list[i].file))
      return false;
  return true;
}

bool
mesh_parts_join(struct mesh_reading *reading, const struct mesh_parts *parts)
{
  struct mesh_file *file = reading->file;
  size_t element_count = 0;
  size_t corner_count = 0;
  for (size_t i = 0; i < parts->count; i++) {
    const struct mesh_file *own = &parts->list[i].file;
    file->dimensions = size_max(file->dimensions, own->dimensions);
    element_count += own->element_count;
    corner_count += own->elements[own->element_count - 1].first + MAX_ELEMENT_CORNERS;
  }
  if (!element_count)
    return true;
  struct joining joining = {reading, parts, .numbers = mesh_parts_merge_points(reading, parts)};
  joining.names_cells = has_several_regions(&joining);
  if (!joining.numbers || !mesh_reserve(reading, element_count, corner_count + MAX_SHELL_LENGTH) ||
      !(joining.sources = arena_alloc(reading->scratch, element_count, sizeof *joining.sources,
                                      reading->error)) ||
      !vertex_sets_create(reading->scratch, element_count, &joining.known, reading->error) ||
      !add_all_elements(&joining, true))
    return false;
  const size_t cell_count = file->element_count;
  for (size_t i = 0; i < parts->count; i++)
    file->lists_walls |= is_patch(&joining, &parts->list[i]) && parts->list[i].name;
  return add_all_elements(&joining, false) &&
         mesh_parts_sort_inner_faces(reading, cell_count, joining.sources) && copy_data(&joining);
}
