/* The faces of a piece's polyhedra. Up to VTK 9.3, `faces` holds for each polyhedron its number of
 * faces, and then for each face its number of points and those; `faceoffsets` has where each cell's
 * part ends. Since 9.4, `face_connectivity` and `face_offsets` list the faces, and
 * `polyhedron_to_faces` and `polyhedron_offsets` those of each cell. */
#include "io/meshes/vtu.h"

static bool
decode(const struct vtu *vtu, const struct vtu_piece *piece, const char *name, struct arena *arena,
       struct vtu_values *values)
{
  const struct vtu_array *array = vtu_find(vtu, piece, VTU_CELLS, name);
  return array ? vtu_decode(vtu, array, arena, values)
               : mesh_fail_at(vtu->reading, piece->line,
                              "the piece has polyhedra, but no array '%s' in <Cells>", name);
}

bool
vtu_faces_decode(const struct vtu *vtu, const struct vtu_piece *piece, struct arena *arena,
                 struct vtu_faces *faces)
{
  *faces = (struct vtu_faces){.is_stream = !vtu_find(vtu, piece, VTU_CELLS, "face_connectivity")};
  const char *ends = faces->is_stream ? "faceoffsets" : "polyhedron_offsets";
  if (!decode(vtu, piece, faces->is_stream ? "faces" : "polyhedron_to_faces", arena,
              &faces->list) ||
      !decode(vtu, piece, ends, arena, &faces->cell_ends) ||
      (!faces->is_stream && (!decode(vtu, piece, "face_connectivity", arena, &faces->points) ||
                             !decode(vtu, piece, "face_offsets", arena, &faces->face_ends))))
    return false;
  return faces->cell_ends.count == piece->cell_count ||
         mesh_fail_at(vtu->reading, piece->line, "the array '%s' has %zu values for %zu cells",
                      ends, faces->cell_ends.count, piece->cell_count);
}

static bool
add_face(const struct vtu_piece *piece, const double *points, size_t count,
         struct cell_outline *outline)
{
  uint32_t ring[MAX_CELL_CORNERS];
  for (size_t i = 0; i < size_min(count, MAX_CELL_CORNERS); i++) {
    if (!vtu_is_index(points[i], piece->point_count))
      return false;
    ring[i] = (uint32_t)(piece->first_point + (size_t)points[i]);
  }
  cell_outline_add(outline, 3, ring, count, false);
  return true;
}

static bool
add_from_stream(const struct vtu_piece *piece, const double *next, const double *end,
                struct cell_outline *outline)
{
  if (next == end || !vtu_is_index(*next, (size_t)(end - next)))
    return false;
  for (size_t left = (size_t)*next++; left--; next += (size_t)*next + 1)
    if (next == end || !vtu_is_index(*next, (size_t)(end - next)) ||
        !add_face(piece, next + 1, (size_t)*next, outline))
      return false;
  return next == end;
}

static bool
add_by_number(const struct vtu_piece *piece, const struct vtu_faces *faces, double number,
              struct cell_outline *outline)
{
  if (!vtu_is_index(number, faces->face_ends.count))
    return false;
  const double *end = faces->face_ends.numbers + (size_t)number;
  const double start = number > 0.0 ? end[-1] : 0.0;
  return vtu_is_index(*end, faces->points.count + 1) && vtu_is_index(start, (size_t)*end + 1) &&
         add_face(piece, faces->points.numbers + (size_t)start, (size_t)(*end - start), outline);
}

bool
vtu_faces_of_cell(const struct vtu_piece *piece, const struct vtu_faces *faces, size_t cell,
                  struct cell_outline *outline)
{
  const double *ends = faces->cell_ends.numbers;
  size_t before = cell; /* other cells than polyhedra may have -1 */
  while (before && ends[before - 1] < 0.0)
    before--;
  const double start = before ? ends[before - 1] : 0.0;
  if (!vtu_is_index(ends[cell], faces->list.count + 1) ||
      !vtu_is_index(start, (size_t)ends[cell] + 1))
    return false;
  const double *next = faces->list.numbers + (size_t)start;
  const double *end = faces->list.numbers + (size_t)ends[cell];
  if (faces->is_stream)
    return add_from_stream(piece, next, end, outline);
  while (next < end && add_by_number(piece, faces, *next, outline))
    next++;
  return next == end;
}
