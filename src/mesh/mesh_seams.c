/* Surfaces with gas on both sides: those left by mistake, and baffles. */
#include <string.h>

#include "mesh/mesh_stages.h"

/* Positions are compared in this many steps across the mesh. It is prime, so that round
 * coordinates do not fall between two steps. */
#define STEPS 999999937.0

static bool
find_coincident(const struct mesh_building *building, size_t *count, uint32_t *example)
{
  const struct mesh *mesh = building->mesh;
  struct vertex_sets places;
  bool *seen = arena_alloc(building->work, mesh->cells.vertex_count, sizeof *seen, building->error);
  if (!seen ||
      !vertex_sets_create(building->work,
                          size_min(mesh->cells.vertex_count, mesh->boundary_face_corner_count),
                          MAX_AXES, &places, building->error))
    return false;
  const double scale = STEPS / mesh_size(mesh);
  for (const struct boundary_face *boundary_face = mesh->boundary_faces;
       boundary_face < mesh->boundary_faces + mesh->boundary_face_count; boundary_face++)
    for (const uint32_t *vertex = boundary_face->vertices;
         vertex < boundary_face->vertices + boundary_face->corner_count; vertex++) {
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
find_split_faces(const struct mesh_building *building, size_t *count, uint32_t *example)
{
  const struct mesh *mesh = building->mesh;
  const struct boundary_face *end = mesh->boundary_faces + mesh->boundary_face_count;
  struct vertex_sets triangles;
  if (!vertex_sets_create(building->work, mesh->boundary_face_count, 3, &triangles,
                          building->error))
    return false;
  for (const struct boundary_face *boundary_face = mesh->boundary_faces; boundary_face < end;
       boundary_face++)
    if (boundary_face->corner_count == 3 &&
        mesh->boundary_face_corner_count > 3 * mesh->boundary_face_count)
      vertex_sets_add(&triangles, boundary_face->vertices, 3);
  for (const struct boundary_face *boundary_face = mesh->boundary_faces;
       triangles.count && boundary_face < end; boundary_face++)
    if (boundary_face->corner_count == 4 &&
        (vertex_sets_find(&triangles, boundary_face->vertices, 3) != NO_ENTRY ||
         vertex_sets_find(&triangles, boundary_face->vertices + 1, 3) != NO_ENTRY) &&
        !(*count)++)
      *example = boundary_face->vertices[0];
  return true;
}

bool
mesh_warn_of_seams(const struct mesh_building *building)
{
  static const struct {
    bool (*find)(const struct mesh_building *building, size_t *count, uint32_t *example);
    const char *fault, *remedy;
  } seams[] = {{find_coincident, "vertices lie on others", "merge them (in Gmsh: Coherence)"},
               {find_split_faces, "quadrilateral faces meet triangles", "put pyramids between"}};
  for (size_t i = 0; i < COUNT_OF(seams); i++) {
    size_t count = 0;
    uint32_t example = 0;
    if (!seams[i].find(building, &count, &example))
      return false;
    if (count &&
        !add_warning(
            building->warnings, building->error,
            "%s: %zu %s, as at %s, so a wall parts the cells there; unless that is meant, %s",
            building->file->path, count, seams[i].fault,
            shape_describe_point(building->request->shape, building->mesh->cells.vertices[example])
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

/* Joins the cells' corners at each vertex, as far as they are reached without crossing a wall. The
 * first corner of each set is its root. */
static void
join_corners(const struct cell_list *cells, uint32_t *parents)
{
  const uint32_t room = (uint32_t)cells->corner_stride;
  for (uint32_t corner = 0; corner < cells->count * room; corner++)
    parents[corner] = corner;
  for (uint32_t cell = 0; cell < cells->count; cell++)
    for (size_t f = 0; f < cell_element(cells, cell)->face_count; f++) {
      const struct element_face *face = &cell_element(cells, cell)->faces[f];
      const uint32_t other = cells->neighbours[cell * cells->face_stride + f];
      for (size_t i = 0; other < cell && i < face->corner_count; i++) {
        const uint32_t own = cell * room + face->corners[i];
        uint32_t theirs = other * room;
        while (theirs + 1 < (other + 1) * room && cells->corners[theirs] != cells->corners[own])
          theirs++;
        const uint32_t roots[] = {root_of(parents, own), root_of(parents, theirs)};
        parents[size_max(roots[0], roots[1])] = (uint32_t)size_min(roots[0], roots[1]);
      }
    }
}

bool
mesh_part_at_baffles(const struct mesh_building *building)
{
  struct mesh *mesh = building->mesh;
  struct cell_list *cells = &mesh->cells;
  molrad_error *error = building->error;
  const size_t room = cells->vertex_count + mesh->boundary_face_corner_count;
  uint32_t *parents =
      arena_alloc(building->work, cells->count, cells->corner_stride * sizeof *parents, error);
  bool *taken = arena_alloc(building->work, cells->vertex_count, sizeof *taken, error);
  double(*vertices)[MAX_AXES] = arena_alloc(building->arena, room, sizeof *vertices, error);
  uint32_t *points = arena_alloc(building->arena, room, sizeof *points, error);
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
      if (root == corner && taken[vertex] && cells->vertex_count < room) {
        memcpy(vertices[cells->vertex_count], vertices[vertex], sizeof *vertices);
        points[cells->vertex_count] = points[vertex];
        cells->corners[corner] = (uint32_t)cells->vertex_count++;
      }
      taken[vertex] = true;
      cells->corners[corner] = cells->corners[root];
    }
  cells->vertices = (const double(*)[MAX_AXES])vertices;
  mesh->file_points = points;
  for (struct boundary_face *boundary_face = mesh->boundary_faces;
       boundary_face < mesh->boundary_faces + mesh->boundary_face_count; boundary_face++)
    cell_face_vertices(cells, boundary_face->cell, boundary_face->face, boundary_face->vertices);
  return true;
}
