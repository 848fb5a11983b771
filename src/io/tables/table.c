#include "io/tables/table.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "base/text_file.h"

enum { LONGEST_QUOTED = 40, LONGEST_TITLE = 200, MAX_REMARKS = 20 };

bool
sheet_fail(const struct sheet *sheet, size_t line, molrad_error *error, const char *format, ...)
{
  char reason[MOLRAD_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(reason, sizeof reason, format, arguments);
  va_end(arguments);
  if (line)
    return fail(error, MOLRAD_EINPUT, "%s:%zu: %s", sheet->path, line, reason);
  return fail(error, MOLRAD_EINPUT, "%s: %s", sheet->path, reason);
}

bool
sheet_name_column(struct sheet *sheet, struct column *column, struct span title,
                  molrad_error *error)
{
  char *copy = arena_copy_text(sheet->arena, title.start,
                               size_min(span_length(title), LONGEST_TITLE), error);
  if (!copy)
    return false;
  make_printable(copy);
  column->title = copy;
  column->heading = heading_parse(title);
  sheet->has_header |= *copy != '\0';
  return true;
}

bool
sheet_add_column(struct sheet *sheet, struct span title, molrad_error *error)
{
  if (sheet->column_count == MAX_TABLE_COLUMNS)
    return sheet_fail(sheet, 0, error, "there are more than %d columns", MAX_TABLE_COLUMNS);
  if (!(sheet->columns = arena_grow(sheet->arena, sheet->columns, sheet->column_count,
                                    sizeof *sheet->columns, error)))
    return false;
  struct column *column = &sheet->columns[sheet->column_count++];
  *column = (struct column){0};
  return sheet_name_column(sheet, column, title, error);
}

bool
column_is_coordinate(const struct column *column)
{
  static const char *const coordinates[] = {"x", "y", "z", "r", "axial", "position"};
  for (size_t i = 0; i < COUNT_OF(coordinates); i++)
    if (strcmp(column->heading.meaning, coordinates[i]) == 0)
      return true;
  return false;
}

bool
sheet_remark(struct sheet *sheet, molrad_error *error, const char *format, ...)
{
  if (sheet->remark_count > MAX_REMARKS)
    return true;
  char remark[MOLRAD_MESSAGE_SIZE] = "more of the kind";
  if (sheet->remark_count < MAX_REMARKS) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(remark, sizeof remark, format, arguments);
    va_end(arguments);
  }
  char *copy = arena_copy_text(sheet->arena, remark, strlen(remark), error);
  if (!copy || !(sheet->remarks = arena_grow(sheet->arena, sheet->remarks, sheet->remark_count,
                                             sizeof *sheet->remarks, error)))
    return false;
  make_printable(copy);
  sheet->remarks[sheet->remark_count++] = copy;
  return true;
}

static void *
enlarged(const struct sheet *sheet, const void *items, size_t size, molrad_error *error)
{
  void *larger = arena_alloc(sheet->arena, sheet->row_capacity, size, error);
  if (larger && items)
    memcpy(larger, items, sheet->row_count * size);
  return larger;
}

/* Room that is never used costs no memory, so it grows in large steps that leave little behind. */
static bool
make_room(struct sheet *sheet, size_t rows, size_t max_rows, molrad_error *error)
{
  sheet->row_capacity = size_min(size_max(rows, 4 * sheet->row_capacity), max_rows);
  bool has_walls = false;
  for (size_t i = 0; i < sheet->column_count; i++) {
    struct column *column = &sheet->columns[i];
    has_walls |= strcmp(column->heading.meaning, "wall") == 0;
    if (!(column->values = enlarged(sheet, column->values, sizeof *column->values, error)))
      return false;
  }
  if (has_walls && !(sheet->walls = enlarged(sheet, sheet->walls, sizeof *sheet->walls, error)))
    return false;
  sheet->lines = enlarged(sheet, sheet->lines, sizeof *sheet->lines, error);
  return sheet->lines != NULL;
}

bool
sheet_add_rows(struct sheet *sheet, size_t count, size_t line, molrad_error *error)
{
  const size_t rows = sheet->row_count + count;
  if (rows > sheet->row_capacity) {
    const size_t max_rows = MAX_TABLE_CELLS / size_max(sheet->column_count, 2);
    if (rows > max_rows)
      return sheet_fail(sheet, line, error, "there are more than %d cells", MAX_TABLE_CELLS);
    if (!make_room(sheet, rows, max_rows, error))
      return false;
  }
  for (; sheet->row_count < rows; sheet->row_count++) {
    sheet->lines[sheet->row_count] = line;
    for (size_t i = 0; i < sheet->column_count; i++)
      sheet->columns[i].values[sheet->row_count] = NAN;
  }
  return true;
}

bool
sheet_store(struct sheet *sheet, struct column *column, size_t row, struct span cell, size_t line,
            struct notation notation, molrad_error *error)
{
  if (sheet->walls && strcmp(column->heading.meaning, "wall") == 0)
    sheet->walls[row] = cell;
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
      sheet->arena, error, "'%.*s' %s", (int)size_min(span_length(cell), LONGEST_QUOTED),
      cell.start,
      kind == CELL_TEXT     ? "is not a number"
      : kind == CELL_NUMBER ? "mixes numbers with and without %; give the column one format"
                            : "may have decimals or a thousands separator; save the file with "
                              "decimal points and without thousands separators");
  return column->fault != NULL;
}

bool
sheet_read(struct sheet *sheet, molrad_error *error)
{
  const char *text = text_file_read(sheet->arena, sheet->path, MAX_TABLE_BYTES, error);
  if (!text)
    return false;
  const bool read = is_fluent_plot(text) ? fluent_plot_read(text, sheet, error)
                    : is_tecplot(text)   ? tecplot_read(text, sheet, error)
                                         : delimited_read(text, sheet, error);
  return read && (sheet->row_count || sheet_fail(sheet, 0, error, "there are no rows of numbers"));
}
