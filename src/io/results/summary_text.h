/* The summary for people. */
#ifndef MOLRAD_IO_RESULTS_SUMMARY_TEXT_H
#define MOLRAD_IO_RESULTS_SUMMARY_TEXT_H

#include "post/results.h"

const char *summary_text(struct arena *arena, const struct results *results, molrad_error *error);

#endif
