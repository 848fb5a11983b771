/* Tables with one row to a line: spreadsheets, and the exports of Cantera, COMSOL, FDS, Fluent,
 * OpenFOAM and ParaView. */
#include <string.h>

#include "io/tables/layout.h"
#include "io/tables/notes.h"

/* A spreadsheet that quotes its cells hides the comment mark before the first coordinate. */
static struct span
without_comment_mark(struct span title)
{
  if (!span_starts_with(title, "% ") && !span_starts_with(title, "# "))
    return title;
  const struct span name = span_trim((struct span){title.start + 2, title.end});
  return column_is_coordinate(&(struct column){.heading = heading_parse(name)}) ? name : title;
}

static bool
add_headed_columns(struct sheet *sheet, const struct layout *layout, struct span *cells,
                   molrad_error *error)
{
  const size_t room = MAX_TABLE_COLUMNS + 1;
  const size_t count = cells_split(layout->header.text, layout->header_separator, cells, room);
  for (size_t i = 0; i < count; i++)
    if (!sheet_add_column(sheet, without_comment_mark(cells[i]), error))
      return false;
  if (!layout->units.number)
    return true;
  const size_t units = cells_split(layout->units.text, layout->header_separator, cells, room);
  if (layout->header_separator.character == ' ' && units != count)
    return sheet_fail(sheet, layout->units.number, error,
                      "there are %zu units for %zu columns; write - where there is none", units,
                      count);
  for (size_t i = 0; i < size_min(units, count); i++)
    heading_set_unit(&sheet->columns[i].heading, cells[i]);
  return true;
}

static bool
add_columns(struct sheet *sheet, const struct layout *layout, struct span *cells,
            molrad_error *error)
{
  if (layout->header.number)
    return add_headed_columns(sheet, layout, cells, error);
  while (sheet->column_count < layout->width)
    if (!sheet_add_column(sheet, span_of(""), error))
      return false;
  return true;
}

static bool
repeats(const struct line *line, const struct line *earlier)
{
  const size_t length = span_length(line->text);
  return earlier->number && length == span_length(earlier->text) &&
         memcmp(line->text.start, earlier->text.start, length) == 0;
}

/* Files that were joined repeat their header. */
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
find_notation(const char *text, const struct layout *layout, struct span *cells, size_t room)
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
    const size_t count = cells_split(line.text, layout->separator, cells, room);
    for (size_t i = 0; i < size_min(count, room); i++)
      notation_learn(&notation, cells[i]);
  }
  /* This is how a spreadsheet with decimal points saves "1,234". */
  notation.groups_thousands |= commas_separate && notation.decimal_point && !notation.decimal_comma;
  return notation;
}

/* A row may stop short, unless blanks separate it: then nothing shows which cell is absent. */
static bool
check_width(const struct sheet *sheet, const struct layout *layout, size_t count, size_t line,
            molrad_error *error)
{
  const char separator = layout->separator.character;
  const bool blanks = separator == ' ' || layout->separator.merges;
  if (count == sheet->column_count || (count < sheet->column_count && !blanks))
    return true;
  return sheet_fail(sheet, line, error, "this row has %zu cell%s, but the table has %zu columns%s",
                    count, count == 1 ? "" : "s", sheet->column_count,
                    separator == ','              ? "; decimal commas need semicolons between cells"
                    : count < sheet->column_count ? "; write nan for a missing value"
                                                  : "");
}

/* Files that were joined may differ in their columns, which a header behind a comment mark hides.
 */
static bool
is_other_header(const struct sheet *sheet, const struct layout *layout, const struct line *line,
                struct span *cells)
{
  if (!layout->header.is_comment || line->number < layout->first_row ||
      cells_split(line->text, layout->header_separator, cells, sheet->column_count) !=
          sheet->column_count ||
      !span_is(cells[0], sheet->columns[0].title))
    return false;
  bool differs = false;
  for (size_t i = 1; i < sheet->column_count; i++) {
    const struct heading heading = heading_parse(cells[i]);
    differs |= heading_is_familiar(&heading) && !span_is(cells[i], sheet->columns[i].title);
  }
  return differs;
}

static bool
fail_for_other_header(const struct sheet *sheet, size_t line, molrad_error *error)
{
  return sheet_fail(sheet, line, error,
                    "this header differs from the first; keep one table in a file");
}

static bool
are_names(const struct span *cells, size_t count)
{
  size_t familiar = 0;
  for (size_t i = 0; i < count; i++) {
    const struct heading heading = heading_parse(cells[i]);
    familiar += heading_is_familiar(&heading);
  }
  return familiar >= 2;
}

/* Whether it is a row that the user has put behind a comment mark. */
static bool
is_struck_out(const struct layout *layout, const struct line *line)
{
  struct span first;
  double value = 0.0;
  return line->is_comment &&
         cells_split(line->text, layout->separator, &first, 1) == layout->width &&
         cell_read(first, (struct notation){0}, &value) == CELL_NUMBER;
}

static bool
read_notes(const char *text, struct sheet *sheet, const struct layout *layout, struct span *cells,
           molrad_error *error)
{
  struct line line;
  for (struct line_reader reader = {text, 0}; line_read(&reader, &line);) {
    if (repeats(&line, &layout->header) || repeats(&line, &layout->units)) {
      if (line.number > layout->first_row && repeats(&line, &layout->header) &&
          !sheet_remark(sheet, error,
                        "line %zu, the header again; the rows below it are joined to those above",
                        line.number))
        return false;
      const struct span remark = cells_remark(line.text, layout->header_separator);
      if (span_length(remark) &&
          !note_read(sheet, &(struct line){remark, line.number, true}, error))
        return false;
    } else if ((line.is_comment || line.number < layout->first_row) &&
               !is_struck_out(layout, &line)) {
      if (is_other_header(sheet, layout, &line, cells))
        return fail_for_other_header(sheet, line.number, error);
      if (!note_read(sheet, &line, error))
        return false;
    }
  }
  return true;
}

bool
delimited_read(const char *text, struct sheet *sheet, molrad_error *error)
{
  struct layout layout;
  struct span *cells = arena_alloc(sheet->arena, MAX_TABLE_COLUMNS + 1, sizeof *cells, error);
  text = cells ? cfd_post_values(text, sheet, error) : NULL;
  if (!text || !layout_detect(sheet->arena, text, &layout, error))
    return false;
  if (!layout.first_row)
    return true;
  if (!add_columns(sheet, &layout, cells, error))
    return false;

  const struct notation notation = find_notation(text, &layout, cells, sheet->column_count);
  struct line line;
  for (struct line_reader reader = {text, 0}; next_row(&reader, &layout, &line);) {
    const size_t count = cells_split(line.text, layout.separator, cells, sheet->column_count);
    if (count == 0)
      continue;
    double first = 0.0;
    if (!sheet->columns[0].fault && cell_read(cells[0], notation, &first) == CELL_TEXT &&
        are_names(cells, size_min(count, sheet->column_count)))
      return fail_for_other_header(sheet, line.number, error);
    const size_t row = sheet->row_count;
    if (!check_width(sheet, &layout, count, line.number, error) ||
        !sheet_add_rows(sheet, 1, line.number, error))
      return false;
    for (size_t i = 0; i < count; i++)
      if (!sheet_store(sheet, &sheet->columns[i], row, cells[i], line.number, notation, error))
        return false;
  }
  return (layout.header.number || openfoam_name_columns(sheet, error)) &&
         read_notes(text, sheet, &layout, cells, error);
}
