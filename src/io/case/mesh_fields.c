#include "io/case/mesh_fields.h"

#include <string.h>

#include "io/case/openfoam_fields.h"
#include "io/openfoam/location.h"
#include "mesh/box_tree.h"
#include "mesh/vertex_sets.h"

#define NO_ELEMENT UINT32_MAX
#define FILE_ROUNDING 1e-6  /* of the largest coordinate: what single precision can explain */
#define OVERLAY_MARGIN 0.02 /* of a mesh's size: how far two meshes of a curved wall may differ */

/* The gas has a row for each vertex or each cell. A wall has one for each corner of each boundary
 * face, so that values in boundary elements keep their jumps. */
struct mesh_field {
  const struct geometry *geometry;
  const double *values;
  size_t *sides, *first_rows; /* NULL in the gas */
  size_t side_count;
};

/* Whether a wall or a patch on the side takes the field. */
static bool
side_takes(const struct walls *walls, size_t side, const struct field *taken)
{
  for (const struct wall *wall = walls->list; wall < walls->list + walls->count; wall++)
    if (wall->side == side && wall_takes(wall, taken))
      return true;
  return false;
}

static uint64_t
corner_sum(const struct mesh_file *file, size_t element)
{
  uint64_t sum = 0;
  for (size_t i = 0; i < file->elements[element].corner_count; i++)
    sum += file->corners[file->elements[element].first + i];
  return sum;
}

/* As solvers and converters save a mesh again: perhaps rounded, and with its cells turned. One may
 * lack the boundary elements that end the other, as a .vtm's internal.vtu does. */
static bool
is_copy(const struct mesh_file *own, const struct mesh_file *other, bool on_wall)
{
  const size_t count = size_min(own->element_count, other->element_count);
  const struct mesh_file *longer = own->element_count > count ? own : other;
  if (own->point_count != other->point_count || (on_wall && own->element_count > count))
    return false;
  for (size_t i = count; i < longer->element_count; i++)
    if (elements[longer->elements[i].type].dimensions >= own->dimensions)
      return false;
  double largest = 0.0;
  double gap = 0.0;
  for (size_t i = 0; i < own->point_count; i++)
    for (size_t axis = 0; axis < MAX_AXES; axis++) {
      largest = real_max(largest, fabs(own->points[i][axis]));
      gap = real_max(gap, fabs(own->points[i][axis] - other->points[i][axis]));
    }
  for (size_t i = 0; i < count; i++)
    if (own->elements[i].type != other->elements[i].type ||
        corner_sum(own, i) != corner_sum(other, i))
      return false;
  return gap <= FILE_ROUNDING * largest;
}

static bool
bounds_agree(struct mesh_bounds a, struct mesh_bounds b)
{
  double gap = 0.0;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    gap =
        real_max(gap, real_max(fabs(a.low[axis] - b.low[axis]), fabs(a.high[axis] - b.high[axis])));
  return gap <= OVERLAY_MARGIN * a.size;
}

/* A file whose numbers span what the enclosure's do, with or without its loads, has the same unit
 * and axes. So have the results that were written on it. */
static bool
overlays(const struct files *files, const struct mesh_file *other)
{
  const struct mesh_file *own = files->settings->mesh_file;
  const struct mesh *mesh = files->geometry->mesh;
  const struct mesh_bounds bounds = mesh_file_bounds(other, NULL, other->point_count);
  return bounds_agree(bounds, mesh_file_bounds(own, NULL, own->point_count)) ||
         bounds_agree(bounds, mesh_file_bounds(own, mesh->file_points, mesh->cells.vertex_count));
}

static bool
list_vertices(struct arena *arena, const struct mesh *mesh, struct mesh_rows *rows,
              molrad_error *error)
{
  const struct cell_list *cells = &mesh->cells;
  if (!mesh_rows_reserve(arena, cells->vertex_count, cells->first_corner[cells->count], rows,
                         error))
    return false;
  rows->count = cells->vertex_count;
  memcpy(rows->points, mesh->file_points, rows->count * sizeof *rows->points);
  for (size_t cell = 0; cell < cells->count; cell++)
    for (size_t i = 0; i < cell_corner_count(cells, cell); i++)
      rows->sources[rows->source_count++] =
          (struct row_source){cell_corners(cells, cell)[i], mesh->file_elements[cell]};
  return true;
}

static bool
list_cells(struct arena *arena, const struct mesh *mesh, struct mesh_rows *rows,
           molrad_error *error)
{
  if (!mesh_rows_reserve(arena, 0, mesh->cells.count, rows, error))
    return false;
  rows->are_cells = true;
  rows->count = rows->source_count = mesh->cells.count;
  for (uint32_t cell = 0; cell < rows->count; cell++)
    rows->sources[cell] = (struct row_source){cell, mesh->file_elements[cell]};
  return true;
}

static bool
has_cell_data(const struct mesh_file *file)
{
  bool found = false;
  for (size_t i = 0; i < file->data_count; i++)
    found |= file->data[i].in_elements && !file->data[i].at_corners;
  return found;
}

static void
claim_faces(const struct mesh_file *file, uint32_t index, size_t cell_count,
            const struct vertex_sets *faces, uint32_t *owners)
{
  const struct file_element *element = &file->elements[index];
  struct face_walk walk = file_element_faces(file, element);
  const bool is_cell = elements[element->type].dimensions == file->dimensions;
  for (size_t f = 0; f < (is_cell ? walk.face_count : 1); f++) {
    uint32_t points[MAX_CELL_CORNERS + 1];
    size_t count = is_cell ? face_walk_next(&walk, points) : element->corner_count;
    if (!is_cell)
      memcpy(points, walk.corners, count * sizeof *points);
    if (!is_cell && file->face_owners)
      count = mark_with_cell(points, count, file->face_owners[index - cell_count]);
    const uint32_t entry = vertex_sets_find(faces, points, count);
    if (entry != NO_ENTRY && (!is_cell || owners[entry] == NO_ELEMENT))
      owners[entry] = index;
  }
}

/* For each face, its boundary element, or else the load's cell behind it. */
static uint32_t *
find_owners(struct arena *arena, const struct mesh *mesh, const struct mesh_file *file,
            const struct vertex_sets *faces, molrad_error *error)
{
  uint32_t *owners = arena_alloc(arena, faces->count + 1, sizeof *owners, error);
  if (!owners)
    return NULL;
  size_t cell_count = 0;
  while (cell_count < file->element_count &&
         elements[file->elements[cell_count].type].dimensions == file->dimensions)
    cell_count++;
  memset(owners, 0xFF, faces->count * sizeof *owners);
  for (uint32_t i = 0, cell = 0; i < file->element_count; i++) {
    if (cell < mesh->cells.count && mesh->file_elements[cell] == i)
      cell++;
    else if (elements[file->elements[i].type].dimensions + 1 >= file->dimensions)
      claim_faces(file, i, cell_count, faces, owners);
  }
  return owners;
}

static bool
list_boundary_face_corners(struct arena *arena, const struct files *files,
                           const struct field *taken, struct mesh_rows *rows, molrad_error *error)
{
  const struct mesh *mesh = files->geometry->mesh;
  struct vertex_sets faces;
  uint32_t *entries = arena_alloc(arena, mesh->boundary_face_corner_count, sizeof *entries, error);
  if (!entries || !vertex_sets_create(arena, mesh->boundary_face_count, &faces, error) ||
      !mesh_rows_reserve(arena, mesh->boundary_face_corner_count, mesh->boundary_face_corner_count,
                         rows, error))
    return false;
  for (size_t side = 0; side < mesh->side_count; side++) {
    const size_t count = side_takes(files->walls, side, taken) ? mesh->sides[side].face_count : 0;
    const struct boundary_face *boundary_faces =
        mesh->boundary_faces + mesh->sides[side].first_face;
    for (const struct boundary_face *boundary_face = boundary_faces;
         boundary_face < boundary_faces + count; boundary_face++) {
      for (size_t i = 0; i < boundary_face->corner_count; i++)
        rows->points[rows->count + i] = mesh->file_points[boundary_face->vertices[i]];
      uint32_t points[MAX_CELL_CORNERS + 1];
      size_t length = boundary_face_points(mesh, boundary_face, points);
      if (rows->file->face_owners)
        length = mark_with_cell(points, length, mesh->file_elements[boundary_face->cell]);
      const uint32_t entry = vertex_sets_add(&faces, points, length);
      for (size_t i = 0; i < boundary_face->corner_count; i++)
        entries[rows->count++] = entry;
    }
  }
  const uint32_t *owners = find_owners(arena, mesh, rows->file, &faces, error);
  for (uint32_t row = 0; owners && row < rows->count; row++)
    if (owners[entries[row]] != NO_ELEMENT)
      rows->sources[rows->source_count++] = (struct row_source){row, owners[entries[row]]};
  return owners != NULL;
}

bool
mesh_fields_open(struct arena *arena, const struct files *files,
                 const struct dataset_request *request, const struct field *taken,
                 struct mesh_rows *rows, molrad_error *error)
{
  const struct mesh_file *own = files->settings->mesh_file;
  const bool may_be_cells = rows->are_cells;
  rows->are_cells = false;
  const char *path = request->path;
  if (foam_is_case(path)) {
    if (!(rows->file = openfoam_fields_as_mesh(arena, files, request, error)))
      return false;
  } else if (own && strcmp(own->path, path) == 0) {
    rows->file = own;
  } else if (is_mesh_file(path)) {
    struct mesh_file *file = arena_alloc(arena, 1, sizeof *file, error);
    if (!file || !mesh_file_read(arena, path, file, files->warnings, error))
      return false;
    rows->file = file;
  } else {
    return true;
  }
  if (own && overlays(files, rows->file)) {
    rows->axes = files->geometry->mesh->frame.file_axes;
    rows->unit = files->settings->geometry.unit.text;
  }
  if (own && (rows->file == own || is_copy(own, rows->file, rows->on_wall))) {
    if (!rows->on_wall)
      return (may_be_cells && has_cell_data(rows->file) ? list_cells : list_vertices)(
          arena, files->geometry->mesh, rows, error);
    if (taken && !list_boundary_face_corners(arena, files, taken, rows, error))
      return false;
  }
  return rows->count ||
         mesh_rows_select(arena, files->geometry->shape->axes, request->wall, rows, error);
}

static bool
row_fits(const struct mesh *mesh, const struct dataset *dataset, const double *values, size_t row,
         size_t vertex)
{
  bool fits = row < dataset->count && !isnan(values[row]);
  for (size_t axis = 0; fits && axis < mesh->cells.dimensions; axis++)
    fits = dataset->coordinates[axis] &&
           fabs(dataset->coordinates[axis][row] - mesh->cells.vertices[vertex][axis]) <=
               2.0 * FILE_ROUNDING * (mesh_length(mesh) + fabs(mesh->high[axis]));
  return fits;
}

/* An `offset` or a `where` may have moved or dropped rows. */
static bool
cells_fit(const struct mesh *mesh, const struct dataset *dataset, const double *values)
{
  const struct cell_list *cells = &mesh->cells;
  bool fits = dataset->count == cells->count;
  for (size_t cell = 0; fits && cell < cells->count; cell++) {
    struct box box = EMPTY_BOX;
    for (size_t i = 0; i < cell_corner_count(cells, cell); i++)
      box_include(&box, cells->vertices[cell_corners(cells, cell)[i]]);
    for (size_t axis = 0; fits && axis < size_min(cells->dimensions, MAX_AXES); axis++)
      fits = !isnan(values[cell]) && dataset->coordinates[axis] &&
             fabs(dataset->coordinates[axis][cell] -
                  clamp(dataset->coordinates[axis][cell], box.low[axis], box.high[axis])) <=
                 2.0 * FILE_ROUNDING * (mesh_length(mesh) + fabs(mesh->high[axis]));
  }
  return fits;
}

bool
mesh_fields_fit(const struct files *files, struct file_target target, const struct dataset *dataset,
                const double *values)
{
  const struct mesh *mesh = files->geometry->mesh;
  const bool in_gas = !target.on_wall;
  if (dataset->rows_are_cells)
    return cells_fit(mesh, dataset, values);
  size_t row = 0;
  for (; in_gas && row < mesh->cells.vertex_count; row++)
    if (!row_fits(mesh, dataset, values, row, row))
      return false;
  for (size_t side = 0; !in_gas && side < mesh->side_count; side++) {
    const struct boundary_face *boundary_faces =
        mesh->boundary_faces + mesh->sides[side].first_face;
    const size_t count =
        side_takes(files->walls, side, target.field) ? mesh->sides[side].face_count : 0;
    for (const struct boundary_face *boundary_face = boundary_faces;
         boundary_face < boundary_faces + count; boundary_face++)
      for (size_t i = 0; i < boundary_face->corner_count; i++)
        if (!row_fits(mesh, dataset, values, row++, boundary_face->vertices[i]))
          return false;
  }
  return row == dataset->count;
}

/* `rows` has the row of each corner of the point's cell or boundary face. Summing differences keeps
 * a constant exact. */
static double
value_at(const struct mesh_point *point, const double *values, const uint32_t *rows)
{
  const double first = values[rows[point->corners[0]]];
  double value = first;
  for (size_t i = 1; i < point->count; i++)
    value += point->weights[i] * (values[rows[point->corners[i]]] - first);
  return value;
}

static double
gas_value_at(void *context, const double *position)
{
  const struct mesh_field *field = context;
  const struct mesh_point point = mesh_find_in_gas(field->geometry->search, position);
  return value_at(&point, field->values, cell_corners(&field->geometry->mesh->cells, point.index));
}

static double
cell_value_at(void *context, const double *position)
{
  const struct mesh_field *field = context;
  return field->values[find_cell(field->geometry, position)];
}

static double
wall_value_at(void *context, const double *position)
{
  const struct mesh_field *field = context;
  const struct mesh *mesh = field->geometry->mesh;
  struct mesh_point best = {0};
  size_t first_row = 0;
  for (size_t i = 0; i < field->side_count; i++) {
    const struct mesh_point point =
        mesh_find_on_wall(field->geometry->search, field->sides[i], position);
    if (i && point.distance >= best.distance)
      continue;
    best = point;
    first_row = field->first_rows[i] + mesh->boundary_faces[point.index].first_corner -
                mesh->boundary_faces[mesh->sides[field->sides[i]].first_face].first_corner;
  }
  return value_at(&best, field->values + first_row, (const uint32_t[]){0, 1, 2, 3});
}

static void *
copy_field(struct arena *arena, const void *context, molrad_error *error)
{
  return arena_copy(arena, context, sizeof(struct mesh_field), error);
}

static bool
list_sides(const struct files *files, const struct field *taken, struct mesh_field *field,
           molrad_error *error)
{
  const struct mesh *mesh = field->geometry->mesh;
  field->sides = arena_alloc(files->arena, mesh->side_count, sizeof *field->sides, error);
  field->first_rows = arena_alloc(files->arena, mesh->side_count, sizeof *field->first_rows, error);
  if (!field->sides || !field->first_rows)
    return false;
  for (size_t side = 0, row = 0; side < mesh->side_count; side++) {
    if (!side_takes(files->walls, side, taken))
      continue;
    field->sides[field->side_count] = side;
    field->first_rows[field->side_count++] = row;
    for (size_t i = 0; i < mesh->sides[side].face_count; i++)
      row += mesh->boundary_faces[mesh->sides[side].first_face + i].corner_count;
  }
  return true;
}

bool
mesh_fields_attach(const struct files *files, struct file_target target, bool in_cells,
                   const double *values, molrad_error *error)
{
  struct mesh_field *field = arena_alloc(files->arena, 1, sizeof *field, error);
  if (!field)
    return false;
  if (target.field->limits->zero_is_unset && !in_cells) {
    double *extended =
        arena_copy(files->arena, values, files->geometry->vertex_count * sizeof *values, error);
    if (!(values = extended) || !extend_to_unset_vertices(files->geometry, extended, error))
      return false;
  }
  *field = (struct mesh_field){files->geometry, .values = values};
  const bool in_gas = !target.on_wall;
  target.field->source = (struct field_source){in_gas ? gas_value_at : wall_value_at, copy_field,
                                               field, true, .at_vertices = in_gas ? values : NULL};
  if (in_cells)
    target.field->source =
        (struct field_source){cell_value_at, copy_field, field, true, .in_cells = values};
  return in_gas || list_sides(files, target.field, field, error);
}

/* Adds a copy of a wall's field that looks only at one side. */
static const struct field *
restrict_to_side(struct arena *arena, struct walls *walls, const struct field *shared, size_t side,
                 molrad_error *error)
{
  struct mesh_field *own = copy_field(arena, shared->source.context, error);
  if (!own)
    return NULL;
  for (; *own->sides != side; own->sides++)
    own->first_rows++;
  own->side_count = 1;
  struct field *field = &walls->fields[walls->field_count++];
  *field = *shared;
  field->source.context = own;
  return field;
}

bool
mesh_fields_separate_baffles(struct arena *arena, const struct geometry *geometry,
                             struct walls *walls, molrad_error *error)
{
  for (size_t side = 0; geometry->mesh && side < geometry->mesh->side_count; side++) {
    const struct wall *whole = geometry->mesh->sides[side].is_baffle ? walls->of_side[side] : NULL;
    for (size_t i = 0; whole && i < OWN_FIELDS_OF_SIDE; i++) {
      const struct field *shared = i ? whole->emissivity : whole->temperature;
      if (!shared || shared->source.at != wall_value_at)
        continue;
      const struct field *own = restrict_to_side(arena, walls, shared, side, error);
      if (!own)
        return false;
      for (struct wall *wall = walls->list; wall < walls->list + walls->count; wall++) {
        const struct field **field = i ? &wall->emissivity : &wall->temperature;
        if (wall->side == side && *field == shared)
          *field = own;
      }
    }
  }
  return true;
}
