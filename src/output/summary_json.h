/* The summary for programs. */
#ifndef MOLRAD_OUTPUT_SUMMARY_JSON_H
#define MOLRAD_OUTPUT_SUMMARY_JSON_H

#include "output/json.h"
#include "output/results.h"

/* The arena owns it. */
const json_t *summary_json(struct arena *arena, const struct results *results, molrad_error *error);

#endif
