/* What went into a solve: the range of the gas's state, and what was taken from each file. */
#ifndef MOLRAD_IO_RESULTS_INPUT_SUMMARY_H
#define MOLRAD_IO_RESULTS_INPUT_SUMMARY_H

#include "post/results.h"

struct quantity_label {
  const char *name, *unit; /* the unit follows a number, and has its space */
};
/* The name is NULL for particles that the case does not have. */
struct quantity_label quantity_label(const struct results *results, size_t quantity);

/* The temperature, the pressure, and whatever else is not 0 everywhere. */
bool quantity_is_shown(const struct results *results, size_t quantity);

/* Such as "300 to 1800 K". */
struct shown_range {
  char text[80];
};
struct shown_range quantity_range(const struct results *results, size_t quantity);

void medium_summary_write(struct text *text, const struct results *results);
void files_summary_write(struct text *text, const struct results *results);

#endif
