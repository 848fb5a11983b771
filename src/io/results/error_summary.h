/* What a check or a refinement found, for people. */
#ifndef MOLRAD_IO_RESULTS_ERROR_SUMMARY_H
#define MOLRAD_IO_RESULTS_ERROR_SUMMARY_H

#include "post/results.h"

/* Each adds nothing where the results have nothing. */
void check_summary_write(struct text *text, const struct results *results, size_t name_width);
void accuracy_summary_write(struct text *text, const struct results *results);

struct error_line {
  char text[200];
};

/* Follows the words "The error is". */
struct error_line describe_error(const struct results *results);

#endif
