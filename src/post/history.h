/* How a transient went: its readings at time 0 and after each step. */
#ifndef MOLRAD_POST_HISTORY_H
#define MOLRAD_POST_HISTORY_H

#include <stdio.h>

#include "rte/radiation.h"

struct history_column {
  const char *name;  /* as in the summary: "group.owner.quantity", or less */
  const char *owner; /* a probe or a wall; else NULL */
  const char *quantity;
  double *values;
};

/* The first column is the time. */
struct history {
  struct history_column *columns;
  size_t column_count, row_count;
};

/* Adds a row. The history starts zeroed, and lives in the arena. */
bool history_record(struct arena *arena, struct history *history, double time,
                    const struct enclosure *enclosure, const struct radiation *radiation,
                    molrad_error *error);

/* A name_list over a struct history. */
const char *history_column_name(const void *history, size_t index);

#endif
