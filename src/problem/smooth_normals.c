#include "problem/smooth_normals.h"

#include <string.h>

#include "base/vector_algebra.h"
#include "mesh/subdivision_transfer.h"

#define MAX_TILT 0.25 /* rad, of a facet to its vertex's normal; beyond it, there is an edge */

/* With these weights, a vertex of a circle or a sphere gets its exact normal (Max 1999). */
static double
corner_weight(const struct cell_list *cells, const struct boundary_face *face, size_t corner)
{
  const size_t count = face->corner_count;
  double edges[2][MAX_AXES];
  for (size_t i = 0; i < 2; i++)
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      edges[i][axis] =
          cells->vertices[face->vertices[(corner + (i ? count - 1 : 1)) % count]][axis] -
          cells->vertices[face->vertices[corner]][axis];
  const double square = inner_product(edges[0], edges[0]);
  double across[MAX_AXES];
  cross_product(edges[0], edges[1], across);
  return count == 2 ? 1.0 / sqrt(square + 1e-300)
                    : sqrt(inner_product(across, across)) /
                          (square * inner_product(edges[1], edges[1]) + 1e-300);
}

static void
normalise(double *vector)
{
  if (inner_product(vector, vector) > 0.0)
    (void)make_unit(vector);
}

/* Replaces the facets' normals of one side. `sums` is work space, for each axis and vertex. */
static void
smooth_side(const struct space *space, size_t side, double *sums)
{
  const struct mesh *mesh = space->geometry->mesh;
  const size_t count = space->geometry->vertex_count;
  const struct boundary_face *first = mesh->boundary_faces + mesh->sides[side].first_face;
  const struct boundary_face *end = first + mesh->sides[side].face_count;
  memset(sums, 0, MAX_AXES * count * sizeof *sums);
  for (const struct boundary_face *face = first; face < end; face++)
    for (size_t i = 0; i < face->corner_count; i++) {
      const double weight = corner_weight(&mesh->cells, face, i);
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        sums[axis * count + face->vertices[i]] +=
            weight * space->smooth_normals[face->first_corner + i][axis];
    }
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    mesh_sum_at_shared_vertices(mesh, sums + axis * count);
  for (const struct boundary_face *face = first; face < end; face++) {
    for (size_t i = 0; i < face->corner_count; i++) {
      double smooth[MAX_AXES];
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        smooth[axis] = sums[axis * count + face->vertices[i]];
      normalise(smooth);
      double *own = space->smooth_normals[face->first_corner + i];
      if (inner_product(smooth, own) > cos(MAX_TILT))
        memcpy(own, smooth, sizeof smooth);
    }
  }
}

bool
smooth_normals_find(struct arena *arena, struct space *space, molrad_error *error)
{
  const struct mesh *mesh = space->geometry->mesh;
  if (!mesh || !space->has_directional_walls)
    return true;
  struct arena work = {0};
  double *sums = arena_alloc(&work, space->geometry->vertex_count, MAX_AXES * sizeof *sums, error);
  bool *is_specular = arena_alloc(&work, mesh->side_count, sizeof *is_specular, error);
  const bool ready = sums && is_specular &&
                     (space->smooth_normals = arena_alloc(arena, space->geometry->face_corner_count,
                                                          sizeof *space->smooth_normals, error));
  for (size_t i = 0; ready && i < space->face_count; i++) {
    const struct boundary_face *face = &mesh->boundary_faces[space->faces[i].boundary_face];
    is_specular[face->side] |= optics_mirror(space->corners[space->faces[i].first_corner].optics);
    for (size_t k = face->first_corner; k < face->first_corner + face->corner_count; k++) {
      face_area_vector(&mesh->cells, face->vertices, face->corner_count, space->smooth_normals[k]);
      normalise(space->smooth_normals[k]);
    }
  }
  for (size_t side = 0; ready && side < mesh->side_count; side++)
    if (ranks_any(space_ranks(space), is_specular[side]))
      smooth_side(space, side, sums);
  arena_release(&work);
  return ready;
}

void
smooth_normal_at(const struct space *space, size_t boundary_face, const double *position,
                 double normal[MAX_AXES])
{
  const struct mesh *mesh = space->geometry->mesh;
  const struct boundary_face *face = &mesh->boundary_faces[boundary_face];
  double weights[MAX_FACE_CORNERS] = {0};
  boundary_face_weights(mesh, face, position, weights);
  memset(normal, 0, MAX_AXES * sizeof *normal);
  for (size_t i = 0; i < face->corner_count; i++)
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      normal[axis] += weights[i] * space->smooth_normals[face->first_corner + i][axis];
  normalise(normal);
}
