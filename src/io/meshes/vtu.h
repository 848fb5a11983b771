/* VTK's XML file of an unstructured grid (.vtu) or of polygonal data (.vtp), as Kitware's "VTK File
 * Formats" has it. */
#ifndef MOLRAD_IO_MESHES_VTU_H
#define MOLRAD_IO_MESHES_VTU_H

#include "io/meshes/mesh_reading.h"
#include "mesh/cell_outline.h"

/* The element that holds an array. Polygonal data have the first four in place of VTU_CELLS, and
 * number their cells in this order. */
enum vtu_part {
  VTP_VERTS,
  VTP_LINES,
  VTP_POLYS,
  VTP_STRIPS,
  VTU_CELLS,
  VTU_POINTS,
  VTU_POINT_DATA,
  VTU_CELL_DATA,
  VTU_FIELD_DATA,
  VTU_PARTS
};
enum { VTP_KINDS = VTU_CELLS };

extern const char *const vtu_part_names[VTU_PARTS + 1];

enum vtu_format { VTU_TEXT, VTU_BASE64, VTU_APPENDED };

enum vtu_compressor { VTU_ZLIB, VTU_LZMA, VTU_LZ4, VTU_UNCOMPRESSED };

struct vtu_type {
  const char *name;
  size_t size; /* bytes */
  bool is_real, is_signed;
};

struct vtu_array {
  const char *name;
  enum vtu_part part;
  const struct vtu_type *type;
  size_t components, line;
  enum vtu_format format;
  size_t offset;           /* into the appended data */
  const char *start, *end; /* of its own text, which a zero byte follows */
};

struct vtu_piece {
  size_t point_count, cell_count, line;
  size_t kind_counts[VTP_KINDS];
  size_t first_array, end_array;

  size_t first_point, first_cell; /* among those of all pieces */
  const double *coordinates;
  uint32_t *first_elements; /* of each cell, and the end; a cell may have none, or several */
};

struct vtu {
  struct mesh_reading *reading;
  bool is_poly_data, swapped;
  size_t header_bytes; /* bytes of each count that precedes binary data */
  enum vtu_compressor compressor;
  const char *appended; /* NULL if there are no such data */
  bool appended_raw;

  struct vtu_piece *pieces;
  struct vtu_array *arrays; /* those of numbers */
  size_t piece_count, array_count;
};

/* Reads the XML, but none of the arrays' values. */
bool vtu_outline(struct vtu *vtu);

/* NULL for strings and bits. */
const struct vtu_type *vtu_type(const char *name);

struct vtu_values {
  double *numbers;
  size_t count;
};

bool vtu_decode(const struct vtu *vtu, const struct vtu_array *array, struct arena *arena,
                struct vtu_values *values);

/* The values of an array that must have them for `count` "points" or "cells". */
double *vtu_decode_for(const struct vtu *vtu, const struct vtu_array *array, struct arena *arena,
                       size_t count, const char *items);

static inline bool
vtu_is_index(double number, size_t count)
{
  return number >= 0.0 && number < (double)count && number == (double)(int64_t)number;
}

/* The faces of a piece's polyhedra. */
struct vtu_faces {
  bool is_stream; /* `list` holds the faces themselves, and not their numbers */
  struct vtu_values list, cell_ends, points, face_ends;
};

bool vtu_faces_decode(const struct vtu *vtu, const struct vtu_piece *piece, struct arena *arena,
                      struct vtu_faces *faces);

/* Adds a polyhedron's faces to the outline. False if a count, offset or point is out of range. */
bool vtu_faces_of_cell(const struct vtu_piece *piece, const struct vtu_faces *faces, size_t cell,
                       struct cell_outline *outline);

/* Adds the piece's cells to the file, which has its points. `arena` is scratch memory. */
bool vtu_read_cells(const struct vtu *vtu, struct vtu_piece *piece, struct arena *arena);

/* The piece's array of this name, or its first if `name` is NULL; NULL if there is none. */
const struct vtu_array *vtu_find(const struct vtu *vtu, const struct vtu_piece *piece,
                                 enum vtu_part part, const char *name);

/* Groups the elements by one of the file's cell arrays, if any is known to number groups. */
bool vtu_read_groups(const struct vtu *vtu);

#endif
