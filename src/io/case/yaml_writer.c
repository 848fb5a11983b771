/* From a tree back to YAML text. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "base/text.h"
#include "io/case/tree.h"

static int
collect(void *text, unsigned char *bytes, size_t size)
{
  text_append(text, "%.*s", (int)size, (const char *)bytes);
  return 1;
}

static int
add_scalar(yaml_document_t *document, const char *text, bool is_null)
{
  const bool reads_as_null = !strcmp(text, "null") || !strcmp(text, "~") || !*text;
  return yaml_document_add_scalar(document, NULL, (const yaml_char_t *)text, -1,
                                  (reads_as_null && !is_null) || looks_cut_short(text)
                                      ? YAML_SINGLE_QUOTED_SCALAR_STYLE
                                      : YAML_ANY_SCALAR_STYLE);
}

/* With all their digits; a single one is no list. */
static int
add_numbers(yaml_document_t *document, const double *numbers, size_t count)
{
  char text[32];
  (void)snprintf(text, sizeof text, "%.17g", *numbers);
  if (count == 1)
    return add_scalar(document, text, false);
  int list = yaml_document_add_sequence(document, NULL, YAML_FLOW_SEQUENCE_STYLE);
  for (size_t i = 0; list && i < count; i++) {
    const int item = add_numbers(document, numbers + i, 1);
    list = item && yaml_document_append_sequence_item(document, list, item) ? list : 0;
  }
  return list;
}

/* Returns the node's number, or 0 if memory ran out. */
static int
add_node(yaml_document_t *document, const struct node *node, bool one_line)
{
  if (node->kind == NODE_NULL || node->kind == NODE_SCALAR)
    return add_scalar(document, node->kind == NODE_NULL ? "null" : node->text,
                      node->kind == NODE_NULL);
  if (node->kind == NODE_NUMBERS)
    return add_numbers(document, node->numbers, node->number_count);
  const int parent =
      node->kind == NODE_LIST
          ? yaml_document_add_sequence(document, NULL, YAML_FLOW_SEQUENCE_STYLE)
          : yaml_document_add_mapping(
                document, NULL, one_line ? YAML_FLOW_MAPPING_STYLE : YAML_BLOCK_MAPPING_STYLE);
  for (size_t i = 0; parent && i < node->count; i++) {
    const struct node *child = &node->children[i];
    const int key = node->kind == NODE_MAPPING ? add_scalar(document, child->key, false) : 1;
    const int value = add_node(document, child, one_line);
    if (!key || !value ||
        !(node->kind == NODE_LIST
              ? yaml_document_append_sequence_item(document, parent, value)
              : yaml_document_append_mapping_pair(document, parent, key, value)))
      return 0;
  }
  return parent;
}

static bool
emit(const struct node *node, bool one_line, struct text *text)
{
  yaml_document_t document;
  yaml_emitter_t emitter;
  if (!yaml_document_initialize(&document, NULL, NULL, NULL, 1, 1))
    return false;
  if (!add_node(&document, node, one_line) || !yaml_emitter_initialize(&emitter)) {
    yaml_document_delete(&document);
    return false;
  }
  yaml_emitter_set_output(&emitter, collect, text);
  yaml_emitter_set_unicode(&emitter, 1);
  yaml_emitter_set_width(&emitter, one_line ? -1 : 100);
  const bool emitted = yaml_emitter_dump(&emitter, &document); /* which deletes the document */
  yaml_emitter_delete(&emitter);
  return emitted;
}

const char *
tree_text(struct arena *arena, const struct node *node, bool one_line, molrad_error *error)
{
  if (one_line && (node->kind == NODE_NULL || node->kind == NODE_SCALAR))
    return arena_format(arena, error, "%s", node->kind == NODE_NULL ? "null" : node->text);
  struct text text = {0};
  if (!emit(node, one_line, &text))
    text.failed = true;
  char *characters = text_finish(&text, error);
  if (characters && one_line)
    characters[strcspn(characters, "\n")] = '\0';
  return arena_adopt(arena, characters, free, error) ? characters : NULL;
}
