#include "problem/host_order.h"

#include <string.h>

#include "io/meshes/mesh_file.h"
#include "mesh/vertex_sets.h"
#include "problem/whole_face.h"

#define UNNUMBERED SIZE_MAX

static void
share_grid_cell(const struct grid *grid, size_t cell, struct cell_share *shares)
{
  size_t first = 0;
  double volume = 1.0;
  for (size_t axis = 0; axis < grid->axes; axis++) {
    const size_t index = cell % grid_cells(grid, axis);
    cell /= grid_cells(grid, axis);
    first += index * grid->stride[axis];
    volume *= 0.5 * grid_extent(grid, axis, index);
  }
  for (size_t corner = 0; corner < two_to(grid->axes); corner++) {
    shares[corner] = (struct cell_share){first, volume};
    for (size_t axis = 0; axis < grid->axes; axis++)
      shares[corner].vertex += bit_of(corner, axis) * grid->stride[axis];
  }
}

static void
share_mesh_cell(const struct cell_list *cells, size_t cell, struct cell_share *shares)
{
  for (size_t i = 0; i < cells->corner_stride; i++)
    shares[i].vertex =
        cell_corners(cells, cell)[i < cell_element(cells, cell)->corner_count ? i : 0];
  struct simplex_part parts[MAX_SIMPLICES];
  for (size_t part = cell_split(cells, cell, parts); part--;)
    for (size_t i = 0; i <= cells->dimensions; i++)
      shares[parts[part].corners[i]].volume += parts[part].volumes[i];
}

static bool
share_cells(struct arena *arena, struct host_order *order, molrad_error *error)
{
  const struct space *space = order->space;
  order->room = space->mesh ? space->mesh->cells.corner_stride : two_to(space->grid->axes);
  order->shares = arena_alloc(arena, space->cell_count, order->room * sizeof *order->shares, error);
  for (size_t cell = 0; order->shares && cell < space->cell_count; cell++)
    if (space->mesh)
      share_mesh_cell(&space->mesh->cells, cell, order->shares + cell * order->room);
    else
      share_grid_cell(space->grid, cell, order->shares + cell * order->room);
  return order->shares != NULL;
}

static void
number_grid_faces(struct host_order *order)
{
  const struct space *space = order->space;
  size_t first[MAX_SIDES];
  for (size_t side = 0; side < MAX_SIDES; side++) {
    first[side] = order->counts[MOLRAD_FACES];
    order->counts[MOLRAD_FACES] += whole_face_count(space, side);
  }
  for (size_t i = 0; i < space->face_count; i++)
    order->host_faces[i] =
        first[space->walls->list[space->faces[i].wall].side] + space->faces[i].boundary_face;
}

/* The boundary faces that have the same points in the file: one, or the two faces of a baffle. */
struct twins {
  size_t boundary_faces[2], count, taken;
};

static struct twins *
find_twins(struct arena *work, const struct mesh *mesh, struct vertex_sets *sets,
           molrad_error *error)
{
  struct twins *all = arena_alloc(work, mesh->boundary_face_count, sizeof *all, error);
  if (!all || !vertex_sets_create(work, mesh->boundary_face_count, 4, sets, error))
    return NULL;
  for (size_t f = 0; f < mesh->boundary_face_count; f++) {
    uint32_t points[4];
    for (size_t i = 0; i < mesh->boundary_faces[f].corner_count; i++)
      points[i] = mesh->file_points[mesh->boundary_faces[f].vertices[i]];
    struct twins *twins = &all[vertex_sets_add(sets, points, mesh->boundary_faces[f].corner_count)];
    if (twins->count < COUNT_OF(twins->boundary_faces))
      twins->boundary_faces[twins->count++] = f;
  }
  return all;
}

static bool
number_mesh_faces(struct arena *work, const struct settings *settings, struct host_order *order,
                  molrad_error *error)
{
  const struct space *space = order->space;
  const struct mesh_file *file = settings->mesh_file;
  const bool from_arrays = settings->geometry.file.mesh != NULL;
  struct vertex_sets sets;
  struct twins *all = find_twins(work, space->mesh, &sets, error);
  size_t *numbers = arena_alloc(work, space->mesh->boundary_face_count, sizeof *numbers, error);
  if (!all || !numbers)
    return false;
  for (size_t f = 0; f < space->mesh->boundary_face_count; f++)
    numbers[f] = UNNUMBERED;
  size_t *count = &order->counts[MOLRAD_FACES];
  for (const struct file_element *e = file->elements; e < file->elements + file->element_count;
       e++) {
    if (elements[e->type].dimensions + 1 != file->dimensions)
      continue;
    const uint32_t entry =
        vertex_sets_find(&sets, file->corners + e->first, elements[e->type].corner_count);
    const bool bounds = entry != NO_ENTRY && all[entry].taken < all[entry].count;
    if (bounds)
      numbers[all[entry].boundary_faces[all[entry].taken++]] = *count;
    *count += bounds || from_arrays;
  }
  for (size_t f = 0; f < space->mesh->boundary_face_count; f++)
    if (numbers[f] == UNNUMBERED)
      numbers[f] = (*count)++;
  for (size_t i = 0; i < space->face_count; i++)
    order->host_faces[i] = numbers[space->faces[i].boundary_face];
  return true;
}

static bool
number_faces(struct arena *arena, const struct settings *settings, struct host_order *order,
             molrad_error *error)
{
  if (!(order->host_faces = arena_alloc(arena, order->space->face_count, sizeof(size_t), error)))
    return false;
  if (!order->space->mesh) {
    number_grid_faces(order);
    return true;
  }
  struct arena work = {0};
  const bool done = number_mesh_faces(&work, settings, order, error);
  arena_release(&work);
  return done;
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
  for (size_t i = 0; i < space->cell_count * order->room; i++)
    order->sizes[MOLRAD_CELLS][i / order->room] += order->shares[i].volume;
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++)
    order->sizes[MOLRAD_VERTICES][host_vertex(order, vertex)] += space->volume[vertex];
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
host_order_create(struct arena *arena, const struct settings *settings, const struct space *space,
                  struct host_order *order, molrad_error *error)
{
  *order = (struct host_order){
      space, .counts = {[MOLRAD_CELLS] = space->cell_count,
                        [MOLRAD_VERTICES] =
                            space->mesh ? settings->mesh_file->point_count : space->vertex_count}};
  return share_cells(arena, order, error) && number_faces(arena, settings, order, error) &&
         measure(arena, order, error);
}

void
host_average(const struct host_order *order, molrad_location location, const double *values,
             double *means)
{
  const struct space *space = order->space;
  const double *sizes = order->sizes[location];
  memset(means, 0, order->counts[location] * sizeof *means);
  if (location == MOLRAD_CELLS) {
    for (size_t cell = 0; cell < space->cell_count; cell++) {
      const struct cell_share *shares = cell_shares(order, cell);
      double sum = 0.0;
      for (size_t i = 0; i < order->room; i++)
        sum += shares[i].volume * values[shares[i].vertex];
      means[cell] = sum / sizes[cell];
    }
  } else if (location == MOLRAD_VERTICES) {
    for (size_t vertex = 0; vertex < space->vertex_count; vertex++) {
      const size_t host = host_vertex(order, vertex);
      means[host] += space->volume[vertex] / sizes[host] * values[vertex];
    }
  } else {
    for (size_t i = 0; i < space->face_count; i++) {
      const size_t host = order->host_faces[i];
      if (sizes[host] > 0.0)
        means[host] += space->faces[i].area / sizes[host] * values[i];
    }
  }
}

void
cells_to_vertices(const struct host_order *order, const double *values, double *means)
{
  const struct space *space = order->space;
  memset(means, 0, space->vertex_count * sizeof *means);
  for (size_t cell = 0; cell < space->cell_count; cell++) {
    const struct cell_share *shares = cell_shares(order, cell);
    for (size_t i = 0; i < order->room; i++)
      means[shares[i].vertex] += shares[i].volume * values[cell];
  }
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++)
    means[vertex] /= space->volume[vertex];
}
