/* Named columns of numbers, after an optional column of text. */
#ifndef MOLRAD_OUTPUT_TABLE_H
#define MOLRAD_OUTPUT_TABLE_H

#include "base/arena.h"

enum { MOST_COLUMNS = 16 };

struct column {
  const char *name;
  const double *values;
};

struct table {
  struct column columns[MOST_COLUMNS];
  size_t column_count, row_count;
  const char *label_name; /* NULL without a column of text */
  const char **labels;
};

/* A name_list over a struct table. */
const char *column_name(const void *table, size_t index);

/* NULL if there is no such column. */
const double *table_values(const struct table *table, const char *name);

void table_add_column(struct table *table, const char *name, const double *values);

/* Adds row_count zeros for each name, up to a NULL, and returns them in `values`. */
bool table_add_columns(struct arena *arena, struct table *table, const char *const *names,
                       double **values, molrad_error *error);

bool table_add_labels(struct arena *arena, struct table *table, const char *name,
                      molrad_error *error);

#endif
