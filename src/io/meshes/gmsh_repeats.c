/* What a Gmsh file holds more than once: an element that is in several groups, and the whole mesh
 * before each view that was appended. */
#include <math.h>

#include "io/meshes/gmsh.h"

static size_t
count_corners(const struct file_element *element)
{
  return element->corner_count;
}

/* The FNV-1a hash, taken over whole corner indices. */
static int64_t
hash_corners(const struct mesh_file *file, const struct file_element *element)
{
  uint64_t hash = 0xCBF29CE484222325U;
  for (size_t i = 0; i < count_corners(element); i++)
    hash = (hash ^ file->corners[element->first + i]) * 0x100000001B3U;
  return (int64_t)(hash >> 1U);
}

static void
fill_gaps(const struct mesh_file *file, size_t from, size_t to)
{
  const struct file_element *a = &file->elements[from];
  const struct file_element *b = &file->elements[to];
  if (from == to || a->type != b->type ||
      memcmp(file->corners + a->first, file->corners + b->first,
             count_corners(a) * sizeof *file->corners) != 0)
    return;
  for (const struct mesh_data *data = file->data; data < file->data + file->data_count; data++) {
    const size_t width = data->in_elements ? mesh_data_width(data) : 0;
    for (size_t k = 0; k < width; k++)
      if (isnan(data->values[to * width + k]))
        data->values[to * width + k] = data->values[from * width + k];
  }
}

/* Version 2.2 numbers an element anew in each group, and a view has only one of the numbers. */
bool
gmsh_share_values(struct gmsh *gmsh)
{
  const struct mesh_reading *reading = gmsh->stream.reading;
  const struct mesh_file *file = reading->file;
  const size_t count = file->element_count;
  int64_t *keys = arena_alloc(reading->scratch, count + 1, sizeof *keys, reading->error);
  if (!keys)
    return false;
  for (size_t i = 0; i < count; i++)
    keys[i] = gmsh->has_blocks ? (int64_t)file->elements[i].label
                               : hash_corners(file, &file->elements[i]);
  struct tag_index firsts;
  if (!tag_index_create(reading->scratch, keys, count, &firsts, reading->error))
    return false;
  for (size_t i = 0; i < count; i++)
    fill_gaps(file, i, tag_index_find(&firsts, keys[i]));
  for (size_t i = 0; i < count; i++)
    fill_gaps(file, tag_index_find(&firsts, keys[i]), i);
  return true;
}

/* Whether each of its elements is in the first mesh, with the same numbers and in the same place.
 */
static bool
is_part_of(const struct gmsh *again, const struct gmsh *first)
{
  const struct mesh_file *part = again->stream.reading->file;
  const struct mesh_file *whole = first->stream.reading->file;
  for (const struct file_element *e = part->elements; e < part->elements + part->element_count;
       e++) {
    const uint32_t found = tag_index_find(&first->elements, (int64_t)e->label);
    if (found == NO_ITEM || whole->elements[found].type != e->type)
      return false;
    for (size_t i = 0; i < count_corners(e); i++) {
      const uint32_t own = part->corners[e->first + i];
      const uint32_t other = whole->corners[whole->elements[found].first + i];
      if (again->node_tags[own] != first->node_tags[other])
        return false;
      for (size_t axis = 0; axis < MAX_AXES; axis++) /* text has 16 digits, and binary all */
        if (fabs(part->points[own][axis] - whole->points[other][axis]) >
            1e-14 * fabs(whole->points[other][axis]))
          return false;
    }
  }
  return true;
}

bool
gmsh_read_mesh_again(struct gmsh *gmsh)
{
  struct mesh_reading *first = gmsh->stream.reading;
  struct arena scratch = {0};
  struct mesh_file file = {.path = first->file->path};
  struct mesh_reading reading = {&scratch, &scratch,        first->start,         first->end,
                                 &file,    first->warnings, .error = first->error};
  struct gmsh again = {.stream = gmsh->stream, .has_blocks = gmsh->has_blocks};
  again.stream.reading = &reading;
  const bool read =
      gmsh_index_elements(gmsh) && gmsh_read_nodes(&again) && gmsh_end_section(&again.stream);
  const bool has_elements =
      read && gmsh_begin_section(&again.stream) && strcmp(again.stream.section, "Elements") == 0;
  const bool same =
      read && (!has_elements || gmsh_read_elements(&again)) &&
      ((has_elements && is_part_of(&again, gmsh)) ||
       gmsh_fail(&gmsh->stream, "there is a second $Nodes section, of another mesh than the "
                                "first; save one mesh in a file"));
  arena_release(&scratch);
  gmsh->has_dropped_elements |= again.has_dropped_elements;
  gmsh->stream = again.stream;
  gmsh->stream.reading = first;
  return same;
}
