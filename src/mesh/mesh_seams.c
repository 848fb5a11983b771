/* Surfaces with gas on both sides: those left by mistake, and baffles. */
#include <string.h>

#include "base/union_find.h"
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
                          &places, builder->error))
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

bool
mesh_warn_of_seams(const struct mesh_builder *builder)
{
  size_t count = 0;
  uint32_t example = 0;
  if (builder->file->has_meant_seams)
    return true;
  return find_coincident(builder, &count, &example) &&
         (!count ||
          add_warning(
              builder->warnings, builder->error,
              "%s: %zu vertices lie on others, as at %s, so a wall parts the cells there; unless "
              "that is meant, merge them (in Gmsh: Coherence)",
              builder->file->path, count,
              shape_describe_point(builder->request->shape, builder->mesh->cells.vertices[example])
                  .text));
}

/* Its place in `corners`. */
static uint32_t
corner_at(const struct cell_list *cells, size_t cell, uint32_t vertex)
{
  return cells->first_corner[cell] + (uint32_t)place_of_vertex(cell_corners(cells, cell),
                                                               cell_corner_count(cells, cell),
                                                               vertex);
}

/* Union-find of the cells' corners at each vertex, across interior faces only. The first corner of
 * each set is its root. */
static void
join_corners(const struct cell_list *cells, const bool *is_cut, uint32_t *parents)
{
  for (uint32_t corner = 0; corner < cells->first_corner[cells->count]; corner++)
    parents[corner] = corner;
  for (uint32_t cell = 0; cell < cells->count; cell++)
    for (size_t local = 0; local < cell_face_count(cells, cell); local++) {
      if (cell_owns_face(cells, cell, local) || is_cut[cells->first_face[cell] + local])
        continue;
      const size_t face = cell_face(cells, cell, local);
      for (size_t i = 0; i < face_vertex_count(cells, face); i++) {
        uint32_t roots[2];
        for (size_t k = 0; k < 2; k++)
          roots[k] = find_root(
              parents, corner_at(cells, cells->face_cells[face][k], face_ring(cells, face)[i]));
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
      arena_alloc(builder->work, cells->first_corner[cells->count], sizeof *parents, error);
  bool *taken = arena_alloc(builder->work, cells->vertex_count, sizeof *taken, error);
  double(*vertices)[MAX_AXES] = arena_alloc(builder->arena, capacity, sizeof *vertices, error);
  uint32_t *points = arena_alloc(builder->arena, capacity, sizeof *points, error);
  if (!parents || !taken || !vertices || !points)
    return false;
  memcpy(vertices, cells->vertices, cells->vertex_count * sizeof *vertices);
  memcpy(points, mesh->file_points, cells->vertex_count * sizeof *points);
  join_corners(cells, builder->is_cut, parents);
  /* The boundary faces hold places in `corners` while those change. */
  struct boundary_face *end = mesh->boundary_faces + mesh->boundary_face_count;
  for (struct boundary_face *face = mesh->boundary_faces; face < end; face++)
    for (size_t i = 0; i < face->corner_count; i++)
      face->vertices[i] = corner_at(cells, face->cell, face->vertices[i]);
  for (uint32_t corner = 0; corner < cells->first_corner[cells->count]; corner++) {
    const uint32_t root = find_root(parents, corner);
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
  for (struct boundary_face *face = mesh->boundary_faces; face < end; face++)
    for (size_t i = 0; i < face->corner_count; i++)
      face->vertices[i] = cells->corners[face->vertices[i]];
  return mesh_link_cells(builder);
}
