#include "mesh/mesh_part.h"

#include <stdlib.h>
#include <string.h>

bool
mesh_divider_create(struct arena *arena, const struct mesh *whole, const uint32_t *ranks,
                    size_t rank_count, struct mesh_divider *divider, molrad_error *error)
{
  const struct cell_list *cells = &whole->cells;
  uint32_t *first = arena_alloc(arena, rank_count + 2, sizeof *first, error);
  *divider = (struct mesh_divider){whole,
                                   ranks,
                                   first,
                                   arena_alloc(arena, cells->count, sizeof(uint32_t), error),
                                   arena_alloc(arena, cells->count, sizeof(uint32_t), error),
                                   arena_alloc(arena, cells->vertex_count, sizeof(uint32_t), error),
                                   arena_alloc(arena, cells->face_count, sizeof(uint32_t), error)};
  if (!first || !divider->cells || !divider->cell_numbers || !divider->vertex_numbers ||
      !divider->face_numbers)
    return false;
  for (size_t cell = 0; cell < cells->count; cell++)
    divider->cell_numbers[cell] = first[ranks[cell] + 2]++;
  for (size_t rank = 0; rank < rank_count; rank++) {
    if (!first[rank + 2])
      return fail(error, MOLRAD_EINPUT, "the mesh's %zu cells are too few for %zu ranks",
                  cells->count, rank_count);
    first[rank + 2] += first[rank + 1];
  }
  for (uint32_t cell = 0; cell < cells->count; cell++)
    divider->cells[first[ranks[cell] + 1]++] = cell;
  return true;
}

struct cutter {
  struct arena *arena;
  const struct mesh_divider *divider;
  const struct cell_list *whole;
  uint32_t rank;
  struct mesh_part *part;
  molrad_error *error;
};

static int
compare_indices(const void *first, const void *second)
{
  const uint32_t a = *(const uint32_t *)first;
  const uint32_t b = *(const uint32_t *)second;
  return (a > b) - (a < b);
}

/* A vertex is listed if its number points at it, so the numbers need no clearing between parts. */
static bool
copy_vertices(const struct cutter *cutter, size_t corner_count)
{
  struct mesh *mesh = &cutter->part->mesh;
  uint32_t *numbers = cutter->divider->vertex_numbers;
  uint32_t *listed = arena_alloc(cutter->arena, corner_count, sizeof *listed, cutter->error);
  uint32_t count = 0;
  for (size_t cell = 0; listed && cell < mesh->cells.count; cell++)
    for (size_t i = 0; i < cell_corner_count(cutter->whole, mesh->file_elements[cell]); i++) {
      const uint32_t vertex = cell_corners(cutter->whole, mesh->file_elements[cell])[i];
      if (numbers[vertex] >= count || listed[numbers[vertex]] != vertex)
        listed[numbers[vertex] = count++] = vertex;
    }
  double(*vertices)[MAX_AXES] =
      listed ? arena_alloc(cutter->arena, count, sizeof *vertices, cutter->error) : NULL;
  if (!vertices)
    return false;
  qsort(listed, count, sizeof *listed, compare_indices);
  for (uint32_t i = 0; i < count; i++) {
    numbers[listed[i]] = i;
    memcpy(vertices[i], cutter->whole->vertices[listed[i]], sizeof *vertices);
  }
  mesh->cells.vertex_count = count;
  mesh->cells.vertices = (const double(*)[MAX_AXES])vertices;
  mesh->file_points = listed;
  return true;
}

static bool
allocate_cells(const struct cutter *cutter)
{
  struct cell_list *cells = &cutter->part->mesh.cells;
  struct arena *arena = cutter->arena;
  molrad_error *error = cutter->error;
  size_t corners = 0;
  size_t faces = 0;
  size_t in_rings = 0;
  for (size_t cell = 0; cell < cells->count; cell++) {
    const size_t original = cutter->part->mesh.file_elements[cell];
    corners += cell_corner_count(cutter->whole, original);
    faces += cell_face_count(cutter->whole, original);
    for (size_t local = 0; local < cell_face_count(cutter->whole, original); local++)
      in_rings += face_vertex_count(cutter->whole, cell_face(cutter->whole, original, local));
  }
  return copy_vertices(cutter, corners) &&
         (cells->types = arena_alloc(arena, cells->count, 1, error)) &&
         (cells->first_corner = arena_alloc(arena, cells->count + 1, sizeof(uint32_t), error)) &&
         (cells->first_face = arena_alloc(arena, cells->count + 1, sizeof(uint32_t), error)) &&
         (cells->corners = arena_alloc(arena, corners, sizeof(uint32_t), error)) &&
         (cells->faces = arena_alloc(arena, faces, sizeof(uint32_t), error)) &&
         (cells->first_in_ring = arena_alloc(arena, faces + 1, sizeof(uint32_t), error)) &&
         (cells->rings = arena_alloc(arena, in_rings, sizeof(uint32_t), error)) &&
         (cells->face_cells = arena_alloc(arena, faces, sizeof *cells->face_cells, error)) &&
         (cutter->part->shared = arena_alloc(arena, faces, sizeof(struct shared_face), error));
}

/* Returns the cell's entry for the face. Until they are sorted, shared faces have their number in
 * the whole in place of the cell beyond. */
static uint32_t
copy_face(const struct cutter *cutter, uint32_t cell, uint32_t local)
{
  const struct mesh_divider *divider = cutter->divider;
  struct mesh_part *part = cutter->part;
  struct cell_list *cells = &part->mesh.cells;
  const uint32_t original = part->mesh.file_elements[cell];
  const uint32_t whole_face = cell_face(cutter->whole, original, local);
  const uint32_t other = cell_neighbour(cutter->whole, original, local);
  const bool is_inner = other != NO_CELL && divider->ranks[other] == cutter->rank;
  if (is_inner && other < original)
    return 2 * divider->face_numbers[whole_face] + 1;
  const uint32_t face = divider->face_numbers[whole_face] = (uint32_t)cells->face_count++;
  uint32_t *ring = cells->rings + cells->first_in_ring[face];
  const size_t count = cell_face_vertices(cutter->whole, original, local, ring);
  for (size_t i = 0; i < count; i++)
    ring[i] = divider->vertex_numbers[ring[i]];
  cells->first_in_ring[face + 1] = cells->first_in_ring[face] + (uint32_t)count;
  cells->face_cells[face][0] = cell;
  cells->face_cells[face][1] = is_inner ? divider->cell_numbers[other] : NO_CELL;
  if (other != NO_CELL && !is_inner)
    part->shared[part->shared_count++] =
        (struct shared_face){cell, local, {divider->ranks[other], whole_face}};
  return 2 * face;
}

static int
compare_shared(const void *first, const void *second)
{
  return compare_indices(&((const struct shared_face *)first)->beyond.index,
                         &((const struct shared_face *)second)->beyond.index);
}

static void
copy_cells(const struct cutter *cutter)
{
  const struct cell_list *whole = cutter->whole;
  struct mesh_part *part = cutter->part;
  struct cell_list *cells = &part->mesh.cells;
  for (uint32_t cell = 0, corner = 0, side = 0; cell < cells->count; cell++) {
    const size_t original = part->mesh.file_elements[cell];
    cells->types[cell] = whole->types[original];
    for (size_t i = 0; i < cell_corner_count(whole, original); i++)
      cells->corners[corner++] = cutter->divider->vertex_numbers[cell_corners(whole, original)[i]];
    for (uint32_t local = 0; local < cell_face_count(whole, original); local++)
      cells->faces[side++] = copy_face(cutter, cell, local);
    cells->first_corner[cell + 1] = corner;
    cells->first_face[cell + 1] = side;
  }
  qsort(part->shared, part->shared_count, sizeof *part->shared, compare_shared);
}

static bool
copy_boundary(const struct cutter *cutter)
{
  const struct mesh_divider *divider = cutter->divider;
  const struct mesh *whole = divider->whole;
  struct mesh *mesh = &cutter->part->mesh;
  if (!(mesh->sides = arena_copy(cutter->arena, whole->sides,
                                 whole->side_count * sizeof *whole->sides, cutter->error)) ||
      !(mesh->boundary_faces = arena_alloc(cutter->arena, whole->boundary_face_count,
                                           sizeof *whole->boundary_faces, cutter->error)))
    return false;
  for (size_t side = 0; side < mesh->side_count; side++) {
    const struct side *original = &whole->sides[side];
    mesh->sides[side].first_face = mesh->boundary_face_count;
    for (size_t f = original->first_face; f < original->first_face + original->face_count; f++) {
      struct boundary_face face = whole->boundary_faces[f];
      if (divider->ranks[face.cell] != cutter->rank)
        continue;
      face.cell = divider->cell_numbers[face.cell];
      face.first_corner = (uint32_t)mesh->boundary_face_corner_count;
      for (size_t i = 0; i < face.corner_count; i++)
        face.vertices[i] = divider->vertex_numbers[face.vertices[i]];
      mesh->boundary_face_corner_count += face.corner_count;
      mesh->boundary_faces[mesh->boundary_face_count++] = face;
    }
    mesh->sides[side].face_count = mesh->boundary_face_count - mesh->sides[side].first_face;
  }
  return true;
}

bool
mesh_part_cut(struct arena *arena, const struct mesh_divider *divider, size_t rank,
              struct mesh_part *part, molrad_error *error)
{
  const struct cutter cutter = {arena,          divider, &divider->whole->cells,
                                (uint32_t)rank, part,    error};
  struct mesh *mesh = &part->mesh;
  *part = (struct mesh_part){.mesh = *divider->whole};
  mesh->cells.count = divider->first_cell[rank + 1] - divider->first_cell[rank];
  mesh->cells.face_count = mesh->boundary_face_count = mesh->boundary_face_corner_count = 0;
  mesh->file_elements = divider->cells + divider->first_cell[rank];
  if (!allocate_cells(&cutter))
    return false;
  copy_cells(&cutter);
  return copy_boundary(&cutter);
}

void
mesh_part_describe(struct parcel *parcel, struct mesh_part *part)
{
  struct mesh *mesh = &part->mesh;
  struct cell_list *cells = &mesh->cells;
  parcel_object(parcel, part, sizeof *part);
  PARCEL_ARRAY(parcel, part->shared, part->shared_count);
  cells->vertices = (const double(*)[MAX_AXES])parcel_array(
      parcel, cells->vertices, cells->vertex_count, sizeof *cells->vertices);
  PARCEL_ARRAY(parcel, cells->types, cells->count);
  PARCEL_ARRAY(parcel, cells->first_corner, cells->count + 1);
  PARCEL_ARRAY(parcel, cells->corners, cells->first_corner[cells->count]);
  PARCEL_ARRAY(parcel, cells->first_face, cells->count + 1);
  PARCEL_ARRAY(parcel, cells->faces, cells->first_face[cells->count]);
  PARCEL_ARRAY(parcel, cells->first_in_ring, cells->face_count + 1);
  PARCEL_ARRAY(parcel, cells->rings, cells->first_in_ring[cells->face_count]);
  PARCEL_ARRAY(parcel, cells->face_cells, cells->face_count);
  PARCEL_ARRAY(parcel, mesh->boundary_faces, mesh->boundary_face_count);
  PARCEL_ARRAY(parcel, mesh->file_points, cells->vertex_count);
  PARCEL_ARRAY(parcel, mesh->file_elements, cells->count);
  PARCEL_ARRAY(parcel, mesh->sides, mesh->side_count);
  mesh->side_names = (const char **)parcel_array(parcel, (const void *)mesh->side_names,
                                                 mesh->side_count + 1, sizeof(char *));
  for (size_t side = 0; side < mesh->side_count; side++) {
    mesh->sides[side].name = parcel_text(parcel, mesh->sides[side].name);
    if (parcel->is_read)
      mesh->side_names[side] = mesh->sides[side].name;
  }
}
