/* Halves cells in two dimensions. A triangle becomes four. Any other cell becomes a quadrilateral
 * at each corner if it has a centre that sees all its edges, and else is cut into triangles first.
 */
#include "mesh/subdivision_stages.h"

/* The midpoint i lies between the corners i and i + 1. */
static void
add_triangles(struct halving *halving, const uint32_t *corners, const uint32_t *midpoints)
{
  for (size_t i = 0; i < 3; i++)
    halving_add_cell(halving, ELEMENT_TRIANGLE,
                     (const uint32_t[]){corners[i], midpoints[i], midpoints[(i + 2) % 3]}, 3);
  halving_add_cell(halving, ELEMENT_TRIANGLE, midpoints, 3);
}

static void
add_triangulated(struct halving *halving, const uint32_t *corners, const uint32_t *midpoints,
                 size_t count)
{
  uint8_t triangles[MAX_CELL_CORNERS][3];
  struct {
    size_t from, to;
    uint32_t midpoint;
  } diagonals[3 * MAX_CELL_CORNERS];
  size_t diagonal_count = 0;
  for (size_t t = ring_triangulate(&halving->cells, corners, count, triangles); t--;) {
    uint32_t own[3];
    uint32_t between[3];
    for (size_t i = 0; i < 3; i++) {
      const size_t from = triangles[t][i];
      const size_t to = triangles[t][(i + 1) % 3];
      own[i] = corners[from];
      between[i] = midpoints[from];
      if (to == (from + 1 == count ? 0 : from + 1))
        continue;
      size_t d = 0;
      while (d < diagonal_count && (diagonals[d].from != to || diagonals[d].to != from))
        d++;
      if (d == diagonal_count) {
        diagonals[d].from = from;
        diagonals[d].to = to;
        diagonals[diagonal_count++].midpoint =
            halving_add_midpoint(halving, corners[from], corners[to]);
      }
      between[i] = diagonals[d].midpoint;
    }
    add_triangles(halving, own, between);
  }
}

/* The faces' midpoints follow the coarse vertices, in the faces' order. */
static uint32_t
midpoint_of(const struct cell_list *coarse, size_t cell, size_t local)
{
  return (uint32_t)coarse->vertex_count + cell_face(coarse, cell, local);
}

static void
halve_cell(struct halving *halving, size_t cell)
{
  const struct cell_list *coarse = &halving->coarse->cells;
  const uint32_t *corners = cell_corners(coarse, cell);
  const size_t count = cell_corner_count(coarse, cell);
  const size_t shift = coarse->types[cell] == ELEMENT_TRIANGLE ? 2 : 0; /* see struct element */
  uint32_t midpoints[MAX_CELL_CORNERS] = {0};
  for (size_t i = 0; i < count; i++)
    midpoints[i] = midpoint_of(coarse, cell, (i + shift) % count);
  double position[MAX_AXES];
  if (count == 3) {
    add_triangles(halving, corners, midpoints);
  } else if (ring_find_centre(coarse, corners, count, position)) {
    const uint32_t centre = halving_add_vertex(halving, position);
    for (size_t i = 0; i < count; i++)
      halving_add_cell(
          halving, ELEMENT_QUADRILATERAL,
          (const uint32_t[]){corners[i], midpoints[i], centre, midpoints[(i + count - 1) % count]},
          4);
  } else {
    add_triangulated(halving, corners, midpoints, count);
  }
}

bool
halve_plane_cells(struct halving *halving)
{
  const struct mesh *mesh = halving->coarse;
  const struct cell_list *coarse = &mesh->cells;
  const size_t triangles = coarse->first_corner[coarse->count] - 2 * coarse->count;
  if (!halving_reserve(
          halving, (struct halving_capacity){coarse->vertex_count + coarse->face_count + triangles,
                                             4 * triangles, .corners = 12 * triangles}))
    return false;
  for (size_t face = 0; face < coarse->face_count; face++)
    halving_add_midpoint(halving, face_ring(coarse, face)[0], face_ring(coarse, face)[1]);
  for (size_t cell = 0; cell < coarse->count; cell++) {
    halve_cell(halving, cell);
    halving->first_child[cell + 1] = (uint32_t)halving->cells.count;
  }
  for (size_t i = 0; i < 2 * mesh->boundary_face_count; i++) {
    const struct boundary_face *face = &mesh->boundary_faces[i / 2];
    halving->subfaces[i] =
        (struct subface){2, {face->vertices[i % 2], midpoint_of(coarse, face->cell, face->face)}};
  }
  return true;
}
