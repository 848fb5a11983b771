#include "mesh/mesh.h"

static void
measure_piece(const struct cell_list *cells, const struct boundary_face *face,
              struct face_piece *piece)
{
  uint32_t vertices[3] = {0};
  double vector[MAX_AXES];
  for (size_t i = 0; i < piece->corner_count; i++)
    vertices[i] = face->vertices[piece->corners[i]];
  face_area_vector(cells, vertices, piece->corner_count, vector);
  const double area = sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
  const double radii = cells->vertices[vertices[0]][0] + cells->vertices[vertices[1]][0];
  for (size_t i = 0; i < piece->corner_count; i++)
    piece->areas[i] = cells->axisymmetric
                          ? area / 3.0 * (1.0 + cells->vertices[vertices[i]][0] / radii)
                          : area / (double)piece->corner_count;
}

/* The two faces of a baffle have vertices of their own, but must be cut along one diagonal. Else a
 * corner would have unlike areas on them, and its energy balance would favour one. */
static uint32_t
rank_of(const struct mesh *mesh, const struct boundary_face *face, size_t corner)
{
  const uint32_t vertex = face->vertices[corner];
  return mesh->sides[face->side].is_baffle ? mesh->file_points[vertex] : vertex;
}

size_t
boundary_face_split(const struct mesh *mesh, const struct boundary_face *face,
                    struct face_piece pieces[2])
{
  const size_t count = face->corner_count == 4 ? 2 : 1;
  size_t lowest = 0;
  for (size_t i = 1; count == 2 && i < 4; i++)
    lowest = rank_of(mesh, face, i) < rank_of(mesh, face, lowest) ? i : lowest;
  for (size_t i = 0; i < count; i++) {
    pieces[i] = (struct face_piece){size_min(face->corner_count, 3),
                                    .corners = {(uint8_t)lowest, (uint8_t)((lowest + i + 1) % 4),
                                                (uint8_t)((lowest + i + 2) % 4)}};
    measure_piece(&mesh->cells, face, &pieces[i]);
  }
  return count;
}

size_t
boundary_face_points(const struct mesh *mesh, const struct boundary_face *face,
                     uint32_t points[MAX_CELL_CORNERS])
{
  const size_t count = cell_face_vertices(&mesh->cells, face->cell, face->face, points);
  for (size_t i = 0; i < count; i++)
    points[i] = mesh->file_points[points[i]];
  return count;
}
