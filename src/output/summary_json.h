/* The summary for programs. */
#ifndef MOLRAD_OUTPUT_SUMMARY_JSON_H
#define MOLRAD_OUTPUT_SUMMARY_JSON_H

#include <jansson.h>

#include "output/results.h"

/* The arena owns both. */
const json_t *summary_json(struct arena *arena, const struct results *results, molrad_error *error);
const char *summary_json_text(struct arena *arena, const json_t *summary, molrad_error *error);

/* Finds a number by its dotted name; true and false read as 1 and 0. */
bool summary_number(const json_t *summary, const char *name, double *value);

#endif
