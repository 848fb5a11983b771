#include "io/openfoam/patches.h"

#include <string.h>

static bool
is_among(const char *word, const char *const *words)
{
  size_t index = 0;
  return find_name(names_in_array, words, word, &index);
}

static bool
is_mirror(const struct foam_patch *patch)
{
  static const char *const types[] = {"symmetry", "symmetryPlane", "wedge", "empty", NULL};
  return is_among(patch->type, types);
}

bool
foam_is_constraint(const struct foam_patch *patch)
{
  return is_mirror(patch) || strncmp(patch->type, "cyclic", strlen("cyclic")) == 0;
}

static bool
load_properties(struct foam_patch_reader *reader)
{
  const struct foam_case *foam = reader->foam;
  const char *region = foam->location.region;
  reader->has_properties =
      reader->has_properties ||
      (foam_load_constant(&reader->work, &foam->context, region, "boundaryRadiationProperties",
                          &reader->properties) &&
       foam_load_constant(&reader->work, &foam->context, region, "radiationProperties",
                          &reader->radiation));
  return reader->has_properties;
}

/* Up to v1812 its key was `mode`. */
static const char *
radiation_type(const struct foam_dictionary *entries)
{
  return foam_word(entries, foam_find(entries, "type") ? "type" : "mode");
}

bool
foam_patch_type(struct foam_patch_reader *reader, const struct foam_patch *patch,
                enum wall_type *type)
{
  static const char *const overlapping[] = {"cyclicACMI", "overset", NULL};
  const struct foam_case *foam = reader->foam;
  molrad_error *error = foam->context.error;
  *type = is_mirror(patch) ? WALL_SYMMETRY : WALL_PERIODIC;
  if (is_among(patch->type, overlapping) || foam_find(patch->entries, "neighbProcNo"))
    return fail_at(&patch->entries->origin, error, "molrad cannot solve across a patch of type %s",
                   patch->type);
  if (is_mirror(patch) || patch->partner != FOAM_NO_PATCH)
    return true;
  if (foam_is_constraint(patch))
    return fail_at(&patch->entries->origin, error, "this %.40s has no neighbourPatch in the mesh",
                   patch->type);
  const bool is_wall = strcmp(patch->type, "wall") == 0 || strstr(patch->type, "Wall") ||
                       foam_entry_lists(foam_find(patch->entries, "inGroups"), "wall");
  if (is_wall && !load_properties(reader))
    return false;
  const char *kind = radiation_type(foam_patch_entries(reader->properties, patch, patch->name));
  *type = is_wall && strcmp(kind, "transparent") != 0 ? WALL_SOLID : WALL_OPEN;
  return true;
}

static void
take_cell_temperatures(const struct foam_case *foam, const struct foam_patch *patch,
                       const struct foam_piece *piece, double *values)
{
  const int *owners = foam->mesh->owner + foam->mesh->inner_count + patch->first;
  for (size_t i = 0; i < piece->count; i++)
    values[foam_piece_face(piece, i)] = foam->temperatures[owners[foam_piece_face(piece, i)]];
}

/* A solver writes what a condition gave as its `value`. In the files of time 0 that is only a
 * first guess, or is missing. */
static bool
read_piece_temperature(const struct foam_patch_reader *reader, const struct foam_patch *patch,
                       const struct foam_piece *piece, double *values)
{
  static const char *const as_cells[] = {"zeroGradient", "slip", "extrapolatedCalculated", NULL};
  static const char *const as_cells_at_first[] = {
      "fixedGradient", "uniformFixedGradient", "inletOutlet", "outletInlet",
      "advective",     "waveTransmissive",     NULL};
  const struct foam_case *foam = reader->foam;
  molrad_error *error = foam->context.error;
  const struct foam_dictionary *condition =
      foam_field_condition(&reader->temperature, patch, piece);
  if (!condition && !foam_is_constraint(patch))
    return fail(error, MOLRAD_EINPUT, "%s: boundaryField has no entry for the patch %.80s",
                reader->temperature.path, piece->name);
  if (!foam_is_constraint(patch) && !foam_require(condition, "type", error))
    return false;
  const char *type = foam_word(condition, "type");
  const bool has_value = foam_find(condition, "value") != NULL;
  if (foam_is_constraint(patch) || is_among(type, as_cells) ||
      (!has_value && is_among(type, as_cells_at_first))) {
    take_cell_temperatures(foam, patch, piece, values);
    return true;
  }
  const bool is_solved =
      has_value && foam->location.store.times[foam->location.field_time].value > 0.0;
  if (!is_solved && (strncmp(type, "coded", strlen("coded")) == 0 ||
                     strncmp(type, "expr", strlen("expr")) == 0 || strcmp(type, "groovyBC") == 0))
    return fail_at(&condition->origin, error,
                   "molrad cannot evaluate the condition %.40s; run the solver until it writes a "
                   "time",
                   type);
  const char *key = !is_solved && strcmp(type, "uniformFixedValue") == 0  ? "uniformValue"
                    : !has_value && strcmp(type, "totalTemperature") == 0 ? "T0"
                                                                          : "value";
  return foam_piece_values(condition, key, piece, values, error);
}

bool
foam_patch_temperature(struct foam_patch_reader *reader, const struct foam_patch *patch,
                       struct foam_quantity *temperature)
{
  struct foam_case *foam = reader->foam;
  if (!reader->temperature.parts &&
      (!foam_read_temperatures(foam) ||
       !foam_field_load(&reader->work, foam, foam->location.field_time, "T", &reader->temperature)))
    return false;
  double *values = arena_alloc(foam->arena, patch->count, sizeof *values, foam->context.error);
  for (const struct foam_piece *piece = patch->pieces; values && piece; piece = piece->next)
    if (!read_piece_temperature(reader, patch, piece, values))
      return false;
  *temperature = (struct foam_quantity){
      values, values ? foam_distinct_count(values, patch->count) : 0, reader->temperature.path};
  return values != NULL;
}

/* That of the solid on the other side, if it is constant. */
static bool
read_solid_emissivity(struct foam_patch_reader *reader, const struct foam_patch *patch,
                      const struct foam_dictionary *asking, double *emissivity)
{
  const struct foam_context *context = &reader->foam->context;
  const char *region = foam_word(patch->entries, "sampleRegion");
  region = *region ? region : foam_word(patch->entries, "neighbourRegion");
  const struct foam_dictionary *properties = NULL;
  if (*region &&
      !foam_load_constant(&reader->work, context, region, "radiationProperties", &properties))
    return false;
  const struct foam_dictionary *coefficients =
      foam_constant_model(properties, "absorptionEmissionModel");
  return coefficients
             ? foam_values(coefficients, "emissivity", 1, emissivity, context->error)
             : fail_at(&asking->origin, context->error,
                       "the emissivity is that of the solid '%.60s', which has no constant "
                       "absorptionEmissionModel",
                       region);
}

/* Bands that are all alike are gray. */
static bool
read_bands(const struct foam_dictionary *model, double *emissivity, molrad_error *error)
{
  const struct foam_entry *entry = foam_require(model, "emissivity", error);
  size_t bands = 0;
  for (size_t i = 0; entry && i < entry->count; i++) {
    const struct foam_token *token = &entry->tokens[i];
    if (token->kind != FOAM_NUMBER || (i + 1 < entry->count && foam_is_sign(token + 1, '(')))
      continue;
    if (bands++ && token->number != *emissivity)
      return foam_entry_fail(entry, error, "the bands differ, but molrad's walls are gray");
    *emissivity = token->number;
  }
  return entry && (bands || foam_entry_fail(entry, error, "expected a list of numbers"));
}

static bool
warn_of_optics(const struct foam_patch_reader *reader, const struct foam_patch *patch,
               const struct foam_dictionary *entries)
{
  const struct foam_context *context = &reader->foam->context;
  const struct foam_entry *through = foam_find(entries, "transmissivity");
  const struct foam_entry *diffuse = foam_find(entries, "fd");
  const bool transmits =
      through && through->count && through->tokens[through->count - 1].number > 0.0;
  const bool mirrors = strcmp(radiation_type(entries), "opaqueReflective") == 0 &&
                       !(diffuse && diffuse->count && diffuse->tokens->number == 1.0);
  return (!transmits && !mirrors) ||
         add_warning(context->warnings, context->error,
                     "%s: %.80s counts as opaque and diffuse, unless the case gives it a "
                     "transmissivity or a specular share",
                     entries->origin.place.file, patch->name);
}

static bool
read_property(struct foam_patch_reader *reader, const struct foam_patch *patch,
              const struct foam_dictionary *entries, double *emissivity)
{
  molrad_error *error = reader->foam->context.error;
  const struct foam_dictionary *model = foam_child(entries, "wallAbsorptionEmissionModel");
  const struct foam_dictionary *holder = model ? model : entries;
  const char *type = radiation_type(holder);
  if (!warn_of_optics(reader, patch, entries))
    return false;
  if (strncmp(type, "solid", strlen("solid")) == 0)
    return read_solid_emissivity(reader, patch, entries, emissivity);
  if (strcmp(type, "multiBandAbsorption") == 0)
    return read_bands(holder, emissivity, error);
  return foam_values(holder, "emissivity", 1, emissivity, error);
}

/* Older versions, and openfoam.org, keep it in the condition of the model's field. Leaves `found`
 * false if that has none. */
static bool
read_condition(struct foam_patch_reader *reader, const struct foam_field *field,
               const struct foam_patch *patch, double *values, bool *found)
{
  for (const struct foam_piece *piece = patch->pieces; piece; piece = piece->next) {
    const struct foam_dictionary *condition = foam_field_condition(field, patch, piece);
    const bool is_solid = strcmp(foam_word(condition, "emissivityMode"), "solidRadiation") == 0;
    if (!(*found = is_solid || foam_find(condition, "emissivity")))
      return true;
    if (is_solid) {
      const bool read = read_solid_emissivity(reader, patch, condition, values);
      for (size_t i = 1; i < patch->count; i++)
        values[i] = values[0];
      return read;
    }
    if (!foam_piece_values(condition, "emissivity", piece, values, reader->foam->context.error))
      return false;
  }
  return true;
}

static bool
read_conditions(struct foam_patch_reader *reader, const struct foam_patch *patch, double *values,
                const char **path)
{
  static const char *const names[FOAM_RADIATION_FIELDS] = {"IDefault", "G", "qr"};
  const struct foam_location *location = &reader->foam->location;
  const char *model = foam_word(reader->radiation, "radiationModel");
  const size_t first = strcmp(model, "P1") == 0 ? 1 : strcmp(model, "viewFactor") == 0 ? 2 : 0;
  bool found = false;
  for (size_t turn = 0; !found && turn < FOAM_RADIATION_FIELDS; turn++) {
    const size_t i = (first + turn) % FOAM_RADIATION_FIELDS;
    struct foam_field *field = &reader->radiation_fields[i];
    const size_t time = field->parts ? 0 : foam_instance(location, location->field_time, names[i]);
    if (!field->parts && !time)
      continue;
    if ((!field->parts && !foam_field_load(&reader->work, reader->foam, time, names[i], field)) ||
        !read_condition(reader, field, patch, values, &found))
      return false;
    *path = found ? field->path : NULL;
  }
  return true;
}

bool
foam_patch_emissivity(struct foam_patch_reader *reader, const struct foam_patch *patch,
                      struct foam_quantity *emissivity)
{
  struct foam_case *foam = reader->foam;
  double *values = arena_alloc(foam->arena, patch->count, sizeof *values, foam->context.error);
  *emissivity = (struct foam_quantity){0};
  if (!values || !load_properties(reader))
    return false;
  const struct foam_dictionary *entries =
      foam_patch_entries(reader->properties, patch, patch->name);
  if (entries) {
    *emissivity = (struct foam_quantity){values, 1,
                                         arena_format(foam->arena, foam->context.error, "%s",
                                                      reader->properties->origin.place.file)};
    return emissivity->path && read_property(reader, patch, entries, values);
  }
  const char *path = NULL;
  if (!read_conditions(reader, patch, values, &path))
    return false;
  if (path)
    *emissivity = (struct foam_quantity){values, foam_distinct_count(values, patch->count), path};
  return true;
}
