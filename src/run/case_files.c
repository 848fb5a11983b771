#include "run/case_files.h"

#include <string.h>

#include "io/case/openfoam_keys.h"
#include "io/meshes/mesh_file.h"
#include "io/results/openfoam_folder.h"

/* The last part of every key that takes a path. */
static const char *const path_keys[] = {"file", "path", "data", "spectrum", NULL};

struct input_adder {
  struct arena *arena;
  struct inputs *inputs;
};

static bool
add_listed(void *context, const char *path, molrad_error *error)
{
  const struct input_adder *adder = context;
  return inputs_add(adder->arena, adder->inputs, path, error);
}

static bool
add_named(struct arena *arena, const struct node *node, const char *case_file,
          struct inputs *inputs, molrad_error *error)
{
  size_t index = 0;
  if (node->kind == NODE_SCALAR && node->key && *node->text && !node->mesh &&
      find_name(names_in_array, path_keys, node->key, &index)) {
    const struct setting key = {.origin = {node->place, node->key}, .case_file = case_file};
    const char *path = setting_resolve_path(arena, &key, node->text, error);
    return path && inputs_add(arena, inputs, path, error) &&
           mesh_file_visit_listed(path, add_listed, &(struct input_adder){arena, inputs}, error);
  }
  for (size_t i = 0; node->kind == NODE_MAPPING && i < node->count; i++)
    if (!add_named(arena, &node->children[i], case_file, inputs, error))
      return false;
  return true;
}

bool
case_add_inputs(struct arena *arena, const struct node *root, struct inputs *inputs,
                molrad_error *error)
{
  return inputs_add(arena, inputs, root->place.file, error) &&
         add_named(arena, root, root->place.file, inputs, error);
}

static bool
has_value(const struct node *root, const char *section, const char *key, const char *value)
{
  const struct node *mapping = tree_child(root, section);
  const struct node *node = mapping ? tree_child(mapping, key) : NULL;
  return node && node->kind == NODE_SCALAR && strcmp(node->text, value) == 0;
}

bool
case_check_folder(const struct node *root, const char *folder, const struct inputs *inputs,
                  molrad_error *error)
{
  bool writes[RESULT_FILES] = {0};
  for (size_t i = 0; i <= SUMMARY_JSON; i++)
    writes[i] =
        i != STUDY_CSV && i != CELLS_CSV; /* only reading the files would tell of cell data */
  writes[HISTORY_CSV] = has_value(root, "energy", "solve", "transient");
  writes[SPECTRUM_CSV] = has_value(root, "gas", "model", "snbck") && tree_child(root, "probes");
  const struct node *probes = tree_child(root, "probes");
  for (size_t i = 0; probes && probes->kind == NODE_MAPPING && i < probes->count; i++)
    writes[SPECTRUM_CSV] |= has_value(probes, probes->children[i].key, "spectrum", "true");
  writes[CAMERAS_CSV] = tree_child(root, "cameras") != NULL;
  struct inventory inventory;
  struct arena arena = {0};
  const char *openfoam = NULL;
  const bool is_free = folder_check(folder, writes, inputs, &inventory, error) &&
                       openfoam_keys_find(&arena, root, &openfoam, error) &&
                       (!openfoam || openfoam_folder_check(folder, NULL, inputs, error));
  arena_release(&arena);
  return is_free;
}
