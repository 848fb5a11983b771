/* Building JSON with Jansson, so that a failed allocation anywhere ends as one NULL. */
#ifndef MOLRAD_IO_RESULTS_JSON_H
#define MOLRAD_IO_RESULTS_JSON_H

#include <jansson.h>

#include "base/warnings.h"

enum { FORMAT_VERSION = 1 };

/* JSON has no NaN, which a failed solve can leave. */
json_t *json_number_or_null(double value);

/* In place of json_pack's "s?" and "s*", which take a failed allocation for an absent text. */
json_t *json_string_or_null(const char *text);
json_t *json_without_null(json_t *object, const char *name);

/* These two take over the value, and on failure release the container and return NULL. */
json_t *json_with_member(json_t *object, const char *name, json_t *value);
json_t *json_with_item(json_t *array, json_t *value);

json_t *json_of_warnings(const struct warnings *warnings);

/* The arena owns what these return. */
const json_t *json_adopt(struct arena *arena, json_t *json, molrad_error *error);
const char *json_text(struct arena *arena, const json_t *json, molrad_error *error);

/* Finds a number by its dotted name; true and false read as 1 and 0, and null as NaN. */
bool json_find_number(const json_t *json, const char *name, double *value);

#endif
