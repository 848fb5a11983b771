#include "run/variation.h"

#include <math.h>
#include <string.h>

#include "base/size_limits.h"
#include "base/text.h"
#include "base/units.h"

/* One end of a range. */
struct range_end {
  double number;
  const char *unit; /* empty for none; NULL if the text is no number */
};

static struct range_end
read_end(char *text)
{
  for (size_t length = strlen(text); length && is_white(text[length - 1]);)
    text[--length] = '\0';
  struct range_end end = {0};
  const char *rest = number_scan(skip_white(text), &end.number);
  if (rest && isfinite(end.number) && (!*skip_white(rest) || unit_find(skip_white(rest))))
    end.unit = skip_white(rest);
  return end;
}

/* `rest` follows the two dots. A unit at either end holds for both. */
static bool
expand_range(struct arena *arena, struct range_end first, char *rest, struct variation *variation,
             molrad_error *error)
{
  char *colon = strchr(rest, ':');
  int64_t count = 0;
  const char *end = colon ? scan_integer(skip_white(colon + 1), &count) : NULL;
  if (colon)
    *colon = '\0';
  const struct range_end last = read_end(rest);
  if (!end || *rest == '.' || *skip_white(end) || !last.unit || count < 2 ||
      count > MAX_STUDY_RUNS ||
      (*first.unit && *last.unit && unit_find(first.unit) != unit_find(last.unit)))
    return fail(error, MOLRAD_EINPUT,
                "--vary %.200s: a range has two dots between ends in one unit, and from 2 to %d "
                "values, as in 900..1300:9 or 40..60 mm:5",
                variation->key, MAX_STUDY_RUNS);
  const char *unit = *last.unit ? last.unit : first.unit;
  variation->values = (struct node){.kind = NODE_LIST};
  for (int64_t i = 0; i < count; i++) {
    const double sum = first.number * (double)(count - 1 - i) + last.number * (double)i;
    const struct node value = {.kind = NODE_SCALAR,
                               .text =
                                   arena_format(arena, error, "%.14g%s%s",
                                                sum / (double)(count - 1), *unit ? " " : "", unit)};
    if (!value.text || !tree_add_child(arena, &variation->values, &value, error))
      return false;
  }
  return true;
}

/* As in "10,20,30 cm", where the others would be in metres. */
static bool
has_lone_unit(const struct node *list)
{
  bool is_meant_for_all = false;
  for (size_t i = 0; i < list->count; i++) {
    double number = 0.0;
    const struct unit *unit = NULL;
    if (list->children[i].kind != NODE_SCALAR ||
        !quantity_scan(list->children[i].text, &number, &unit))
      return false;
    if (unit)
      return i && i + 1 == list->count &&
             (unit->offset != 0.0 || (is_meant_for_all && unit->factor != 1.0));
    is_meant_for_all |= number != 0.0;
  }
  return false;
}

bool
variation_read(struct arena *arena, const char *key, const char *values,
               struct variation *variation, molrad_error *error)
{
  const char *list = arena_format(arena, error, "[%s]", values);
  char *range = arena_format(arena, error, "%s", values);
  if (!list || !range || !tree_check_key("--vary", key, error) ||
      !(variation->key = arena_printable(arena, key, error)))
    return false;
  char *dots = strstr(range, "..");
  if (dots) {
    *dots = '\0';
    const struct range_end first = read_end(range);
    if (first.unit)
      return expand_range(arena, first, dots + 2, variation, error);
  }
  molrad_error cause;
  if (!tree_parse(arena, list, NULL, &variation->values, &cause))
    return fail(error, cause.status, "--vary %.200s: %s", key, cause.message);
  if (variation->values.kind != NODE_LIST || !variation->values.count)
    return fail(error, MOLRAD_EINPUT, "--vary %.200s: expected values, as in KEY=A,B,C", key);
  return !has_lone_unit(&variation->values) ||
         fail(error, MOLRAD_EINPUT,
              "--vary %.200s: only the last value has a unit; give each its own, as in 10 cm,20 cm",
              key);
}
