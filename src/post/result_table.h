/* Named columns of numbers, after an optional column of text. */
#ifndef MOLRAD_POST_RESULT_TABLE_H
#define MOLRAD_POST_RESULT_TABLE_H

#include "base/arena.h"

enum { MAX_COLUMNS = 16 };

struct result_column {
  const char *name;
  const double *values;
};

struct result_table {
  struct result_column columns[MAX_COLUMNS];
  size_t column_count, row_count;
  const char *label_name; /* NULL without a column of text */
  const char **labels;
};

/* A name_list over a struct result_table. */
const char *column_name(const void *table, size_t index);

/* NULL if there is no such column. */
const double *result_table_values(const struct result_table *table, const char *name);

void result_table_add_column(struct result_table *table, const char *name, const double *values);

/* Adds row_count zeros for each name, up to a NULL, and returns them in `values`. */
bool result_table_add_columns(struct arena *arena, struct result_table *table,
                              const char *const *names, double **values, molrad_error *error);

bool result_table_add_labels(struct arena *arena, struct result_table *table, const char *name,
                             molrad_error *error);

#endif
