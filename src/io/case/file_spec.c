#include "io/case/file_spec.h"

#include "base/size_limits.h"
#include "io/case/table_uncertainties.h"

enum {
  PATH,
  COLUMNS,
  UNITS,
  FRACTIONS,
  SCALE,
  OFFSET,
  IGNORE,
  WHERE,
  AVERAGE,
  UNCERTAINTY,
  RANDOM_UNCERTAINTY,
  FIT
};
static const char *const names[] = {
    "path",  "columns", "units",       "fractions",          "scale", "offset", "ignore",
    "where", "average", "uncertainty", "random_uncertainty", "fit",   NULL};

/* The setting for an entry of the mapping `outer`. */
static bool
name_entry(struct arena *arena, const struct setting *outer, const struct node *node,
           struct setting *entry, molrad_error *error)
{
  *entry = *outer;
  entry->origin.place = node->place;
  entry->origin.name = arena_format(arena, error, "%s.%s", outer->origin.name, node->key);
  return entry->origin.name != NULL;
}

static bool
read_as(struct arena *arena, struct setting *entry, const struct key *key, const struct node *node,
        molrad_error *error)
{
  entry->key = key;
  return setting_read(arena, entry, node, error);
}

static bool
holds_scalars(const struct node *node)
{
  for (size_t i = 0; i < node->count; i++)
    if (node->children[i].kind != NODE_SCALAR)
      return false;
  return true;
}

static bool
read_offsets(struct arena *arena, const struct setting *outer, const struct node *node,
             double *offsets, molrad_error *error)
{
  static const struct key key = {.type = KEY_NUMBER,
                                 .limits.dimension = DIMENSION_LENGTH,
                                 .limits.min = -HUGE_VAL,
                                 .limits.max = HUGE_VAL};
  for (const struct node *child = node->children; child < node->children + node->count; child++) {
    struct setting entry;
    size_t axis = 0;
    if (!find_name(names_in_array, outer->shape->coordinates, child->key, &axis))
      continue;
    if (!name_entry(arena, outer, child, &entry, error) ||
        !read_as(arena, &entry, &key, child, error))
      return false;
    offsets[axis] = entry.number;
  }
  return true;
}

static bool
read_entry(struct arena *arena, const struct node *node, struct file_spec *spec,
           molrad_error *error)
{
  static const struct key path = {.type = KEY_PATH};
  static const struct key word = {.type = KEY_WORD};
  static const char *const truths[] = {"false", "true", NULL};
  static const struct key degree = {
      .type = KEY_COUNT, .limits.min = 1, .limits.max = MAX_FIT_DEGREE};
  static const char *const fractions[] = {"mole", "mass", NULL};
  struct setting entry;
  size_t index = 0;
  if (!name_entry(arena, &spec->self, node, &entry, error))
    return false;
  entry.text = node->key;
  if (!setting_choose(&entry, names_in_array, names, &index, error))
    return false;
  const struct node **const mappings[FIT + 1] = {[COLUMNS] = &spec->columns,
                                                 [UNITS] = &spec->units,
                                                 [SCALE] = &spec->scale,
                                                 [OFFSET] = &spec->offsets,
                                                 [WHERE] = &spec->where};
  if (mappings[index]) {
    if (node->kind != NODE_MAPPING || !holds_scalars(node))
      return setting_fail(&entry, error, "expected names with a value each, as in {z: ...}");
    if ((index == SCALE || index == OFFSET) &&
        !(node = parameters_evaluate(arena, entry.parameters, node, &entry.origin, true, error)))
      return false;
    *mappings[index] = node;
    return index != OFFSET || read_offsets(arena, &entry, node, spec->offset, error);
  }
  switch (index) {
  case PATH:
    return read_as(arena, &entry, &path, node, error) && (spec->path = entry.text);
  case IGNORE:
    spec->ignore = node;
    return ((node->kind == NODE_SCALAR || node->kind == NODE_LIST) && holds_scalars(node)) ||
           setting_fail(&entry, error, "expected columns by name or number, as in [p, 7]");
  case UNCERTAINTY:
  case RANDOM_UNCERTAINTY:
    return table_uncertainties_read(arena, spec, &entry, node, index == RANDOM_UNCERTAINTY, error);
  case AVERAGE:
    if (!read_as(arena, &entry, &word, node, error) ||
        !setting_choose(&entry, names_in_array, truths, &index, error))
      return false;
    spec->average = index != 0;
    return true;
  case FRACTIONS:
    if (!read_as(arena, &entry, &word, node, error) ||
        !setting_choose(&entry, names_in_array, fractions, &index, error))
      return false;
    *(index ? &spec->by_mass : &spec->by_mole) = true;
    return true;
  default:
    return read_as(arena, &entry, &degree, node, error) && (spec->fit = (size_t)entry.number);
  }
}

const struct file_spec *
file_spec_read(struct arena *arena, const struct setting *key, const struct node *node,
               molrad_error *error)
{
  struct file_spec *spec = arena_alloc(arena, 1, sizeof *spec, error);
  if (!spec)
    return NULL;
  spec->self = *key;
  if (node->kind == NODE_SCALAR)
    return (spec->path = setting_resolve_path(arena, key, node->text, error)) ? spec : NULL;
  for (size_t i = 0; node->kind == NODE_MAPPING && i < node->count; i++)
    if (!read_entry(arena, &node->children[i], spec, error))
      return NULL;
  if (spec->path)
    return spec;
  setting_error(key, error, "expected a path, or a mapping with the key path");
  return NULL;
}
