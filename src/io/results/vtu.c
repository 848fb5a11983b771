/* Values have single precision; positions have double, for the sake of finely graded grids. */
#include "io/results/vtu.h"

#include <assert.h>
#include <stdint.h>

#include "base/size_limits.h"
#include "io/results/layout.h"
#include "io/results/vtu_stream.h"

static_assert(MAX_GRID_POINTS <= INT32_MAX / 8, "a grid's corners are counted in 32 bits");

static void
begin_file(FILE *file)
{
  const uint16_t one = 1;
  markup(file,
         "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
         "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%sEndian\" "
         "header_type=\"UInt64\">\n<UnstructuredGrid>\n",
         *(const unsigned char *)&one ? "Little" : "Big");
}

static void
begin_piece(FILE *file, size_t points, size_t cells)
{
  markup(file, "<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n", points, cells);
}

static void
end_file(FILE *file)
{
  markup(file, "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
}

static void
write_columns(FILE *file, const struct result_table *table, size_t first)
{
  for (size_t i = first; i < table->column_count && !ferror(file); i++) {
    struct vtu_stream array =
        vtu_stream_begin(file, table->columns[i].name, float32, table->row_count, 1);
    for (size_t row = 0; row < table->row_count; row++)
      put_float32(&array, table->columns[i].values[row]);
    vtu_stream_end(&array);
  }
}

/* A grid's coordinates stay as they are. A mesh goes back to its file's axes and unit. */
static struct mesh_frame
frame_of(const struct results *results)
{
  const struct mesh *mesh = results->geometry->mesh;
  return mesh ? mesh->frame : (struct mesh_frame){{0, 1, 2}, .scale = {1.0, 1.0, 1.0}};
}

static void
put_position(struct vtu_stream *array, const struct results *results, const double *position)
{
  const struct mesh_frame frame = frame_of(results);
  double in_file[MAX_AXES] = {frame.level, frame.level, frame.level};
  for (size_t axis = 0; axis < results->shape->axes; axis++)
    in_file[frame.file_axes[axis]] = position[axis] / frame.scale[axis] + 0.0;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    put_number(array, &in_file[axis], sizeof(double));
}

/* What VTK calls a cell. */
struct cell_kind {
  uint8_t type;
  size_t corner_count;
};

/* VTK's linear wedge (13) turns one way up to version 9.6 and the other from 9.7, and a file cannot
 * say which. Lagrange's wedge (73) with six points is the same cell, and turns as ours in both. */
static struct cell_kind
kind_of_cell(const struct results *results, size_t cell)
{
  static const uint8_t types[ELEMENT_TYPES] = {
      [ELEMENT_LINE] = 3,         [ELEMENT_TRIANGLE] = 5, [ELEMENT_QUADRILATERAL] = 9,
      [ELEMENT_TETRAHEDRON] = 10, [ELEMENT_PYRAMID] = 14, [ELEMENT_PRISM] = 73,
      [ELEMENT_HEXAHEDRON] = 12,  [ELEMENT_POLYGON] = 7};
  const struct geometry *geometry = results->geometry;
  return (struct cell_kind){types[geometry_cell_type(geometry, cell)],
                            geometry->mesh ? cell_corner_count(&geometry->mesh->cells, cell)
                                           : geometry->max_cell_corners};
}

static struct cell_kind
kind_as_polyhedron(const struct results *results, size_t cell)
{
  enum { POLYHEDRON = 42 };
  return (struct cell_kind){POLYHEDRON, kind_of_cell(results, cell).corner_count};
}

static struct cell_kind
kind_of_face(const struct results *results, size_t face)
{
  enum { POLYGON = 7 };
  static const uint8_t by_corners[] = {0, 1, 3, 5, 9};
  const size_t corners = face_outline(results, face).count;
  return (struct cell_kind){corners < COUNT_OF(by_corners) ? by_corners[corners] : POLYGON,
                            corners};
}

/* The cells or the wall faces. */
struct cell_set {
  const struct results *results;
  size_t count;
  struct cell_kind (*kind_of)(const struct results *results, size_t index);
};

static size_t
count_corners(struct cell_set set)
{
  size_t corners = 0;
  for (size_t cell = 0; cell < set.count; cell++)
    corners += set.kind_of(set.results, cell).corner_count;
  return corners;
}

static void
write_cell_kinds(FILE *file, struct cell_set set)
{
  struct vtu_stream array = vtu_stream_begin(file, "offsets", int32, set.count, 1);
  for (size_t cell = 0, offset = 0; cell < set.count; cell++)
    put_int32(&array, offset += set.kind_of(set.results, cell).corner_count);
  vtu_stream_end(&array);
  array = vtu_stream_begin(file, "types", uint8, set.count, 1);
  for (size_t cell = 0; cell < set.count; cell++)
    put_number(&array, &(uint8_t){set.kind_of(set.results, cell).type}, sizeof(uint8_t));
  vtu_stream_end(&array);
}

static void
write_points(FILE *file, const struct results *results)
{
  const struct result_table *field = &results->field;
  markup(file, "<Points>\n");
  struct vtu_stream array = vtu_stream_begin(file, "position", float64, field->row_count, MAX_AXES);
  for (size_t row = 0; row < field->row_count; row++) {
    double position[MAX_AXES] = {0};
    for (size_t axis = 0; axis < results->shape->axes; axis++)
      position[axis] = field->columns[axis].values[row];
    put_position(&array, results, position);
  }
  vtu_stream_end(&array);
  markup(file, "</Points>\n");
}

/* Where the mesh's frame mirrors the file's, the corners go round the other way. */
static void
put_cell_corners(struct vtu_stream *array, const struct results *results)
{
  const struct mesh_frame frame = frame_of(results);
  const bool mirrored = (frame.file_axes[0] > frame.file_axes[1]) != (frame.scale[0] < 0.0);
  for (size_t cell = 0; cell < results->cells; cell++) {
    size_t vertices[MAX_CELL_CORNERS];
    const size_t count = geometry_cell(results->geometry, cell, vertices);
    const enum element_type type = geometry_cell_type(results->geometry, cell);
    for (size_t i = 0; i < count; i++)
      put_int32(array, vertices[mirrored ? element_turned(type, count, i) : i]);
  }
}

static size_t
face_stream_length(const struct cell_list *cells, size_t cell)
{
  size_t length = 1;
  for (size_t local = 0; local < cell_face_count(cells, cell); local++)
    length += 1 + face_vertex_count(cells, cell_face(cells, cell, local));
  return length;
}

/* In the older of VTK's two encodings, which all versions read. */
static void
write_polyhedron_faces(FILE *file, const struct cell_list *cells)
{
  size_t length = 0;
  struct vtu_stream array = vtu_stream_begin(file, "faceoffsets", int64, cells->count, 1);
  for (size_t cell = 0; cell < cells->count; cell++)
    put_number(&array, &(int64_t){(int64_t)(length += face_stream_length(cells, cell))},
               sizeof(int64_t));
  vtu_stream_end(&array);
  array = vtu_stream_begin(file, "faces", int32, length, 1);
  for (size_t cell = 0; cell < cells->count; cell++) {
    put_int32(&array, cell_face_count(cells, cell));
    for (size_t local = 0; local < cell_face_count(cells, cell); local++) {
      uint32_t vertices[MAX_CELL_CORNERS];
      const size_t count = cell_face_vertices(cells, cell, local, vertices);
      put_int32(&array, count);
      for (size_t i = 0; i < count; i++)
        put_int32(&array, vertices[i]);
    }
  }
  vtu_stream_end(&array);
}

/* meshio reads polyhedra only if all cells are such. */
static void
write_cells(FILE *file, const struct results *results)
{
  const struct mesh *mesh = results->geometry->mesh;
  const bool as_polyhedra =
      mesh && memchr(mesh->cells.types, ELEMENT_POLYHEDRON, mesh->cells.count);
  const struct cell_set set = {results, results->cells,
                               as_polyhedra ? kind_as_polyhedron : kind_of_cell};
  markup(file, "<Cells>\n");
  struct vtu_stream array = vtu_stream_begin(file, "connectivity", int32, count_corners(set), 1);
  put_cell_corners(&array, results);
  vtu_stream_end(&array);
  write_cell_kinds(file, set);
  if (as_polyhedra)
    write_polyhedron_faces(file, &mesh->cells);
  markup(file, "</Cells>\n");
}

static void
write_flux_vector(FILE *file, const struct results *results, const struct result_table *field)
{
  const double *parts[MAX_AXES] = {0};
  double signs[MAX_AXES] = {0};
  const struct mesh_frame frame = frame_of(results);
  for (size_t axis = 0; axis < results->shape->axes; axis++) {
    parts[frame.file_axes[axis]] =
        result_table_values(field, label_format("q_%s", results->shape->coordinates[axis]).text);
    signs[frame.file_axes[axis]] = copysign(1.0, frame.scale[axis]);
  }
  struct vtu_stream array = vtu_stream_begin(file, "q", float32, field->row_count, MAX_AXES);
  for (size_t row = 0; row < field->row_count; row++)
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      put_float32(&array, parts[axis] ? signs[axis] * parts[axis][row] : 0.0);
  vtu_stream_end(&array);
}

void
vtu_write_field(FILE *file, const void *results)
{
  const struct results *r = results;
  begin_file(file);
  begin_piece(file, r->field.row_count, r->cells);
  write_points(file, r);
  write_cells(file, r);
  markup(file, "<PointData Scalars=\"div_q\" Vectors=\"q\">\n");
  write_columns(file, &r->field, r->shape->axes); /* the points hold the coordinates */
  write_flux_vector(file, r, &r->field);
  markup(file, "</PointData>\n");
  if (r->in_cells.row_count) {
    markup(file, "<CellData Scalars=\"div_q\" Vectors=\"q\">\n");
    write_columns(file, &r->in_cells, r->shape->axes);
    write_flux_vector(file, r, &r->in_cells);
    markup(file, "</CellData>\n");
  }
  end_file(file);
}

/* Each face has corners of its own, as a patch's edge need not lie on vertices. */
static void
put_face_corners(struct vtu_stream *array, const struct results *results, size_t face)
{
  const struct polygon outline = face_outline(results, face);
  for (size_t corner = 0; corner < outline.count; corner++)
    put_position(array, results, outline.corners[corner]);
}

static void
write_wall_names(FILE *file, const struct results *results)
{
  markup(file, "<FieldData>\n");
  for (size_t wall = 0; wall < results->wall_count; wall++) {
    struct vtu_stream array = vtu_stream_begin(file, results->walls[wall].name, int32, 1, 1);
    put_int32(&array, wall);
    vtu_stream_end(&array);
  }
  markup(file, "</FieldData>\n");
}

void
vtu_write_walls(FILE *file, const void *results)
{
  const struct results *r = results;
  const size_t faces = r->wall_faces.row_count;
  const struct cell_set set = {r, faces, kind_of_face};
  const size_t corners = count_corners(set);
  begin_file(file);
  write_wall_names(file, r);
  begin_piece(file, corners, faces);

  markup(file, "<Points>\n");
  struct vtu_stream array = vtu_stream_begin(file, "position", float64, corners, MAX_AXES);
  for (size_t face = 0; face < faces; face++)
    put_face_corners(&array, r, face);
  vtu_stream_end(&array);

  markup(file, "</Points>\n<Cells>\n");
  array = vtu_stream_begin(file, "connectivity", int32, corners, 1);
  for (size_t corner = 0; corner < corners; corner++)
    put_int32(&array, corner);
  vtu_stream_end(&array);
  write_cell_kinds(file, set);

  markup(file, "</Cells>\n<CellData Scalars=\"net_flux\">\n");
  array = vtu_stream_begin(file, "wall", int32, faces, 1);
  for (size_t face = 0; face < faces; face++)
    put_int32(&array, r->face_walls[face]);
  vtu_stream_end(&array);
  write_columns(file, &r->wall_faces, 0);
  markup(file, "</CellData>\n");
  end_file(file);
}
