/* From libyaml's events to a tree, with nesting and alias expansion bounded. */
#include <string.h>
#include <yaml.h>

#include "base/constants.h"
#include "base/number_scan.h"
#include "base/size_limits.h"
#include "io/case/tree.h"
#include "io/case/yaml_pitfalls.h"

/* As if aliases were copies. */
struct extent {
  size_t nodes, characters;
};

struct anchor {
  const char *name;
  struct node node;
  struct extent extent;
  size_t levels; /* of lists and mappings in it */
};

struct yaml_reading {
  struct arena *arena;
  molrad_error *error;
  const char *text, *file;
  yaml_parser_t parser;
  yaml_event_t event;
  struct source_cursor cursor;
  const char *start, *end; /* of the latest scalar, in the text */
  struct anchor *anchors;
  size_t anchor_count, alias_count;
  struct extent extent;
  const char *path[MAX_YAML_DEPTH + 1];
};

static bool read_node(struct yaml_reading *reader, size_t depth, struct node *node);

static struct place
place_of(const struct yaml_reading *reader, yaml_mark_t mark)
{
  return (struct place){reader->file, reader->file ? mark.line + 1 : 0};
}

/* Starts an error with the place and the keys down to `depth`. */
static void
locate(const struct yaml_reading *reader, struct place place, size_t depth, const char *cause)
{
  origin_error(&(struct origin){place, ""}, reader->error, "%s", "");
  const char *separator = "";
  for (size_t i = 0; i < depth; i++)
    if (reader->path[i]) {
      error_append(reader->error, "%s%.80s", separator, reader->path[i]);
      separator = ".";
    }
  error_append(reader->error, "%s%s", *separator ? ": " : "", cause);
}

static bool
refuse(const struct yaml_reading *reader, size_t depth, const char *cause)
{
  locate(reader, place_of(reader, reader->event.start_mark), depth, cause);
  return false;
}

static bool
refuse_past(const struct yaml_reading *reader, size_t depth, const char *cause, int limit,
            const char *unit)
{
  (void)refuse(reader, depth, cause);
  return fail_append(reader->error, "; the limit is %d %s", limit, unit);
}

static bool
report_syntax_error(const struct yaml_reading *reader)
{
  const yaml_parser_t *parser = &reader->parser;
  if (parser->error == YAML_MEMORY_ERROR)
    return fail_out_of_memory(reader->error);
  yaml_mark_t mark = parser->problem_mark;
  if (parser->error == YAML_READER_ERROR) /* these come with an offset alone */
    for (size_t i = 0; i < parser->problem_offset && reader->text[i]; i++)
      mark.line += reader->text[i] == '\n';
  const char *cause = syntax_error_cause(reader->text, mark.line);
  locate(reader, place_of(reader, mark), 0, cause ? cause : "not valid YAML: ");
  if (cause)
    return false;
  error_append(reader->error, "%s", parser->problem);
  if (parser->context && reader->file)
    error_append(reader->error, " %s that starts on line %zu", parser->context,
                 parser->context_mark.line + 1);
  if (strstr(parser->problem, "mapping values"))
    error_append(reader->error, "; check the indentation, and that a space follows each colon");
  return false;
}

static bool
advance(struct yaml_reading *reader)
{
  yaml_event_delete(&reader->event);
  if (!yaml_parser_parse(&reader->parser, &reader->event))
    return report_syntax_error(reader);
  if (reader->event.type == YAML_SCALAR_EVENT) {
    reader->start = source_at(&reader->cursor, reader->event.start_mark);
    reader->end = source_at(&reader->cursor, reader->event.end_mark);
  }
  return true;
}

static bool
check_tag(const struct yaml_reading *reader, size_t depth)
{
  const char *tag = event_tag(&reader->event);
  if (!tag || tag_is_known(&reader->event))
    return true;
  (void)refuse(reader, depth, "");
  return fail_append(reader->error, "YAML takes '%.80s' for a tag, which has no meaning here; %s",
                     tag, TAG_ADVICE);
}

/* One value on one line, as --set gives it, has no use for a comment, an anchor or a ---. */
static bool
check_taken_whole(const struct yaml_reading *reader, const char *value)
{
  const char *typed = skip_white(reader->text);
  const size_t length = strlen(value);
  if (event_tag(&reader->event) || *skip_white(typed + strcspn(typed, "\n")) ||
      (strncmp(typed, value, length) == 0 && !*skip_white(typed + length)))
    return true;
  (void)refuse(reader, 0, "");
  return fail_append(
      reader->error,
      "YAML would keep only '%.80s' of this; to keep it all, put it in quotes that reach "
      "molrad, as in \"'a #1'\"",
      value);
}

static bool
read_scalar(struct yaml_reading *reader, size_t depth, struct node *node)
{
  const char *text = (const char *)reader->event.data.scalar.value;
  const size_t length = reader->event.data.scalar.length;
  if (strlen(text) != length)
    return refuse(reader, depth, "the text holds a zero character");
  const bool plain = is_plain_scalar(&reader->event);
  if (plain && !depth && !reader->file && !check_taken_whole(reader, text))
    return false;
  const size_t rest =
      plain && length && depth ? name_continues_for(reader->path[depth - 1], reader->end) : 0;
  reader->extent.characters += length + rest;
  node->kind = scalar_is_null(&reader->event) ? NODE_NULL : NODE_SCALAR;
  char *whole = arena_alloc(reader->arena, length + rest + 1, 1, reader->error);
  if (!whole)
    return false;
  memcpy(whole, text, length + 1);
  memcpy(whole + length, reader->end, rest);
  node->text = whole;
  return true;
}

static bool
check_depth(const struct yaml_reading *reader, size_t depth)
{
  return depth <= MAX_YAML_DEPTH ||
         refuse_past(reader, 0, "lists and mappings are nested too deeply", MAX_YAML_DEPTH,
                     "levels");
}

static bool
read_alias(struct yaml_reading *reader, size_t depth, struct node *node)
{
  if (++reader->alias_count > MAX_YAML_ANCHORS)
    return refuse_past(reader, depth, "too many aliases", MAX_YAML_ANCHORS, "aliases");
  for (size_t i = reader->anchor_count; i--;)
    if (strcmp(reader->anchors[i].name, (const char *)reader->event.data.alias.anchor) == 0) {
      *node = reader->anchors[i].node;
      reader->extent.nodes += reader->anchors[i].extent.nodes;
      reader->extent.characters += reader->anchors[i].extent.characters;
      return check_depth(reader, depth + reader->anchors[i].levels);
    }
  return refuse(reader, depth, "this alias has no anchor before it");
}

/* Inside {} or [], YAML cuts if(a, b, c) at its commas, and 0,5 too. */
static bool
check_not_split(const struct yaml_reading *reader, size_t depth, const struct node *value)
{
  if (value->kind != NODE_SCALAR || !is_plain_scalar(&reader->event) ||
      !looks_cut_short(value->text))
    return true;
  locate(reader, value->place, depth, "");
  return fail_append(
      reader->error,
      "'%.80s' ends early: inside {} or [] a comma ends a value, so put the formula in "
      "quotes",
      value->text);
}

static bool
read_list(struct yaml_reading *reader, size_t depth, struct node *list)
{
  const bool flow = reader->event.data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
  const char *key = depth ? reader->path[depth - 1] : NULL;
  const bool counts = key && strcmp(key, "points") == 0; /* which have no decimals */
  struct list_commas commas = {0};
  list->kind = NODE_LIST;
  reader->path[depth] = NULL;
  while (advance(reader)) {
    if (reader->event.type == YAML_SEQUENCE_END_EVENT)
      return counts || !list_commas_are_doubtful(&commas) ||
             refuse(reader, depth,
                    "a comma in this list may lie inside a number; write decimals with a point, "
                    "and a space after each comma");
    struct node item;
    if (!read_node(reader, depth + 1, &item) || (flow && !check_not_split(reader, depth, &item)) ||
        !tree_add_child(reader->arena, list, &item, reader->error))
      return false;
    if (!is_plain_scalar(&reader->event))
      continue;
    if (flow)
      list_commas_note(&commas, item.text, reader->end);
    else if (swallows_next_item(reader->start, reader->end))
      return refuse(reader, depth,
                    "the next - is indented further, so YAML joins the two items; align them, or "
                    "put a formula of several lines in quotes");
  }
  return false;
}

/* YAML's `<<: *anchor`: the keys that the mapping lacks come from another, or from a list of them.
 */
static bool
merge(struct yaml_reading *reader, size_t depth, struct node *mapping, const struct node *source)
{
  const struct node *sources = source->kind == NODE_LIST ? source->children : source;
  for (size_t s = 0; s < (source->kind == NODE_LIST ? source->count : 1); s++) {
    if (sources[s].kind != NODE_MAPPING)
      return refuse(reader, depth, "<< needs a mapping to merge");
    if (mapping->count + sources[s].count > MAX_KEYS_IN_MAPPING)
      return refuse_past(reader, depth, "too many keys in one mapping", MAX_KEYS_IN_MAPPING,
                         "keys");
    for (size_t i = 0; i < sources[s].count; i++)
      if (!tree_child(mapping, sources[s].children[i].key) &&
          !tree_add_child(reader->arena, mapping, &sources[s].children[i], reader->error))
        return false;
  }
  return true;
}

static bool
read_entry(struct yaml_reading *reader, size_t depth, const struct node *mapping,
           struct node *entry)
{
  struct node key;
  reader->path[depth] = NULL;
  if (!read_node(reader, depth + 1, &key))
    return false;
  if (key.kind == NODE_LIST || key.kind == NODE_MAPPING || !*key.text)
    return refuse(reader, depth, "a key must be a name");
  if (strncmp(key.text, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE)) == 0)
    return refuse(reader, depth, NO_BREAK_ADVICE);
  reader->path[depth] = key.text;
  for (const char *c = key.text; *c; c++)
    if ((unsigned char)*c < ' ' || *c == '\x7F')
      return refuse(reader, depth + 1, "a name cannot hold control characters");
  const struct node *earlier = tree_child(mapping, key.text);
  if (earlier) {
    locate(reader, key.place, depth + 1, "this key is repeated");
    if (reader->file)
      error_append(reader->error, "; it is first given on line %zu", earlier->place.line);
    return false;
  }
  if (mapping->count == MAX_KEYS_IN_MAPPING)
    return refuse_past(reader, depth, "too many keys in one mapping", MAX_KEYS_IN_MAPPING, "keys");
  if (!advance(reader) || !read_node(reader, depth + 1, entry))
    return false;
  entry->key = key.text;
  entry->place = key.place;
  return true;
}

static bool
read_mapping(struct yaml_reading *reader, size_t depth, struct node *mapping)
{
  const bool flow = reader->event.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
  struct node merged = {0};
  mapping->kind = NODE_MAPPING;
  while (advance(reader)) {
    if (reader->event.type == YAML_MAPPING_END_EVENT)
      return !merged.key || merge(reader, depth, mapping, &merged);
    struct node entry;
    if (!read_entry(reader, depth, mapping, &entry) ||
        (flow && !check_not_split(reader, depth + 1, &entry)))
      return false;
    if (flow && mapping->count && entry.kind == NODE_NULL && strchr("0123456789", *entry.key)) {
      reader->path[depth] = mapping->children[mapping->count - 1].key;
      return refuse(reader, depth + 1, "a comma splits this number; write a decimal point");
    }
    if (strcmp(entry.key, "<<") != 0) {
      if (!tree_add_child(reader->arena, mapping, &entry, reader->error))
        return false;
    } else if (merged.key) {
      return refuse(reader, depth + 1, "this key is repeated; give it a list instead");
    } else {
      merged = entry;
    }
  }
  return false;
}

static const char *
anchor_name(const yaml_event_t *event)
{
  switch (event->type) {
  case YAML_SCALAR_EVENT:
    return (const char *)event->data.scalar.anchor;
  case YAML_SEQUENCE_START_EVENT:
    return (const char *)event->data.sequence_start.anchor;
  case YAML_MAPPING_START_EVENT:
    return (const char *)event->data.mapping_start.anchor;
  default:
    return NULL;
  }
}

static size_t
count_levels(const struct node *node)
{
  size_t levels = 0;
  for (size_t i = 0; i < node->count; i++)
    levels = size_max(levels, 1 + count_levels(&node->children[i]));
  return levels;
}

static bool
add_anchor(struct yaml_reading *reader, size_t depth, const struct anchor *anchor)
{
  if (reader->anchor_count == MAX_YAML_ANCHORS)
    return refuse_past(reader, depth, "too many anchors", MAX_YAML_ANCHORS, "anchors");
  reader->anchors = arena_grow(reader->arena, reader->anchors, reader->anchor_count,
                               sizeof *reader->anchors, reader->error);
  if (!reader->anchors)
    return false;
  reader->anchors[reader->anchor_count++] = *anchor;
  return true;
}

/* Reads the node that starts at the current event, and stops on its last event. */
static bool
read_node(struct yaml_reading *reader, size_t depth, struct node *node)
{
  *node = (struct node){.place = place_of(reader, reader->event.start_mark), .text = ""};
  if (!check_depth(reader, depth) || !check_tag(reader, depth))
    return false;
  const struct extent before = reader->extent;
  reader->extent.nodes++;
  const char *name = anchor_name(&reader->event);
  if (name && !(name = arena_copy_text(reader->arena, name, strlen(name), reader->error)))
    return false;

  const yaml_event_type_t type = reader->event.type;
  if (!(type == YAML_SCALAR_EVENT           ? read_scalar(reader, depth, node)
        : type == YAML_ALIAS_EVENT          ? read_alias(reader, depth, node)
        : type == YAML_SEQUENCE_START_EVENT ? read_list(reader, depth, node)
                                            : read_mapping(reader, depth, node)))
    return false;
  const struct extent after = reader->extent;
  if (after.nodes > MAX_YAML_NODES)
    return refuse_past(reader, 0, "too many values, counting those that aliases repeat",
                       MAX_YAML_NODES, "values");
  if (after.characters > MAX_CASE_BYTES)
    return refuse_past(reader, 0, "too much text, counting what aliases repeat",
                       MAX_CASE_BYTES >> 20U, "MiB");
  const struct extent own = {after.nodes - before.nodes, after.characters - before.characters};
  return !name || add_anchor(reader, depth, &(struct anchor){name, *node, own, count_levels(node)});
}

static bool
read_stream(struct yaml_reading *reader, struct node *root)
{
  *root = (struct node){.text = ""};
  while (advance(reader)) {
    if (reader->event.type == YAML_STREAM_END_EVENT) {
      root->place = (struct place){reader->file, 0};
      return true;
    }
    if (reader->event.type != YAML_DOCUMENT_START_EVENT)
      continue;
    const struct place start = place_of(reader, reader->event.start_mark);
    struct node document;
    if (!advance(reader) || !read_node(reader, 0, &document))
      return false;
    if (root->kind == NODE_NULL) {
      *root = document;
    } else if (document.kind != NODE_NULL) {
      locate(reader, start, 0, "a second YAML document starts here; a file holds one case");
      return false;
    }
  }
  return false;
}

bool
tree_parse(struct arena *arena, const char *text, const char *file, struct node *root,
           molrad_error *error)
{
  if (strncmp(text, "\uFEFF", strlen("\uFEFF")) == 0) /* which libyaml's marks do not count */
    text += strlen("\uFEFF");
  if (!(text = join_surrogates(arena, text, error)))
    return false;
  struct yaml_reading reader = {
      .arena = arena, .error = error, .text = text, .file = file, .cursor = {text, 0}};
  if (!yaml_parser_initialize(&reader.parser))
    return fail_out_of_memory(error);
  yaml_parser_set_input_string(&reader.parser, (const unsigned char *)text, strlen(text));
  const bool read = read_stream(&reader, root);
  yaml_event_delete(&reader.event);
  yaml_parser_delete(&reader.parser);
  return read;
}
