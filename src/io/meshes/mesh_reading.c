#include "io/meshes/mesh_reading.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

/* Bounds the memory that a small file can claim, as an array need not cover the mesh. Only
 * compressed constant arrays come near it. */
enum { MAX_VALUES_PER_BYTE = 1000 };

enum { GROUP_SLOTS = 65521 }; /* a prime, so that evenly spaced numbers spread out */
static_assert(2 * MAX_MESH_GROUPS < GROUP_SLOTS, "the table of groups stays sparse");

void
mesh_error_at(const struct mesh_reading *reading, size_t line, const char *format, ...)
{
  char cause[512];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  make_printable(cause);
  if (line)
    error_set(reading->error, MOLRAD_EINPUT, "%s:%zu: %s", reading->file->path, line, cause);
  else
    error_set(reading->error, MOLRAD_EINPUT, "%s: %s", reading->file->path, cause);
}

const char *
mesh_name(const struct mesh_reading *reading, const char *name)
{
  return arena_printable(reading->arena, name, reading->error);
}

static void *
enlarged(struct mesh_reading *reading, void *items, size_t size, size_t count, size_t added,
         size_t *capacity)
{
  if (items && count + added <= *capacity)
    return items;
  *capacity = size_max(count + added, 2 * *capacity);
  void *larger = arena_alloc(reading->arena, *capacity, size, reading->error);
  return larger && items ? memcpy(larger, items, count * size) : larger;
}

bool
mesh_reserve(struct mesh_reading *reading, size_t element_count, size_t corner_count)
{
  struct mesh_file *file = reading->file;
  if (element_count > MAX_MESH_ELEMENTS - file->element_count)
    return mesh_fail(reading, "it has more than the limit of %d elements", MAX_MESH_ELEMENTS);
  file->elements = enlarged(reading, file->elements, sizeof *file->elements, file->element_count,
                            element_count, &reading->element_capacity);
  file->corners = enlarged(reading, file->corners, sizeof *file->corners, reading->corner_count,
                           corner_count, &reading->corner_capacity);
  return file->elements && file->corners;
}

bool
mesh_add_outline(struct mesh_reading *reading, size_t label, struct cell_outline *outline)
{
  struct mesh_file *file = reading->file;
  const char *fault = cell_outline_finish(outline, 3, (const double(*)[MAX_AXES])file->points);
  if (fault)
    return mesh_fail(reading, "cell %zu, a polyhedron, %s", label, fault);
  if (!mesh_reserve(reading, 1, outline->word_count))
    return false;
  memcpy(file->corners + reading->corner_count, outline->words,
         outline->word_count * sizeof *file->corners);
  file->elements[file->element_count++] = (struct file_element){
      outline->type, (uint16_t)outline->corner_count, NO_GROUP, label, reading->corner_count};
  reading->corner_count += outline->word_count;
  return true;
}

static bool
add_group(struct mesh_reading *reading, size_t dimensions, int64_t tag)
{
  struct mesh_file *file = reading->file;
  const size_t count = file->group_count;
  if (count == MAX_MESH_GROUPS)
    return mesh_fail(reading, "it has more than the limit of %d groups", MAX_MESH_GROUPS);
  const char *name = arena_format(reading->arena, reading->error, "%" PRId64, tag);
  file->groups =
      arena_grow(reading->arena, file->groups, count, sizeof *file->groups, reading->error);
  reading->group_keys = arena_grow(reading->scratch, reading->group_keys, count,
                                   sizeof *reading->group_keys, reading->error);
  if (!name || !file->groups || !reading->group_keys)
    return false;
  reading->group_keys[count] = mesh_key(dimensions, tag);
  file->groups[file->group_count++] = (struct element_group){name, dimensions};
  return true;
}

bool
mesh_group(struct mesh_reading *reading, size_t dimensions, int64_t tag, uint32_t *group)
{
  tag = tag < 0 ? -tag : tag;
  const int64_t key = mesh_key(dimensions, tag);
  if (!reading->group_slots)
    reading->group_slots =
        arena_alloc(reading->scratch, GROUP_SLOTS, sizeof *reading->group_slots, reading->error);
  uint16_t *slots = reading->group_slots;
  if (!slots)
    return false;
  size_t slot = (uint64_t)key % GROUP_SLOTS;
  while (slots[slot] && reading->group_keys[slots[slot] - 1] != key)
    slot = (slot + 1) % GROUP_SLOTS;
  if (!slots[slot]) {
    if (!add_group(reading, dimensions, tag))
      return false;
    slots[slot] = (uint16_t)reading->file->group_count;
  }
  *group = slots[slot] - 1U;
  return true;
}

bool
mesh_name_group(struct mesh_reading *reading, size_t dimensions, int64_t tag, const char *name)
{
  uint32_t group = 0;
  return mesh_group(reading, dimensions, tag, &group) &&
         (reading->file->groups[group].name = mesh_name(reading, name));
}

static size_t
count_values(const struct mesh_file *file, const struct mesh_data *data)
{
  return mesh_data_width(data) * (data->in_elements ? file->element_count : file->point_count);
}

void
mesh_data_clear(const struct mesh_file *file, const struct mesh_data *data)
{
  const size_t count = count_values(file, data);
  for (size_t i = 0; i < count; i++)
    data->values[i] = NAN;
}

static bool
add_data(struct mesh_reading *reading, struct mesh_data data)
{
  struct mesh_file *file = reading->file;
  if (file->data_count == MAX_MESH_ARRAYS)
    return mesh_fail(reading, "it has more than the limit of %d arrays", MAX_MESH_ARRAYS);
  const size_t count = count_values(file, &data);
  reading->value_count += count;
  if (reading->value_count / MAX_VALUES_PER_BYTE > reading->bytes)
    return mesh_fail(reading, "its arrays, up to '%.40s', are far larger than the file", data.name);
  data.values = arena_alloc(reading->arena, count + 1, sizeof *data.values, reading->error);
  file->data =
      arena_grow(reading->arena, file->data, file->data_count, sizeof *file->data, reading->error);
  if (!data.values || !file->data)
    return false;
  mesh_data_clear(file, &data);
  file->data[file->data_count++] = data;
  return true;
}

const struct mesh_data *
mesh_data_like(struct mesh_reading *reading, struct mesh_data form)
{
  const struct mesh_file *file = reading->file;
  if (!(form.name = mesh_name(reading, form.name)))
    return NULL;
  for (size_t i = 0; i < file->data_count; i++) {
    const struct mesh_data *data = &file->data[i];
    if (data->in_elements == form.in_elements && data->at_corners == form.at_corners &&
        data->components == form.components && strcmp(data->name, form.name) == 0)
      return data;
  }
  return add_data(reading, form) ? &file->data[file->data_count - 1] : NULL;
}

bool
mesh_skip_array(const struct mesh_reading *reading, const char *name)
{
  struct mesh_file *file = reading->file;
  file->other_arrays =
      (const char **)arena_grow(reading->arena, (void *)file->other_arrays, file->other_array_count,
                                sizeof *file->other_arrays, reading->error);
  if (file->other_arrays)
    file->other_arrays[file->other_array_count++] = name;
  return file->other_arrays != NULL;
}
