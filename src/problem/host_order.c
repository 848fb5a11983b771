#include "problem/host_order.h"

#include <string.h>

#include "mesh/vertex_sets.h"

#define UNNUMBERED SIZE_MAX

/* The boundary faces that have the same points in the file: one, or the two faces of a baffle. */
struct twins {
  size_t boundary_faces[2], count, taken;
};

static struct twins *
find_twins(struct arena *work, const struct mesh *mesh, bool by_cell, struct vertex_sets *sets,
           molrad_error *error)
{
  struct twins *all = arena_alloc(work, mesh->boundary_face_count, sizeof *all, error);
  if (!all || !vertex_sets_create(work, mesh->boundary_face_count, sets, error))
    return NULL;
  for (size_t f = 0; f < mesh->boundary_face_count; f++) {
    if (boundary_face_continues(mesh, f))
      continue;
    uint32_t points[MAX_CELL_CORNERS + 1];
    const size_t count = boundary_face_points(mesh, &mesh->boundary_faces[f], points);
    struct twins *twins = &all[vertex_sets_add(
        sets, points,
        by_cell ? mark_with_cell(points, count, mesh->boundary_faces[f].cell) : count)];
    if (twins->count < COUNT_OF(twins->boundary_faces))
      twins->boundary_faces[twins->count++] = f;
  }
  return all;
}

static bool
number_mesh_faces(struct arena *work, const struct mesh_file *file, bool from_arrays,
                  struct host_order *order, molrad_error *error)
{
  const struct space *space = order->space;
  struct vertex_sets sets;
  struct twins *all =
      find_twins(work, space->geometry->mesh, file->face_owners != NULL, &sets, error);
  size_t *numbers =
      arena_alloc(work, space->geometry->mesh->boundary_face_count, sizeof *numbers, error);
  if (!all || !numbers)
    return false;
  for (size_t f = 0; f < space->geometry->mesh->boundary_face_count; f++)
    numbers[f] = UNNUMBERED;
  size_t *count = &order->counts[MOLRAD_FACES];
  for (const struct file_element *e = file->elements; e < file->elements + file->element_count;
       e++) {
    if (elements[e->type].dimensions + 1 != file->dimensions)
      continue;
    uint32_t points[MAX_CELL_CORNERS + 1];
    memcpy(points, file->corners + e->first, e->corner_count * sizeof *points);
    const uint32_t entry = vertex_sets_find(
        &sets, points,
        file->face_owners ? mark_with_cell(points, e->corner_count, file->face_owners[*count])
                          : e->corner_count);
    const bool bounds = entry != NO_ENTRY && all[entry].taken < all[entry].count;
    if (bounds)
      numbers[all[entry].boundary_faces[all[entry].taken++]] = *count;
    *count += bounds || from_arrays;
  }
  for (size_t f = 0; f < space->geometry->mesh->boundary_face_count; f++)
    if (numbers[f] == UNNUMBERED)
      numbers[f] = boundary_face_continues(space->geometry->mesh, f) ? numbers[f - 1] : (*count)++;
  for (size_t i = 0; i < space->face_count; i++)
    order->host_faces[i] = numbers[space->faces[i].boundary_face];
  return true;
}

static bool
measure(struct arena *arena, struct host_order *order, molrad_error *error)
{
  const struct space *space = order->space;
  for (size_t location = 0; location < LOCATIONS; location++)
    if (!(order->sizes[location] =
              arena_alloc(arena, order->counts[location], sizeof(double), error)))
      return false;
  if (!(order->largest_part =
            arena_alloc(arena, order->counts[MOLRAD_FACES], sizeof(size_t), error)))
    return false;
  memcpy(order->sizes[MOLRAD_CELLS], space->cells->volume,
         order->counts[MOLRAD_CELLS] * sizeof(double));
  for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++)
    order->sizes[MOLRAD_VERTICES][host_vertex(order, vertex)] += space->geometry->volume[vertex];
  for (size_t i = 0; i < space->face_count; i++) {
    double *area = &order->sizes[MOLRAD_FACES][order->host_faces[i]];
    size_t *largest = &order->largest_part[order->host_faces[i]];
    if (*area == 0.0 || space->faces[i].area > space->faces[*largest].area)
      *largest = i;
    *area += space->faces[i].area;
  }
  return true;
}

bool
host_order_create(struct arena *arena, const struct space *space, const struct mesh_file *file,
                  bool from_arrays, struct host_order *order, molrad_error *error)
{
  const struct geometry *geometry = space->geometry;
  *order = (struct host_order){
      space,
      .counts = {[MOLRAD_CELLS] = geometry->cell_count,
                 [MOLRAD_VERTICES] = file ? file->point_count : geometry->vertex_count,
                 [MOLRAD_FACES] = file ? 0 : geometry->face_count},
      .host_faces = arena_alloc(arena, space->face_count, sizeof(size_t), error)};
  if (!order->host_faces)
    return false;
  for (size_t i = 0; i < space->face_count; i++)
    order->host_faces[i] = space->faces[i].boundary_face;
  struct arena work = {0};
  const bool numbered = !file || number_mesh_faces(&work, file, from_arrays, order, error);
  arena_release(&work);
  return numbered && measure(arena, order, error);
}

void
host_average(const struct host_order *order, molrad_location location, const double *values,
             double *means)
{
  const struct space *space = order->space;
  const double *sizes = order->sizes[location];
  memset(means, 0, order->counts[location] * sizeof *means);
  if (location == MOLRAD_CELLS) {
    average_to_cells(space->cells, values, means);
  } else if (location == MOLRAD_VERTICES) {
    for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++) {
      const size_t host = host_vertex(order, vertex);
      means[host] += space->geometry->volume[vertex] / sizes[host] * values[vertex];
    }
  } else {
    for (size_t i = 0; i < space->face_count; i++) {
      const size_t host = order->host_faces[i];
      if (sizes[host] > 0.0)
        means[host] += space->faces[i].area / sizes[host] * values[i];
    }
  }
}
