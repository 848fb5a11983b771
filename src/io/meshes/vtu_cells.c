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
  LINE,
  POLYLINE,
  TRIANGLE,
  STRIP,
  POLYGON,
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
                                            [STRIP] = " (a triangle strip)",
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
  return mesh_add_outline(reading, cell->label, &outline);
}

static bool
add_polyhedron(struct mesh_reading *reading, const struct vtu_piece *piece,
               const struct vtu_faces *faces, size_t cell)
{
  const size_t label = piece->first_cell + cell;
  struct cell_outline outline;
  cell_outline_start(&outline);
  return vtu_faces_of_cell(piece, faces, cell, &outline)
             ? mesh_add_outline(reading, label, &outline)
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

/* A polyline or a strip of triangles, of which every other one turns the opposite way. */
static bool
add_chain(struct mesh_reading *reading, const struct vtu_piece *piece, const struct vtu_cell *chain)
{
  const bool is_strip = chain->number == STRIP;
  const size_t count = is_strip ? 3 : 2;
  for (size_t i = 0; i + count <= chain->point_count; i++) {
    const size_t turn = is_strip && i % 2;
    const double points[] = {chain->points[i + turn], chain->points[i + 1 - turn],
                             chain->points[i + count - 1]};
    if (!add_cell(reading, piece,
                  &(struct vtu_cell){chain->label, is_strip ? TRIANGLE : LINE, points, count}))
      return false;
  }
  return true;
}

/* The cells in <Cells>, or in one of the elements that polygonal data have in its place. */
struct cell_block {
  enum vtu_part part;
  size_t first, count;        /* in the piece */
  const double *types, *ends; /* the former only in <Cells> */
  struct vtu_values points;
  struct vtu_faces faces;
};

static const struct vtu_array *
needed(const struct vtu *vtu, const struct vtu_piece *piece, enum vtu_part part, const char *name)
{
  const struct vtu_array *array = vtu_find(vtu, piece, part, name);
  if (!array)
    mesh_error_at(vtu->reading, piece->line, "the piece has no array '%s' in <%s>", name,
                  vtu_part_names[part]);
  return array;
}

static const double *
per_cell(const struct vtu *vtu, const struct vtu_array *array, struct arena *arena, size_t count)
{
  return array ? vtu_decode_for(vtu, array, arena, count, "cells") : NULL;
}

static bool
decode_block(const struct vtu *vtu, const struct vtu_piece *piece, struct arena *arena,
             struct cell_block *block)
{
  const enum vtu_part part = block->part;
  if ((part == VTU_CELLS &&
       !(block->types = per_cell(vtu, needed(vtu, piece, part, "types"), arena, block->count))) ||
      !(block->ends = per_cell(vtu, needed(vtu, piece, part, "offsets"), arena, block->count)))
    return false;
  const struct vtu_array *connectivity = needed(vtu, piece, part, "connectivity");
  return connectivity && vtu_decode(vtu, connectivity, arena, &block->points) &&
         (!block->types || !has_polyhedra(block->types, block->count) ||
          vtu_faces_decode(vtu, piece, arena, &block->faces)) &&
         mesh_reserve(vtu->reading, block->count,
                      block->points.count + block->faces.list.count +
                          2 * block->faces.points.count);
}

/* Which cells belong to another piece, or are hidden. Before VTK 6.3, and in VisIt, an array has
 * the layer of each ghost cell. */
struct ghosts {
  const double *values; /* or NULL */
  bool are_flags;
};

static bool
decode_ghosts(const struct vtu *vtu, const struct vtu_piece *piece, struct arena *arena,
              struct ghosts *ghosts)
{
  static const char *const names[] = {"vtkGhostType", "vtkGhostLevels", "avtGhostZones"};
  for (size_t i = 0; i < COUNT_OF(names); i++) {
    const struct vtu_array *array = vtu_find(vtu, piece, VTU_CELL_DATA, names[i]);
    if (array) {
      *ghosts = (struct ghosts){per_cell(vtu, array, arena, piece->cell_count), i == 0};
      return ghosts->values != NULL;
    }
  }
  return true;
}

static bool
is_ghost(struct ghosts ghosts, size_t cell)
{
  const double value = ghosts.values ? ghosts.values[cell] : 0.0;
  return ghosts.are_flags ? vtu_is_index(value, UINT8_MAX + 1) &&
                                ((unsigned)value & (DUPLICATE_CELL | HIDDEN_CELL))
                          : value > 0.0;
}

static bool
add_block(struct mesh_reading *reading, const struct vtu_piece *piece,
          const struct cell_block *block, struct ghosts ghosts)
{
  static const double poly_types[VTP_KINDS] = {POLY_VERTEX, POLYLINE, POLYGON, STRIP};
  const double *ends = block->ends;
  const struct vtu_values points = block->points;
  for (size_t i = 0, start = 0; i < block->count; start = (size_t)ends[i++]) {
    const size_t label = piece->first_cell + block->first + i;
    const double type = block->types ? block->types[i] : poly_types[block->part];
    if (!vtu_is_index(ends[i], points.count + 1) || ends[i] < (double)start)
      return mesh_fail(reading,
                       "the offset of cell %zu is %.15g, but must lie from %zu to %zu, the length "
                       "of 'connectivity'",
                       label, ends[i], start, points.count);
    if (!vtu_is_index(type, UINT8_MAX + 1))
      return mesh_fail(reading, "cell %zu has the type %.15g, which VTK does not have", label,
                       type);
    const struct vtu_cell cell = {label, (size_t)type, points.numbers + start,
                                  (size_t)ends[i] - start};
    for (size_t k = (size_t)ends[i]; cell.number == POLYHEDRON &&
                                     k < size_min((size_t)ends[i] + cell.point_count, points.count);
         k++)
      if (vtu_is_index(points.numbers[k], piece->point_count)) /* about those of the next cell */
        __builtin_prefetch(reading->file->points + piece->first_point + (size_t)points.numbers[k]);
    const bool dropped = cell.number <= POLY_VERTEX || is_ghost(ghosts, block->first + i);
    const bool is_chain = block->part == VTP_LINES || block->part == VTP_STRIPS;
    if (!dropped && !(cell.number == POLYHEDRON ? add_polyhedron(reading, piece, &block->faces, i)
                      : is_chain                ? add_chain(reading, piece, &cell)
                                                : add_cell(reading, piece, &cell)))
      return false;
    piece->first_elements[block->first + i + 1] = (uint32_t)reading->file->element_count;
  }
  return true;
}

bool
vtu_read_cells(const struct vtu *vtu, struct vtu_piece *piece, struct arena *arena)
{
  struct mesh_reading *reading = vtu->reading;
  struct cell_block blocks[VTU_CELLS + 1];
  for (size_t part = 0, first = 0; part <= VTU_CELLS; first += blocks[part++].count) {
    blocks[part] = (struct cell_block){(enum vtu_part)part, first,
                                       .count = part < VTP_KINDS ? piece->kind_counts[part]
                                                                 : piece->cell_count - first};
    if (blocks[part].count && !decode_block(vtu, piece, arena, &blocks[part]))
      return false;
  }
  struct ghosts ghosts = {0};
  if (!decode_ghosts(vtu, piece, arena, &ghosts) ||
      !(piece->first_elements = arena_alloc(reading->scratch, piece->cell_count + 1,
                                            sizeof *piece->first_elements, reading->error)))
    return false;
  piece->first_elements[0] = (uint32_t)reading->file->element_count;
  for (size_t part = 0; part <= VTU_CELLS; part++)
    if (!add_block(reading, piece, &blocks[part], ghosts))
      return false;
  return true;
}
