#include "io/results/json.h"

#include <math.h>
#include <string.h>

json_t *
json_number_or_null(double value)
{
  return isfinite(value) ? json_real(value) : json_null();
}

json_t *
json_string_or_null(const char *text)
{
  return text ? json_string(text) : json_null();
}

json_t *
json_without_null(json_t *object, const char *name)
{
  if (json_is_null(json_object_get(object, name)))
    (void)json_object_del(object, name);
  return object;
}

json_t *
json_with_member(json_t *object, const char *name, json_t *value)
{
  if (json_object_set_new(object, name, value) == 0)
    return object;
  json_decref(object);
  return NULL;
}

json_t *
json_with_item(json_t *array, json_t *value)
{
  if (json_array_append_new(array, value) == 0)
    return array;
  json_decref(array);
  return NULL;
}

json_t *
json_of_warnings(const struct warnings *warnings)
{
  json_t *array = json_array();
  for (size_t i = 0; i < warnings->count; i++)
    array = json_with_item(array, json_string(warnings->messages[i]));
  return array;
}

static void
release_json(void *json)
{
  json_decref(json);
}

const json_t *
json_adopt(struct arena *arena, json_t *json, molrad_error *error)
{
  return arena_adopt(arena, json, release_json, error) ? json : NULL;
}

const char *
json_text(struct arena *arena, const json_t *json, molrad_error *error)
{
  const size_t flags = JSON_INDENT(2) | JSON_REAL_PRECISION(15);
  const size_t size = json_dumpb(json, NULL, 0, flags);
  char *text = arena_alloc(arena, size + 2, 1, error);
  if (!text || !size || json_dumpb(json, text, size, flags) != size) {
    error_out_of_memory(error);
    return NULL;
  }
  text[size] = '\n';
  return text;
}

/* The name of a wall or probe may hold dots, so every split is tried. */
bool
json_find_number(const json_t *json, const char *name, double *value)
{
  const json_t *whole = json_object_get(json, name);
  if (json_is_number(whole) || json_is_boolean(whole) || json_is_null(whole)) {
    *value = json_is_null(whole) ? NAN : json_is_true(whole) ? 1.0 : json_number_value(whole);
    return true;
  }
  for (const char *dot = strchr(name, '.'); dot; dot = strchr(dot + 1, '.')) {
    const json_t *inner = json_object_getn(json, name, (size_t)(dot - name));
    if (inner && json_find_number(inner, dot + 1, value))
      return true;
  }
  return false;
}
