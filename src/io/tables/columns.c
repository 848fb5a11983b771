#include "io/tables/columns.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "io/tables/composition.h"
#include "io/tables/species.h"

enum { MAX_TITLES_LISTED = 10 };

struct table_reading
reading_quietly(const struct table_reading *reading)
{
  struct ignored_errors *faults = reading->ignored_errors;
  struct table_reading quiet = *reading;
  quiet.error = faults->kept.status == MOLRAD_ESYSTEM ? &faults->dropped : &faults->kept;
  return quiet;
}

const char *
entry_text(struct entries entries, const char *name)
{
  for (size_t i = 0; i < entries.count; i++)
    if (strcasecmp(entries.list[i].name, name) == 0)
      return entries.list[i].text;
  return NULL;
}

double *
values_read(const struct table_reading *reading, const char *name)
{
  for (size_t i = 0; i < reading->request->wanted_count; i++)
    if (strcmp(reading->request->wanted[i].name, name) == 0)
      return reading->dataset->values[i];
  return NULL;
}

struct extrema
range_of(const double *values, size_t count)
{
  struct extrema range = {INFINITY, -INFINITY};
  for (size_t i = 0; i < count; i++)
    range = (struct extrema){real_min(values[i], range.min), real_max(values[i], range.max)};
  return range;
}

void
column_set_role(const struct table_reading *reading, const struct column *column,
                enum column_role role)
{
  enum column_role *own = &reading->roles[column - reading->table.columns];
  *own = role > *own ? role : *own;
}

size_t
column_number(const struct table_reading *reading, const struct column *column)
{
  return (size_t)(column - reading->table.columns) + 1;
}

struct column_label
column_label(const struct table_reading *reading, const struct column *column)
{
  struct column_label label;
  (void)snprintf(label.text, sizeof label.text,
                 *column->title ? "column %zu, '%.40s'" : "column %zu",
                 column_number(reading, column), column->title);
  make_printable(label.text);
  return label;
}

/* Ends an error with the file's titles. */
static bool
fail_with_titles(const struct table_reading *reading)
{
  const struct table *table = &reading->table;
  if (!table->has_header)
    return fail_append(reading->error, " (the file has %zu columns and no header)",
                       table->column_count);
  for (size_t i = 0; i < size_min(table->column_count, MAX_TITLES_LISTED); i++)
    error_append(reading->error, "%s'%.20s'", i ? ", " : " (the file has ",
                 table->columns[i].title);
  return fail_append(reading->error, table->column_count > MAX_TITLES_LISTED ? " and more)" : ")");
}

bool
columns_lack(const struct table_reading *reading, const char *what, const char *quantity)
{
  (void)reading_fail(reading,
                     "no column is known to hold %s; give its name or number in %s.columns, as in "
                     "{%s: 2}",
                     what, reading->request->key, quantity);
  return fail_with_titles(reading);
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
check_names(const struct table_reading *reading, const char *key, struct entries entries)
{
  const struct dataset_request *request = reading->request;
  bool wants_species = request->of_medium;
  for (size_t i = 0; i < request->wanted_count; i++)
    wants_species |= is_species(request->wanted[i]);
  for (size_t i = 0; i < entries.count; i++) {
    const char *name = entries.list[i].name;
    size_t index = 0;
    if (find_name(requested_names, request, name, &index) ||
        (request->of_medium && strcmp(name, "density") == 0))
      continue;
    /* Other species count towards the molar mass, but h2o and H20 are typos for H2O. */
    const struct column_header header = header_parse(span_of(name));
    if (wants_species && species_molar_mass(name) > 0.0 &&
        !find_name(requested_names, request, header.meaning, &index))
      continue;
    (void)reading_fail(reading, "%s.%s.%.40s: this is not read from the file", request->key, key,
                       name);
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

static bool
is_column_number(const char *text)
{
  return *text && text[strspn(text, "0123456789")] == '\0';
}

struct column *
column_called(const struct table_reading *reading, const char *key, const char *name,
              const char *text)
{
  const struct table *table = &reading->table;
  const bool is_number = is_column_number(text);
  const size_t number = is_number ? strtoul(text, NULL, 10) : 0;
  if (number >= 1 && number <= table->column_count)
    return &table->columns[number - 1];

  struct column *found = NULL;
  const struct column *duplicate = NULL;
  int best = 0;
  for (size_t i = 0; *text && i < table->column_count; i++) {
    struct column *column = &table->columns[i];
    const int match = title_match(column, text);
    if (match > best) {
      best = match;
      found = column;
      duplicate = NULL;
    } else if (found && match == best && !columns_agree(reading, found, column)) {
      duplicate = column;
    }
  }
  if (found && !duplicate)
    return found;
  (void)reading_fail(reading, "%s.%s.%.40s: ", reading->request->key, key, name);
  if (duplicate) {
    error_append(reading->error, "columns %zu and %zu are both called '%.40s'; give the number",
                 column_number(reading, found), column_number(reading, duplicate), text);
  } else {
    error_append(reading->error, "there is no column '%.40s'%s", text,
                 is_number ? "; they count from 1" : "");
    (void)fail_with_titles(reading);
  }
  return NULL;
}

/* A name applies to all columns that have it. */
static bool
ignore_columns(const struct table_reading *reading, const char *text)
{
  const struct table *table = &reading->table;
  const size_t number = is_column_number(text) ? strtoul(text, NULL, 10) : 0;
  int best = 1;
  for (size_t i = 0; i < table->column_count; i++)
    best = title_match(&table->columns[i], text) == 3 ? 3 : best;
  bool any = false;
  for (size_t i = 0; *text && i < table->column_count; i++) {
    struct column *column = &table->columns[i];
    if (number ? number != i + 1 : title_match(column, text) < best)
      continue;
    if (column->named_as)
      return reading_fail(reading, "%s, is both in %s.columns and in %s.ignore",
                          column_label(reading, column).text, reading->request->key,
                          reading->request->key);
    column->header = (struct column_header){0};
    column_set_role(reading, column, COLUMN_IGNORED);
    any = true;
  }
  if (any)
    return true;
  (void)reading_fail(reading, "%s.ignore: there is no column '%.40s'", reading->request->key, text);
  return fail_with_titles(reading);
}

static void
apply_contexts(const struct table *table)
{
  for (const struct name_in_context *entry = names_in_context; entry->names; entry++) {
    bool evident = false;
    for (size_t i = 0; i < table->column_count; i++)
      evident |= is_listed_exactly(entry->evidence, table->columns[i].title);
    const struct column_header meant = header_parse(span_of(entry->meaning));
    for (size_t i = 0; evident && i < table->column_count; i++)
      if (is_listed_exactly(entry->names, table->columns[i].title)) {
        struct column_header *header = &table->columns[i].header;
        memcpy(header->meaning, meant.meaning, sizeof header->meaning);
        header->is_species = meant.is_species;
      }
  }
}

bool
columns_apply_names(struct table_reading *reading)
{
  const struct dataset_request *request = reading->request;
  reading->roles = arena_alloc(reading->table.arena, reading->table.column_count,
                               sizeof *reading->roles, reading->error);
  if (!reading->roles || !check_names(reading, "columns", request->columns) ||
      !check_names(reading, "units", request->units) ||
      !check_names(reading, "scale", request->scales) ||
      !check_names(reading, "offset", request->offsets))
    return false;
  apply_contexts(&reading->table);
  for (size_t i = 0; i < request->columns.count; i++) {
    const char *name = request->columns.list[i].name;
    struct column *column = column_called(reading, "columns", name, request->columns.list[i].text);
    if (!column)
      return false;
    if (column->named_as)
      return reading_fail(reading, "%s.columns names %s for both %.40s and %.40s", request->key,
                          column_label(reading, column).text, column->named_as, name);
    column->named_as = name;
  }
  for (size_t i = 0; i < request->ignored.count; i++)
    if (!ignore_columns(reading, request->ignored.list[i].text))
      return false;
  return true;
}

const struct column *
column_named(const struct table_reading *reading, const char *quantity)
{
  for (size_t i = 0; i < reading->table.column_count; i++) {
    const struct column *column = &reading->table.columns[i];
    if (column->named_as && strcasecmp(column->named_as, quantity) == 0)
      return column;
  }
  return NULL;
}

bool
columns_agree(const struct table_reading *reading, const struct column *a, const struct column *b)
{
  for (size_t row = 0; row < reading->table.row_count; row++)
    if (a->values[row] != b->values[row] && !(isnan(a->values[row]) && isnan(b->values[row])))
      return false;
  return true;
}

/* Lower is better. Beside a column T, both `t` and `T (rms)` are something else, and so is `D`
 * beside `rho`. Of several times, or of a field and its mean, the one that goes with the
 * temperature wins. */
static int
candidate_rank(const struct table_reading *reading, const struct column *column)
{
  const struct column_header *header = &column->header;
  const bool weak = is_listed_exactly("t d D thermo:rho", column->title) ||
                    (*header->unit && !table_unit_find(header->unit) &&
                     density_unit_factor(header->unit) == 0.0) ||
                    (header->is_species && density_unit_factor(header->unit) > 0.0);
  const bool follows =
      strcmp(header->meaning, "temperature") == 0 || strcmp(header->variant, reading->variant) == 0;
  return 2 * weak + !follows;
}

bool
column_find(const struct table_reading *reading, const char *meaning, enum fractions basis,
            const char *quantity, const struct column **found)
{
  const struct table *table = &reading->table;
  const struct column *best = NULL;
  const struct column *duplicate = NULL;
  for (size_t i = 0; i < table->column_count; i++) {
    const struct column *column = &table->columns[i];
    const bool matches = strcmp(column->header.meaning, meaning) == 0 ||
                         (!column->header.meaning[0] && title_match(column, meaning) &&
                          !is_listed_exactly(false_species, column->title));
    if (column->named_as || !matches || reading->roles[i] == COLUMN_IGNORED ||
        column_basis(column) != basis || (reading->request->of_medium && column->header.of_wall) ||
        (reading->request->of_wall && column->header.of_gas))
      continue;
    if (!best || candidate_rank(reading, column) < candidate_rank(reading, best)) {
      best = column;
      duplicate = NULL;
    } else if (!duplicate && candidate_rank(reading, column) == candidate_rank(reading, best) &&
               !columns_agree(reading, best, column)) {
      duplicate = column;
    }
  }
  *found = best;
  return !duplicate ||
         reading_fail(reading,
                      "both %s, and %s, may hold %s; choose one in %s.columns, as in {%s: %zu}",
                      column_label(reading, best).text, column_label(reading, duplicate).text,
                      quantity, reading->request->key, quantity, column_number(reading, best));
}

bool
column_look_for(const struct table_reading *reading, const char *meaning, const char *quantity,
                const struct column **found)
{
  return *found || !meaning || column_find(reading, meaning, FRACTIONS_UNSTATED, quantity, found);
}
