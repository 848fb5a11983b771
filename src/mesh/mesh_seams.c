/* Surfaces with gas on both sides: those left by mistake, and baffles. */
#include <string.h>

#include "mesh/mesh_stages.h"

/* Positions are compared in this many steps across the mesh. It is prime, so that round
 * coordinates do not fall between two steps. */
#define STEPS 999999937.0

static bool
find_coincident(const struct mesh_builder *builder, size_t *count, uint32_t *example)
{
  const struct mesh *mesh = builder->mesh;
  struct vertex_sets places;
  bool *seen = arena_alloc(builder->work, mesh->cells.vertex_count, sizeof *seen, builder->error);
  if (!seen ||
      !vertex_sets_create(builder->work,
                          size_min(mesh->cells.vertex_count, mesh->boundary_face_corner_count),
                          MAX_AXES, &places, builder->error))
    return false;
  const double scale = STEPS / mesh_length(mesh);
  for (const struct boundary_face *face = mesh->boundary_faces;
       face < mesh->boundary_faces + mesh->boundary_face_count; face++)
    for (const uint32_t *vertex = face->vertices; vertex < face->vertices + face->corner_count;
         vertex++) {
      if (seen[*vertex])
        continue;
      seen[*vertex] = true;
      uint32_t steps[MAX_AXES]; /* each axis has a range of its own, as a set has no order */
      for (uint32_t axis = 0; axis < MAX_AXES; axis++)
        steps[axis] =
            (axis << 30U) +
            (uint32_t)(scale * (mesh->cells.vertices[*vertex][axis] - mesh->low[axis]) + 0.37);
      const size_t known = places.count;
      if (vertex_sets_add(&places, steps, MAX_AXES) < known && !(*count)++)
        *example = *vertex;
    }
  return true;
}

/* Quadrilateral boundary faces that have triangular ones on their corners. */
static bool
find_split_faces(const struct mesh_builder *builder, size_t *count, uint32_t *example)
{
  const struct mesh *mesh = builder->mesh;
  const struct boundary_face *end = mesh->boundary_faces + mesh->boundary_face_count;
  struct vertex_sets triangles;
  if (!vertex_sets_create(builder->work, mesh->boundary_face_count, 3, &triangles, builder->error))
    return false;
  for (const struct boundary_face *face = mesh->boundary_faces; face < end; face++)
    if (face->corner_count == 3 && mesh->boundary_face_corner_count > 3 * mesh->boundary_face_count)
      vertex_sets_add(&triangles, face->vertices, 3);
  for (const struct boundary_face *face = mesh->boundary_faces; triangles.count && face < end;
       face++)
    if (face->corner_count == 4 &&
        (vertex_sets_find(&triangles, face->vertices, 3) != NO_ENTRY ||
         vertex_sets_find(&triangles, face->vertices + 1, 3) != NO_ENTRY) &&
        !(*count)++)
      *example = face->vertices[0];
  return true;
}

bool
mesh_warn_of_seams(const struct mesh_builder *builder)
{
  static const struct {
    bool (*find)(const struct mesh_builder *builder, size_t *count, uint32_t *example);
    const char *fault, *remedy;
  } seams[] = {{find_coincident, "vertices lie on others", "merge them (in Gmsh: Coherence)"},
               {find_split_faces, "quadrilateral faces meet triangles", "put pyramids between"}};
  for (size_t i = 0; i < COUNT_OF(seams); i++) {
    size_t count = 0;
    uint32_t example = 0;
    if (!seams[i].find(builder, &count, &example))
      return false;
    if (count &&
        !add_warning(
            builder->warnings, builder->error,
            "%s: %zu %s, as at %s, so a wall parts the cells there; unless that is meant, %s",
            builder->file->path, count, seams[i].fault,
            shape_describe_point(builder->request->shape, builder->mesh->cells.vertices[example])
                .text,
            seams[i].remedy))
      return false;
  }
  return true;
}

static uint32_t
root_of(uint32_t *parents, uint32_t corner)
{
  while (parents[corner] != corner)
    corner = parents[corner] = parents[parents[corner]];
  return corner;
}

/* Union-find of the cells' corners at each vertex, across interior faces only. The first corner of
 * each set is its root. */
static void
join_corners(const struct cell_list *cells, uint32_t *parents)
{
  const uint32_t stride = (uint32_t)cells->corner_stride;
  for (uint32_t corner = 0; corner < cells->count * stride; corner++)
    parents[corner] = corner;
  for (uint32_t cell = 0; cell < cells->count; cell++)
    for (size_t f = 0; f < cell_element(cells, cell)->face_count; f++) {
      const struct element_face *face = &cell_element(cells, cell)->faces[f];
      const uint32_t other = cells->neighbours[cell * cells->face_stride + f];
      for (size_t i = 0; other < cell && i < face->corner_count; i++) {
        const uint32_t own = cell * stride + face->corners[i];
        uint32_t theirs = other * stride;
        while (theirs + 1 < (other + 1) * stride && cells->corners[theirs] != cells->corners[own])
          theirs++;
        const uint32_t roots[] = {root_of(parents, own), root_of(parents, theirs)};
        parents[size_max(roots[0], roots[1])] = (uint32_t)size_min(roots[0], roots[1]);
      }
    }
}

bool
mesh_split_baffles(const struct mesh_builder *builder)
{
  struct mesh *mesh = builder->mesh;
  struct cell_list *cells = &mesh->cells;
  molrad_error *error = builder->error;
  const size_t capacity = cells->vertex_count + mesh->boundary_face_corner_count;
  uint32_t *parents =
      arena_alloc(builder->work, cells->count, cells->corner_stride * sizeof *parents, error);
  bool *taken = arena_alloc(builder->work, cells->vertex_count, sizeof *taken, error);
  double(*vertices)[MAX_AXES] = arena_alloc(builder->arena, capacity, sizeof *vertices, error);
  uint32_t *points = arena_alloc(builder->arena, capacity, sizeof *points, error);
  if (!parents || !taken || !vertices || !points)
    return false;
  memcpy(vertices, cells->vertices, cells->vertex_count * sizeof *vertices);
  memcpy(points, mesh->file_points, cells->vertex_count * sizeof *points);
  join_corners(cells, parents);
  for (size_t cell = 0; cell < cells->count; cell++)
    for (size_t i = 0; i < cell_element(cells, cell)->corner_count; i++) {
      const uint32_t corner = (uint32_t)(cell * cells->corner_stride + i);
      const uint32_t root = root_of(parents, corner);
      const uint32_t vertex = cells->corners[corner];
      if (root == corner && taken[vertex] && cells->vertex_count < capacity) {
        memcpy(vertices[cells->vertex_count], vertices[vertex], sizeof *vertices);
        points[cells->vertex_count] = points[vertex];
        cells->corners[corner] = (uint32_t)cells->vertex_count++;
      }
      taken[vertex] = true;
      cells->corners[corner] = cells->corners[root];
    }
  cells->vertices = (const double(*)[MAX_AXES])vertices;
  mesh->file_points = points;
  for (struct boundary_face *face = mesh->boundary_faces;
       face < mesh->boundary_faces + mesh->boundary_face_count; face++)
    cell_face_vertices(cells, face->cell, face->face, face->vertices);
  return true;
}
