#include "post/result_table.h"

#include "base/text.h"

const char *
column_name(const void *table, size_t index)
{
  const struct result_table *columns = table;
  return index < columns->column_count ? columns->columns[index].name : NULL;
}

const double *
result_table_values(const struct result_table *table, const char *name)
{
  size_t index = 0;
  return find_name(column_name, table, name, &index) ? table->columns[index].values : NULL;
}

void
result_table_add_column(struct result_table *table, const char *name, const double *values)
{
  table->columns[table->column_count++] = (struct result_column){name, values};
}

bool
result_table_add_columns(struct arena *arena, struct result_table *table, const char *const *names,
                         double **values, molrad_error *error)
{
  for (size_t i = 0; names[i]; i++) {
    if (!(values[i] = arena_alloc(arena, table->row_count, sizeof(double), error)))
      return false;
    result_table_add_column(table, names[i], values[i]);
  }
  return true;
}

bool
result_table_add_labels(struct arena *arena, struct result_table *table, const char *name,
                        molrad_error *error)
{
  table->label_name = name;
  table->labels = arena_alloc(arena, table->row_count, sizeof *table->labels, error);
  return table->labels != NULL;
}
