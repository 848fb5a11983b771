/* Fluent's XY plots: the labels of two axes, then one or more labelled curves of pairs. */
#include <string.h>

#include "io/tables/notes.h"

static bool
starts_curve(const struct line *line)
{
  return span_starts_with(span_trim(line->text), "((xy/key/label");
}

bool
is_fluent_plot(const char *text)
{
  struct line_reader reader = {text, 0};
  struct line line;
  return line_read(&reader, &line) &&
         (span_starts_with(line.text, "(title \"") || span_starts_with(line.text, "(labels \""));
}

/* Takes the next text in quotes off the line; empty if there is none. */
static struct span
take_quoted(struct span *rest)
{
  const char *opening = memchr(rest->start, '"', span_length(*rest));
  const char *closing =
      opening ? memchr(opening + 1, '"', (size_t)(rest->end - opening - 1)) : NULL;
  if (!closing)
    return span_of("");
  rest->start = closing + 1;
  return (struct span){opening + 1, closing};
}

/* Each curve is a column. Several go by their own labels, and all mean what the axis says. */
static bool
add_columns(const char *text, struct table *table, molrad_error *error)
{
  struct span quantity = span_of("");
  struct line line;
  for (struct line_reader reader = {text, 0}; line_read(&reader, &line);) {
    if (!table->column_count && span_starts_with(line.text, "(labels")) {
      if (!table_add_column(table, take_quoted(&line.text), error))
        return false;
      quantity = take_quoted(&line.text);
    } else if (starts_curve(&line)) {
      if (!table->column_count)
        return table_fail(table, line.number, error, "this XY plot lacks its line of labels");
      if (!table_add_column(table, take_quoted(&line.text), error))
        return false;
      table->columns[table->column_count - 1].header = header_parse(quantity);
    }
  }
  if (table->column_count != 2)
    return true;
  table->column_count--;
  return table_add_column(table, quantity, error);
}

static bool
read_other_line(struct table *table, const struct line *line, molrad_error *error)
{
  const struct span text = span_trim(line->text);
  if (span_starts_with(text, "(title"))
    (void)note_read_units(table, line);
  else if (!span_starts_with(text, "(labels") && !starts_curve(line) && !span_is(text, ")"))
    return note_read(table, line, error);
  return true;
}

bool
fluent_plot_read(const char *text, struct table *table, molrad_error *error)
{
  if (!add_columns(text, table, error))
    return false;
  table->holds_curves = table->column_count > 2;
  size_t curve = 0;
  struct line line;
  for (struct line_reader reader = {text, 0}; line_read(&reader, &line);) {
    curve += starts_curve(&line);
    if (!curve || line.is_comment || strchr("()", *span_trim(line.text).start)) {
      if (!read_other_line(table, &line, error))
        return false;
      continue;
    }
    struct span cells[2];
    if (cells_split(line.text, (struct separator){' ', true}, cells, 2) != 2)
      return table_fail(table, line.number, error, "a point of an XY plot needs two numbers");
    const size_t row = table->row_count;
    const struct notation plain = {0};
    if (!table_add_rows(table, 1, line.number, error) ||
        !table_store(table, &table->columns[0], row, cells[0], line.number, plain, error) ||
        !table_store(table, &table->columns[curve], row, cells[1], line.number, plain, error))
      return false;
  }
  return true;
}
