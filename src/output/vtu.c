/* Arrays are inline and in base64, which unlike raw appended data keeps the file valid XML. Values
 * have single precision; positions have double, for the sake of finely graded grids. */
#include "output/vtu.h"

#include <assert.h>
#include <stdint.h>
#include <string.h>

#include "base/size_limits.h"
#include "output/layout.h"

static_assert(MOST_GRID_POINTS <= INT32_MAX / 8, "a grid's corners are counted in 32 bits");

enum { TRIPLES = 1024 };

/* A DataArray that is being written. */
struct array {
  FILE *file;
  unsigned char bytes[3 * TRIPLES + sizeof(double)];
  size_t size;
};

struct number_type {
  const char *name;
  size_t size;
};

static const struct number_type float32 = {"Float32", sizeof(float)};
static const struct number_type float64 = {"Float64", sizeof(double)};
static const struct number_type int32 = {"Int32", sizeof(int32_t)};
static const struct number_type uint8 = {"UInt8", sizeof(uint8_t)};

/* Writes out the first `size` bytes, which are whole triples unless they are the last. */
static void
encode(struct array *array, size_t size)
{
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  char text[4 * TRIPLES];
  size_t length = 0;
  for (size_t i = 0; i < size; i += 3) {
    uint32_t bits = 0;
    for (size_t k = i; k < i + 3; k++)
      bits = bits << 8U | (k < size ? array->bytes[k] : 0U);
    for (size_t k = 0; k < 4; k++)
      text[length++] = digits[bits >> (18 - 6 * k) & 63U];
  }
  const size_t padding = round_up(size, 3) - size;
  memset(text + length - padding, '=', padding);
  (void)fwrite(text, 1, length, array->file);
  array->size -= size;
  memmove(array->bytes, array->bytes + size, array->size);
}

static inline void
put(struct array *array, const void *number, size_t size)
{
  memcpy(array->bytes + array->size, number, size);
  array->size += size;
  if (array->size >= 3 * TRIPLES)
    encode(array, 3 * TRIPLES);
}

static void
put_float32(struct array *array, double value)
{
  put(array, &(float){(float)value}, sizeof(float));
}

static void
put_int32(struct array *array, size_t value)
{
  put(array, &(int32_t){(int32_t)value}, sizeof(int32_t));
}

static struct array
begin_array(FILE *file, const char *name, struct number_type type, size_t tuples, size_t components)
{
  markup(file, "<DataArray type=\"%s\" Name=\"", type.name);
  markup_text(file, name);
  if (components > 1)
    markup(file, "\" NumberOfComponents=\"%zu", components);
  markup(file, "\" NumberOfTuples=\"%zu\" format=\"binary\">", tuples);
  struct array array = {.file = file};
  put(&array, &(uint64_t){tuples * components * type.size}, sizeof(uint64_t));
  return array;
}

static void
end_array(struct array *array)
{
  encode(array, array->size);
  markup(array->file, "</DataArray>\n");
}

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
write_columns(FILE *file, const struct table *table, size_t first)
{
  for (size_t i = first; i < table->column_count && !ferror(file); i++) {
    struct array array = begin_array(file, table->columns[i].name, float32, table->row_count, 1);
    for (size_t row = 0; row < table->row_count; row++)
      put_float32(&array, table->columns[i].values[row]);
    end_array(&array);
  }
}

/* Whether VTK's corner number `corner` lies at the high end of a cell's axis: it goes round each
 * quadrilateral. */
static size_t
is_high(size_t corner, size_t axis)
{
  return axis == 0 ? bit_of(corner, 0) ^ bit_of(corner, 1) : bit_of(corner, axis);
}

/* The offsets and types of cells that are all vertices, lines, quadrilaterals or hexahedra. */
static void
write_cell_kinds(FILE *file, size_t cells, size_t dimensions)
{
  static const uint8_t types[MOST_AXES + 1] = {1, 3, 9, 12};
  struct array array = begin_array(file, "offsets", int32, cells, 1);
  for (size_t cell = 0; cell < cells; cell++)
    put_int32(&array, (cell + 1) * two_to(dimensions));
  end_array(&array);
  array = begin_array(file, "types", uint8, cells, 1);
  for (size_t cell = 0; cell < cells; cell++)
    put(&array, &types[dimensions], sizeof(uint8_t));
  end_array(&array);
}

static void
write_grid_points(FILE *file, const struct results *results)
{
  const struct table *field = &results->field;
  markup(file, "<Points>\n");
  struct array array = begin_array(file, "position", float64, field->row_count, MOST_AXES);
  for (size_t row = 0; row < field->row_count; row++)
    for (size_t axis = 0; axis < MOST_AXES; axis++)
      put(&array, axis < results->shape->axes ? &field->columns[axis].values[row] : &(double){0.0},
          sizeof(double));
  end_array(&array);
  markup(file, "</Points>\n");
}

static void
write_grid_cells(FILE *file, const struct results *results)
{
  const size_t axes = results->shape->axes;
  size_t corner_rows[1U << MOST_AXES] = {0};
  for (size_t corner = 0; corner < two_to(axes); corner++)
    for (size_t axis = 0; axis < axes; axis++)
      corner_rows[corner] += is_high(corner, axis) * layout_stride(results, axis);

  markup(file, "<Cells>\n");
  struct array array = begin_array(file, "connectivity", int32, results->cells * two_to(axes), 1);
  for (size_t cell = 0; cell < results->cells; cell++) {
    size_t row = 0;
    for (size_t axis = 0, rest = cell; axis < axes; rest /= results->points[axis++] - 1)
      row += rest % (results->points[axis] - 1) * layout_stride(results, axis);
    for (size_t corner = 0; corner < two_to(axes); corner++)
      put_int32(&array, row + corner_rows[corner]);
  }
  end_array(&array);
  write_cell_kinds(file, results->cells, axes);
  markup(file, "</Cells>\n");
}

static void
write_flux_vector(FILE *file, const struct results *results)
{
  const struct table *field = &results->field;
  const double *parts[MOST_AXES] = {0};
  for (size_t axis = 0; axis < results->shape->axes; axis++)
    parts[axis] = table_values(field, label_format("q_%s", results->shape->coordinates[axis]).text);
  struct array array = begin_array(file, "q", float32, field->row_count, MOST_AXES);
  for (size_t row = 0; row < field->row_count; row++)
    for (size_t axis = 0; axis < MOST_AXES; axis++)
      put_float32(&array, parts[axis] ? parts[axis][row] : 0.0);
  end_array(&array);
}

void
vtu_write_field(FILE *file, const void *results)
{
  const struct results *r = results;
  begin_file(file);
  begin_piece(file, r->field.row_count, r->cells);
  write_grid_points(file, r);
  write_grid_cells(file, r);
  markup(file, "<PointData Scalars=\"div_q\" Vectors=\"q\">\n");
  write_columns(file, &r->field, r->shape->axes); /* the points hold the coordinates */
  write_flux_vector(file, r);
  markup(file, "</PointData>\n");
  end_file(file);
}

/* Each face has corners of its own, as a patch's edge need not lie on grid points. In a solid box
 * they go round so that its normal points out of the gas. */
static void
put_face_corners(struct array *array, const struct results *results, size_t face)
{
  const size_t axes = results->shape->axes;
  const size_t side = face_wall(results, face)->side;
  struct range bounds[MOST_AXES];
  face_bounds(results, face, bounds);
  for (size_t corner = 0; corner < face_corner_count(results); corner++) {
    double position[MOST_AXES] = {bounds[0].low, bounds[1].low, bounds[2].low};
    for (size_t d = 0; d + 1 < axes; d++) {
      const size_t axis = (side / 2 + (side % 2 ? 1 + d : axes - 1 - d)) % axes;
      if (is_high(corner, d))
        position[axis] = bounds[axis].high;
    }
    for (size_t axis = 0; axis < MOST_AXES; axis++)
      put(array, &position[axis], sizeof(double));
  }
}

static void
write_wall_names(FILE *file, const struct results *results)
{
  markup(file, "<FieldData>\n");
  for (size_t wall = 0; wall < results->wall_count; wall++) {
    struct array array = begin_array(file, results->walls[wall].name, int32, 1, 1);
    put_int32(&array, wall);
    end_array(&array);
  }
  markup(file, "</FieldData>\n");
}

void
vtu_write_walls(FILE *file, const void *results)
{
  const struct results *r = results;
  const size_t faces = r->wall_faces.row_count;
  const size_t corners = faces * face_corner_count(r);
  begin_file(file);
  write_wall_names(file, r);
  begin_piece(file, corners, faces);

  markup(file, "<Points>\n");
  struct array array = begin_array(file, "position", float64, corners, MOST_AXES);
  for (size_t face = 0; face < faces; face++)
    put_face_corners(&array, r, face);
  end_array(&array);

  markup(file, "</Points>\n<Cells>\n");
  array = begin_array(file, "connectivity", int32, corners, 1);
  for (size_t corner = 0; corner < corners; corner++)
    put_int32(&array, corner);
  end_array(&array);
  write_cell_kinds(file, faces, r->shape->axes - 1);

  markup(file, "</Cells>\n<CellData Scalars=\"net_flux\">\n");
  array = begin_array(file, "wall", int32, faces, 1);
  for (size_t face = 0; face < faces; face++)
    put_int32(&array, r->face_walls[face]);
  end_array(&array);
  write_columns(file, &r->wall_faces, 0);
  markup(file, "</CellData>\n");
  end_file(file);
}
