#include "io/case/field_files.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "field/polynomial_fit.h"
#include "io/case/mesh_fields.h"
#include "io/case/table_uncertainties.h"
#include "io/tables/columns.h"

#define LARGE_CUT 0.1 /* of a table's range along a coordinate */

/* One quantity of a file. */
struct table_field {
  struct table_field *next;
  const struct file_spec *spec;
  struct file_target target;
  struct locator *locator;
  const double *values;      /* at the locator's points */
  struct polynomial_fit fit; /* if the spec asks for one */
};

/* A key beside medium.file wins, so what the file's mapping says of it is dropped. Species stay, as
 * all are needed to convert mass fractions. */
static bool
is_overridden(const struct dataset_request *request, const char *name)
{
  static const char *const overridable[] = {"temperature", "pressure",  "soot", "absorption",
                                            "scattering",  "asymmetry", NULL};
  size_t index = 0;
  bool overridden = request->optional && find_name(names_in_array, overridable, name, &index);
  for (size_t i = 0; i < request->wanted_count; i++)
    overridden &= strcmp(request->wanted[i].name, name) != 0;
  return overridden;
}

/* `node` is a mapping, a list, a scalar or NULL. Entries with a name in `skipped` are left out. */
static bool
list_entries(struct arena *arena, const struct dataset_request *request, const struct node *node,
             const char *const *skipped, struct entries *entries, molrad_error *error)
{
  const bool single = node && node->kind == NODE_SCALAR;
  const size_t count = single ? 1 : node ? node->count : 0;
  struct named_text *list = arena_alloc(arena, count, sizeof *list, error);
  *entries = (struct entries){list, 0};
  for (size_t i = 0, index = 0; list && i < count; i++) {
    const struct node *child = single ? node : &node->children[i];
    if (node->kind != NODE_MAPPING)
      list[entries->count++] = (struct named_text){"", child->text};
    else if (!is_overridden(request, child->key) &&
             !(skipped && find_name(names_in_array, skipped, child->key, &index)))
      list[entries->count++] = (struct named_text){child->key, child->text};
  }
  return list != NULL;
}

bool
files_record_use(struct files *files, const struct file_spec *spec, const struct dataset *dataset,
                 molrad_error *error)
{
  struct arena *arena = files->warnings->arena;
  return (files->uses = arena_grow(arena, files->uses, files->count, sizeof *files->uses, error)) &&
         file_use_create(arena, spec, dataset, &files->uses[files->count++], error);
}

void
files_share_uses(struct files *files, size_t first)
{
  struct file_use *uses = files->uses;
  for (size_t i = first; i < files->count; i++)
    for (size_t earlier = 0; earlier < first; earlier++)
      if (strcmp(uses[earlier].path, uses[i].path) == 0) {
        file_use_share(&uses[i], &uses[earlier]);
        file_use_share(&uses[earlier], &uses[i]);
      }
}

/* `on_walls` is the field of the walls that are to take the values, or NULL. */
static bool
read_rows(const struct files *files, struct dataset_request request, const struct field *on_walls,
          bool in_cells, struct dataset *dataset, molrad_error *error)
{
  struct arena scratch = {0};
  struct mesh_rows rows = {.on_wall = on_walls || request.wall,
                           .zero_is_unset = request.zero_is_unset,
                           .are_cells = in_cells};
  request.of_wall = rows.on_wall;
  bool read = mesh_fields_open(&scratch, files, &request, on_walls, &rows, error);
  request.mesh = rows.file ? &rows : NULL;
  read = read && dataset_read(files->arena, &request, dataset, files->warnings, error);
  dataset->rows_are_cells = rows.are_cells;
  arena_release(&scratch);
  return read;
}

/* The medium's cell data stay in the cells. Only reading a file tells whether those of its arrays
 * that are used are cell data; if none is, it is read again at the vertices. */
static bool
read_dataset(const struct files *files, struct dataset_request request,
             const struct field *on_walls, struct dataset *dataset, molrad_error *error)
{
  const size_t warned = files->warnings->count;
  if (!read_rows(files, request, on_walls, request.of_medium || request.keeps_cell_data, dataset,
                 error))
    return false;
  if (!dataset->rows_are_cells || dataset->has_cell_data)
    return true;
  files->warnings->count = warned;
  *dataset = (struct dataset){0};
  return read_rows(files, request, on_walls, false, dataset, error);
}

static bool
read_file(struct files *files, const struct file_spec *spec, struct dataset_request *request,
          const struct field *on_walls, struct dataset *dataset, molrad_error *error)
{
  const struct geometry *geometry = files->geometry;
  request->path = spec->path;
  request->key = spec->self.origin.name;
  request->coordinates = files->geometry->shape->coordinates;
  request->fractions = spec->by_mole   ? FRACTIONS_MOLE
                       : spec->by_mass ? FRACTIONS_MASS
                                       : FRACTIONS_UNSTATED;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    request->lengths[axis] = geometry->high[axis] - real_min(geometry->low[axis], 0.0);
    request->offset[axis] = spec->offset[axis];
  }
  request->average = spec->average;
  struct arena *arena = files->arena;
  return list_entries(arena, &(struct dataset_request){0}, spec->where, NULL, &request->where,
                      error) &&
         list_entries(arena, request, spec->columns, NULL, &request->columns, error) &&
         list_entries(arena, request, spec->units, NULL, &request->units, error) &&
         list_entries(arena, request, spec->scale, NULL, &request->scales, error) &&
         list_entries(arena, request, spec->offsets, request->coordinates, &request->offsets,
                      error) &&
         list_entries(arena, request, spec->ignore, NULL, &request->ignored, error) &&
         (read_dataset(files, *request, on_walls, dataset, error) ||
          setting_blame(&spec->self, error)) &&
         files_record_use(files, spec, dataset, error);
}

bool
files_read(struct files *files, const struct file_spec *spec, struct dataset_request *request,
           struct dataset *dataset, molrad_error *error)
{
  return read_file(files, spec, request, NULL, dataset, error);
}

/* A fit is read where the stencil points: at the position, or outside the data at the nearest
 * point. */
static double
table_value_at(void *context, const double *position)
{
  const struct table_field *field = context;
  const struct stencil *stencil = &locator_find(field->locator, position)->stencil;
  double value = 0.0;
  if (field->spec->fit) {
    double within[MAX_AXES] = {0};
    for (size_t i = 0; i < stencil->count; i++)
      for (size_t d = 0; d < MAX_AXES; d++)
        within[d] += stencil->weight[i] * field->locator->set.points[stencil->index[i]][d];
    value = polynomial_fit_at(&field->fit, within);
  } else {
    double unset = 0.0;
    for (size_t i = 0; field->target.field->limits->zero_is_unset && i < stencil->count; i++)
      unset += field->values[stencil->index[i]] == 0.0 ? stencil->weight[i] : 0.0;
    value = unset < 1.0 - 1e-9 ? stencil_apply(stencil, field->values) / (1.0 - unset) : 0.0;
  }
  return clamp(value, field->target.field->limits->min, field->target.field->limits->max);
}

static void *
copy_field(struct arena *arena, const void *context, molrad_error *error)
{
  struct table_field *field = arena_copy(arena, context, sizeof *field, error);
  if (!field ||
      !(field->locator = arena_copy(arena, field->locator, sizeof *field->locator, error)))
    return NULL;
  struct delaunay **delaunay = &field->locator->delaunay;
  return !*delaunay || (*delaunay = delaunay_copy(arena, *delaunay, error)) ? field : NULL;
}

static bool
check_values(const struct file_spec *spec, const struct field *field, const struct dataset *dataset,
             const double *values, molrad_error *error)
{
  for (size_t row = 0; row < dataset->count; row++) {
    if (isnan(values[row]) || limits_allow(field->limits, values[row]))
      continue;
    struct field cell = *field;
    cell.origin.place = (struct place){spec->path, dataset->lines[row]};
    double point[MAX_AXES] = {0};
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      point[axis] = dataset->coordinates[axis] ? dataset->coordinates[axis][row] : 0.0;
    return field_check(&cell, values[row], dataset->lines[row] ? NULL : point, error);
  }
  return true;
}

/* Quantities with values in the same rows share a locator. */
static struct locator *
find_locator(struct files *files, const struct file_spec *spec, const struct dataset *dataset,
             const double *values, molrad_error *error)
{
  for (const struct table_field *other = files->fields; other && other->spec == spec;
       other = other->next) {
    size_t row = 0;
    while (row < dataset->count &&
           !isnan(values[row]) == (other->locator->set.point_of_row[row] != SIZE_MAX))
      row++;
    if (row == dataset->count)
      return other->locator;
  }
  return locator_create(files->arena, &(struct point_rows){dataset->count, dataset->coordinates},
                        values, files->geometry->grid, error);
}

static bool
describe_interpolation(struct files *files, const struct table_field *field, molrad_error *error)
{
  struct text text = {0};
  if (field->spec->fit)
    text_append(&text, "a polynomial of degree %zu within ", field->spec->fit);
  else
    text_append(&text, "linear on ");
  locator_describe(field->locator, files->geometry->shape, &text);
  char *characters = text_finish(&text, error);
  files->uses[files->count - 1].interpolation = characters;
  return arena_adopt(files->warnings->arena, characters, free, error);
}

static bool
attach_field(struct files *files, const struct file_spec *spec, const struct dataset *dataset,
             const double *values, struct file_target target, molrad_error *error)
{
  if (!check_values(spec, target.field, dataset, values, error) ||
      !(values =
            table_uncertainties_apply(files->arena, spec, target, values, dataset->count, error)))
    return false;
  struct file_use *use = &files->uses[files->count - 1];
  if (files->geometry->mesh && !spec->fit && mesh_fields_fit(files, target, dataset, values)) {
    use->interpolation = use->interpolation        ? use->interpolation
                         : dataset->rows_are_cells ? "none, as the values stay in their cells"
                                                   : "linear on the mesh itself";
    return mesh_fields_attach(files, target, dataset->rows_are_cells, values, error);
  }
  struct table_field *field = arena_alloc(files->arena, 1, sizeof *field, error);
  if (!field)
    return false;
  *field = (struct table_field){files->fields, spec, target,
                                .locator = find_locator(files, spec, dataset, values, error)};
  if (!field->locator ||
      !(field->values =
            point_set_average(files->arena, &field->locator->set, values, dataset->count, error)) ||
      (spec->fit && !polynomial_fit_create(files->arena, &field->locator->set, field->values,
                                           spec->fit, &field->fit, error)))
    return setting_blame(&spec->self, error);
  const bool described = files->fields && files->fields->spec == spec;
  files->fields = field;
  target.field->source = (struct field_source){table_value_at,
                                               copy_field,
                                               field,
                                               .tabulated = true,
                                               .points = &field->locator->set,
                                               .at_points = field->values,
                                               .is_fitted = spec->fit != 0};
  return described || describe_interpolation(files, field, error);
}

static bool
warn_of_cut(const struct files *files, const struct file_spec *spec, const struct dataset *dataset,
            size_t normal_axis, molrad_error *error)
{
  const struct geometry *geometry = files->geometry;
  for (size_t axis = 0; axis < files->geometry->shape->axes; axis++) {
    if (!dataset->coordinates[axis] || axis == normal_axis)
      continue;
    const struct extrema data = range_of(dataset->coordinates[axis], dataset->count);
    const double low = geometry->low[axis];
    const double high = geometry->high[axis];
    const double extent = data.max - data.min;
    const double cut = extent - real_max(real_min(data.max, high) - real_max(data.min, low), 0.0);
    if (cut > LARGE_CUT * real_max(extent, high - low) &&
        !add_warning(files->warnings, error,
                     "%s: %s runs from %.4g to %.4g m in %s, but from %.4g to %.4g m in the "
                     "enclosure; %.3g %% of that range is cut off",
                     spec->self.origin.name, files->geometry->shape->coordinates[axis], data.min,
                     data.max, spec->path, low, high, 100.0 * cut / extent))
      return false;
  }
  return true;
}

bool
files_attach_one(struct files *files, const struct file_spec *spec, struct dataset_request request,
                 const struct file_target *targets, size_t count, molrad_error *error)
{
  for (; request.wanted_count < count; request.wanted_count++) {
    const struct file_target *target = &targets[request.wanted_count];
    request.wanted[request.wanted_count] =
        (struct wanted_quantity){target->quantity, target->field->limits->dimension};
  }
  request.zero_is_unset = count == 1 && targets->field->limits->zero_is_unset;
  struct dataset dataset = {0};
  const struct field *on_walls = count && targets->on_wall ? targets->field : NULL;
  if (!read_file(files, spec, &request, on_walls, &dataset, error) ||
      !warn_of_cut(files, spec, &dataset, request.normal_axis, error))
    return false;
  for (size_t i = 0; i < count; i++)
    if (dataset.values[i] &&
        !attach_field(files, spec, &dataset, dataset.values[i], targets[i], error))
      return false;
  return true;
}

struct file_target
file_target_of(const struct setting *setting, struct field *field)
{
  const char *name = setting->key->name;
  return (struct file_target){field, strrchr(name, '.') + 1,
                              strncmp(name, "walls.", strlen("walls.")) == 0};
}

bool
files_attach_own(struct files *files, const struct setting *setting, struct field *field,
                 const struct wall *wall, molrad_error *error)
{
  const struct file_target target = file_target_of(setting, field);
  const struct dataset_request request = {.normal_axis = wall ? wall->normal_axis : MAX_AXES,
                                          .wall = wall ? wall->name : NULL};
  return !setting->file || files_attach_one(files, setting->file, request, &target, 1, error);
}

static double
uncovered_volume(const struct table_field *field, const struct space *space)
{
  double outside = 0.0;
  for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++) {
    double position[MAX_AXES];
    geometry_vertex(space->geometry, vertex, position);
    outside +=
        locator_find(field->locator, position)->inside ? 0.0 : space->geometry->volume[vertex];
  }
  return outside / space->geometry->total_volume;
}

static double
uncovered_area(const struct table_field *field, const struct space *space)
{
  const struct point_set *set = &field->locator->set;
  double whole = 0.0;
  double outside = 0.0;
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    const struct wall *wall = &space->walls->list[face->wall];
    if (!wall_takes(wall, field->target.field))
      continue;
    const size_t normal = wall->normal_axis;
    double position[MAX_AXES];
    memcpy(position, face->centre, sizeof position);
    if (normal < MAX_AXES && set->basis[0][normal] == 0.0 && set->basis[1][normal] == 0.0 &&
        set->basis[2][normal] == 0.0)
      position[normal] = set->origin[normal]; /* sensors may sit a little off the wall */
    whole += face->area;
    outside += locator_find(field->locator, position)->inside ? 0.0 : face->area;
  }
  return whole > 0.0 ? outside / whole : 0.0;
}

bool
files_warn_of_gaps(const struct files *files, const struct space *space, molrad_error *error)
{
  double share = 0.0;
  for (const struct table_field *field = files->fields; field; field = field->next) {
    const bool in_gas = !field->target.on_wall;
    if (!field->next || field->next->locator != field->locator)
      share =
          real_max(share, in_gas ? uncovered_volume(field, space) : uncovered_area(field, space));
    if (field->next && field->next->spec == field->spec)
      continue;
    if (share > 0.0 &&
        !add_warning(
            files->warnings, error,
            "%s: %.3g %% of the %s lies outside the points of %s; there the nearest value holds",
            field->spec->self.origin.name, 100.0 * share, in_gas ? "volume" : "wall's area",
            field->spec->path))
      return false;
    share = 0.0;
  }
  return true;
}
