#include "input/columns.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "input/composition.h"
#include "input/notes.h"
#include "input/species.h"

enum { MOST_TITLES_LISTED = 10 };

static size_t
column_number(const struct reading *reading, const struct column *column)
{
  return (size_t)(column - reading->sheet.columns) + 1;
}

struct column_label
column_label(const struct reading *reading, const struct column *column)
{
  struct column_label label;
  (void)snprintf(label.text, sizeof label.text,
                 *column->title ? "column %zu, '%.40s'" : "column %zu",
                 column_number(reading, column), column->title);
  make_printable(label.text);
  return label;
}

static void
list_titles(const struct reading *reading)
{
  const struct sheet *sheet = &reading->sheet;
  if (!sheet->has_header) {
    error_append(reading->error, " (the file has %zu columns and no header)", sheet->column_count);
    return;
  }
  for (size_t i = 0; i < fewer(sheet->column_count, MOST_TITLES_LISTED); i++)
    error_append(reading->error, "%s'%.20s'", i ? ", " : " (the file has ",
                 sheet->columns[i].title);
  error_append(reading->error, sheet->column_count > MOST_TITLES_LISTED ? " and more)" : ")");
}

bool
columns_lack(const struct reading *reading, const char *what, const char *quantity)
{
  (void)sheet_fail(&reading->sheet, 0, reading->error,
                   "no column is known to hold %s; give its name or number in %s.columns, as in "
                   "{%s: 2}",
                   what, reading->request->key, quantity);
  list_titles(reading);
  return false;
}

/* A name_list of a request's coordinates, then its quantities. */
static const char *
requested_names(const void *table, size_t index)
{
  const struct dataset_request *request = table;
  for (const char *const *coordinate = request->coordinates; *coordinate; coordinate++)
    if (index-- == 0)
      return *coordinate;
  return index < request->wanted_count ? request->wanted[index].name : NULL;
}

static bool
check_names(const struct reading *reading, const char *key, const struct named_text *entries,
            size_t count)
{
  const struct dataset_request *request = reading->request;
  bool wants_species = false;
  for (size_t i = 0; i < request->wanted_count; i++)
    wants_species |= is_species(request->wanted[i]);
  for (size_t i = 0; i < count; i++) {
    const char *name = entries[i].name;
    size_t index = 0;
    if (find_name(requested_names, request, name, &index))
      continue;
    /* Other species count towards the molar mass, but h2o and H20 are slips for H2O. */
    const struct heading heading = heading_parse(span_of(name));
    if (wants_species && species_molar_mass(name) > 0.0 &&
        !find_name(requested_names, request, heading.meaning, &index))
      continue;
    (void)sheet_fail(&reading->sheet, 0, reading->error,
                     "%s.%s: '%.40s' is not read from this file", request->key, key, name);
    suggest_name(requested_names, request, name, reading->error);
    return false;
  }
  return true;
}

/* From 3 for the title as it is, down to 1 for the title without its unit; 0 for no match. */
static int
title_match(const struct column *column, const char *text)
{
  if (strcmp(column->title, text) == 0)
    return 3;
  if (strcasecmp(column->title, text) == 0)
    return 2;
  const struct span name = {column->title, column->title + strcspn(column->title, "[(")};
  return span_is(span_trim(name), text);
}

static struct column *
column_called(const struct reading *reading, const struct named_text *entry)
{
  const struct sheet *sheet = &reading->sheet;
  const char *text = entry->text;
  const bool is_number = *text && text[strspn(text, "0123456789")] == '\0';
  const size_t number = is_number ? strtoul(text, NULL, 10) : 0;
  if (number >= 1 && number <= sheet->column_count)
    return &sheet->columns[number - 1];

  struct column *found = NULL;
  const struct column *rival = NULL;
  int best = 0;
  for (size_t i = 0; *text && i < sheet->column_count; i++) {
    struct column *column = &sheet->columns[i];
    const int match = title_match(column, text);
    if (match > best) {
      best = match;
      found = column;
      rival = NULL;
    } else if (found && match == best && !columns_agree(reading, found, column)) {
      rival = column;
    }
  }
  if (found && !rival)
    return found;
  (void)sheet_fail(sheet, 0, reading->error, "%s.columns.%.40s: ", reading->request->key,
                   entry->name);
  if (rival) {
    error_append(reading->error, "columns %zu and %zu are both called '%.40s'; give the number",
                 column_number(reading, found), column_number(reading, rival), text);
  } else {
    error_append(reading->error, "there is no column '%.40s'%s", text,
                 is_number ? "; they count from 1" : "");
    list_titles(reading);
  }
  return NULL;
}

bool
columns_apply_names(struct reading *reading)
{
  const struct dataset_request *request = reading->request;
  if (!check_names(reading, "columns", request->columns, request->column_count) ||
      !check_names(reading, "units", request->units, request->unit_count))
    return false;
  for (size_t i = 0; i < request->column_count; i++) {
    const char *name = request->columns[i].name;
    struct column *column = column_called(reading, &request->columns[i]);
    if (!column)
      return false;
    if (column->named_as)
      return sheet_fail(&reading->sheet, 0, reading->error,
                        "%s.columns names %s for both %.40s and %.40s", request->key,
                        column_label(reading, column).text, column->named_as, name);
    column->named_as = name;
  }
  return true;
}

const struct column *
column_named(const struct reading *reading, const char *quantity)
{
  for (size_t i = 0; i < reading->sheet.column_count; i++) {
    const struct column *column = &reading->sheet.columns[i];
    if (column->named_as && strcasecmp(column->named_as, quantity) == 0)
      return column;
  }
  return NULL;
}

bool
columns_agree(const struct reading *reading, const struct column *a, const struct column *b)
{
  for (size_t row = 0; row < reading->sheet.row_count; row++)
    if (a->values[row] != b->values[row] && !(isnan(a->values[row]) && isnan(b->values[row])))
      return false;
  return true;
}

/* Beside a column T, both `t` and `T (rms)` are something else. */
static bool
is_weak_candidate(const struct column *column)
{
  const char *unit = column->heading.unit;
  return strcmp(column->title, "t") == 0 || (*unit && !table_unit_find(unit));
}

bool
column_find(const struct reading *reading, const char *meaning, enum fractions basis,
            const char *quantity, const struct column **found)
{
  const struct sheet *sheet = &reading->sheet;
  const struct column *best = NULL;
  const struct column *rival = NULL;
  for (size_t i = 0; i < sheet->column_count; i++) {
    const struct column *column = &sheet->columns[i];
    const bool matches = strcmp(column->heading.meaning, meaning) == 0 ||
                         (!column->heading.meaning[0] && title_match(column, meaning));
    if (column->named_as || !matches || column_basis(column) != basis)
      continue;
    if (!best || (is_weak_candidate(best) && !is_weak_candidate(column))) {
      best = column;
      rival = NULL;
    } else if (!rival && is_weak_candidate(best) == is_weak_candidate(column) &&
               !columns_agree(reading, best, column)) {
      rival = column;
    }
  }
  *found = best;
  return !rival ||
         sheet_fail(sheet, 0, reading->error,
                    "both %s, and %s, may hold %s; choose one in %s.columns, as in {%s: %zu}",
                    column_label(reading, best).text, column_label(reading, rival).text, quantity,
                    reading->request->key, quantity, column_number(reading, best));
}

const char *
column_unit(const struct reading *reading, const struct column *column,
            struct wanted_quantity quantity)
{
  const struct dataset_request *request = reading->request;
  for (size_t i = 0; i < request->unit_count; i++)
    if (strcasecmp(request->units[i].name, quantity.name) == 0)
      return request->units[i].text;
  const struct heading *heading = &column->heading;
  const bool part_of_name =
      heading->unit_is_suffix && !unit_suits(table_unit_find(heading->unit), quantity.dimension);
  return part_of_name || !*heading->unit ? notes_unit(&reading->sheet, quantity.dimension)
                                         : heading->unit;
}

double *
column_in_si(const struct reading *reading, const struct column *column,
             struct wanted_quantity quantity)
{
  const struct sheet *sheet = &reading->sheet;
  if (column->fault) {
    (void)sheet_fail(sheet, column->fault_line, reading->error, "%s: %s",
                     column_label(reading, column).text, column->fault);
    return NULL;
  }
  const char *unit_name = column_unit(reading, column, quantity);
  const struct unit *unit = table_unit_find(unit_name);
  if (!*unit_name && !notes_leave_no_doubt(sheet, quantity, reading->request->key, reading->error))
    return NULL;
  if (*unit_name && !unit_suits(unit, quantity.dimension)) {
    (void)sheet_fail(sheet, 0, reading->error, "%s: ", column_label(reading, column).text);
    unit_explain(unit_name, quantity.dimension, reading->error);
    error_append(reading->error, "; state the unit of %.40s in %s.units", quantity.name,
                 reading->request->key);
    return NULL;
  }
  double *values = arena_alloc(sheet->arena, sheet->row_count, sizeof *values, reading->error);
  for (size_t row = 0; values && row < sheet->row_count; row++) {
    values[row] = unit ? unit_to_si(unit, column->values[row]) : column->values[row];
    if (isinf(values[row])) {
      (void)sheet_fail(sheet, sheet->lines[row], reading->error, "%s: %g is too large",
                       column_label(reading, column).text, column->values[row]);
      return NULL;
    }
  }
  return values;
}

bool
column_use(const struct reading *reading, const struct column *column,
           struct wanted_quantity quantity, const char *remark)
{
  const char *unit_name = column_unit(reading, column, quantity);
  const struct unit *unit = table_unit_find(unit_name);
  const bool has_unit = unit && unit->dimension != DIMENSION_NONE;
  const char *source = arena_format(reading->arena, reading->error, "%s%s%.20s%s%s",
                                    column_label(reading, column).text, has_unit ? ", in " : "",
                                    has_unit ? unit_name : "", remark,
                                    column->in_elements ? ", from the elements" : "");
  struct dataset *dataset = reading->dataset;
  dataset->uses[dataset->use_count++] = (struct column_use){quantity.name, source};
  return source != NULL;
}
