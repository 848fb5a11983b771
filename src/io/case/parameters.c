#include "io/case/parameters.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/size_limits.h"
#include "base/text.h"
#include "field/formula.h"
#include "io/case/keys.h"

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789"

/* Coordinates, a wall's temperature, and lengths, as in 2/m. */
static const char *const reserved[] = {"x",  "y",  "z",  "r",   "T",   "m",
                                       "cm", "mm", "ft", "nan", "inf", NULL};

static struct parameter *
find_parameter(const struct parameters *parameters, const char *name, size_t length)
{
  for (size_t i = 0; parameters && i < parameters->count; i++)
    if (strncmp(parameters->list[i].name, name, length) == 0 && !parameters->list[i].name[length])
      return &parameters->list[i];
  return NULL;
}

/* Of a number, a name or one other character. The e of 1e-3 is no name. */
static size_t
token_length(const char *text)
{
  const char *end = strchr("+-", *text) ? NULL : number_scan(text, &(double){0.0});
  return end ? (size_t)(end - text) : size_max(strspn(text, NAME_CHARACTERS), 1);
}

/* With `are_differences`, all count without their units' offsets. */
static const char *
insert(struct arena *arena, const struct parameters *parameters, const char *text,
       bool are_differences, molrad_error *error)
{
  if (!parameters || !parameters->count)
    return text;
  struct text inserted = {0};
  bool has_any = false;
  for (const char *at = text; *at;) {
    const size_t length = token_length(at);
    struct parameter *parameter = find_parameter(parameters, at, length);
    if (parameter) {
      const struct unit *unit = are_differences ? parameter->unit : NULL;
      text_append(&inserted, "(%.17g)",
                  parameter->value - (unit ? unit->offset * unit->factor : 0.0));
      has_any = parameter->is_used = true;
    } else {
      text_append(&inserted, "%.*s", (int)length, at);
    }
    at += length;
  }
  char *characters = text_finish(&inserted, error);
  return !arena_adopt(arena, characters, free, error) ? NULL : has_any ? characters : text;
}

const char *
parameters_insert(struct arena *arena, const struct parameters *parameters, const char *text,
                  bool is_difference, molrad_error *error)
{
  return insert(arena, parameters, text,
                is_difference && find_parameter(parameters, text, strlen(text)), error);
}

bool
parameters_check_dimension(const struct parameters *parameters, const char *text,
                           enum dimension dimension, molrad_error *error)
{
  const struct parameter *parameter = find_parameter(parameters, text, strlen(text));
  return !parameter || !parameter->unit || parameter->unit->dimension == dimension ||
         (parameter->unit->dimension == DIMENSION_FRACTION && dimension == DIMENSION_NONE) ||
         fail_append(error, "this parameter has the unit of another quantity: it is %g%s",
                     parameter->value, dimension_suffix(parameter->unit->dimension));
}

/* Of a formula without variables. */
static bool
evaluate(struct arena *arena, const char *text, const char *written, const struct origin *origin,
         double *value, molrad_error *error)
{
  origin_error(origin, error, "in '%.60s': ", written);
  struct formula *formula = formula_compile(arena, text, (const char *const[]){NULL}, error);
  if (!formula)
    return false;
  *value = formula_evaluate(formula, (const double[MAX_VARIABLES]){0});
  return isfinite(*value) || fail_append(error, "the value is not a finite number");
}

const struct node *
parameters_evaluate(struct arena *arena, const struct parameters *parameters,
                    const struct node *node, const struct origin *origin, bool are_differences,
                    molrad_error *error)
{
  struct node *copy = arena_alloc(arena, 1, sizeof *copy, error);
  if (!copy || !tree_copy(arena, node, copy, error))
    return NULL;
  for (struct node *child = copy->children; child < copy->children + copy->count; child++) {
    double value = 0.0;
    const struct unit *unit = NULL;
    if (child->kind != NODE_SCALAR || quantity_scan(child->text, &value, &unit))
      continue;
    const char *text = insert(arena, parameters, child->text, are_differences, error);
    if (!text ||
        (text != child->text && (!evaluate(arena, text, child->text, origin, &value, error) ||
                                 !(child->text = arena_format(arena, error, "%.17g", value)))))
      return NULL;
  }
  return copy;
}

/* --set and --vary take a parameter's name in place of a key. */
static bool
check_name(const struct parameter *parameter, molrad_error *error)
{
  const char *name = parameter->name;
  const size_t length = strlen(name);
  if (!isalpha((unsigned char)*name) || strspn(name, NAME_CHARACTERS) != length)
    return fail_at(&parameter->origin, error,
                   "a parameter's name has only the letters a to z, digits and _, and starts with "
                   "a letter");
  bool is_taken = find_name(names_in_array, reserved, name, &(size_t){0}) || formula_knows(name);
  for (size_t i = 0; i < key_count; i++)
    is_taken |=
        strcspn(case_keys[i].name, ".") == length && !strncmp(case_keys[i].name, name, length);
  return !is_taken ||
         fail_at(&parameter->origin, error, "this name has a meaning already; choose another");
}

/* `usual` is the unit of a bare number, or NULL. */
static bool
read_value(struct arena *arena, const struct parameters *earlier, const char *written,
           const struct unit *usual, struct parameter *parameter, molrad_error *error)
{
  const struct unit *own = NULL;
  if (quantity_scan(written, &parameter->value, &own) && isfinite(parameter->value) &&
      (parameter->unit = own ? own : usual)) {
    parameter->value = unit_to_si(parameter->unit, parameter->value);
    return true;
  }
  const char *text = parameters_insert(arena, earlier, written, false, error);
  return text && evaluate(arena, text, written, &parameter->origin, &parameter->value, error);
}

static bool
check_uncertainty(const struct parameter *parameter, const struct uncertainty *uncertainty,
                  bool is_one_text, molrad_error *error)
{
  const struct origin *origin = &parameter->origin;
  const struct unit *unit = parameter->unit;
  if (uncertainty->absolute == 0.0 && uncertainty->relative == 0.0)
    return true;
  if (is_one_text && unit && unit_is_per_cent(unit))
    return fail_at(
        origin, error,
        "beside a value in %%, an uncertainty could be a share of it or count in points; "
        "write a fraction, as in 0.1 ± 5 %% or 0.1 ± 0.005");
  if (uncertainty->relative > 0.0)
    return parameter->value != 0.0 || !is_one_text ||
           fail_at(origin, error, "a share of 0 is 0; give the uncertainty as a number");
  if (!uncertainty->unit)
    return !is_one_text || !unit || unit->factor == 1.0 ||
           fail_at(origin, error, "give the uncertainty its unit too, as in 20 ± 1 cm");
  return !unit || unit->dimension == uncertainty->unit->dimension ||
         fail_at(origin, error, "the value and its uncertainty have units of different quantities");
}

/* Such as "1000 +50/-30". */
static bool
is_lopsided(const char *text)
{
  const char *plus = strstr(text, " +");
  const char *rest = plus ? number_scan(plus + 1, &(double){0.0}) : NULL;
  return rest && *skip_white(rest) == '/' && *skip_white(skip_white(rest) + 1) == '-';
}

/* In "20 ± 1 cm", the unit holds for both. */
static bool
read_parameter(struct arena *arena, const struct parameters *earlier, const struct node *node,
               struct parameter *parameter, molrad_error *error)
{
  const struct origin *origin = &parameter->origin;
  struct uncertain_text texts;
  struct uncertainty uncertainty = {0};
  if (!uncertain_text_split(arena, node, &texts, error))
    return false;
  if (!texts.value)
    return fail_at(
        origin, error,
        "expected one number, such as 20 cm, 1100 ± 5 %% or {value: 1100, uncertainty: 50}");
  if (is_lopsided(texts.value))
    return fail_at(origin, error, "an uncertainty is the same both ways, as in 1000 ± 50");
  const bool is_one_text = node->kind == NODE_SCALAR;
  if ((texts.uncertainty && !uncertainty_read(texts.uncertainty, origin, &uncertainty, error)) ||
      !read_value(arena, earlier, texts.value, is_one_text ? uncertainty.unit : NULL, parameter,
                  error) ||
      !check_uncertainty(parameter, &uncertainty, is_one_text, error))
    return false;
  parameter->uncertainty = uncertainty_of(&uncertainty, parameter->value);
  double bare = 0.0;
  const char *rest = number_scan(texts.value, &bare);
  if (is_one_text && uncertainty.unit && uncertainty.unit->factor != 1.0 && rest && !*rest &&
      bare != 0.0 && uncertainty.absolute > fabs(bare) * uncertainty.unit->factor)
    return fail_at(origin, error, "the unit would hold for both numbers; give each its own");
  if (earlier->draw)
    parameter->value += earlier->draw->shifts[earlier->count];
  return true;
}

bool
parameters_read(struct arena *arena, const struct node *node, struct parameters *parameters,
                molrad_error *error)
{
  const size_t count = node ? node->count : 0;
  if (count > MAX_PARAMETERS)
    return fail_at(&(struct origin){node->place, "parameters"}, error, "a case has at most %d",
                   MAX_PARAMETERS);
  parameters->list = arena_alloc(arena, count, sizeof *parameters->list, error);
  for (; parameters->list && parameters->count < count; parameters->count++) {
    const struct node *child = &node->children[parameters->count];
    struct parameter *parameter = &parameters->list[parameters->count];
    parameter->name = child->key;
    parameter->origin =
        (struct origin){child->place, arena_format(arena, error, "parameters.%s", child->key)};
    if (!parameter->origin.name || !check_name(parameter, error) ||
        !read_parameter(arena, parameters, child, parameter, error))
      return false;
  }
  return parameters->list != NULL;
}

bool
parameters_warn_of_unused(const struct parameters *parameters, struct warnings *warnings,
                          molrad_error *error)
{
  for (size_t i = 0; i < parameters->count; i++)
    if (!parameters->list[i].is_used &&
        !add_warning(warnings, error, "nothing uses the parameter %.200s",
                     parameters->list[i].name))
      return false;
  return true;
}

bool
parameters_are_uncertain(const struct parameters *parameters)
{
  bool any = parameters->table_count > 0;
  for (size_t i = 0; i < parameters->count; i++)
    any |= parameters->list[i].uncertainty > 0.0;
  return any;
}
