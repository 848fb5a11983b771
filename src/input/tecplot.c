/* Tecplot's ASCII format. The nodes of all zones become rows; elements are passed over. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "input/sheet.h"

enum { MOST_LINES_BEFORE_VARIABLES = 50 };

struct token {
  struct span text; /* without quotes */
  size_t line;
  bool is_quoted, is_end;
};

struct scanner {
  struct token token; /* the current one */
  const char *next;
  size_t line;
  size_t repeats; /* left of a value written as 12*0.5 */
};

struct zone {
  size_t line;
  size_t size[MOST_AXES], nodes, elements; /* 0 where not stated */
  enum { PACKING_UNSTATED, PACKING_POINT, PACKING_BLOCK } packing;
  struct span locations; /* the value of VARLOCATION */
  double time;
};

bool
is_tecplot(const char *text)
{
  struct line_reader reader = {text, 0};
  struct line line;
  for (size_t i = 0; i < MOST_LINES_BEFORE_VARIABLES && line_read(&reader, &line); i++) {
    const struct span content = span_trim(line.text);
    if (!line.is_comment && span_starts_with(content, "VARIABLES")) {
      const char *after = content.start + strlen("VARIABLES");
      return after[strspn(after, " \t")] == '=';
    }
  }
  return false;
}

static const char *
end_of_word(const char *at)
{
  bool in_brackets = false;
  for (; *at && *at != '\n' && (in_brackets || !strchr(" \t,=\"", *at)); at++)
    if (*at == '(' || *at == ')')
      in_brackets = *at == '(';
  return at;
}

static void
advance(struct scanner *scanner)
{
  if (scanner->repeats) {
    scanner->repeats--;
    return;
  }
  const char *at = scanner->next;
  while (*at && strchr(" \t,\n#", *at)) {
    scanner->line += *at == '\n';
    at += *at == '#' ? strcspn(at, "\n") : 1;
  }
  struct token *token = &scanner->token;
  *token = (struct token){.line = scanner->line, .is_quoted = *at == '"', .is_end = !*at};
  if (token->is_quoted) {
    const char *end = ++at;
    while (*end && *end != '\n' && (*end != '"' || end[-1] == '\\'))
      end++;
    token->text = (struct span){at, end};
    scanner->next = end + (*end == '"');
    return;
  }
  scanner->next = *at == '=' ? at + 1 : end_of_word(at);
  token->text = (struct span){at, scanner->next};
  const size_t digits = strspn(at, "0123456789");
  if (digits && digits < 10 && at[digits] == '*') {
    scanner->repeats = more(strtoul(at, NULL, 10), 1) - 1;
    token->text.start += digits + 1;
  }
}

static bool
at_word(const struct scanner *scanner, const char *word)
{
  return !scanner->token.is_quoted && span_is(scanner->token.text, word);
}

static bool
at_number(const struct scanner *scanner)
{
  double value = 0.0;
  return !scanner->token.is_quoted && number_scan(scanner->token.text.start, &value);
}

static bool
at_record(const struct scanner *scanner)
{
  static const char *const records[] = {"ZONE",     "TEXT",           "GEOMETRY",
                                        "TITLE",    "VARIABLES",      "VARAUXDATA",
                                        "FILETYPE", "DATASETAUXDATA", "CUSTOMLABELS"};
  if (isalpha((unsigned char)*scanner->token.text.start))
    for (size_t i = 0; i < COUNT_OF(records); i++)
      if (at_word(scanner, records[i]))
        return true;
  return scanner->token.is_end;
}

static bool
at_assignment(const struct scanner *scanner)
{
  struct scanner ahead = *scanner;
  advance(&ahead);
  return !at_record(scanner) && at_word(&ahead, "=");
}

/* Files that were joined name their variables again. */
static bool
read_variables(struct scanner *scanner, struct sheet *sheet, molrad_error *error)
{
  const bool again = sheet->column_count > 0;
  const size_t line = scanner->token.line;
  size_t count = 0;
  bool same = true;
  advance(scanner);
  for (advance(scanner); !at_record(scanner) && !at_number(scanner); count++) {
    struct span title = scanner->token.text;
    const bool bare = !scanner->token.is_quoted;
    advance(scanner);
    if (bare && span_length(title) > 2 && *title.start == '\'' && title.end[-1] == '\'') {
      title = (struct span){title.start + 1, title.end - 1};
    } else if (bare && !at_record(scanner) && strchr("[(", *scanner->token.text.start)) {
      title.end = scanner->token.text.end;
      advance(scanner);
    }
    if (again)
      same = same && count < sheet->column_count && span_is(title, sheet->columns[count].title);
    else if (!sheet_add_column(sheet, title, error))
      return false;
  }
  if (!count)
    return sheet_fail(sheet, line, error, "VARIABLES has no names");
  return (same && count == sheet->column_count) ||
         sheet_fail(sheet, line, error, "these VARIABLES differ from the first ones");
}

static size_t *
size_named(struct zone *zone, struct span key)
{
  static const char *const indices[MOST_AXES] = {"I", "J", "K"};
  for (size_t axis = 0; axis < MOST_AXES; axis++)
    if (span_is(key, indices[axis]))
      return &zone->size[axis];
  if (span_is(key, "N") || span_is(key, "NODES"))
    return &zone->nodes;
  return span_is(key, "E") || span_is(key, "ELEMENTS") ? &zone->elements : NULL;
}

static bool
set_zone_key(struct zone *zone, struct span key, struct token value, const struct sheet *sheet,
             molrad_error *error)
{
  size_t *size = size_named(zone, key);
  double number = 0.0;
  const bool is_number = number_scan(value.text.start, &number) == value.text.end;
  if (size) {
    if (!is_number || number < 1.0 || number > MOST_TABLE_CELLS || number != floor(number))
      return sheet_fail(sheet, value.line, error, "%.*s must be a whole number from 1 to %d",
                        (int)span_length(key), key.start, MOST_TABLE_CELLS);
    *size = (size_t)number;
  } else if (span_is(key, "F") || span_is(key, "DATAPACKING")) {
    const bool block = span_is(value.text, "BLOCK") || span_is(value.text, "FEBLOCK");
    zone->packing = block ? PACKING_BLOCK : PACKING_POINT;
  } else if (span_is(key, "VARLOCATION")) {
    zone->locations = value.text;
  } else if (span_is(key, "SOLUTIONTIME")) {
    zone->time = number;
  } else if (span_is(key, "VARSHARELIST") || span_is(key, "PASSIVEVARLIST") || span_is(key, "D")) {
    return sheet_fail(sheet, value.line, error,
                      "shared and passive variables (%.*s) are not supported; write every "
                      "variable in every zone",
                      (int)span_length(key), key.start);
  }
  return true;
}

static bool
read_zone_header(struct scanner *scanner, struct zone *zone, const struct sheet *sheet,
                 molrad_error *error)
{
  for (;;) {
    const bool auxiliary = at_word(scanner, "AUXDATA");
    if (auxiliary)
      advance(scanner);
    if (!at_assignment(scanner))
      return true;
    const struct span key = scanner->token.text;
    advance(scanner);
    advance(scanner);
    if (!auxiliary && !set_zone_key(zone, key, scanner->token, sheet, error))
      return false;
    advance(scanner);
  }
}

/* Whether a list such as ([1,2]=NODAL, [3-5,7]=CELLCENTERED), or one with a word for each variable,
 * puts the variable of this number at the cells. */
static bool
is_cell_centred(struct span locations, size_t variable)
{
  bool listed = false;
  bool has_sets = false;
  size_t words = 0;
  for (const char *at = locations.start; at < locations.end;) {
    const struct span rest = {at, locations.end};
    const bool at_cells = span_starts_with(rest, "CELLCENTERED");
    if (isdigit((unsigned char)*at)) {
      char *end = NULL;
      const size_t first = strtoul(at, &end, 10);
      const size_t last = *end == '-' ? strtoul(end + 1, &end, 10) : first;
      listed |= first <= variable && variable <= last;
      has_sets = true;
      at = end;
      continue;
    }
    if ((at_cells || span_starts_with(rest, "NODAL")) && (has_sets ? listed : ++words == variable))
      return at_cells;
    at++;
  }
  return false;
}

static bool
expect_value(const struct scanner *scanner, const struct zone *zone, const struct sheet *sheet,
             molrad_error *error)
{
  return !at_record(scanner) ||
         sheet_fail(sheet, zone->line, error, "this zone ends before all its values are given");
}

static bool
read_value(struct scanner *scanner, const struct zone *zone, struct sheet *sheet, size_t column,
           size_t row, molrad_error *error)
{
  const struct token token = scanner->token;
  if (!expect_value(scanner, zone, sheet, error) ||
      (row == sheet->row_count && !sheet_add_rows(sheet, 1, token.line, error)))
    return false;
  advance(scanner);
  return sheet_store(sheet, &sheet->columns[column], row, token.text, token.line,
                     (struct notation){0}, error);
}

/* Without a count of nodes, they go on to the next record. */
static bool
read_points(struct scanner *scanner, const struct zone *zone, struct sheet *sheet,
            molrad_error *error)
{
  for (size_t node = 0; zone->nodes ? node < zone->nodes : !at_record(scanner); node++) {
    const size_t row = sheet->row_count;
    for (size_t column = 0; column < sheet->column_count; column++)
      if (!read_value(scanner, zone, sheet, column, row, error))
        return false;
  }
  return true;
}

static bool
read_blocks(struct scanner *scanner, const struct zone *zone, size_t cells, struct sheet *sheet,
            molrad_error *error)
{
  if (!zone->nodes)
    return sheet_fail(sheet, zone->line, error, "a BLOCK zone needs I, or NODES");
  const size_t first_row = sheet->row_count;
  for (size_t column = 0; column < sheet->column_count; column++) {
    if (!is_cell_centred(zone->locations, column + 1)) {
      for (size_t node = 0; node < zone->nodes; node++)
        if (!read_value(scanner, zone, sheet, column, first_row + node, error))
          return false;
      continue;
    }
    sheet->columns[column].fault = "the values are cell-centred; export them at the nodes";
    sheet->columns[column].fault_line = zone->line;
    for (size_t cell = 0; cell < cells; cell++, advance(scanner))
      if (!expect_value(scanner, zone, sheet, error))
        return false;
  }
  return true;
}

static size_t
count_values_on_line(struct scanner scanner, size_t most)
{
  const size_t line = scanner.token.line;
  size_t count = 0;
  for (; count <= most && !scanner.token.is_end && scanner.token.line == line; count++)
    advance(&scanner);
  return count;
}

static bool
read_zone_values(struct scanner *scanner, struct zone *zone, struct sheet *sheet,
                 molrad_error *error)
{
  const size_t variables = sheet->column_count;
  if (!variables)
    return sheet_fail(sheet, zone->line, error, "VARIABLES must come before the first zone");
  const bool ordered = !zone->nodes;
  size_t cells = ordered ? 1 : zone->elements;
  for (size_t axis = 0; ordered && axis < MOST_AXES; axis++)
    if (zone->size[axis]) {
      zone->nodes = fewer(more(zone->nodes, 1) * zone->size[axis], MOST_TABLE_CELLS);
      cells = fewer(cells * more(zone->size[axis] - 1, 1), MOST_TABLE_CELLS);
    }

  /* Versions of Tecplot differ in the packing that they assume. */
  const bool block = zone->packing == PACKING_BLOCK || zone->locations.start;
  if (!block && zone->packing == PACKING_UNSTATED && !at_record(scanner) &&
      count_values_on_line(*scanner, variables) != variables)
    return sheet_fail(sheet, scanner->token.line, error,
                      "this line does not hold one value for each of the %zu variables; give the "
                      "zone DATAPACKING=POINT or DATAPACKING=BLOCK",
                      variables);
  if (!(block ? read_blocks(scanner, zone, cells, sheet, error)
              : read_points(scanner, zone, sheet, error)))
    return false;
  return !(ordered && at_number(scanner)) ||
         sheet_fail(sheet, scanner->token.line, error,
                    "there are more values than the zone's I, J and K allow");
}

bool
tecplot_read(const char *text, struct sheet *sheet, molrad_error *error)
{
  struct scanner scanner = {.next = text, .line = 1};
  double time = NAN;
  bool after_variables = false;
  for (advance(&scanner); !scanner.token.is_end;) {
    const bool at_zone = at_word(&scanner, "ZONE");
    const bool at_variables = at_word(&scanner, "VARIABLES");
    if (at_variables) {
      if (!read_variables(&scanner, sheet, error))
        return false;
    } else if (at_zone || (after_variables && at_number(&scanner))) {
      struct zone zone = {.line = scanner.token.line, .time = time};
      if (at_zone)
        advance(&scanner);
      if (!read_zone_header(&scanner, &zone, sheet, error))
        return false;
      if (!isnan(time) && zone.time != time)
        return sheet_fail(sheet, zone.line, error, "the zones are of different times; export one");
      time = zone.time;
      if (!read_zone_values(&scanner, &zone, sheet, error))
        return false;
    } else {
      scanner.repeats = 0;
      advance(&scanner);
    }
    after_variables = at_variables;
  }
  return true;
}
