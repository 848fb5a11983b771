/* Tables with one row to a line: spreadsheets, and the exports of Cantera, COMSOL, FDS, Fluent,
 * OpenFOAM and ParaView. */
#include <string.h>

#include "io/tables/layout.h"
#include "io/tables/notes.h"

#define OTHER_HEADER "this header differs from the first; keep one table in a file"

/* A spreadsheet that quotes its cells hides the comment mark before the first coordinate. */
static struct span
without_comment_mark(struct span title)
{
  if (!span_starts_with(title, "% ") && !span_starts_with(title, "# "))
    return title;
  const struct span name = span_trim((struct span){title.start + 2, title.end});
  return column_is_coordinate(&(struct column){.header = header_parse(name)}) ? name : title;
}

static bool
add_named_columns(struct table *table, const struct layout *layout, struct span *cells,
                  molrad_error *error)
{
  const size_t capacity = MAX_TABLE_COLUMNS + 1;
  const size_t count = cells_split(layout->header.text, layout->header_separator, cells, capacity);
  for (size_t i = 0; i < count; i++)
    if (!table_add_column(table, without_comment_mark(cells[i]), error))
      return false;
  if (!layout->units.number)
    return true;
  const size_t units = cells_split(layout->units.text, layout->header_separator, cells, capacity);
  if (layout->header_separator.character == ' ' && units != count)
    return table_fail(table, layout->units.number, error,
                      "there are %zu units for %zu columns; write - where there is none", units,
                      count);
  for (size_t i = 0; i < size_min(units, count); i++)
    header_set_unit(&table->columns[i].header, cells[i]);
  return true;
}

static bool
repeats(const struct line *line, const struct line *earlier)
{
  const size_t length = span_length(line->text);
  return earlier->number && length == span_length(earlier->text) &&
         memcmp(line->text.start, earlier->text.start, length) == 0;
}

/* Concatenated files repeat their header. */
static bool
next_row(struct line_reader *reader, const struct layout *layout, struct line *line)
{
  while (line_read(reader, line))
    if (line->number >= layout->first_row && !line->is_comment && !repeats(line, &layout->header) &&
        !repeats(line, &layout->units))
      return true;
  return false;
}

static struct notation
find_notation(const char *text, const struct layout *layout, struct span *cells, size_t capacity)
{
  struct notation notation = {0};
  const bool commas_separate = layout->separator.character == ',';
  struct line_reader reader = {text, 0};
  struct line line;
  bool has_commas = false;
  while (!has_commas && next_row(&reader, layout, &line))
    has_commas = memchr(line.text.start, commas_separate ? '"' : ',', span_length(line.text));
  if (!has_commas)
    return notation;

  for (reader = (struct line_reader){text, 0}; next_row(&reader, layout, &line);) {
    const size_t count = cells_split(line.text, layout->separator, cells, capacity);
    for (size_t i = 0; i < size_min(count, capacity); i++)
      notation_learn(&notation, cells[i]);
  }
  /* This is how a spreadsheet with decimal points saves "1,234". */
  notation.groups_thousands |= commas_separate && notation.decimal_point && !notation.decimal_comma;
  return notation;
}

/* A row may stop short, unless blanks separate it: then nothing shows which cell is absent. */
static bool
check_width(const struct table *table, const struct layout *layout, size_t count, size_t line,
            molrad_error *error)
{
  const char separator = layout->separator.character;
  const bool blanks = separator == ' ' || layout->separator.merges;
  if (count == table->column_count || (count < table->column_count && !blanks))
    return true;
  return table_fail(table, line, error, "this row has %zu cell%s, but the table has %zu columns%s",
                    count, count == 1 ? "" : "s", table->column_count,
                    separator == ','              ? "; decimal commas need semicolons between cells"
                    : count < table->column_count ? "; write nan for a missing value"
                                                  : "");
}

/* Concatenated files may differ in their columns, which shows only in a commented header. */
static bool
is_other_header(const struct table *table, const struct layout *layout, const struct line *line,
                struct span *cells)
{
  if (!layout->header.is_comment || line->number < layout->first_row ||
      cells_split(line->text, layout->header_separator, cells, table->column_count) !=
          table->column_count ||
      !span_is(cells[0], table->columns[0].title))
    return false;
  bool differs = false;
  for (size_t i = 1; i < table->column_count; i++) {
    const struct column_header header = header_parse(cells[i]);
    differs |= header_is_known(&header) && !span_is(cells[i], table->columns[i].title);
  }
  return differs;
}

static bool
are_names(const struct span *cells, size_t count)
{
  size_t known = 0;
  for (size_t i = 0; i < count; i++) {
    const struct column_header header = header_parse(cells[i]);
    known += header_is_known(&header);
  }
  return known >= 2;
}

/* Whether it is a row that the user has commented out. */
static bool
is_commented_row(const struct layout *layout, const struct line *line)
{
  struct span first;
  double value = 0.0;
  return line->is_comment &&
         cells_split(line->text, layout->separator, &first, 1) == layout->width &&
         cell_read(first, (struct notation){0}, &value) == CELL_NUMBER;
}

static bool
read_notes(const char *text, struct table *table, const struct layout *layout, struct span *cells,
           molrad_error *error)
{
  struct line line;
  for (struct line_reader reader = {text, 0}; line_read(&reader, &line);) {
    if (repeats(&line, &layout->header) || repeats(&line, &layout->units)) {
      if (line.number > layout->first_row && repeats(&line, &layout->header) &&
          !table_remark(table, error,
                        "line %zu, the header again; the rows below it are joined to those above",
                        line.number))
        return false;
      const struct span remark = cells_remark(line.text, layout->header_separator);
      if (span_length(remark) &&
          !note_read(table, &(struct line){remark, line.number, true}, error))
        return false;
    } else if ((line.is_comment || line.number < layout->first_row) &&
               !is_commented_row(layout, &line)) {
      if (is_other_header(table, layout, &line, cells))
        return table_fail(table, line.number, error, OTHER_HEADER);
      if (!note_read(table, &line, error))
        return false;
    }
  }
  return true;
}

bool
delimited_read(const char *text, struct table *table, molrad_error *error)
{
  struct layout layout;
  struct span *cells = arena_alloc(table->arena, MAX_TABLE_COLUMNS + 1, sizeof *cells, error);
  text = cells ? cfd_post_values(text, table, error) : NULL;
  if (!text || !layout_detect(table->arena, text, &layout, error))
    return false;
  if (!layout.first_row)
    return true;
  if (layout.header.number && !add_named_columns(table, &layout, cells, error))
    return false;
  while (!layout.header.number && table->column_count < layout.width)
    if (!table_add_column(table, span_of(""), error))
      return false;

  const struct notation notation = find_notation(text, &layout, cells, table->column_count);
  struct line line;
  for (struct line_reader reader = {text, 0}; next_row(&reader, &layout, &line);) {
    const size_t count = cells_split(line.text, layout.separator, cells, table->column_count);
    if (count == 0)
      continue;
    double first = 0.0;
    if (!table->columns[0].fault && cell_read(cells[0], notation, &first) == CELL_TEXT &&
        are_names(cells, size_min(count, table->column_count)))
      return table_fail(table, line.number, error, OTHER_HEADER);
    const size_t row = table->row_count;
    if (!check_width(table, &layout, count, line.number, error) ||
        !table_add_rows(table, 1, line.number, error))
      return false;
    for (size_t i = 0; i < count; i++)
      if (!table_store(table, &table->columns[i], row, cells[i], line.number, notation, error))
        return false;
  }
  return (layout.header.number || openfoam_name_columns(table, error)) &&
         read_notes(text, table, &layout, cells, error);
}
