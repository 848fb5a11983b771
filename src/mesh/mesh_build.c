#include "mesh/mesh_build.h"

#include <stdlib.h>

#include "mesh/mesh_stages.h"

struct placed_point {
  double place;
  uint32_t point;
};

static int
compare_places(const void *first, const void *second)
{
  const struct placed_point *a = first;
  const struct placed_point *b = second;
  return a->place != b->place ? (a->place > b->place) - (a->place < b->place)
                              : (a->point > b->point) - (a->point < b->point);
}

/* Along a direction that no mesh's faces are likely to be normal to. */
static bool
sort_by_position(struct mesh_builder *builder, uint32_t *points, uint32_t *numbers)
{
  const size_t count = builder->mesh->cells.vertex_count;
  struct arena work = {0};
  struct placed_point *placed = arena_alloc(&work, count, sizeof *placed, builder->error);
  if (!placed)
    return false;
  for (size_t i = 0; i < count; i++) {
    const double *at = builder->file->points[points[i]];
    placed[i] = (struct placed_point){at[0] + M_SQRT2 * at[1] + M_PI * at[2], points[i]};
  }
  qsort(placed, count, sizeof *placed, compare_places);
  for (uint32_t i = 0; i < count; i++)
    numbers[points[i] = placed[i].point] = i;
  arena_release(&work);
  return true;
}

/* Counts the gas's cells and vertices, and numbers the vertices. */
static bool
number_vertices(struct mesh_builder *builder, size_t *corner_count)
{
  const struct mesh_file *file = builder->file;
  struct cell_list *cells = &builder->mesh->cells;
  uint32_t *numbers =
      arena_alloc(builder->work, file->point_count, sizeof *numbers, builder->error);
  uint32_t *points = arena_alloc(builder->arena, file->point_count, sizeof *points, builder->error);
  if (!numbers || !points)
    return false;
  for (size_t i = 0; i < file->element_count; i++) {
    if (builder->roles[i] != ROLE_GAS)
      continue;
    const struct file_element *element = &file->elements[i];
    cells->count++;
    *corner_count += element->corner_count;
    for (size_t corner = 0; corner < element->corner_count; corner++)
      numbers[file->corners[file->elements[i].first + corner]] = 1;
  }
  for (size_t point = 0; point < file->point_count; point++) {
    if (numbers[point])
      points[cells->vertex_count] = (uint32_t)point;
    numbers[point] = numbers[point] ? (uint32_t)cells->vertex_count++ : NO_VERTEX;
  }
  if (builder->request->numbers_by_position && !sort_by_position(builder, points, numbers))
    return false;
  builder->vertex_of_point = numbers;
  builder->mesh->file_points = points;
  const size_t max_cells = UINT32_MAX / (MAX_ELEMENT_FACES * 4); /* their faces' corners */
  if (*corner_count > INT32_MAX)
    return fail_at(&builder->request->file_origin, builder->error,
                   "the cells have too many corners to number them in 32 bits");
  return (cells->count && cells->count <= max_cells) ||
         fail_at(&builder->request->file_origin, builder->error,
                 "the gas has %zu cells; expected 1 to %zu", cells->count, max_cells);
}

static bool
copy_cells(struct mesh_builder *builder, size_t corner_count)
{
  const struct mesh_file *file = builder->file;
  struct cell_list *cells = &builder->mesh->cells;
  uint32_t *sources = arena_alloc(builder->arena, cells->count, sizeof *sources, builder->error);
  cells->types = arena_alloc(builder->arena, cells->count, 1, builder->error);
  cells->first_corner =
      arena_alloc(builder->arena, cells->count + 1, sizeof(uint32_t), builder->error);
  cells->corners = arena_alloc(builder->arena, corner_count, sizeof(uint32_t), builder->error);
  builder->shells = (const uint32_t **)arena_alloc(builder->work, cells->count,
                                                   sizeof *builder->shells, builder->error);
  builder->face_arena = arena_nest(builder->arena, builder->error);
  if (!sources || !cells->types || !cells->first_corner || !cells->corners || !builder->shells ||
      !builder->face_arena)
    return false;
  for (size_t i = 0, cell = 0; i < file->element_count; i++) {
    if (builder->roles[i] != ROLE_GAS)
      continue;
    const struct file_element *element = &file->elements[i];
    for (size_t corner = 0; corner < element->corner_count; corner++)
      cells->corners[cells->first_corner[cell] + corner] =
          builder->vertex_of_point[file->corners[element->first + corner]];
    cells->first_corner[cell + 1] = cells->first_corner[cell] + element->corner_count;
    if (element->type == ELEMENT_POLYHEDRON)
      builder->shells[cell] = file_element_shell(file, element);
    cells->types[cell] = element->type;
    sources[cell++] = (uint32_t)i;
  }
  builder->mesh->file_elements = sources;
  return true;
}

const struct mesh *
mesh_build(struct arena *arena, const struct mesh_request *request, struct warnings *warnings,
           molrad_error *error)
{
  struct mesh *mesh = arena_alloc(arena, 1, sizeof *mesh, error);
  if (!mesh)
    return NULL;
  mesh->cells.dimensions = request->shape->axes;
  mesh->cells.axisymmetric = request->shape->axisymmetric;
  struct arena work = {0};
  struct mesh_builder builder = {
      arena, &work, request, request->file, mesh, .warnings = warnings, .error = error};
  size_t corner_count = 0;
  const bool built = mesh_choose_gas(&builder) && number_vertices(&builder, &corner_count) &&
                     copy_cells(&builder, corner_count) &&
                     mesh_place_vertices(arena, request, mesh, error) &&
                     mesh_repair_cells(&builder) && mesh_link_cells(&builder) &&
                     mesh_join_hanging_nodes(&builder) && mesh_find_sides(&builder) &&
                     mesh_warn_of_seams(&builder) && mesh_divide_sides(&builder) &&
                     (!builder.is_cut || mesh_split_baffles(&builder)) && mesh_join_ranks(&builder);
  arena_release(&work);
  return built ? mesh : NULL;
}
