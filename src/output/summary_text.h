/* The summary for people. */
#ifndef MOLRAD_OUTPUT_SUMMARY_TEXT_H
#define MOLRAD_OUTPUT_SUMMARY_TEXT_H

#include "output/results.h"

const char *summary_text(struct arena *arena, const struct results *results, molrad_error *error);

#endif
