/* The cells of a piece. They are numbered from 0 through all pieces, as ParaView shows them. */
#include <math.h>
#include <string.h>

#include "io/meshes/vtu.h"

/* In vtkGhostType: a copy of another piece's cell, or one that is hidden. */
enum { DUPLICATE_CELL = 1, HIDDEN_CELL = 32 };

enum {
  EMPTY_CELL,
  VERTEX,
  POLY_VERTEX,
  POLYLINE = 4,
  POLYGON = 7,
  PIXEL,
  VOXEL = 11,
  POLYHEDRON = 42
};
enum { ANY_ORDER = UINT8_MAX };

/* By VTK's numbers. The corners are always the first points. */
static const struct vtk_kind {
  uint8_t type;        /* an enum element_type */
  uint8_t point_count; /* 0 if it is not supported */
} kinds[] = {
    [3] = {ELEMENT_LINE, 2},
    [4] = {ELEMENT_LINE, 2},
    [5] = {ELEMENT_TRIANGLE, 3},
    [8] = {ELEMENT_QUADRILATERAL, 4},
    [9] = {ELEMENT_QUADRILATERAL, 4},
    [10] = {ELEMENT_TETRAHEDRON, 4},
    [11] = {ELEMENT_HEXAHEDRON, 8},
    [12] = {ELEMENT_HEXAHEDRON, 8},
    [13] = {ELEMENT_PRISM, 6},
    [14] = {ELEMENT_PYRAMID, 5},
    [15] = {ELEMENT_POLYHEDRON, 10}, /* the pentagonal and the hexagonal prism */
    [16] = {ELEMENT_POLYHEDRON, 12},
    [21] = {ELEMENT_LINE, 3},
    [22] = {ELEMENT_TRIANGLE, 6},
    [23] = {ELEMENT_QUADRILATERAL, 8},
    [24] = {ELEMENT_TETRAHEDRON, 10},
    [25] = {ELEMENT_HEXAHEDRON, 20},
    [26] = {ELEMENT_PRISM, 15},
    [27] = {ELEMENT_PYRAMID, 13},
    [28] = {ELEMENT_QUADRILATERAL, 9},
    [29] = {ELEMENT_HEXAHEDRON, 27},
    [30] = {ELEMENT_QUADRILATERAL, 6},
    [31] = {ELEMENT_PRISM, 12},
    [32] = {ELEMENT_PRISM, 18},
    [33] = {ELEMENT_HEXAHEDRON, 24},
    [34] = {ELEMENT_TRIANGLE, 7},
    [35] = {ELEMENT_LINE, 4},
    [37] = {ELEMENT_PYRAMID, 19},
    /* Lagrange's, then Bézier's */
    [68] = {ELEMENT_LINE, ANY_ORDER},
    [69] = {ELEMENT_TRIANGLE, ANY_ORDER},
    [70] = {ELEMENT_QUADRILATERAL, ANY_ORDER},
    [71] = {ELEMENT_TETRAHEDRON, ANY_ORDER},
    [72] = {ELEMENT_HEXAHEDRON, ANY_ORDER},
    [73] = {ELEMENT_PRISM, ANY_ORDER},
    [74] = {ELEMENT_PYRAMID, ANY_ORDER},
    [75] = {ELEMENT_LINE, ANY_ORDER},
    [76] = {ELEMENT_TRIANGLE, ANY_ORDER},
    [77] = {ELEMENT_QUADRILATERAL, ANY_ORDER},
    [78] = {ELEMENT_TETRAHEDRON, ANY_ORDER},
    [79] = {ELEMENT_HEXAHEDRON, ANY_ORDER},
    [80] = {ELEMENT_PRISM, ANY_ORDER},
    [81] = {ELEMENT_PYRAMID, ANY_ORDER},
};

struct vtu_cell {
  size_t label, number; /* the number of its type */
  const double *points;
  size_t point_count;
};

static bool
find_kind(const struct mesh_reading *reading, const struct vtu_cell *cell, struct vtk_kind *kind)
{
  static const char *const unsupported[] = {[POLYLINE] = " (a polyline)",
                                            [6] = " (a triangle strip)",
                                            [POLYGON] = " (a polygon)",
                                            [36] = " (a quadratic polygon)",
                                            [41] = " (a convex set of points)"};
  const size_t number = cell->number;
  const size_t count = cell->point_count;
  if (number == POLYGON && count >= 3 && count <= MAX_CELL_CORNERS)
    *kind = (struct vtk_kind){polygon_type(count), ANY_ORDER};
  else if (number < COUNT_OF(kinds) && (number != POLYLINE || count == 2))
    *kind = kinds[number];
  if (!kind->point_count)
    return mesh_fail(reading,
                     "cell %zu, of type %zu%s with %zu points, is not supported; " SUPPORTED_CELLS
                     ", or polyhedra and polygons of up to %d points (ParaView's Tetrahedralize "
                     "filter splits others)",
                     cell->label, number,
                     number < COUNT_OF(unsupported) && unsupported[number] ? unsupported[number]
                                                                           : "",
                     count, MAX_CELL_CORNERS);
  const struct element *element = &elements[kind->type];
  return (kind->point_count == ANY_ORDER ? count >= element->corner_count
                                         : count == kind->point_count) ||
         mesh_fail(reading, "cell %zu, a %s of type %zu, cannot have %zu points", cell->label,
                   element->name, number, count);
}

static void
swap_corners(uint32_t *corners, size_t a, size_t b)
{
  const uint32_t kept = corners[a];
  corners[a] = corners[b];
  corners[b] = kept;
}

/* VTK 9.7 reversed the way that a wedge's triangles turn, so neither way is a fault. */
static void
orient_prism(const struct mesh_file *file, uint32_t *corners)
{
  double edges[3][MAX_AXES];
  for (size_t i = 0; i < 3; i++)
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      edges[i][axis] = file->points[corners[i + 1]][axis] - file->points[corners[0]][axis];
  double volume = 0.0;
  for (size_t i = 0; i < 3; i++)
    volume += edges[2][i] * (edges[0][(i + 1) % 3] * edges[1][(i + 2) % 3] -
                             edges[0][(i + 2) % 3] * edges[1][(i + 1) % 3]);
  if (volume < 0.0) {
    swap_corners(corners, 1, 2);
    swap_corners(corners, 4, 5);
  }
}

static bool
add_outline(struct mesh_reading *reading, size_t label, struct cell_outline *outline)
{
  struct mesh_file *file = reading->file;
  const char *fault = cell_outline_finish(outline, 3, (const double(*)[MAX_AXES])file->points);
  if (fault)
    return mesh_fail(reading, "cell %zu, a polyhedron, %s", label, fault);
  if (!mesh_reserve(reading, 1, outline->word_count))
    return false;
  memcpy(file->corners + reading->corner_count, outline->words,
         outline->word_count * sizeof *file->corners);
  file->elements[file->element_count++] = (struct file_element){
      outline->type, (uint16_t)outline->corner_count, NO_GROUP, label, reading->corner_count};
  reading->corner_count += outline->word_count;
  return true;
}

static bool
add_polygonal_prism(struct mesh_reading *reading, const struct vtu_cell *cell,
                    const uint32_t *corners)
{
  const size_t count = cell->point_count / 2;
  struct cell_outline outline;
  cell_outline_start(&outline);
  cell_outline_add(&outline, 3, corners, count, true);
  cell_outline_add(&outline, 3, corners + count, count, false);
  for (size_t i = 0, from = count - 1; i < count; from = i++)
    cell_outline_add(
        &outline, 3,
        (const uint32_t[]){corners[from], corners[i], corners[count + i], corners[count + from]}, 4,
        false);
  return add_outline(reading, cell->label, &outline);
}

static bool
add_polyhedron(struct mesh_reading *reading, const struct vtu_piece *piece,
               const struct vtu_faces *faces, size_t cell)
{
  const size_t label = piece->first_cell + cell;
  struct cell_outline outline;
  cell_outline_start(&outline);
  return vtu_faces_of_cell(piece, faces, cell, &outline)
             ? add_outline(reading, label, &outline)
             : mesh_fail(reading,
                         "the faces of cell %zu, a polyhedron, have a count, an offset or a point "
                         "that is out of range; see the arrays %s",
                         label,
                         faces->is_stream ? "'faces' and 'faceoffsets'"
                                          : "'face_connectivity', 'face_offsets', "
                                            "'polyhedron_to_faces' and 'polyhedron_offsets'");
}

static bool
has_polyhedra(const double *types, size_t count)
{
  while (count && types[count - 1] != POLYHEDRON)
    count--;
  return count > 0;
}

static bool
add_cell(struct mesh_reading *reading, const struct vtu_piece *piece, const struct vtu_cell *cell)
{
  struct mesh_file *file = reading->file;
  struct vtk_kind kind = {0};
  if (!find_kind(reading, cell, &kind))
    return false;
  const size_t count =
      element_is_standard(kind.type) ? elements[kind.type].corner_count : cell->point_count;
  if (!mesh_reserve(reading, 1, count))
    return false;
  uint32_t *corners = file->corners + reading->corner_count;
  for (size_t i = 0; i < count; i++) {
    if (!vtu_is_index(cell->points[i], piece->point_count))
      return mesh_fail(reading, "cell %zu refers to point %.15g, but there are %zu, counted from 0",
                       cell->label, cell->points[i], piece->point_count);
    corners[i] = (uint32_t)(piece->first_point + (size_t)cell->points[i]);
  }
  for (size_t i = 2; (cell->number == PIXEL || cell->number == VOXEL) && i < count; i += 4)
    swap_corners(corners, i, i + 1);
  if (kind.type == ELEMENT_POLYHEDRON)
    return add_polygonal_prism(reading, cell, corners);
  if (kind.type == ELEMENT_PRISM)
    orient_prism(file, corners);
  file->elements[file->element_count++] = (struct file_element){
      kind.type, (uint16_t)count, NO_GROUP, cell->label, reading->corner_count};
  reading->corner_count += count;
  reading->higher_order_count += cell->point_count > count;
  return true;
}

static const struct vtu_array *
needed(const struct vtu *vtu, const struct vtu_piece *piece, const char *name)
{
  const struct vtu_array *array = vtu_find(vtu, piece, VTU_CELLS, name);
  if (!array)
    mesh_error_at(vtu->reading, piece->line, "the piece has no array '%s' in <Cells>", name);
  return array;
}

static const double *
per_cell(const struct vtu *vtu, const struct vtu_piece *piece, const struct vtu_array *array,
         struct arena *arena)
{
  return array ? vtu_decode_for(vtu, array, arena, piece->cell_count, "cells") : NULL;
}

static bool
is_ghost(double flags)
{
  return vtu_is_index(flags, UINT8_MAX + 1) && ((unsigned)flags & (DUPLICATE_CELL | HIDDEN_CELL));
}

bool
vtu_read_cells(const struct vtu *vtu, struct vtu_piece *piece, struct arena *arena)
{
  struct mesh_reading *reading = vtu->reading;
  const double *types = per_cell(vtu, piece, needed(vtu, piece, "types"), arena);
  const double *ends = types ? per_cell(vtu, piece, needed(vtu, piece, "offsets"), arena) : NULL;
  const struct vtu_array *connectivity = ends ? needed(vtu, piece, "connectivity") : NULL;
  const struct vtu_array *flags = vtu_find(vtu, piece, VTU_CELL_DATA, "vtkGhostType");
  const double *ghosts = NULL;
  struct vtu_values points;
  struct vtu_faces faces = {0};
  if (!connectivity || !vtu_decode(vtu, connectivity, arena, &points) ||
      (flags && !(ghosts = per_cell(vtu, piece, flags, arena))) ||
      (has_polyhedra(types, piece->cell_count) && !vtu_faces_decode(vtu, piece, arena, &faces)) ||
      !mesh_reserve(reading, piece->cell_count,
                    points.count + faces.list.count + 2 * faces.points.count) ||
      !(piece->elements = arena_alloc(reading->scratch, piece->cell_count, sizeof *piece->elements,
                                      reading->error)))
    return false;
  for (size_t i = 0, start = 0; i < piece->cell_count; start = (size_t)ends[i++]) {
    const size_t label = piece->first_cell + i;
    if (!vtu_is_index(ends[i], points.count + 1) || ends[i] < (double)start)
      return mesh_fail(reading,
                       "the offset of cell %zu is %.15g, but must lie from %zu to %zu, the length "
                       "of 'connectivity'",
                       label, ends[i], start, points.count);
    if (!vtu_is_index(types[i], UINT8_MAX + 1))
      return mesh_fail(reading, "cell %zu has the type %.15g, which VTK does not have", label,
                       types[i]);
    const struct vtu_cell cell = {label, (size_t)types[i], points.numbers + start,
                                  (size_t)ends[i] - start};
    for (size_t k = (size_t)ends[i]; cell.number == POLYHEDRON &&
                                     k < size_min((size_t)ends[i] + cell.point_count, points.count);
         k++)
      if (vtu_is_index(points.numbers[k], piece->point_count)) /* about those of the next cell */
        __builtin_prefetch(reading->file->points + piece->first_point + (size_t)points.numbers[k]);
    const bool dropped = cell.number <= POLY_VERTEX || (ghosts && is_ghost(ghosts[i]));
    piece->elements[i] = dropped ? DROPPED_CELL : (uint32_t)reading->file->element_count;
    if (!dropped && !(cell.number == POLYHEDRON ? add_polyhedron(reading, piece, &faces, i)
                                                : add_cell(reading, piece, &cell)))
      return false;
  }
  return true;
}
