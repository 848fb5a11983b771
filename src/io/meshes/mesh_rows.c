#include "io/meshes/mesh_rows.h"

#include <string.h>

/* Elements are taken if they are in the group, or without one if they have the dimensions. */
struct row_filter {
  const char *group;
  size_t dimensions;
};

bool
mesh_rows_reserve(struct arena *arena, size_t count, size_t source_count, struct mesh_rows *rows,
                  molrad_error *error)
{
  rows->points = arena_alloc(arena, count + 1, sizeof *rows->points, error);
  rows->sources = arena_alloc(arena, source_count + 1, sizeof *rows->sources, error);
  return rows->points && rows->sources;
}

static bool
is_chosen(const struct mesh_file *file, const struct file_element *element,
          struct row_filter filter)
{
  if (!filter.group)
    return elements[element->type].dimensions == filter.dimensions;
  return element->group != NO_GROUP && strcmp(file->groups[element->group].name, filter.group) == 0;
}

static size_t
count_corners(const struct mesh_file *file, struct row_filter filter)
{
  size_t count = 0;
  for (size_t i = 0; i < file->element_count; i++)
    if (is_chosen(file, &file->elements[i], filter))
      count += file->elements[i].corner_count;
  return count;
}

static struct row_filter
choose_for_wall(const struct mesh_file *file, size_t axes, const char *wall)
{
  const struct row_filter named = {wall, 0};
  if (wall && count_corners(file, named))
    return named;
  const struct row_filter boundary = {NULL, size_max(axes, file->dimensions) - 1};
  return count_corners(file, boundary) ? boundary : (struct row_filter){NULL, file->dimensions};
}

/* Turns the sources' points into rows. These keep the file's order, so that results that were
 * written on a mesh fit it again. `row_of_point` starts as zeros. */
static void
number_rows(uint32_t *row_of_point, struct mesh_rows *rows)
{
  for (size_t i = 0; i < rows->source_count; i++)
    row_of_point[rows->sources[i].row] = 1;
  for (uint32_t point = 0; point < rows->file->point_count; point++)
    if (row_of_point[point]) {
      row_of_point[point] = (uint32_t)rows->count;
      rows->points[rows->count++] = point;
    }
  for (size_t i = 0; i < rows->source_count; i++)
    rows->sources[i].row = row_of_point[rows->sources[i].row];
}

bool
mesh_rows_select(struct arena *arena, size_t axes, const char *wall, struct mesh_rows *rows,
                 molrad_error *error)
{
  const struct mesh_file *file = rows->file;
  const struct row_filter filter = rows->on_wall ? choose_for_wall(file, axes, wall)
                                                 : (struct row_filter){NULL, file->dimensions};
  uint32_t *row_of_point = arena_alloc(arena, file->point_count, sizeof *row_of_point, error);
  if (!row_of_point ||
      !mesh_rows_reserve(arena, file->point_count, count_corners(file, filter), rows, error))
    return false;
  for (uint32_t e = 0; e < file->element_count; e++) {
    const struct file_element *element = &file->elements[e];
    const size_t count = is_chosen(file, element, filter) ? element->corner_count : 0;
    for (size_t i = 0; i < count; i++)
      rows->sources[rows->source_count++] =
          (struct row_source){file->corners[element->first + i], e};
  }
  number_rows(row_of_point, rows);
  return true;
}
