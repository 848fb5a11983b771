#include "output/table.h"

#include "base/text.h"

const char *
column_name(const void *table, size_t index)
{
  const struct table *columns = table;
  return index < columns->column_count ? columns->columns[index].name : NULL;
}

const double *
table_values(const struct table *table, const char *name)
{
  size_t index = 0;
  return find_name(column_name, table, name, &index) ? table->columns[index].values : NULL;
}

void
table_add_column(struct table *table, const char *name, const double *values)
{
  table->columns[table->column_count++] = (struct column){name, values};
}

bool
table_add_columns(struct arena *arena, struct table *table, const char *const *names,
                  double **values, molrad_error *error)
{
  for (size_t i = 0; names[i]; i++) {
    if (!(values[i] = arena_alloc(arena, table->row_count, sizeof(double), error)))
      return false;
    table_add_column(table, names[i], values[i]);
  }
  return true;
}

bool
table_add_labels(struct arena *arena, struct table *table, const char *name, molrad_error *error)
{
  table->label_name = name;
  table->labels = arena_alloc(arena, table->row_count, sizeof *table->labels, error);
  return table->labels != NULL;
}
