/* The input is a case file: its encoding, YAML, keys and formulas. */
#include <string.h>

#include "base/text_file.h"
#include "harness.h"

/* A run must depend on no file outside the fuzzer's folder. */
static bool
leaves_folder(const struct node *node, bool is_path)
{
  static const char *const of_paths[] = {"file", "path", "data", "spectrum", "refractive_index",
                                         NULL};
  for (const char *const *key = of_paths; *key; key++)
    is_path |= node->key && strcmp(node->key, *key) == 0;
  bool leaves =
      is_path && node->kind == NODE_SCALAR && (strchr(node->text, '/') || strstr(node->text, ".."));
  for (size_t i = 0; !leaves && i < node->count; i++)
    leaves = leaves_folder(&node->children[i], is_path);
  return leaves;
}

/* Results hold the case as text, from which it can be run again. */
static void
check_text(struct arena *arena, const struct node *root)
{
  molrad_error error = {0};
  struct node again = {0};
  const char *text = tree_text(arena, root, false, &error);
  insist(text && tree_parse(arena, text, "again.yaml", &again, &error),
         "a case can be written and read again");
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  struct arena arena = {0};
  molrad_error error = {0};
  struct node root = {0};
  char *bytes = arena_copy_text(&arena, (const char *)data, size, &error);
  const char *text = bytes ? text_decode(&arena, "case.yaml", bytes, size, &error) : NULL;
  if (!text || !tree_parse(&arena, text, "case.yaml", &root, &error)) {
    check_refusal(&error);
  } else if (!leaves_folder(&root, false)) {
    check_text(&arena, &root);
    try_tree(&arena, &root);
  }
  arena_release(&arena);
  return 0;
}
