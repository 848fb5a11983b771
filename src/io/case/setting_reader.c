/* From a node of the case to a setting's value. */
#include <ctype.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "field/formula.h"
#include "io/case/file_spec.h"
#include "io/case/setting.h"

/* Trims the text, and undoes what word processors and web pages do to spaces and signs. */
static char *
plain_copy(struct arena *arena, const char *text, molrad_error *error)
{
  static const struct {
    const char *typographic;
    char plain;
  } replacements[] = {{"\u00A0", ' '}, {"\u2009", ' '}, {"\u202F", ' '},
                      {"\u2212", '-'}, {"\u2013", '-'}, {"\u00D7", '*'}};
  char *copy = arena_alloc(arena, strlen(text) + 1, 1, error);
  if (!copy)
    return NULL;
  size_t length = 0;
  while (*text) {
    char next = *text;
    size_t size = 1;
    for (size_t i = 0; i < COUNT_OF(replacements); i++)
      if (strncmp(text, replacements[i].typographic, strlen(replacements[i].typographic)) == 0) {
        next = replacements[i].plain;
        size = strlen(replacements[i].typographic);
      }
    text += size;
    if (length || !isspace((unsigned char)next))
      copy[length++] = next;
  }
  while (length && isspace((unsigned char)copy[length - 1]))
    copy[--length] = '\0';
  return copy;
}

static bool
check_number(const struct setting *setting, double value, molrad_error *error)
{
  const struct field field = setting_field(setting);
  return field_check(&field, value, NULL, error);
}

static bool
names_no_finite_number(const char *text)
{
  text += strspn(text, "+-.");
  return !strcasecmp(text, "nan") || !strcasecmp(text, "inf") || !strcasecmp(text, "infinity");
}

/* Whether what follows a number is meant as its unit, and not as the rest of a formula. */
static bool
looks_like_unit(const struct setting *setting, const char *rest)
{
  size_t axis = 0;
  if (setting->shape && find_name(names_in_array, setting->shape->coordinates, rest, &axis))
    return false;
  return unit_find(rest) || (!strpbrk(rest, "+*<>=") &&
                             (isalpha((unsigned char)*rest) || (unsigned char)*rest >= 0x80 ||
                              *rest == '%' || strncmp(rest, "1/", 2) == 0));
}

static double
formula_at(void *formula, const double *point)
{
  return formula_evaluate(formula, point);
}

static void *
copy_formula(struct arena *arena, const void *formula, molrad_error *error)
{
  return formula_copy(arena, formula, error);
}

/* The names that a formula may use, ending with NULL. They are the coordinates, if those suffice.
 */
static const char *const *
list_variables(struct arena *arena, const struct setting *setting, const char *text,
               molrad_error *error)
{
  const struct shape *shape = setting->shape;
  if (!setting->key->takes_temperature)
    return shape->coordinates;
  molrad_error trial = {0};
  if (formula_compile(arena, text, shape->coordinates, &trial))
    return shape->coordinates;
  if (trial.status == MOLRAD_ESYSTEM) {
    *error = trial;
    return NULL;
  }
  const char **names = (const char **)arena_alloc(arena, MAX_VARIABLES + 1, sizeof *names, error);
  for (size_t i = 0; names && i <= shape->axes; i++)
    names[i] = i < shape->axes ? shape->coordinates[i] : "T";
  return names;
}

static bool
list_parameters(const struct parameters *parameters, molrad_error *error)
{
  for (size_t i = 0; parameters && i < parameters->count && strstr(error->message, "unknown name");
       i++)
    error_append(error, "%s %s", i ? "," : "; the parameters are", parameters->list[i].name);
  return false;
}

/* Reads a number with its unit, or a formula, whose text with the parameters' values becomes that
 * of the setting. `formula` is NULL where only a constant will do. */
static bool
read_quantity(struct arena *arena, struct setting *setting, const char *written, double *number,
              struct field_source *formula, molrad_error *error)
{
  static const char *const no_variables[] = {NULL};
  const char *text = plain_copy(arena, written, error);
  if (!text)
    return false;
  if (!*text)
    return setting_fail(setting, error, "the value is empty");
  if (names_no_finite_number(text))
    return check_number(setting, NAN, error);

  setting_error(setting, error, "in '%.60s%s': ", text, strlen(text) > 60 ? "..." : "");
  if (text_has_uncertainty(text) && (!strstr(text, "+-") || strstr(text, " +-")))
    return fail_append(error, "only a parameter or a table has an uncertainty; name this number "
                              "under parameters, as in parameters: {e: 0.8 ± 0.05}");
  const char *rest = number_scan(text, number);
  if (rest)
    rest += strspn(rest, " \t");
  if (rest && *rest && looks_like_unit(setting, rest)) {
    const struct unit *unit = unit_find(rest);
    if (!unit || unit->dimension != setting->key->limits.dimension) {
      unit_explain(rest, setting->key->limits.dimension, error);
      return false;
    }
    *number =
        setting->key->limits.is_difference ? *number * unit->factor : unit_to_si(unit, *number);
  } else if (!rest || *rest) {
    const struct limits *limits = &setting->key->limits;
    const char *named = text;
    if (!parameters_check_dimension(setting->parameters, text, limits->dimension, error) ||
        !(text = parameters_insert(arena, setting->parameters, text, limits->is_difference, error)))
      return false;
    if (text != named)
      setting->text = text;
    const char *const *variables =
        formula ? list_variables(arena, setting, text, error) : no_variables;
    struct formula *compiled = variables ? formula_compile(arena, text, variables, error) : NULL;
    if (!compiled)
      return list_parameters(setting->parameters, error);
    if (formula && !formula_is_constant(compiled)) {
      *formula =
          (struct field_source){formula_at, copy_formula, compiled,
                                .uses_temperature = variables != setting->shape->coordinates};
      return true;
    }
    *number = formula_evaluate(compiled, (const double[MAX_VARIABLES]){0});
  }
  const bool whole = setting->key->type == KEY_COUNT || setting->key->type == KEY_COUNTS;
  if (whole && isfinite(*number) && *number != floor(*number))
    return setting_fail(setting, error, "the value is %g; expected a whole number", *number);
  return check_number(setting, *number, error);
}

const char *
setting_resolve_path(struct arena *arena, const struct setting *setting, const char *path,
                     molrad_error *error)
{
  if (!*path) {
    setting_error(setting, error, "the path is empty");
    return NULL;
  }
  const char *slash = setting->case_file ? strrchr(setting->case_file, '/') : NULL;
  if (!slash || *path == '/')
    return path;
  const char *beside = arena_format(arena, error, "%.*s/%s", (int)(slash - setting->case_file),
                                    setting->case_file, path);
  const bool set_by_name = !setting->origin.place.file;
  return beside && set_by_name && (access(path, F_OK) == 0 || access(beside, F_OK) != 0) ? path
                                                                                         : beside;
}

/* A single number counts as a list of one. */
static bool
read_list(struct arena *arena, struct setting *setting, const struct node *node,
          molrad_error *error)
{
  const struct node *items = node->kind == NODE_LIST ? node->children : node;
  setting->count = node->kind == NODE_LIST ? node->count : 1;
  double *list = arena_alloc(arena, setting->count, sizeof *list, error);
  if (!list)
    return false;
  setting->list = list;
  for (size_t i = 0; i < setting->count; i++) {
    if (items[i].kind != NODE_SCALAR)
      return setting_fail(setting, error, "expected a list of numbers, such as [1, 2]");
    if (node->kind == NODE_SCALAR && strchr(node->text, ','))
      return setting_fail(setting, error,
                          "put a list in brackets, and write decimals with a point");
    if (!read_quantity(arena, setting, items[i].text, &list[i], NULL, error))
      return false;
  }
  return true;
}

static bool
take_numbers(struct setting *setting, const struct node *node, molrad_error *error)
{
  setting->list = node->numbers;
  setting->count = node->number_count;
  setting->number = node->numbers[0];
  for (size_t i = 0; i < setting->count; i++)
    if (!check_number(setting, setting->list[i], error))
      return false;
  return true;
}

/* A single word counts as a list of one. */
static bool
read_words(struct arena *arena, struct setting *setting, const struct node *node,
           molrad_error *error)
{
  const struct node *items = node->kind == NODE_LIST ? node->children : node;
  setting->count = node->kind == NODE_LIST ? node->count : 1;
  const char **words = (const char **)arena_alloc(arena, setting->count, sizeof *words, error);
  setting->words = words;
  for (size_t i = 0; words && i < setting->count; i++) {
    if (items[i].kind != NODE_SCALAR)
      return setting_fail(setting, error, "expected a name, or a list of names such as [a, b]");
    words[i] = items[i].text;
  }
  return words && (setting->count || setting_fail(setting, error, "the list is empty"));
}

static bool
read_field_file(struct arena *arena, struct setting *setting, const struct node *node,
                molrad_error *error)
{
  const struct node *file = tree_child(node, "file");
  if (!file || node->count > 1)
    return setting_fail(
        setting, error,
        "expected the one key file; its options go inside it, as in {file: {path: a.csv, fit: 4}}");
  struct setting key = *setting;
  key.origin.place = file->place;
  key.origin.name = arena_format(arena, error, "%s.file", setting->origin.name);
  return key.origin.name && (setting->file = file_spec_read(arena, &key, file, error));
}

static bool
read_spectrum(struct arena *arena, struct setting *setting, const struct node *node,
              molrad_error *error)
{
  const struct node *path = tree_child(node, "spectrum");
  const struct node *unit = tree_child(node, "unit");
  if (!path || path->kind != NODE_SCALAR || node->count > (unit ? 2 : 1) ||
      (unit && unit->kind != NODE_SCALAR))
    return setting_fail(setting, error,
                        "expected %s{spectrum: a.csv}, or {spectrum: a.csv, unit: nm} if the table "
                        "does not tell the unit",
                        setting->key->type == KEY_FIELD
                            ? "{file: a.csv} for values along the wall, "
                            : "a number, ");
  setting->origin.place = path->place;
  setting->spectrum_unit = unit ? unit->text : NULL;
  return (setting->spectrum = setting_resolve_path(arena, setting, path->text, error)) != NULL;
}

/* Each component is a field with a key of its own, such as energy.u_r, which names its column in a
 * file. One file may hold them all. */
static bool
read_vector(struct arena *arena, struct setting *setting, const struct node *node,
            molrad_error *error)
{
  const struct shape *shape = setting->shape;
  const bool in_one_file = node->kind == NODE_MAPPING;
  if (!in_one_file && (node->kind == NODE_LIST ? node->count : 1) != shape->axes) {
    setting_error(setting, error,
                  "expected a list with a component for each coordinate, in the order");
    for (size_t axis = 0; axis < shape->axes; axis++)
      error_append(error, "%s %s", axis ? "," : "", shape->coordinates[axis]);
    return fail_append(error, "; put quotes around a formula that has commas");
  }
  struct key *item_keys = arena_alloc(arena, shape->axes, sizeof *item_keys, error);
  struct setting *items = arena_alloc(arena, shape->axes, sizeof *items, error);
  if (!item_keys || !items || (in_one_file && !read_field_file(arena, setting, node, error)))
    return false;
  for (size_t axis = 0; axis < shape->axes; axis++) {
    item_keys[axis] = *setting->key;
    item_keys[axis].type = KEY_FIELD;
    items[axis] = *setting;
    items[axis].key = &item_keys[axis];
    if (!(item_keys[axis].name =
              arena_format(arena, error, "energy.u_%s", shape->coordinates[axis])) ||
        (!in_one_file &&
         !setting_read(arena, &items[axis], node->kind == NODE_LIST ? &node->children[axis] : node,
                       error)))
      return false;
  }
  setting->items = items;
  setting->count = shape->axes;
  return true;
}

bool
setting_read(struct arena *arena, struct setting *setting, const struct node *node,
             molrad_error *error)
{
  const enum key_type type = setting->key->type;
  if (node->kind == NODE_NUMBERS)
    return take_numbers(setting, node, error);
  if (node->kind == NODE_NULL)
    return setting_fail(setting, error, "the key has no value");
  if (type == KEY_FILE)
    return (setting->file = file_spec_read(arena, setting, node, error)) != NULL;
  if (setting->key->takes_spectrum && node->kind == NODE_MAPPING &&
      !(type == KEY_FIELD && tree_child(node, "file")))
    return read_spectrum(arena, setting, node, error);
  if (type == KEY_FIELD && node->kind == NODE_MAPPING &&
      setting->key->limits.dimension != DIMENSION_NONE)
    return read_field_file(arena, setting, node, error);
  if (type == KEY_VECTOR)
    return read_vector(arena, setting, node, error);
  if (setting->key->holds_numbers && node->kind == NODE_LIST &&
      !(node =
            parameters_evaluate(arena, setting->parameters, node, &setting->origin, false, error)))
    return false;
  if (type == KEY_WORDS)
    return read_words(arena, setting, node, error);
  if (type == KEY_NUMBERS || type == KEY_COUNTS)
    return read_list(arena, setting, node, error);
  if (node->kind != NODE_SCALAR)
    return setting_fail(setting, error, "expected %s, not a %s", key_type_name(type),
                        node->kind == NODE_LIST ? "list" : "mapping");
  const char *ending = strrchr(node->text, '.');
  if (setting->key->takes_spectrum && ending && strlen(ending) == strlen(".csv") &&
      strspn(ending + 1, "abcdefghijklmnopqrstuvwxyzCSVTX") == strlen("csv"))
    return setting_fail(setting, error, "for a table over the wavelength, write {spectrum: %.200s}",
                        node->text);
  if (type == KEY_PATH)
    return (setting->text = setting_resolve_path(arena, setting, node->text, error)) != NULL;
  setting->text = node->text;
  return type == KEY_WORD || read_quantity(arena, setting, node->text, &setting->number,
                                           type == KEY_FIELD ? &setting->source : NULL, error);
}
