/* The summary for programs. */
#ifndef MOLRAD_IO_RESULTS_SUMMARY_JSON_H
#define MOLRAD_IO_RESULTS_SUMMARY_JSON_H

#include "io/results/json.h"
#include "post/results.h"

/* The arena owns it. */
const json_t *summary_json(struct arena *arena, const struct results *results, molrad_error *error);

#endif
