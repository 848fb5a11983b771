#include "input/mesh_reading.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void
mesh_error(const struct mesh_reading *reading, const char *format, ...)
{
  char cause[512];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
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
  *capacity = more(count + added, 2 * *capacity);
  void *larger = arena_alloc(reading->arena, *capacity, size, reading->error);
  return larger && items ? memcpy(larger, items, count * size) : larger;
}

bool
mesh_reserve(struct mesh_reading *reading, size_t element_count, size_t corner_count)
{
  struct mesh_file *file = reading->file;
  if (element_count > MOST_MESH_ELEMENTS - file->element_count)
    return mesh_fail(reading, "it has more than the limit of %d elements", MOST_MESH_ELEMENTS);
  file->elements = enlarged(reading, file->elements, sizeof *file->elements, file->element_count,
                            element_count, &reading->element_capacity);
  file->corners = enlarged(reading, file->corners, sizeof *file->corners, reading->corner_count,
                           corner_count, &reading->corner_capacity);
  return file->elements && file->corners;
}

bool
mesh_add_group(struct mesh_reading *reading, const char *name, size_t dimensions)
{
  struct mesh_file *file = reading->file;
  if (file->group_count == MOST_MESH_GROUPS)
    return mesh_fail(reading, "it has more than the limit of %d groups", MOST_MESH_GROUPS);
  name = mesh_name(reading, name);
  file->groups = arena_grow(reading->arena, file->groups, file->group_count, sizeof *file->groups,
                            reading->error);
  if (!name || !file->groups)
    return false;
  file->groups[file->group_count++] = (struct element_group){name, dimensions};
  return true;
}

double *
mesh_add_data(struct mesh_reading *reading, const char *name, bool in_elements, size_t components)
{
  struct mesh_file *file = reading->file;
  if (file->data_count == MOST_MESH_ARRAYS) {
    mesh_error(reading, "it has more than the limit of %d arrays", MOST_MESH_ARRAYS);
    return NULL;
  }
  const size_t count = components * (in_elements ? file->element_count : file->point_count);
  double *values = arena_alloc(reading->arena, count, sizeof *values, reading->error);
  name = mesh_name(reading, name);
  file->data =
      arena_grow(reading->arena, file->data, file->data_count, sizeof *file->data, reading->error);
  if (!values || !name || !file->data)
    return NULL;
  for (size_t i = 0; i < count; i++)
    values[i] = NAN;
  file->data[file->data_count++] = (struct mesh_data){name, in_elements, components, values};
  return values;
}
