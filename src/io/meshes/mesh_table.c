/* Fills a table from a mesh: the coordinates, then a column for each component of each array. */
#include <float.h>
#include <stdio.h>
#include <string.h>

#include "io/meshes/mesh_rows.h"
#include "io/tables/notes.h"
#include "io/tables/table.h"

#define FLATNESS 1e-6 /* of a plane mesh's width: a coordinate within it is constant */

static const char *const axis_titles[MAX_AXES] = {"x", "y", "z"};

struct table_filler {
  const struct mesh_rows *rows;
  struct table *table;
  size_t axes[MAX_AXES], axis_count; /* of the file, for the first columns */
  double *weights;                   /* of each source, once an array in elements needs them */
  double *totals;                    /* for each row */
  molrad_error *error;
};

static bool
is_flat(const struct mesh_bounds *bounds, size_t axis)
{
  return bounds->high[axis] - bounds->low[axis] < FLATNESS * bounds->size;
}

/* The axis normal to the plane mesh that a wall of line elements bounds; else MAX_AXES. */
static size_t
axis_across_contour(const struct mesh_rows *rows)
{
  const struct mesh_file *file = rows->file;
  if (file->elements[rows->sources[0].element].type != ELEMENT_LINE)
    return MAX_AXES;
  const struct mesh_bounds bounds = mesh_file_bounds(file, NULL, file->point_count);
  for (size_t axis = MAX_AXES; axis-- > 0;)
    if (is_flat(&bounds, axis))
      return axis;
  return MAX_AXES;
}

/* A plane mesh drops its constant coordinate, for a uniform field; a flat wall keeps all three. */
static void
choose_axes(struct table_filler *filler, const char *const *coordinates)
{
  const struct mesh_rows *rows = filler->rows;
  if (rows->axes) {
    for (; filler->axis_count < MAX_AXES && coordinates[filler->axis_count]; filler->axis_count++)
      filler->axes[filler->axis_count] = rows->axes[filler->axis_count];
    return;
  }
  const size_t across = rows->on_wall ? axis_across_contour(rows) : MAX_AXES;
  const struct mesh_bounds bounds = mesh_file_bounds(rows->file, rows->points, rows->count);
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    if (rows->on_wall ? axis != across : !is_flat(&bounds, axis))
      filler->axes[filler->axis_count++] = axis;
}

static size_t
first_point(const struct mesh_rows *rows, size_t row)
{
  const struct mesh_file *file = rows->file;
  return rows->are_cells ? file->corners[file->elements[rows->sources[row].element].first]
                         : rows->points[row];
}

/* The components that a source gives to its row. */
static const double *
source_values(const struct mesh_rows *rows, const struct mesh_data *data, struct row_source source)
{
  const struct file_element *element = &rows->file->elements[source.element];
  size_t corner = 0;
  while (data->at_corners && corner + 1 < element->corner_count &&
         rows->file->corners[element->first + corner] != first_point(rows, source.row))
    corner++;
  return data->values + source.element * mesh_data_width(data) + corner * data->components;
}

static bool
has_values(const struct mesh_rows *rows, const struct mesh_data *data)
{
  for (size_t i = 0; i < (data->in_elements ? rows->source_count : rows->count); i++)
    if (!isnan(data->in_elements ? *source_values(rows, data, rows->sources[i])
                                 : data->values[first_point(rows, i) * data->components]))
      return true;
  return false;
}

/* Solvers often save a field both in cells and, interpolated, at points. The cell values win,
 * unless the rows are points of the gas. */
static bool
is_superseded(const struct mesh_rows *rows, const struct mesh_data *data)
{
  const struct mesh_file *file = rows->file;
  for (size_t i = 0; i < file->data_count; i++) {
    const struct mesh_data *other = &file->data[i];
    if (other->in_elements != data->in_elements && strcmp(other->name, data->name) == 0)
      return data->in_elements == (rows->on_wall || rows->are_cells) ? !has_values(rows, data)
                                                                     : has_values(rows, other);
  }
  return false;
}

static bool
add_array_columns(const struct table_filler *filler, const struct mesh_data *data)
{
  struct table *table = filler->table;
  for (size_t k = 0; k < data->components; k++) {
    char title[2 * MAX_HEADER_BYTES];
    (void)snprintf(title, sizeof title, data->components > 1 ? "%.150s:%zu" : "%.150s", data->name,
                   k);
    if (!table_add_column(table, span_of(title), filler->error))
      return false;
    struct column *column = &table->columns[table->column_count - 1];
    column->in_elements = data->in_elements;
    column->is_cell_data = data->in_elements && !data->at_corners;
    /* The mesh's own coordinates and groups take precedence. */
    if (column_is_coordinate(column) || strcmp(column->header.meaning, "wall") == 0)
      (void)snprintf(column->header.meaning, MAX_HEADER_BYTES, "array");
  }
  return true;
}

/* By inverse distance from the element's centre, which is exact for a linear field along a line of
 * unequal cells. */
static bool
weigh_sources(struct table_filler *filler)
{
  const struct mesh_rows *rows = filler->rows;
  const struct mesh_file *file = rows->file;
  struct arena *arena = filler->table->arena;
  filler->weights = arena_alloc(arena, rows->source_count + 1, sizeof(double), filler->error);
  filler->totals = arena_alloc(arena, rows->count, sizeof(double), filler->error);
  for (size_t i = 0; filler->weights && i < rows->source_count; i++) {
    const struct file_element *element = &file->elements[rows->sources[i].element];
    const size_t count = element->corner_count;
    const double *point = file->points[rows->points[rows->sources[i].row]];
    double square = DBL_MIN;
    for (size_t axis = 0; axis < MAX_AXES; axis++) {
      double sum = 0.0;
      for (size_t corner = 0; corner < count; corner++)
        sum += file->points[file->corners[element->first + corner]][axis] - point[axis];
      square += sum * sum;
    }
    filler->weights[i] = (double)count / sqrt(square);
  }
  return filler->weights && filler->totals;
}

/* A running mean leaves a constant field exact. */
static void
move_to_rows(const struct table_filler *filler, const struct mesh_data *data, size_t component,
             double *column)
{
  const struct mesh_rows *rows = filler->rows;
  memset(filler->totals, 0, rows->count * sizeof *filler->totals);
  for (size_t i = 0; i < rows->source_count; i++) {
    const double value = source_values(rows, data, rows->sources[i])[component];
    const size_t row = rows->sources[i].row;
    if (isnan(value))
      continue;
    if (value == 0.0 && rows->zero_is_unset) {
      column[row] = isnan(column[row]) ? 0.0 : column[row];
      continue;
    }
    const bool is_first = filler->totals[row] == 0.0;
    filler->totals[row] += filler->weights[i];
    if (isnan(column[row]) || (is_first && rows->zero_is_unset) || isinf(value))
      column[row] = value;
    else if (!isinf(column[row]))
      column[row] += filler->weights[i] / filler->totals[row] * (value - column[row]);
  }
}

/* Of values at the points or, `at_corners`, at the element's own corners. They are `stride` apart.
 */
static double
mean_in_element(const struct mesh_file *file, size_t index, const double *values, size_t stride,
                bool at_corners)
{
  const struct file_element *element = &file->elements[index];
  double mean = 0.0;
  for (size_t i = 0; i < element->corner_count; i++)
    mean += (values[(at_corners ? i : file->corners[element->first + i]) * stride] - mean) /
            (double)(i + 1);
  return mean;
}

static void
fill_cell_columns(const struct table_filler *filler, const bool *superseded)
{
  const struct mesh_rows *rows = filler->rows;
  const struct mesh_file *file = rows->file;
  const struct column *column = filler->table->columns;
  for (size_t i = 0; i < filler->axis_count; i++, column++)
    for (size_t row = 0; row < rows->count; row++)
      column->values[row] =
          mean_in_element(file, rows->sources[row].element,
                          (const double *)file->points + filler->axes[i], MAX_AXES, false);
  for (size_t i = 0; i < file->data_count; i++) {
    const struct mesh_data *data = &file->data[i];
    for (size_t k = 0; !superseded[i] && k < data->components; k++, column++)
      for (size_t row = 0; row < rows->count; row++) {
        const size_t element = rows->sources[row].element;
        const double *values =
            data->values + k + (data->in_elements ? element * mesh_data_width(data) : 0);
        column->values[row] =
            data->in_elements && !data->at_corners
                ? *values
                : mean_in_element(file, element, values, data->components, data->at_corners);
      }
  }
}

static bool
fill_columns(struct table_filler *filler, const bool *superseded)
{
  const struct mesh_rows *rows = filler->rows;
  const struct mesh_file *file = rows->file;
  const struct column *column = filler->table->columns;
  for (size_t i = 0; i < filler->axis_count; i++, column++)
    for (size_t row = 0; row < rows->count; row++)
      column->values[row] = file->points[rows->points[row]][filler->axes[i]];
  for (size_t i = 0; i < file->data_count; i++) {
    const struct mesh_data *data = &file->data[i];
    for (size_t k = 0; !superseded[i] && k < data->components; k++, column++) {
      if (data->in_elements && !filler->weights && !weigh_sources(filler))
        return false;
      if (data->in_elements)
        move_to_rows(filler, data, k, column->values);
      for (size_t row = 0; !data->in_elements && row < rows->count; row++)
        column->values[row] = data->values[rows->points[row] * data->components + k];
    }
  }
  return true;
}

static bool
read_notes(const struct mesh_rows *rows, struct table *table, molrad_error *error)
{
  for (size_t i = 0; i < rows->file->note_count; i++) {
    const struct mesh_note *note = &rows->file->notes[i];
    if (!note_read(table, &(struct line){span_of(note->text), note->line, true}, error))
      return false;
  }
  for (size_t i = 0; rows->axes && i < table->noted_unit_count; i++) {
    const struct noted_unit *noted = &table->noted_units[i];
    if (noted->unit->dimension == DIMENSION_LENGTH && noted->unit != table_unit_find(rows->unit))
      return table_remark(table, error, "line %zu, the unit %s; the mesh follows geometry.unit",
                          noted->line, noted->name);
  }
  return true;
}

bool
table_from_mesh(const struct mesh_rows *rows, const char *const *coordinates, struct table *table,
                molrad_error *error)
{
  const struct mesh_file *file = rows->file;
  struct table_filler filler = {rows, table, .error = error};
  if (!file->data_count)
    return table_fail(table, 0, error, "this mesh has no data at its points or in its cells");
  bool *superseded = arena_alloc(table->arena, file->data_count, sizeof *superseded, error);
  if (!superseded)
    return false;
  choose_axes(&filler, coordinates);
  for (size_t i = 0; i < filler.axis_count; i++) {
    if (!table_add_column(table, span_of(axis_titles[filler.axes[i]]), error))
      return false;
    if (rows->axes)
      header_set_unit(&table->columns[i].header, span_of(rows->unit));
  }
  for (size_t i = 0; i < file->data_count; i++) {
    superseded[i] = is_superseded(rows, &file->data[i]);
    if (superseded[i] ? !table_remark(table, error, "the second '%.60s', %s", file->data[i].name,
                                      file->data[i].in_elements ? "in the cells" : "at the points")
                      : !add_array_columns(&filler, &file->data[i]))
      return false;
  }
  for (size_t i = 0; i < file->other_array_count; i++)
    if (!table_remark(table, error, "the array '%.60s'", file->other_arrays[i]))
      return false;
  if (!read_notes(rows, table, error) || !table_add_rows(table, rows->count, 0, error))
    return false;
  if (rows->are_cells)
    fill_cell_columns(&filler, superseded);
  return rows->are_cells || fill_columns(&filler, superseded);
}
