/* Reading the tables of a result. */
#include <string.h>

#include "api/call.h"

enum table { FIELD, CELLS, WALLS, SPECTRUM, CAMERAS, HISTORY };

static const char *const table_names[] = {"field",   "cells",   "walls", "spectrum",
                                          "cameras", "history", NULL};

/* NULL for the history, which has any number of columns, and for a table without rows. */
static const struct result_table *
table_of(const struct results *results, const char *name)
{
  const struct result_table *const tables[HISTORY] = {[FIELD] = &results->field,
                                                      [CELLS] = &results->in_cells,
                                                      [WALLS] = &results->wall_faces,
                                                      [SPECTRUM] = &results->spectrum,
                                                      [CAMERAS] = &results->pixels};
  size_t i = 0;
  if (!find_name(names_in_array, table_names, name, &i) || i == HISTORY)
    return NULL;
  return tables[i]->row_count || i == WALLS ? tables[i] : NULL;
}

static bool
is_history(const char *table)
{
  return strcmp(table, table_names[HISTORY]) == 0;
}

static bool
find_in_history(const struct history *history, const char *name, const double **values,
                size_t *count, molrad_error *error)
{
  size_t index = 0;
  if (!history->row_count)
    return fail(error, MOLRAD_EINPUT, "there is no history: it needs energy.solve: transient");
  if (!find_name(history_column_name, history, name, &index)) {
    error_set(error, MOLRAD_EINPUT, "the history has no column '%.200s'", name);
    suggest_name(history_column_name, history, name, error);
    return false;
  }
  *values = history->columns[index].values;
  *count = history->row_count;
  return true;
}

static bool
find_column(const struct results *results, const char *table_name, const char *name,
            const double **values, size_t *count, molrad_error *error)
{
  if (is_history(table_name))
    return find_in_history(&results->history, name, values, count, error);
  const struct result_table *table = table_of(results, table_name);
  if (!table) {
    size_t index = 0;
    error_set(error, MOLRAD_EINPUT, "this result has no table '%.200s'", table_name);
    if (!find_name(names_in_array, table_names, table_name, &index))
      suggest_name(names_in_array, table_names, table_name, error);
    return false;
  }
  if (!result_table_values(table, name)) {
    error_set(error, MOLRAD_EINPUT, "there is no column '%.200s'", name);
    suggest_name(column_name, table, name, error);
    return false;
  }
  *values = result_table_values(table, name);
  *count = table->row_count;
  return true;
}

molrad_status
molrad_result_column(const molrad_result *result, const char *table, const char *name,
                     const double **values, size_t *count, molrad_error *error)
{
  struct call call;
  const bool done = call_begin_reading(&call, result, table && name && values && count) &&
                    find_column(&result->results, table, name, values, count, &call.error);
  return call_end(&call, done, error);
}

const char *
molrad_result_column_name(const molrad_result *result, const char *table, size_t index)
{
  if (!table || !result_is_readable(result))
    return NULL;
  if (is_history(table))
    return history_column_name(&result->results.history, index);
  const struct result_table *found = table_of(&result->results, table);
  return found ? column_name(found, index) : NULL;
}

const char *
molrad_result_row_label(const molrad_result *result, const char *table, size_t row)
{
  const struct result_table *found =
      table && result_is_readable(result) ? table_of(&result->results, table) : NULL;
  return found && found->labels && row < found->row_count ? found->labels[row] : NULL;
}

molrad_status
molrad_result_field(const molrad_result *result, const char *name, const double **values,
                    size_t *count, molrad_error *error)
{
  return molrad_result_column(result, table_names[FIELD], name, values, count, error);
}

molrad_status
molrad_result_wall_field(const molrad_result *result, const char *name, const double **values,
                         size_t *count, molrad_error *error)
{
  return molrad_result_column(result, table_names[WALLS], name, values, count, error);
}

molrad_status
molrad_result_history(const molrad_result *result, const char *name, const double **values,
                      size_t *count, molrad_error *error)
{
  return molrad_result_column(result, table_names[HISTORY], name, values, count, error);
}

const char *
molrad_result_wall_of_face(const molrad_result *result, size_t face)
{
  return molrad_result_row_label(result, table_names[WALLS], face);
}
