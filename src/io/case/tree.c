#include "io/case/tree.h"

#include <string.h>

#include "base/size_limits.h"
#include "base/text.h"
#include "io/case/keys.h"
#include "io/case/uncertainty.h"

static const struct node *
child_named(const struct node *mapping, const char *name, size_t length)
{
  if (mapping->kind == NODE_MAPPING)
    for (size_t i = 0; i < mapping->count; i++)
      if (strncmp(mapping->children[i].key, name, length) == 0 && !mapping->children[i].key[length])
        return &mapping->children[i];
  return NULL;
}

const struct node *
tree_child(const struct node *mapping, const char *key)
{
  return child_named(mapping, key, strlen(key));
}

bool
tree_add_child(struct arena *arena, struct node *parent, const struct node *child,
               molrad_error *error)
{
  struct node *children =
      arena_grow(arena, parent->children, parent->count, sizeof *children, error);
  if (!children)
    return false;
  children[parent->count++] = *child;
  parent->children = children;
  return true;
}

static bool
own_text(struct arena *arena, const char **text, molrad_error *error)
{
  return !*text || (*text = arena_copy_text(arena, *text, strlen(*text), error));
}

bool
tree_copy(struct arena *arena, const struct node *node, struct node *copy, molrad_error *error)
{
  *copy = *node;
  copy->children = arena_alloc(arena, node->count, sizeof *copy->children, error);
  bool copied =
      copy->children && own_text(arena, &copy->place.file, error) &&
      own_text(arena, &copy->key, error) && own_text(arena, &copy->text, error) &&
      (!node->numbers || (copy->numbers = arena_copy(arena, node->numbers,
                                                     node->number_count * sizeof(double), error)));
  for (size_t i = 0; copied && i < node->count; i++)
    copied = tree_copy(arena, &node->children[i], &copy->children[i], error);
  return copied;
}

/* The name of a wall or probe may hold dots; an existing one is recognised whole. */
static size_t
first_name_length(const struct node *mapping, const char *key)
{
  size_t longest = strcspn(key, ".");
  for (size_t i = 0; mapping->kind == NODE_MAPPING && i < mapping->count; i++) {
    const size_t length = strlen(mapping->children[i].key);
    if (length > longest && strncmp(key, mapping->children[i].key, length) == 0 &&
        (key[length] == '.' || key[length] == '\0'))
      longest = length;
  }
  return longest;
}

/* The root becomes a copy of itself, so that other trees can share its children. */
bool
tree_set_node(struct arena *arena, struct node *root, const char *key, const struct node *value,
              molrad_error *error)
{
  const size_t length = first_name_length(root, key);
  const char *name = arena_copy_text(arena, key, length, error);
  if (!name)
    return false;
  const struct node *old = tree_child(root, name);
  if (!old && value->kind == NODE_NULL)
    return true;
  struct node child = *value;
  if (key[length]) {
    child = old ? *old : (struct node){0};
    if (!tree_set_node(arena, &child, key + length + 1, value, error))
      return false;
  }
  child.key = name;

  struct node copy = {.kind = NODE_MAPPING, .place = root->place, .key = root->key};
  for (size_t i = 0; root->kind == NODE_MAPPING && i < root->count; i++) {
    const bool replaced = &root->children[i] == old;
    if (replaced && child.kind == NODE_NULL)
      continue;
    if (!tree_add_child(arena, &copy, replaced ? &child : &root->children[i], error))
      return false;
  }
  if (!old && !tree_add_child(arena, &copy, &child, error))
    return false;
  *root = copy;
  return true;
}

static bool
is_dotted_key(const char *key)
{
  size_t names = 0;
  for (const char *name = key;; name += strcspn(name, ".") + 1) {
    if (strcspn(name, ".") == 0 || ++names > MAX_YAML_DEPTH)
      return false;
    if (!strchr(name, '.'))
      return true;
  }
}

bool
tree_check_key(const char *flag, const char *key, molrad_error *error)
{
  for (const char *c = key; *c;) {
    const size_t size = utf8_character_bytes(c, strlen(c));
    if (!size || (unsigned char)*c < ' ')
      return fail(error, MOLRAD_EINPUT, "%s %.200s: the key is not plain UTF-8 text", flag, key);
    c += size;
  }
  return is_dotted_key(key) ||
         fail(error, MOLRAD_EINPUT, "%s: '%.200s' is not a key such as medium.temperature", flag,
              key);
}

static bool
tree_holds(const struct node *mapping, const char *key)
{
  const size_t length = first_name_length(mapping, key);
  const struct node *child = child_named(mapping, key, length);
  return child && (!key[length] || tree_holds(child, key + length + 1));
}

/* Whether `key` is this one, a section above it, or an option of its file. */
static bool
key_leads_to(const char *key, const struct key *known, const struct node *node)
{
  for (const char *name = known->name;; name += strcspn(name, ".") + 1) {
    const size_t length = node ? first_name_length(node, key) : strcspn(key, ".");
    const size_t name_length = strcspn(name, ".");
    if (strncmp(name, "NAME", strlen("NAME")) != 0 &&
        (length != name_length || strncmp(key, name, length) != 0))
      return false;
    if (!key[length])
      return true;
    if (!name[name_length])
      return known->type == KEY_FILE || known->type == KEY_FIELD || known->type == KEY_VECTOR;
    node = node ? child_named(node, key, length) : NULL;
    key += length + 1;
  }
}

/* No later check sees a removed key, so a misspelt one would leave the meant one in force. */
static bool
can_be_removed(const struct node *root, const char *key)
{
  for (size_t i = 0; i < key_count; i++)
    if (key_leads_to(key, &case_keys[i], root))
      return true;
  return tree_holds(root, key);
}

const char *
tree_full_key(struct arena *arena, const struct node *root, const char *key, molrad_error *error)
{
  const struct node *parameters = tree_child(root, "parameters");
  return parameters && tree_child(parameters, key) && !tree_child(root, key)
             ? arena_format(arena, error, "parameters.%s", key)
             : key;
}

bool
tree_set(struct arena *arena, struct node *root, const char *key, const char *value,
         molrad_error *error)
{
  if (!tree_check_key("--set", key, error) || !(key = tree_full_key(arena, root, key, error)))
    return false;
  struct node parsed;
  molrad_error cause;
  if (!tree_parse(arena, value, NULL, &parsed, &cause))
    return fail(error, cause.status, "--set %.200s: %s", key, cause.message);
  if (parsed.kind == NODE_NULL && !*parsed.text)
    return fail(error, MOLRAD_EINPUT, "--set %.200s: the value is empty%s; null removes a key", key,
                strchr(value, '#') ? ", since # starts a comment outside quotes" : "");
  if (parsed.kind == NODE_NULL && !can_be_removed(root, key))
    return fail(error, MOLRAD_EINPUT, "--set %.200s: unknown key, so null removes nothing", key);
  return tree_set_value(arena, root, key, &parsed, error);
}

bool
looks_cut_short(const char *text)
{
  long open = 0;
  for (; *text; text++)
    open += (*text == '(') - (*text == ')');
  return open > 0;
}
