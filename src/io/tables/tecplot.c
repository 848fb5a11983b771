/* The records of a Tecplot file, and the headers of its zones. */
#include "io/tables/tecplot.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "io/tables/notes.h"

enum { MAX_LINES_BEFORE_VARIABLES = 50 };

bool
is_tecplot(const char *text)
{
  struct line_reader reader = {text, 0};
  struct line line;
  for (size_t i = 0; i < MAX_LINES_BEFORE_VARIABLES && line_read(&reader, &line); i++) {
    const struct span content = span_trim(line.text);
    if (!line.is_comment && span_starts_with(content, "VARIABLES")) {
      const char *after = content.start + strlen("VARIABLES");
      return after[strspn(after, " \t")] == '=';
    }
  }
  return false;
}

static bool
at_assignment(const struct tecplot_scanner *scanner)
{
  struct tecplot_scanner ahead = *scanner;
  tecplot_advance(&ahead);
  return !tecplot_at_record(scanner) && tecplot_at_word(&ahead, "=");
}

/* Concatenated files name their variables again. */
static bool
read_variables(struct tecplot_scanner *scanner, struct table *table, molrad_error *error)
{
  const bool again = table->column_count > 0;
  const size_t line = scanner->token.line;
  size_t count = 0;
  bool same = true;
  tecplot_advance(scanner);
  for (tecplot_advance(scanner); !tecplot_at_record(scanner) && !tecplot_at_number(scanner);
       count++) {
    struct span title = scanner->token.text;
    const bool bare = !scanner->token.is_quoted;
    tecplot_advance(scanner);
    if (bare && span_length(title) > 2 && *title.start == '\'' && title.end[-1] == '\'') {
      title = (struct span){title.start + 1, title.end - 1};
    } else if (bare && !tecplot_at_record(scanner) && strchr("[(", *scanner->token.text.start)) {
      title.end = scanner->token.text.end;
      tecplot_advance(scanner);
    }
    if (again)
      same = same && count < table->column_count && span_is(title, table->columns[count].title);
    else if (!table_add_column(table, title, error))
      return false;
  }
  if (!count)
    return table_fail(table, line, error, "VARIABLES has no names");
  return (same && count == table->column_count) ||
         table_fail(table, line, error, "these VARIABLES differ from the first ones");
}

enum zone_key {
  KEY_I,
  KEY_J,
  KEY_K,
  KEY_NODES,
  KEY_CELLS,
  KEY_PACKING,
  KEY_TYPE,
  KEY_TIME,
  KEY_LOCATIONS,
  KEY_SHARED,
  KEY_PASSIVE,
  KEY_DUPLICATES,
  KEY_SHARED_CELLS,
  ZONE_KEYS
};

struct keyword {
  const char *name;
  size_t meaning;
};

/* The short spellings are those before Tecplot 10. */
static const struct keyword zone_keys[] = {{"I", KEY_I},
                                           {"J", KEY_J},
                                           {"K", KEY_K},
                                           {"NODES", KEY_NODES},
                                           {"N", KEY_NODES},
                                           {"ELEMENTS", KEY_CELLS},
                                           {"E", KEY_CELLS},
                                           {"DATAPACKING", KEY_PACKING},
                                           {"F", KEY_PACKING},
                                           {"ZONETYPE", KEY_TYPE},
                                           {"ET", KEY_TYPE},
                                           {"SOLUTIONTIME", KEY_TIME},
                                           {"VARLOCATION", KEY_LOCATIONS},
                                           {"VARSHARELIST", KEY_SHARED},
                                           {"PASSIVEVARLIST", KEY_PASSIVE},
                                           {"D", KEY_DUPLICATES},
                                           {"CONNECTIVITYSHAREZONE", KEY_SHARED_CELLS},
                                           {NULL, 0}};

static const char irrelevant_keys[] =
    "T C DT STRANDID PARENTZONE FACES FACENEIGHBORMODE FACENEIGHBORCONNECTIONS TOTALNUMFACENODES "
    "NUMCONNECTEDBOUNDARYFACES TOTALNUMBOUNDARYCONNECTIONS";

static const struct keyword packings[] = {
    {"POINT", PACKING_POINT}, {"BLOCK", PACKING_BLOCK}, {NULL, PACKING_UNSTATED}};

/* The value is the number of a cell's corners. */
static const struct keyword zone_types[] = {{"LINESEG", 2},       {"TRIANGLE", 3},
                                            {"QUADRILATERAL", 4}, {"TETRAHEDRON", 4},
                                            {"BRICK", 8},         {NULL, 0}};

/* Returns the list's terminator if the word is not in it. */
static const struct keyword *
find_keyword(const struct keyword *keywords, struct span word)
{
  while (keywords->name && !span_is(word, keywords->name))
    keywords++;
  return keywords;
}

/* Variables that a list names, from 1, and what it assigns to them. */
struct variable_range {
  size_t first, last;
  const char *value; /* NULL if nothing */
};

/* Takes the next range off a list such as ([1,2]=NODAL, [3-5,7]=CELLCENTERED), [4-5] or (1,2). */
static bool
take_entry(struct span *list, struct variable_range *entry)
{
  const char *at = list->start;
  for (; at < list->end && !isdigit((unsigned char)*at); at++)
    if (*at == '=')
      at += strspn(at + 1, " \t0123456789");
  if (at >= list->end)
    return false;
  char *end = NULL;
  entry->first = entry->last = strtoul(at, &end, 10);
  end += strspn(end, " ");
  if (*end == '-')
    entry->last = strtoul(end + 1, &end, 10);
  list->start = end;
  at = end + strspn(end, " \t\n,-0123456789");
  at += *at == ']' ? 1 + strspn(at + 1, " \t\n") : 0;
  entry->value = *at == '=' ? at + 1 + strspn(at + 1, " \t\n") : NULL;
  return true;
}

static bool
says_cell_centred(const char *word)
{
  return word && toupper((unsigned char)*word) == 'C';
}

/* VARLOCATION may also have a word for each variable. */
static void
read_location_words(const struct tecplot *tecplot, struct span list)
{
  size_t variable = 0;
  for (const char *at = list.start; at < list.end && variable < tecplot->table->column_count; at++)
    if (isalpha((unsigned char)*at) && !isalpha((unsigned char)at[-1]))
      tecplot->variables[variable++].in_cells = says_cell_centred(at);
}

static bool
read_list(const struct tecplot *tecplot, struct tecplot_zone *zone, size_t key,
          struct tecplot_token value)
{
  const size_t previous = size_max(tecplot->zone_count - 1, 1);
  struct span list = value.text;
  if (key == KEY_LOCATIONS && !memchr(list.start, '[', span_length(list)))
    read_location_words(tecplot, list);
  for (const char *at = list.start; key == KEY_DUPLICATES && at < list.end; at++)
    if (span_starts_with((struct span){at, list.end}, "FECONNECT"))
      zone->cells_from = previous;
  for (struct variable_range entry; take_entry(&list, &entry);) {
    if (!entry.first || entry.last > tecplot->table->column_count)
      return table_fail(tecplot->table, value.line, tecplot->error,
                        "this list names variable %zu, but they run from 1 to %zu",
                        entry.first ? entry.last : 0, tecplot->table->column_count);
    for (size_t i = entry.first - 1; i < entry.last; i++) {
      struct tecplot_variable *variable = &tecplot->variables[i];
      if (key == KEY_LOCATIONS)
        variable->in_cells = says_cell_centred(entry.value);
      else if (key == KEY_PASSIVE)
        variable->is_passive = true;
      else
        variable->shared_from =
            entry.value ? size_max(strtoul(entry.value, NULL, 10), 1) : previous;
    }
  }
  return true;
}

static bool
set_zone_key(const struct tecplot *tecplot, struct tecplot_zone *zone, struct span name,
             struct tecplot_token value)
{
  struct table *table = tecplot->table;
  const struct keyword *key = find_keyword(zone_keys, name);
  if (!key->name)
    return is_span_listed(irrelevant_keys, name) ||
           table_remark(table, tecplot->error, "line %zu, the keyword '%.*s'", value.line,
                        (int)size_min(span_length(name), MAX_HEADER_BYTES), name.start);
  double number = 0.0;
  const bool is_number = number_scan(value.text.start, &number) == value.text.end;
  size_t *const counts[ZONE_KEYS] = {
      [KEY_I] = &zone->ijk[0],    [KEY_J] = &zone->ijk[1],
      [KEY_K] = &zone->ijk[2],    [KEY_NODES] = &zone->nodes,
      [KEY_CELLS] = &zone->cells, [KEY_SHARED_CELLS] = &zone->cells_from};
  if (counts[key->meaning]) {
    if (!is_number || number < 1.0 || number > MAX_TABLE_CELLS || number != floor(number))
      return table_fail(table, value.line, tecplot->error, "%s must be a whole number from 1 to %d",
                        key->name, MAX_TABLE_CELLS);
    *counts[key->meaning] = (size_t)number;
    return true;
  }
  /* A packing or a type may start with FE, for finite elements. */
  const struct span word = {value.text.start + (span_starts_with(value.text, "FE") ? 2 : 0),
                            value.text.end};
  switch (key->meaning) {
  case KEY_PACKING:
    zone->packing = (enum tecplot_packing)find_keyword(packings, word)->meaning;
    return zone->packing != PACKING_UNSTATED ||
           table_fail(table, value.line, tecplot->error, "%s must be POINT or BLOCK", key->name);
  case KEY_TYPE:
    zone->corner_count = find_keyword(zone_types, word)->meaning;
    return true;
  case KEY_TIME:
    zone->time = number;
    return true;
  default:
    return read_list(tecplot, zone, key->meaning, value);
  }
}

/* Auxiliary data are a name and a text, which may state a unit. `variable` is from 1, or 0. */
static bool
read_auxiliary(struct tecplot *tecplot, size_t variable)
{
  struct tecplot_scanner *scanner = &tecplot->scanner;
  struct table *table = tecplot->table;
  if (!at_assignment(scanner))
    return true;
  const struct tecplot_token name = scanner->token;
  tecplot_advance(scanner);
  tecplot_advance(scanner);
  const struct tecplot_token value = scanner->token;
  tecplot_advance(scanner);
  if (variable && variable <= table->column_count && span_starts_with(name.text, "unit")) {
    header_set_unit(&table->columns[variable - 1].header, value.text);
    return true;
  }
  const struct line line = {{name.text.start, value.text.end + value.is_quoted}, name.line, true};
  return note_read(table, &line, tecplot->error);
}

static bool
read_zone_header(struct tecplot *tecplot, struct tecplot_zone *zone)
{
  struct tecplot_scanner *scanner = &tecplot->scanner;
  for (;;) {
    if (tecplot_at_word(scanner, "AUXDATA")) {
      tecplot_advance(scanner);
      if (!read_auxiliary(tecplot, 0))
        return false;
      continue;
    }
    if (!at_assignment(scanner))
      return true;
    const struct span key = scanner->token.text;
    tecplot_advance(scanner);
    tecplot_advance(scanner);
    if (!set_zone_key(tecplot, zone, key, scanner->token))
      return false;
    tecplot_advance(scanner);
  }
}

static bool
read_zone(struct tecplot *tecplot)
{
  struct table *table = tecplot->table;
  const size_t line = tecplot->scanner.token.line;
  if (!table->column_count)
    return table_fail(table, line, tecplot->error, "VARIABLES must come before the first zone");
  if (!tecplot->variables)
    tecplot->variables =
        arena_alloc(table->arena, table->column_count, sizeof *tecplot->variables, tecplot->error);
  tecplot->zones = arena_grow(table->arena, tecplot->zones, tecplot->zone_count,
                              sizeof *tecplot->zones, tecplot->error);
  if (!tecplot->variables || !tecplot->zones)
    return false;
  memset(tecplot->variables, 0, table->column_count * sizeof *tecplot->variables);
  const double time = tecplot->zone_count ? tecplot->zones[tecplot->zone_count - 1].time : NAN;
  struct tecplot_zone *zone = &tecplot->zones[tecplot->zone_count++];
  *zone = (struct tecplot_zone){.line = line, .time = time};
  if (tecplot_at_word(&tecplot->scanner, "ZONE"))
    tecplot_advance(&tecplot->scanner);
  if (!read_zone_header(tecplot, zone))
    return false;
  if (!isnan(time) && zone->time != time)
    return table_fail(table, line, tecplot->error, "the zones are of different times; export one");
  if (!tecplot_read_values(tecplot, zone))
    return false;
  while (tecplot_at_number(&tecplot->scanner)) /* the connectivity */
    tecplot_advance(&tecplot->scanner);
  return true;
}

/* A record that only serves the plot, or else a line that Tecplot would not read. */
static bool
skip_record(struct tecplot *tecplot)
{
  struct tecplot_scanner *scanner = &tecplot->scanner;
  const bool is_known = tecplot_at_record(scanner);
  const bool is_one_line =
      !is_known || tecplot_at_word(scanner, "TITLE") || tecplot_at_word(scanner, "FILETYPE");
  const struct tecplot_token first = scanner->token;
  do {
    scanner->repeats = 0;
    tecplot_advance(scanner);
  } while (!tecplot_at_record(scanner) && (!is_one_line || scanner->token.line == first.line));
  const struct span text = {first.text.start, first.text.start + strcspn(first.text.start, "\n")};
  return is_known ||
         note_read(tecplot->table, &(struct line){text, first.line, true}, tecplot->error);
}

static bool
read_record(struct tecplot *tecplot)
{
  struct tecplot_scanner *scanner = &tecplot->scanner;
  if (tecplot_at_word(scanner, "VARIABLES"))
    return read_variables(scanner, tecplot->table, tecplot->error) &&
           (!tecplot_at_number(scanner) || read_zone(tecplot));
  if (tecplot_at_word(scanner, "ZONE"))
    return read_zone(tecplot);
  size_t variable = 0;
  if (tecplot_at_word(scanner, "VARAUXDATA")) {
    tecplot_advance(scanner);
    variable = strtoul(scanner->token.text.start, NULL, 10);
  } else if (!tecplot_at_word(scanner, "DATASETAUXDATA")) {
    return skip_record(tecplot);
  }
  tecplot_advance(scanner);
  return read_auxiliary(tecplot, variable);
}

bool
tecplot_read(const char *text, struct table *table, molrad_error *error)
{
  struct tecplot tecplot = {{.next = text, .line = 1}, table, .error = error};
  for (tecplot_advance(&tecplot.scanner); !tecplot.scanner.token.is_end;)
    if (!read_record(&tecplot))
      return false;
  struct line line;
  for (struct line_reader reader = {text, 0}; line_read(&reader, &line);)
    if (span_starts_with(span_trim(line.text), "TITLE"))
      (void)note_read_units(table, &line);
    else if (line.is_comment && line.text.start[-1] == '#' && !note_read(table, &line, error))
      return false;
  return true;
}
