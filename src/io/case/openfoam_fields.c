#include "io/case/openfoam_fields.h"

#include <string.h>

#include "io/case/mesh_fields.h"
#include "io/case/openfoam_keys.h"
#include "io/case/wall_keys.h"
#include "io/openfoam/patches.h"

struct side_field {
  struct face_values faces;
  size_t side;
};

static double
side_value_at(void *context, const double *position)
{
  const struct side_field *field = context;
  return field->faces
      .values[mesh_find_on_wall(field->faces.geometry->search, field->side, position).index];
}

static void *
copy_side_field(struct arena *arena, const void *context, molrad_error *error)
{
  return arena_copy(arena, context, sizeof(struct side_field), error);
}

static bool
attach_on_faces(const struct files *files, enum wall_field kind, molrad_error *error)
{
  const struct settings *settings = files->settings;
  const size_t count = files->geometry->face_count;
  const uint32_t *numbers = files->openfoam->face_numbers;
  double *values = arena_alloc(files->arena, count, sizeof *values, error);
  for (size_t face = 0; values && face < count; face++)
    if (numbers[face] != UINT32_MAX)
      values[face] = settings->openfoam_input->on_faces[kind][numbers[face]];
  for (size_t i = 0; values && i < settings->wall_count; i++) {
    size_t wall = 0;
    if (wall_setting(&settings->walls[i], kind)->count < 2 ||
        !find_name(wall_name, files->walls, settings->walls[i].self.text, &wall))
      continue;
    const struct side_field form = {{files->geometry, values}, files->walls->list[wall].side};
    struct side_field *field = arena_copy(files->arena, &form, sizeof form, error);
    if (!field)
      return false;
    files->walls->fields[i * WALL_FIELDS + kind].source = (struct field_source){
        side_value_at, copy_side_field, field, true, .on_faces = &field->faces};
  }
  return values != NULL;
}

static bool
record_case(struct files *files, const struct foam_case *foam, molrad_error *error)
{
  struct arena *arena = files->warnings->arena;
  struct dataset dataset = {.count = foam->mesh->cell_count,
                            .use_count = size_min(foam->taken_count, MAX_USES),
                            .remarks = foam->remarks,
                            .remark_count = foam->remark_count};
  for (size_t i = 0; i < dataset.use_count; i++)
    dataset.uses[i] = (struct column_use){foam->taken[i].name, foam->taken[i].text};
  const struct file_spec spec = {files->settings->geometry.file, .path = foam->context.folder};
  if (!(files->uses = arena_grow(arena, files->uses, files->count, sizeof *files->uses, error)) ||
      !file_use_create(arena, &spec, &dataset, &files->uses[files->count], error))
    return false;
  files->uses[files->count++].counts_cells = true;
  return true;
}

bool
openfoam_fields_attach(struct files *files, struct field *medium, molrad_error *error)
{
  const struct settings *settings = files->settings;
  if (!settings->openfoam_input)
    return true;
  const struct foam_case *foam = settings->openfoam_input->foam;
  struct arena *lasting = files->warnings->arena;
  const struct foam_result_mesh result = {
      foam->shared, foam_number_faces(lasting, foam, files->geometry->mesh, error)};
  bool done = result.face_numbers && foam_mesh_hold(lasting, foam->shared, error) &&
              (files->openfoam = arena_copy(lasting, &result, sizeof result, error)) &&
              attach_on_faces(files, WALL_TEMPERATURE, error) &&
              attach_on_faces(files, WALL_EMISSIVITY, error) && record_case(files, foam, error);
  for (size_t q = 0; done && q < CASE_QUANTITIES; q++)
    done = settings->medium[q].count < 2 ||
           mesh_fields_attach(files, (struct file_target){.field = &medium[q]}, true,
                              settings->medium[q].list, error);
  return done;
}

/* It starts without values. */
static double *
add_array(struct foam_case *foam, const char *name)
{
  struct mesh_file *file = foam->file;
  molrad_error *error = foam->context.error;
  double *values = arena_alloc(foam->arena, file->element_count, sizeof *values, error);
  if (!values || !(file->data = arena_grow(foam->arena, file->data, file->data_count,
                                           sizeof *file->data, error)))
    return NULL;
  for (size_t i = 0; i < file->element_count; i++)
    values[i] = NAN;
  file->data[file->data_count++] = (struct mesh_data){name, true, 1, .values = values};
  return values;
}

static void
spread(const struct foam_quantity *quantity, size_t count, double *values)
{
  for (size_t i = 0; quantity->values && i < count; i++)
    values[i] = quantity->values[quantity->count > 1 ? i : 0];
}

static bool
is_left_to_case(const struct dataset_request *request, const char *quantity)
{
  bool is_wanted = false;
  for (size_t i = 0; i < request->wanted_count; i++)
    is_wanted |= strcmp(request->wanted[i].name, quantity) == 0;
  for (size_t i = 0; i < request->columns.count; i++)
    is_wanted &= strcmp(request->columns.list[i].name, quantity) != 0;
  return is_wanted;
}

static bool
add_gas(struct foam_case *foam, const struct files *files, const struct dataset_request *request)
{
  static const char *const titles[CASE_QUANTITIES] = {
      "temperature", "absolute pressure",    "X_H2O",      "X_CO2",      "X_CO",
      "X_CH4",       "soot volume fraction", "absorption", "scattering", "asymmetry"};
  const struct setting *model = &files->settings->gas.model;
  struct foam_gas_request wish = {
      .is_gray = request->optional ? model->given && strcmp(model->text, "constant") == 0
                                   : is_left_to_case(request, "absorption"),
      .has_species = request->keys_give_species || request->keys_give_soot,
      .soot_density = files->settings->gas.soot_density.number};
  for (size_t q = 0; q < CASE_QUANTITIES; q++)
    wish.wanted[q] = is_left_to_case(request, state_names[q]);
  struct foam_quantity gas[CASE_QUANTITIES];
  if (!foam_gas_read(foam, &wish, gas))
    return false;
  for (size_t q = 0; q < CASE_QUANTITIES; q++) {
    double *values = gas[q].values ? add_array(foam, titles[q]) : NULL;
    if (gas[q].values && !values)
      return false;
    spread(&gas[q], foam->mesh->cell_count, values);
  }
  return true;
}

/* Only the patch of the wall's name is needed, if there is one. */
static bool
is_needed(const struct foam_mesh *mesh, const struct foam_patch *patch, const char *wall)
{
  return patch->count && !foam_is_constraint(patch) &&
         (!wall || foam_patch_named(mesh, wall) == FOAM_NO_PATCH || !strcmp(patch->name, wall));
}

static bool
add_walls(struct foam_case *foam, const struct dataset_request *request, const char *name)
{
  if (!is_left_to_case(request, name))
    return true;
  const struct foam_mesh *mesh = foam->mesh;
  struct foam_patch_reader reader = {.foam = foam};
  double *values = add_array(foam, name);
  bool done = values != NULL;
  for (const struct foam_patch *patch = mesh->patches;
       done && patch < mesh->patches + mesh->patch_count; patch++) {
    struct foam_quantity quantity = {0};
    done = !is_needed(mesh, patch, request->wall) ||
           (strcmp(name, "temperature") == 0 ? foam_patch_temperature
                                             : foam_patch_emissivity)(&reader, patch, &quantity);
    if (done)
      spread(&quantity, patch->count, values + mesh->cell_count + patch->first);
  }
  arena_release(&reader.work);
  return done;
}

/* A condition without a value has that of its cells. */
static bool
read_patch_values(const struct foam_case *foam, const struct foam_field *field,
                  const struct foam_patch *patch, double *values)
{
  const struct foam_mesh *mesh = foam->mesh;
  double *own = values + mesh->cell_count + patch->first;
  for (size_t i = 0; i < patch->count; i++)
    own[i] = values[mesh->owner[mesh->inner_count + patch->first + i]];
  for (const struct foam_piece *piece = patch->pieces; piece; piece = piece->next) {
    const struct foam_dictionary *condition = foam_field_condition(field, patch, piece);
    if (foam_find(condition, "value") &&
        !foam_piece_values(condition, "value", piece, own, foam->context.error))
      return false;
  }
  return true;
}

static bool
add_named_field(struct foam_case *foam, const struct dataset_request *request, const char *name)
{
  const struct foam_mesh *mesh = foam->mesh;
  struct arena work = {0};
  struct foam_field field;
  double *values = add_array(foam, name);
  bool done = values && foam_field_load(&work, foam, foam->location.field_time, name, &field) &&
              foam_field_cells(foam, &field, values);
  for (size_t i = 0; done && request->of_wall && i < mesh->patch_count; i++)
    done = !is_needed(mesh, &mesh->patches[i], request->wall) ||
           read_patch_values(foam, &field, &mesh->patches[i], values);
  arena_release(&work);
  return done;
}

/* The enclosure's own mesh is not read again. */
static struct foam_case *
open_for_table(struct arena *arena, const struct files *files, const char *path,
               molrad_error *error)
{
  const struct openfoam_input *input = files->settings->openfoam_input;
  const struct foam_choice choice = openfoam_keys_choice(files->settings);
  const char *folder = foam_case_folder(arena, path, error);
  if (!folder)
    return NULL;
  if (!input || !openfoam_is_same_case(folder, input->foam->context.folder))
    return foam_case_open(arena, path, &choice, files->warnings, error);
  struct foam_case view = *input->foam;
  view.arena = arena;
  view.context = (struct foam_context){folder, files->warnings, error};
  view.taken_count = view.remark_count = 0;
  view.file = arena_copy(arena, view.file, sizeof *view.file, error);
  return view.file ? arena_copy(arena, &view, sizeof view, error) : NULL;
}

const struct mesh_file *
openfoam_fields_as_mesh(struct arena *arena, const struct files *files,
                        const struct dataset_request *request, molrad_error *error)
{
  struct foam_case *foam = open_for_table(arena, files, request->path, error);
  bool done = foam && (request->of_wall ? add_walls(foam, request, "temperature") &&
                                              add_walls(foam, request, "emissivity")
                                        : add_gas(foam, files, request));
  for (size_t i = 0; done && i < request->columns.count; i++)
    done = add_named_field(foam, request, request->columns.list[i].text);
  if (done && !foam->file->data_count)
    done = fail(
        error, MOLRAD_EINPUT, "%s: name the OpenFOAM field to read in %s.columns, as in {%s: NAME}",
        request->path, request->key, request->wanted_count ? request->wanted->name : "temperature");
  return done ? foam->file : NULL;
}
