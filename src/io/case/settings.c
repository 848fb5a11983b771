#include "io/case/settings.h"

#include <string.h>

#include "io/case/mesh_keys.h"
#include "io/case/openfoam_keys.h"

enum { MAX_SIBLINGS = 32 };

/* A mapping of the case, and the part of the table that describes it. */
struct scope {
  const struct node *node; /* NULL if the user left it out */
  struct place place;
  const char *pattern; /* the start of the table's names, such as "walls.NAME" */
  const char *path;    /* the same in the user's words, such as "walls.side" */
  void *target;        /* the struct that the keys' offsets refer to */
};

struct reading {
  struct arena *arena;
  struct settings *settings;
  molrad_error *error;
  const char *case_file;
  struct warnings *warnings;
};

static bool read_scope(const struct reading *reading, const struct scope *scope);

/* Lists the names that may follow a pattern, in the table's order and ending with NULL. */
static bool
list_names(const struct reading *reading, const char *pattern, const char **names)
{
  size_t count = 0;
  for (size_t i = 0; i < key_count; i++) {
    if (strncmp(case_keys[i].name, pattern, strlen(pattern)) != 0)
      continue;
    const char *rest = case_keys[i].name + strlen(pattern);
    const char *name = arena_copy_text(reading->arena, rest, strcspn(rest, "."), reading->error);
    if (!name)
      return false;
    if (!count || strcmp(names[count - 1], name) != 0)
      names[count++] = name;
  }
  names[count] = NULL;
  return true;
}

/* A key at the wrong level, as a slip in indentation leaves it. */
static const char *
same_name_elsewhere(const char *name)
{
  for (size_t i = 0; i < key_count; i++)
    if (strchr(case_keys[i].name, '.') && strcmp(strrchr(case_keys[i].name, '.') + 1, name) == 0)
      return case_keys[i].name;
  return NULL;
}

static bool
check_names_known(const struct reading *reading, const struct scope *scope,
                  const char *const *names)
{
  for (size_t i = 0; scope->node && i < scope->node->count; i++) {
    const struct node *child = &scope->node->children[i];
    size_t index = 0;
    if (find_name(names_in_array, names, child->key, &index))
      continue;
    const char *name =
        arena_format(reading->arena, reading->error, "%s%s", scope->path, child->key);
    if (!name)
      return false;
    origin_error(&(struct origin){child->place, name}, reading->error, "unknown key");
    if (same_name_elsewhere(child->key))
      error_append(reading->error, " here; did you mean %s?", same_name_elsewhere(child->key));
    else
      suggest_name(names_in_array, names, child->key, reading->error);
    const struct node *parameters = *scope->path ? NULL : tree_child(scope->node, "parameters");
    for (size_t k = 0; parameters && parameters->kind == NODE_MAPPING && k < parameters->count; k++)
      error_append(reading->error, "%s %.60s", k ? "," : "; the parameters are",
                   parameters->children[k].key);
    return false;
  }
  return true;
}

static bool
read_key(const struct reading *reading, const struct scope *scope, const struct key *key)
{
  const struct shape *shape = reading->settings->shape;
  struct setting *setting = (struct setting *)((char *)scope->target + key->offset);
  *setting = (struct setting){.key = key,
                              .origin = {scope->place, scope->path},
                              .given = scope->node != NULL,
                              .mesh = scope->node ? scope->node->mesh : NULL,
                              .shape = shape,
                              .case_file = reading->case_file,
                              .parameters = reading->settings->parameters};
  const struct node fallback = {.kind = NODE_SCALAR, .text = key->fallback};
  const struct node *node = scope->node ? scope->node : key->fallback ? &fallback : NULL;
  return !node || setting_read(reading->arena, setting, node, reading->error);
}

/* The scope for one name inside another. */
static bool
enter(const struct reading *reading, const struct scope *outer, const char *pattern_name,
      const char *name, struct scope *inner)
{
  *inner = *outer;
  inner->node = outer->node ? tree_child(outer->node, name) : NULL;
  if (inner->node)
    inner->place = inner->node->place;
  const char *dot = *outer->pattern ? "." : "";
  inner->pattern =
      arena_format(reading->arena, reading->error, "%s%s%s", outer->pattern, dot, pattern_name);
  inner->path = arena_format(reading->arena, reading->error, "%s%s%s", outer->path, dot, name);
  return inner->pattern && inner->path;
}

/* Reads named entries, such as walls: structs of `size` bytes that start with their `self`. */
static void *
read_entries(const struct reading *reading, const struct scope *scope, size_t size, size_t *count)
{
  *count = scope->node ? scope->node->count : 0;
  char *entries = arena_alloc(reading->arena, *count, size, reading->error);
  for (size_t i = 0; entries && i < *count; i++) {
    const char *name = scope->node->children[i].key;
    struct scope entry;
    if (!enter(reading, scope, "NAME", name, &entry))
      return NULL;
    entry.target = entries + i * size;
    *(struct setting *)entry.target =
        (struct setting){.origin = {entry.place, entry.path}, .given = true, .text = name};
    if (!read_scope(reading, &entry))
      return NULL;
  }
  return entries;
}

/* Formulas need the coordinates' names, so the shape is settled as soon as the geometry is read. */
static bool
settle_shape(const struct reading *reading)
{
  struct settings *settings = reading->settings;
  const struct geometry_settings *geometry = &settings->geometry;
  size_t index = 0;
  if (!setting_require(&geometry->shape, reading->error) ||
      !setting_choose(&geometry->shape, shape_name, NULL, &index, reading->error))
    return false;
  settings->shape = shape_get(index, geometry->size.count);
  for (size_t i = 0; i < key_count; i++) {
    if (!case_keys[i].shapes || case_keys[i].shapes & settings->shape->kind)
      continue;
    const struct setting *setting =
        (const struct setting *)((char *)settings + case_keys[i].offset);
    if (setting->given)
      return setting_fail(setting, reading->error, "a %s has no such key", settings->shape->name);
  }
  return settings->shape->kind != SHAPE_MESH ||
         mesh_keys_open(reading->arena, settings, reading->warnings, reading->error);
}

static bool
read_mapping(const struct reading *reading, const struct scope *scope)
{
  const char *dot = *scope->pattern ? "." : "";
  struct scope dotted = *scope;
  dotted.pattern = arena_format(reading->arena, reading->error, "%s%s", scope->pattern, dot);
  dotted.path = arena_format(reading->arena, reading->error, "%s%s", scope->path, dot);
  const char *names[MAX_SIBLINGS];
  if (!dotted.pattern || !dotted.path || !list_names(reading, dotted.pattern, names) ||
      !check_names_known(reading, &dotted, names))
    return false;
  for (size_t i = 0; names[i]; i++) {
    struct scope inner;
    if (!enter(reading, scope, names[i], names[i], &inner) || !read_scope(reading, &inner))
      return false;
  }
  return true;
}

static bool
read_scope(const struct reading *reading, const struct scope *scope)
{
  struct settings *settings = reading->settings;
  const struct key *key = key_named(scope->pattern);
  if (key)
    return read_key(reading, scope, key);
  if (scope->node && scope->node->kind != NODE_MAPPING && scope->node->kind != NODE_NULL)
    return fail_at(&(struct origin){scope->place, scope->path}, reading->error,
                   "expected keys with values, each as 'key: value'");
  if (strcmp(scope->pattern, "parameters") == 0)
    return parameters_read(reading->arena, scope->node, settings->parameters, reading->error);
  if (strcmp(scope->pattern, "walls") == 0) {
    settings->walls_place = scope->place;
    settings->walls = read_entries(reading, scope, sizeof *settings->walls, &settings->wall_count);
    return settings->walls != NULL;
  }
  if (strcmp(scope->pattern, "medium.particles") == 0) {
    settings->particles =
        read_entries(reading, scope, sizeof *settings->particles, &settings->particle_count);
    return settings->particles != NULL;
  }
  if (strcmp(scope->pattern, "probes") == 0) {
    settings->probes =
        read_entries(reading, scope, sizeof *settings->probes, &settings->probe_count);
    return settings->probes != NULL;
  }
  if (strcmp(scope->pattern, "cameras") == 0) {
    settings->cameras =
        read_entries(reading, scope, sizeof *settings->cameras, &settings->camera_count);
    return settings->cameras != NULL;
  }
  if (strcmp(scope->pattern, "compare") == 0) {
    settings->comparisons =
        read_entries(reading, scope, sizeof *settings->comparisons, &settings->comparison_count);
    return settings->comparisons != NULL;
  }
  return read_mapping(reading, scope) &&
         (strcmp(scope->pattern, "geometry") != 0 || settle_shape(reading));
}

bool
settings_read(struct arena *arena, const struct node *root, struct likeness likeness,
              struct settings *settings, struct warnings *warnings, molrad_error *error)
{
  *settings =
      (struct settings){likeness.like,
                        .parameters = arena_copy(arena, &(struct parameters){.draw = likeness.draw},
                                                 sizeof(struct parameters), error),
                        .mesh_warnings = {.arena = arena},
                        .built_mesh = arena_alloc(arena, 1, sizeof(struct built_mesh), error)};
  const struct reading reading = {arena, settings, error, root->place.file, warnings};
  struct node complete = *root;
  const struct scope scope = {&complete, root->place, "", "", settings};
  return settings->parameters && settings->built_mesh &&
         openfoam_keys_complete(arena, &complete, settings, warnings, error) &&
         read_scope(&reading, &scope) &&
         (!warnings || parameters_warn_of_unused(settings->parameters, warnings, error)) &&
         (settings->medium_file.given || settings->energy.solve.given ||
          setting_require(&settings->medium[QUANTITY_TEMPERATURE], error));
}
