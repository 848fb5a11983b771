/* Looks up entries, and their values. */
#include "io/openfoam/dictionary.h"

#include <string.h>

#include "base/constants.h"
#include "base/text.h"
#include "base/units.h"

/* FNV-1a */
static uint64_t
hash_of(const char *key)
{
  uint64_t hash = 0xCBF29CE484222325U;
  for (; *key; key++)
    hash = (hash ^ (unsigned char)*key) * 0x100000001B3U;
  return hash;
}

static struct foam_entry **
find_slot(struct foam_entry **slot, const char *key)
{
  for (uint64_t hash = hash_of(key); *slot && strcmp((*slot)->key, key) != 0; hash >>= 1U)
    slot = &(*slot)->branches[hash & 1U];
  return slot;
}

struct foam_entry *
foam_entry_add(struct arena *arena, struct foam_dictionary *dictionary, const char *key,
               molrad_error *error)
{
  struct foam_entry **slot = find_slot(&dictionary->root, key);
  if (*slot || !(*slot = arena_alloc(arena, 1, sizeof **slot, error)))
    return *slot;
  **slot = (struct foam_entry){key, .rank = dictionary->last ? dictionary->last->rank + 1 : 0};
  *(dictionary->last ? &dictionary->last->next : &dictionary->first) = *slot;
  return dictionary->last = *slot;
}

struct foam_entry *
foam_find_exactly(const struct foam_dictionary *dictionary, const char *key)
{
  struct foam_entry *root = dictionary ? dictionary->root : NULL;
  struct foam_entry *entry = *find_slot(&root, key);
  return entry && !entry->is_removed ? entry : NULL;
}

const struct foam_entry *
foam_find(const struct foam_dictionary *dictionary, const char *key)
{
  const struct foam_entry *entry = foam_find_exactly(dictionary, key);
  if (entry || !dictionary)
    return entry;
  for (entry = dictionary->last_pattern; entry; entry = entry->earlier_pattern)
    if (!entry->is_removed && regexec(entry->pattern, key, 0, NULL, 0) == 0)
      break;
  return entry;
}

const struct foam_dictionary *
foam_child(const struct foam_dictionary *dictionary, const char *key)
{
  const struct foam_entry *entry = foam_find(dictionary, key);
  return entry ? entry->dictionary : NULL;
}

bool
foam_is_name(const struct foam_token *token)
{
  return token->kind == FOAM_STRING || (token->kind == FOAM_WORD && !strchr(token->text, '<'));
}

const char *
foam_word(const struct foam_dictionary *dictionary, const char *key)
{
  const struct foam_entry *entry = foam_find(dictionary, key);
  return entry && entry->count == 1 &&
                 (entry->tokens->kind == FOAM_WORD || entry->tokens->kind == FOAM_STRING)
             ? entry->tokens->text
             : "";
}

bool
foam_is_off(const struct foam_dictionary *dictionary, const char *key)
{
  static const char *const refusals[] = {"off", "no", "false", "none", "n", "f", NULL};
  const struct foam_entry *entry = foam_find(dictionary, key);
  size_t index = 0;
  return find_name(names_in_array, refusals, foam_word(dictionary, key), &index) ||
         (entry && entry->count == 1 && entry->tokens->kind == FOAM_NUMBER &&
          entry->tokens->number == 0.0);
}

bool
foam_entry_lists(const struct foam_entry *entry, const char *name)
{
  for (size_t i = 0; entry && i < entry->count; i++)
    if (foam_is_name(&entry->tokens[i]) && strcmp(entry->tokens[i].text, name) == 0)
      return true;
  return false;
}

const struct foam_entry *
foam_require(const struct foam_dictionary *dictionary, const char *key, molrad_error *error)
{
  const struct foam_entry *entry = foam_find(dictionary, key);
  if (!entry)
    origin_error(&dictionary->origin, error, "there is no entry %.80s", key);
  for (size_t i = 0; entry && i < entry->count; i++)
    if (entry->tokens[i].kind == FOAM_UNREAD) {
      (void)foam_entry_fail(entry, error, "molrad cannot read %.120s", entry->tokens[i].text);
      return NULL;
    }
  return entry;
}

/* openfoam.org lets a unit stand where the dimensions do. */
static bool
read_dimensions(const struct foam_entry *entry, size_t *index, const struct unit **unit,
                molrad_error *error)
{
  const size_t first = *index + 1;
  while (*index < entry->count && !foam_is_sign(&entry->tokens[*index], ']'))
    ++*index;
  for (size_t i = first; i < *index; i++) {
    const char *text = entry->tokens[i].text;
    if (*index == first + 1 && (*unit = unit_find(text)))
      return true;
    const bool is_si = !text[strspn(text, "kgmsKWJ0123456789^/*-.")] && !strstr(text, "mm") &&
                       (!strchr(text, 'k') || strchr(text, 'k')[1] == 'g');
    if (!is_si)
      return foam_entry_fail(entry, error, "molrad cannot read the unit '%.40s'", text);
  }
  return true;
}

/* A list of text without its type, such as 2(300 400). `first` is its opening bracket. */
static bool
take_plain_list(const struct foam_entry *entry, size_t first, size_t count, double *values)
{
  if (first + count + 2 != entry->count)
    return false;
  for (size_t i = 0; i < count; i++) {
    if (entry->tokens[first + 1 + i].kind != FOAM_NUMBER)
      return false;
    values[i] = entry->tokens[first + 1 + i].number;
  }
  return true;
}

bool
foam_numbers(const struct foam_dictionary *dictionary, const char *key, size_t count,
             double *values, molrad_error *error)
{
  const struct foam_entry *entry = foam_require(dictionary, key, error);
  return entry && ((entry->count &&
                    take_plain_list(entry, entry->tokens->kind == FOAM_NUMBER, count, values)) ||
                   foam_entry_fail(entry, error, "expected a list of %zu numbers", count));
}

static bool
take_list(const struct foam_entry *entry, size_t count, double *values, molrad_error *error)
{
  const struct foam_token *token = &entry->tokens[1];
  if (token->kind != FOAM_LIST)
    return take_plain_list(entry, 1 + (token->kind == FOAM_NUMBER), count, values) ||
           foam_entry_fail(entry, error, "expected a list of %zu numbers", count);
  if (token->list.components != 1)
    return foam_entry_fail(entry, error, "expected scalars, but found a %s", token->text);
  if (token->list.count != count)
    return foam_entry_fail(entry, error,
                           "there are %zu values, but the mesh needs %zu; the field belongs to "
                           "another mesh",
                           token->list.count, count);
  memcpy(values, token->list.values, count * sizeof *values);
  return true;
}

static bool
take_number(const struct foam_entry *entry, double *number, molrad_error *error)
{
  const struct unit *unit = NULL;
  size_t numbers = 0;
  for (size_t i = 0; i < entry->count; i++) {
    const struct foam_token *token = &entry->tokens[i];
    if (token->kind == FOAM_NUMBER) {
      *number = token->number;
      numbers++;
    } else if (foam_is_sign(token, '[')) {
      if (!read_dimensions(entry, &i, &unit, error))
        return false;
    } else if (i || token->kind != FOAM_WORD) {
      numbers = 2;
    }
  }
  if (numbers != 1)
    return foam_entry_fail(entry, error, "expected one number, but found '%.40s%s'",
                           entry->count ? entry->tokens->text : "", entry->count > 1 ? " ..." : "");
  *number = unit ? unit_to_si(unit, *number) : *number;
  return true;
}

bool
foam_values(const struct foam_dictionary *dictionary, const char *key, size_t count, double *values,
            molrad_error *error)
{
  const struct foam_entry *entry = foam_require(dictionary, key, error);
  if (!entry)
    return false;
  if (entry->dictionary) {
    const char *type = foam_word(entry->dictionary, "type");
    return strcmp(type, "constant") == 0 || strcmp(type, "uniform") == 0
               ? foam_values(entry->dictionary, "value", count, values, error)
               : foam_entry_fail(entry, error, "molrad cannot read a function of the type '%.40s'",
                                 type);
  }
  if (entry->count > 1 && strcmp(entry->tokens->text, "nonuniform") == 0)
    return take_list(entry, count, values, error);
  double number = 0.0;
  if (!take_number(entry, &number, error))
    return false;
  for (size_t i = 0; i < count; i++)
    values[i] = number;
  return true;
}
