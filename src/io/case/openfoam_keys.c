#include "io/case/openfoam_keys.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "io/case/wall_keys.h"
#include "io/openfoam/patches.h"

enum { WALL_TYPES = WALL_PERIODIC + 1, LISTED_BYTES = 160 };

struct completion {
  struct arena *arena;
  struct node *root;
  struct openfoam_input *input;
  struct foam_patch_reader reader;
  struct text names[WALL_TYPES]; /* of the patches of each type, for the summary */
  size_t unlisted[WALL_TYPES];
  const char *paths[2]; /* from which temperatures and emissivities were taken */
  bool lacks_emissivity;
  molrad_error *error;
};

static const struct node *
child(const struct node *mapping, const char *key)
{
  return mapping ? tree_child(mapping, key) : NULL;
}

static const char *
text_of(const struct node *node)
{
  return node && node->kind == NODE_SCALAR ? node->text : NULL;
}

/* What is no mapping is left for settings_read to refuse. */
static bool
takes_keys(const struct node *node)
{
  return !node || node->kind == NODE_MAPPING || node->kind == NODE_NULL;
}

static bool
put_text(struct arena *arena, struct node *root, const char *key, const char *text,
         molrad_error *error)
{
  const struct node value = {NODE_SCALAR, root->place, .text = text};
  return text && tree_set_node(arena, root, key, &value, error);
}

static const char *
last_name(const char *path)
{
  return strrchr(path, '/') && path[1] ? strrchr(path, '/') + 1 : path;
}

/* The folder takes the place of the case file, so it is named from its parent. */
bool
openfoam_keys_start(struct arena *arena, const char *path, struct node *root, molrad_error *error)
{
  const char *folder = foam_case_folder(arena, path, error);
  if (!folder)
    return false;
  char whole[PATH_MAX];
  *root = (struct node){NODE_MAPPING, .place = {folder, 0}};
  return put_text(
             arena, root, "title",
             arena_printable(arena, last_name(realpath(folder, whole) ? whole : folder), error),
             error) &&
         put_text(arena, root, "geometry.shape", "mesh", error) &&
         put_text(arena, root, "geometry.file", last_name(folder), error) &&
         put_text(arena, root, "check.walls", "true", error);
}

/* Of a `file` key, if it is an OpenFOAM case's. */
static bool
find_path(struct arena *arena, const struct node *root, const struct node *file, const char **path,
          molrad_error *error)
{
  const struct node *node = child(file, "path") ? child(file, "path") : file;
  *path = NULL;
  if (!text_of(node) || !*node->text || node->mesh)
    return true;
  const struct setting key = {.origin = {node->place, "file"}, .case_file = root->place.file};
  const char *resolved = setting_resolve_path(arena, &key, node->text, error);
  *path = resolved && foam_is_case(resolved) ? resolved : NULL;
  return resolved != NULL;
}

bool
openfoam_keys_find(struct arena *arena, const struct node *root, const char **path,
                   molrad_error *error)
{
  const struct node *geometry = tree_child(root, "geometry");
  const struct node *shape = child(geometry, "shape");
  const struct node *file = child(geometry, "file");
  *path = NULL;
  if (!takes_keys(geometry) || (shape && (!text_of(shape) || strcmp(shape->text, "mesh") != 0)) ||
      (file && !text_of(file)))
    return true;
  return find_path(arena, root, file ? file : child(tree_child(root, "medium"), "file"), path,
                   error);
}

bool
openfoam_is_same_case(const char *folder, const char *other)
{
  struct stat a;
  struct stat b;
  return stat(folder, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
         a.st_ino == b.st_ino;
}

struct foam_choice
openfoam_keys_choice(const struct settings *settings)
{
  const struct openfoam_settings *keys = &settings->openfoam;
  return (struct foam_choice){keys->time.text, keys->region.text, keys->time.origin,
                              .region_origin = keys->region.origin};
}

/* A key that is needed before the others are read. */
static bool
read_early(const struct completion *completion, const char *section, const char *name,
           struct setting *setting)
{
  const struct key *key = key_named(name);
  const struct node *given = child(tree_child(completion->root, section), strchr(name, '.') + 1);
  const struct node fallback = {NODE_SCALAR, completion->root->place, .text = key->fallback};
  *setting =
      (struct setting){key, {(given ? given : &fallback)->place, name}, .given = given != NULL};
  return (!given && !key->fallback) ||
         setting_read(completion->arena, setting, given ? given : &fallback, completion->error);
}

static struct node
numbers_node(const char *key, const struct foam_quantity *quantity)
{
  return (struct node){NODE_NUMBERS,
                       {quantity->path, 0},
                       key,
                       .numbers = quantity->values,
                       .number_count = quantity->count};
}

/* Whether the user's key gives the gas something that radiates. */
static bool
is_present(const struct node *node)
{
  double number = 0.0;
  const char *rest = text_of(node) ? number_scan(node->text, &number) : NULL;
  return node && (!rest || number != 0.0 || strpbrk(rest, "+-"));
}

/* medium.file with options, or of another file, is read as a table is. */
static bool
is_gas_from_case(const struct completion *completion, const struct node *file, bool *is_own)
{
  const char *path = NULL;
  *is_own = !file;
  if (!file || file->count > 1)
    return true;
  if (!find_path(completion->arena, completion->root, file, &path, completion->error) ||
      (path && !(path = foam_case_folder(completion->arena, path, completion->error))))
    return false;
  *is_own = path && openfoam_is_same_case(path, completion->input->foam->context.folder);
  return true;
}

static bool
complete_medium(const struct completion *completion)
{
  struct node *root = completion->root;
  struct foam_case *foam = completion->input->foam;
  const struct node *medium = tree_child(root, "medium");
  struct setting model;
  struct setting density;
  bool is_own = false;
  if (!is_gas_from_case(completion, child(medium, "file"), &is_own) ||
      !read_early(completion, "gas", "gas.model", &model) ||
      !read_early(completion, "gas", "gas.soot_density", &density))
    return false;
  if (!is_own || !takes_keys(medium))
    return true;
  struct foam_gas_request request = {.is_gray = model.text && strcmp(model.text, "constant") == 0,
                                     .soot_density = density.number};
  for (size_t q = 0; q < CASE_QUANTITIES; q++) {
    request.wanted[q] = !child(medium, state_names[q]);
    request.has_species |=
        q >= FIRST_SPECIES && q <= QUANTITY_SOOT && is_present(child(medium, state_names[q]));
  }
  request.wanted[QUANTITY_TEMPERATURE] &= !child(tree_child(root, "energy"), "solve") ||
                                          foam_has(&foam->location, foam->location.field_time, "T");
  struct foam_quantity gas[CASE_QUANTITIES];
  struct node filled = medium ? *medium : (struct node){.place = root->place};
  bool done =
      foam_gas_read(foam, &request, gas) &&
      tree_set_node(completion->arena, &filled, "file", &(struct node){0}, completion->error);
  for (size_t q = 0; done && q < CASE_QUANTITIES; q++) {
    const struct node value = numbers_node(state_names[q], &gas[q]);
    done = !gas[q].values ||
           tree_set_node(completion->arena, &filled, value.key, &value, completion->error);
  }
  return done && (filled.kind == NODE_NULL ||
                  tree_set_node(completion->arena, root, "medium", &filled, completion->error));
}

static bool
has_condition(const struct node *entry)
{
  return child(entry, "temperature") || child(entry, "heat_flux") ||
         child(entry, "coolant_temperature") || child(entry, "heat_transfer_coefficient");
}

static bool
is_named_as_partner(const struct node *walls, const char *name)
{
  for (size_t i = 0; walls && walls->kind == NODE_MAPPING && i < walls->count; i++) {
    const char *partner = text_of(child(&walls->children[i], "partner"));
    if (partner && strcmp(partner, name) == 0)
      return true;
  }
  return false;
}

static bool
advise(const struct completion *completion, const char *wall, const char *key)
{
  return completion->error->status == MOLRAD_EINPUT &&
         fail_append(completion->error, "; or set walls.%.80s.%s", wall, key);
}

/* The type in `all` does not hold for a patch that the mesh makes a symmetry plane or periodic. */
static bool
complete_type(struct completion *completion, size_t index, struct node *entry, enum wall_type *type)
{
  const struct foam_case *foam = completion->input->foam;
  const struct foam_patch *patch = &foam->mesh->patches[index];
  const struct node *walls = tree_child(completion->root, "walls");
  const struct node *given = tree_child(entry, "type");
  size_t choice = WALL_SYMMETRY; /* which needs nothing more, if the name is wrong */
  if (!given && !foam_is_constraint(patch))
    given = child(child(walls, "all"), "type");
  if (tree_child(entry, "partner") || is_named_as_partner(walls, entry->key)) {
    *type = WALL_PERIODIC;
    return true;
  }
  if (text_of(given) && !find_name(names_in_array, wall_type_names, given->text, &choice))
    choice = WALL_SYMMETRY;
  *type = (enum wall_type)choice;
  if (!given && !foam_patch_type(&completion->reader, patch, type))
    return advise(completion, entry->key, "type");
  return (given ||
          put_text(completion->arena, entry, "type", wall_type_names[*type], completion->error)) &&
         (*type != WALL_PERIODIC || patch->partner == FOAM_NO_PATCH ||
          put_text(completion->arena, entry, "partner", foam->wall_names[patch->partner],
                   completion->error));
}

static bool
complete_field(struct completion *completion, const struct foam_patch *patch, enum wall_field field,
               struct node *entry)
{
  const char *key = field == WALL_TEMPERATURE ? "temperature" : "emissivity";
  struct foam_quantity quantity;
  if (!(field == WALL_TEMPERATURE ? foam_patch_temperature
                                  : foam_patch_emissivity)(&completion->reader, patch, &quantity))
    return advise(completion, entry->key, key);
  completion->lacks_emissivity |= !quantity.values;
  if (!quantity.values)
    return true;
  completion->paths[field] = quantity.path;
  memcpy(completion->input->on_faces[field] + patch->first, quantity.values,
         quantity.count * sizeof *quantity.values);
  const struct node value = numbers_node(key, &quantity);
  return tree_set_node(completion->arena, entry, key, &value, completion->error);
}

static bool
complete_wall(struct completion *completion, size_t index, struct node *entry)
{
  const struct foam_patch *patch = &completion->input->foam->mesh->patches[index];
  const struct node *all = child(tree_child(completion->root, "walls"), "all");
  enum wall_type type = WALL_SOLID;
  if (!complete_type(completion, index, entry, &type))
    return false;
  struct text *names = &completion->names[type];
  if (names->length < LISTED_BYTES)
    text_append(names, "%s%.80s", names->length ? ", " : "", entry->key);
  else
    completion->unlisted[type]++;
  return ((type != WALL_SOLID && type != WALL_OPEN) || has_condition(entry) || has_condition(all) ||
          complete_field(completion, patch, WALL_TEMPERATURE, entry)) &&
         (type != WALL_SOLID || tree_child(entry, "emissivity") || child(all, "emissivity") ||
          complete_field(completion, patch, WALL_EMISSIVITY, entry));
}

static bool
note_walls(const struct completion *completion)
{
  static const char *const labels[WALL_TYPES] = {"walls", "openings", "symmetry", "periodic"};
  struct foam_case *foam = completion->input->foam;
  const char *const *paths = completion->paths;
  for (size_t type = 0; type < WALL_TYPES; type++) {
    const struct text *names = &completion->names[type];
    if (names->failed)
      return fail_out_of_memory(completion->error);
    if (names->length &&
        !foam_note(foam, labels[type], completion->unlisted[type] ? "%s and %zu more" : "%s",
                   names->characters, completion->unlisted[type]))
      return false;
  }
  return (!paths[WALL_TEMPERATURE] ||
          foam_note(foam, "patches' T", "%s", foam_short_path(foam, paths[WALL_TEMPERATURE]))) &&
         (paths[WALL_EMISSIVITY]
              ? foam_note(foam, "emissivity", "%s%s", foam_short_path(foam, paths[WALL_EMISSIVITY]),
                          completion->lacks_emissivity ? ", and 1 where that gives none" : "")
              : !completion->lacks_emissivity ||
                    foam_note(foam, "emissivity", "1, as the case gives none"));
}

/* The user's entries keep their order, as a later patch wins. */
static bool
complete_walls(struct completion *completion)
{
  struct arena *arena = completion->arena;
  const struct foam_case *foam = completion->input->foam;
  const struct node *given = tree_child(completion->root, "walls");
  struct node walls = {NODE_MAPPING, .place = (given ? given : completion->root)->place};
  if (!takes_keys(given))
    return true;
  for (size_t i = 0; given && i < given->count; i++)
    if (!tree_add_child(arena, &walls, &given->children[i], completion->error))
      return false;
  for (size_t i = 0; i < foam->mesh->patch_count; i++) {
    const struct node *own = child(given, foam->wall_names[i]);
    struct node entry =
        own ? *own : (struct node){.place = completion->root->place, .key = foam->wall_names[i]};
    if (!foam->mesh->patches[i].count || !takes_keys(own))
      continue;
    if (!complete_wall(completion, i, &entry) ||
        (!own && !tree_add_child(arena, &walls, &entry, completion->error)))
      return false;
    if (own)
      walls.children[own - given->children] = entry;
  }
  return note_walls(completion) &&
         tree_set_node(arena, completion->root, "walls", &walls, completion->error);
}

static bool
complete_geometry(const struct completion *completion)
{
  struct node *root = completion->root;
  const struct foam_case *foam = completion->input->foam;
  const struct node *given = child(tree_child(root, "geometry"), "file");
  const struct node file = {NODE_SCALAR, (given ? given : root)->place,
                            .text = foam->context.folder, .mesh = foam->file};
  return put_text(completion->arena, root, "geometry.shape", "mesh", completion->error) &&
         tree_set_node(completion->arena, root, "geometry.file", &file, completion->error);
}

static bool
open_case(struct completion *completion, const char *path, struct settings *settings,
          struct warnings *warnings)
{
  struct arena *arena = completion->arena;
  molrad_error *error = completion->error;
  struct openfoam_input *input = completion->input = arena_alloc(arena, 1, sizeof *input, error);
  if (!input || !read_early(completion, "openfoam", "openfoam.time", &settings->openfoam.time) ||
      !read_early(completion, "openfoam", "openfoam.region", &settings->openfoam.region))
    return false;
  const struct foam_choice choice = openfoam_keys_choice(settings);
  const struct settings *like = settings->like;
  input->path = path;
  if (like && like->openfoam_input && same_text(path, like->openfoam_input->path) &&
      same_text(choice.time, like->openfoam.time.text) &&
      same_text(choice.region, like->openfoam.region.text)) {
    input->opened = like->openfoam_input->opened;
    settings->mesh_warnings = like->mesh_warnings;
  } else {
    input->opened = foam_case_open(arena, path, &choice, &settings->mesh_warnings, error);
  }
  if (!input->opened || (warnings && !add_warnings(warnings, &settings->mesh_warnings, error)) ||
      !(completion->reader.foam = input->foam =
            foam_case_copy(arena, input->opened, warnings, error)))
    return false;
  for (size_t i = 0; i < COUNT_OF(input->on_faces); i++)
    if (!(input->on_faces[i] = arena_alloc(arena, foam_boundary_count(input->foam->mesh) + 1,
                                           sizeof(double), error)))
      return false;
  settings->openfoam_input = input;
  return true;
}

bool
openfoam_keys_complete(struct arena *arena, struct node *root, struct settings *settings,
                       struct warnings *warnings, molrad_error *error)
{
  const char *path = NULL;
  if (!openfoam_keys_find(arena, root, &path, error))
    return false;
  struct completion completion = {arena, root, .error = error};
  const bool done =
      !path || (open_case(&completion, path, settings, warnings) && complete_medium(&completion) &&
                complete_walls(&completion) && complete_geometry(&completion));
  arena_release(&completion.reader.work);
  for (size_t type = 0; type < WALL_TYPES; type++)
    free(completion.names[type].characters);
  return done;
}
