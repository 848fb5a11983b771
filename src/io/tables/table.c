#include "io/tables/table.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "base/text_file.h"

enum { LONGEST_QUOTED = 40, LONGEST_TITLE = 200, MAX_REMARKS = 20 };

bool
table_fail(const struct table *table, size_t line, molrad_error *error, const char *format, ...)
{
  char reason[MOLRAD_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(reason, sizeof reason, format, arguments);
  va_end(arguments);
  if (line)
    return fail(error, MOLRAD_EINPUT, "%s:%zu: %s", table->path, line, reason);
  return fail(error, MOLRAD_EINPUT, "%s: %s", table->path, reason);
}

bool
table_name_column(struct table *table, struct column *column, struct span title,
                  molrad_error *error)
{
  char *copy = arena_copy_text(table->arena, title.start,
                               size_min(span_length(title), LONGEST_TITLE), error);
  if (!copy)
    return false;
  make_printable(copy);
  column->title = copy;
  column->header = header_parse(title);
  table->has_header |= *copy != '\0';
  return true;
}

bool
table_add_column(struct table *table, struct span title, molrad_error *error)
{
  if (table->column_count == MAX_TABLE_COLUMNS)
    return table_fail(table, 0, error, "there are more than %d columns", MAX_TABLE_COLUMNS);
  if (!(table->columns = arena_grow(table->arena, table->columns, table->column_count,
                                    sizeof *table->columns, error)))
    return false;
  struct column *column = &table->columns[table->column_count++];
  *column = (struct column){0};
  return table_name_column(table, column, title, error);
}

bool
column_is_coordinate(const struct column *column)
{
  return is_listed_exactly("x y z r axial position", column->header.meaning);
}

bool
table_remark(struct table *table, molrad_error *error, const char *format, ...)
{
  if (table->remark_count > MAX_REMARKS)
    return true;
  char remark[MOLRAD_MESSAGE_SIZE] = "more of the kind";
  if (table->remark_count < MAX_REMARKS) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(remark, sizeof remark, format, arguments);
    va_end(arguments);
  }
  char *copy = arena_printable(table->arena, remark, error);
  if (!copy || !(table->remarks = arena_grow(table->arena, table->remarks, table->remark_count,
                                             sizeof *table->remarks, error)))
    return false;
  table->remarks[table->remark_count++] = copy;
  return true;
}

static void *
enlarged(const struct table *table, const void *items, size_t item_bytes, molrad_error *error)
{
  void *larger = arena_alloc(table->arena, table->row_capacity, item_bytes, error);
  if (larger && items)
    memcpy(larger, items, table->row_count * item_bytes);
  return larger;
}

/* Untouched pages cost no memory, so the capacity grows fourfold, which leaves few old copies. */
static bool
grow_rows(struct table *table, size_t rows, size_t max_rows, molrad_error *error)
{
  table->row_capacity = size_min(size_max(rows, 4 * table->row_capacity), max_rows);
  bool has_walls = false;
  for (size_t i = 0; i < table->column_count; i++) {
    struct column *column = &table->columns[i];
    has_walls |= strcmp(column->header.meaning, "wall") == 0;
    if (!(column->values = enlarged(table, column->values, sizeof *column->values, error)))
      return false;
  }
  if (has_walls && !(table->walls = enlarged(table, table->walls, sizeof *table->walls, error)))
    return false;
  table->lines = enlarged(table, table->lines, sizeof *table->lines, error);
  return table->lines != NULL;
}

bool
table_add_rows(struct table *table, size_t count, size_t line, molrad_error *error)
{
  const size_t rows = table->row_count + count;
  if (rows > table->row_capacity) {
    const size_t max_rows = MAX_TABLE_CELLS / size_max(table->column_count, 2);
    if (rows > max_rows)
      return table_fail(table, line, error, "there are more than %d cells", MAX_TABLE_CELLS);
    if (!grow_rows(table, rows, max_rows, error))
      return false;
  }
  for (; table->row_count < rows; table->row_count++) {
    table->lines[table->row_count] = line;
    for (size_t i = 0; i < table->column_count; i++)
      table->columns[i].values[table->row_count] = NAN;
  }
  return true;
}

bool
table_store(struct table *table, struct column *column, size_t row, struct span cell, size_t line,
            struct notation notation, molrad_error *error)
{
  if (table->walls && strcmp(column->header.meaning, "wall") == 0)
    table->walls[row] = cell;
  if (column->fault)
    return true;
  const struct span number = cell_without_percent(cell);
  const enum cell_kind kind = cell_read(number, notation, &column->values[row]);
  if (kind == CELL_NUMBER && number.end != cell.end) {
    column->values[row] /= 100.0;
    column->has_percents = true;
  } else if (kind == CELL_NUMBER && column->values[row] != 0.0) {
    column->has_plain_numbers = true;
  }
  if (kind == CELL_MISSING ||
      (kind == CELL_NUMBER && !(column->has_percents && column->has_plain_numbers)))
    return true;
  column->fault_line = line;
  column->fault = arena_format(
      table->arena, error, "'%.*s' %s", (int)size_min(span_length(cell), LONGEST_QUOTED),
      cell.start,
      kind == CELL_TEXT     ? "is not a number"
      : kind == CELL_NUMBER ? "mixes numbers with and without %; give the column one format"
                            : "may have decimals or a thousands separator; save the file with "
                              "decimal points and without thousands separators");
  return column->fault != NULL;
}

bool
table_read(struct table *table, molrad_error *error)
{
  const char *text = text_file_read(table->arena, table->path, MAX_TABLE_BYTES, error);
  if (!text)
    return false;
  const bool read = is_fluent_plot(text) ? fluent_plot_read(text, table, error)
                    : is_tecplot(text)   ? tecplot_read(text, table, error)
                                         : delimited_read(text, table, error);
  return read && (table->row_count || table_fail(table, 0, error, "there are no rows of numbers"));
}
