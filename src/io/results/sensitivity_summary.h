/* The parts of the summaries that hold parameters, derivatives and intervals. */
#ifndef MOLRAD_IO_RESULTS_SENSITIVITY_SUMMARY_H
#define MOLRAD_IO_RESULTS_SENSITIVITY_SUMMARY_H

#include "io/results/json.h"
#include "post/results.h"

/* As json_with_member. */
json_t *sensitivity_summary_add(json_t *summary, const struct results *results);

void sensitivity_summary_write(struct text *text, const struct results *results);

#endif
