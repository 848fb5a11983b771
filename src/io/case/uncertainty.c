#include "io/case/uncertainty.h"

#include <string.h>

#include "base/text.h"

bool
uncertainty_read(const char *text, const struct origin *origin, struct uncertainty *uncertainty,
                 molrad_error *error)
{
  double number = 0.0;
  const char *start = skip_white(text);
  if (strncmp(start, "±", strlen("±")) == 0)
    start = skip_white(start + strlen("±"));
  const struct unit *unit = NULL;
  if (!quantity_scan(start, &number, &unit) || !isfinite(number) || number < 0.0)
    return fail_at(origin, error,
                   "the uncertainty is '%.60s'; expected a number that is not negative, such as "
                   "0.05 or 20 K, or a share of the value, such as 5 %%",
                   text);
  *uncertainty = unit && unit_is_per_cent(unit)
                     ? (struct uncertainty){.relative = 0.01 * number}
                     : (struct uncertainty){number * (unit ? unit->factor : 1.0), .unit = unit};
  return true;
}

static bool
is_quantity(const char *text)
{
  const struct unit *unit = NULL;
  return quantity_scan(skip_white(text), &(double){0.0}, &unit);
}

/* In a formula, "+-" adds a negative term. So it counts only before a last, plain number, and
 * after a space or another number. */
static const char *
find_sign(const char *text, size_t *length)
{
  static const char *const signs[] = {"±", "+/-"};
  for (size_t i = 0; i < COUNT_OF(signs); i++) {
    *length = strlen(signs[i]);
    if (strstr(text, signs[i]))
      return strstr(text, signs[i]);
  }
  const char *rest = number_scan(text, &(double){0.0});
  const char *spaced = strstr(text, " +-");
  const char *sign = spaced ? spaced + 1 : rest ? rest + strcspn(rest, "+-*^(") : "";
  *length = strlen("+-");
  return strncmp(sign, "+-", *length) == 0 && is_quantity(sign + *length) ? sign : NULL;
}

bool
text_has_uncertainty(const char *text)
{
  return find_sign(text, &(size_t){0}) != NULL;
}

static const char *
scalar_text(const struct node *node)
{
  return node && node->kind == NODE_SCALAR ? node->text : NULL;
}

bool
uncertain_text_split(struct arena *arena, const struct node *node, struct uncertain_text *texts,
                     molrad_error *error)
{
  *texts = (struct uncertain_text){.value = scalar_text(node)};
  if (node->kind == NODE_MAPPING) {
    const char *uncertainty = scalar_text(tree_child(node, "uncertainty"));
    if (node->count == (uncertainty ? 2 : 1))
      *texts = (struct uncertain_text){scalar_text(tree_child(node, "value")), uncertainty};
    return true;
  }
  size_t length = 0;
  const char *sign = texts->value ? find_sign(node->text, &length) : NULL;
  if (!sign)
    return true;
  texts->uncertainty = skip_white(sign + length);
  while (sign > node->text && is_white(sign[-1]))
    sign--;
  return (texts->value = arena_copy_text(arena, node->text, (size_t)(sign - node->text), error));
}

bool
tree_set_value(struct arena *arena, struct node *root, const char *key, const struct node *value,
               molrad_error *error)
{
  static const char section[] = "parameters.";
  if (!(key = tree_full_key(arena, root, key, error)))
    return false;
  const struct node *parameters = tree_child(root, "parameters");
  const struct node *old = parameters && strncmp(key, section, strlen(section)) == 0
                               ? tree_child(parameters, key + strlen(section))
                               : NULL;
  struct uncertain_text texts = {0};
  if (old && !uncertain_text_split(arena, old, &texts, error))
    return false;
  if (!old || !texts.uncertainty || !scalar_text(value) || text_has_uncertainty(value->text))
    return tree_set_node(arena, root, key, value, error);
  const struct node uncertainty = {NODE_SCALAR, old->place, .text = texts.uncertainty};
  struct node both = {NODE_MAPPING, .place = value->place};
  return tree_set_node(arena, &both, "value", value, error) &&
         tree_set_node(arena, &both, "uncertainty", &uncertainty, error) &&
         tree_set_node(arena, root, key, &both, error);
}
