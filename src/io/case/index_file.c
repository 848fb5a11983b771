#include "io/case/index_file.h"

#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/number_scan.h"
#include "base/text_file.h"
#include "io/case/tree.h"

#define MAX_FILE_BYTES ((size_t)64 << 20U)
#define MAX_INDEX 1e4

enum { MAX_COEFFICIENTS = 17, FORMULA_ROWS = 400, LAST_FORMULA = 9 };

struct index_reading {
  struct arena *arena;
  const char *path;
  struct material_spectrum *parts[2]; /* n and k */
  struct warnings *warnings;
  molrad_error *error;
};

/* A wavelength in µm, and then its values. */
struct index_row {
  double of[3];
  size_t number;
};

static const char *
text_of(const struct index_reading *reading, const struct node *entry, const char *key)
{
  const struct node *child = entry->kind == NODE_MAPPING ? tree_child(entry, key) : NULL;
  if (child && child->kind == NODE_SCALAR)
    return child->text;
  (void)fail(reading->error, MOLRAD_EINPUT, "%s: an entry of DATA has no '%s'", reading->path, key);
  return NULL;
}

/* Reads to the end of the line. Returns how many there are, or SIZE_MAX for a word or too many. */
static size_t
scan_line(const char **text, double *numbers, size_t max)
{
  for (size_t count = 0;; count++) {
    *text += strspn(*text, " \t");
    if (!**text || **text == '\n')
      return count;
    const char *end = count < max ? number_scan(*text, &numbers[count]) : NULL;
    if (!end || (*end && !is_white(*end)) || !isfinite(numbers[count]))
      return SIZE_MAX;
    *text = end;
  }
}

static int
by_falling_wavelength(const void *first, const void *second)
{
  const struct index_row *a = first;
  const struct index_row *b = second;
  if (a->of[0] != b->of[0])
    return a->of[0] > b->of[0] ? -1 : 1;
  return (a->number < b->number) - (a->number > b->number);
}

/* Measurements of a weak absorption scatter about 0. */
static bool
take_column(const struct index_reading *reading, const struct index_row *rows, size_t count,
            size_t column, size_t part)
{
  struct material_spectrum *spectrum = reading->parts[part];
  molrad_error *error = reading->error;
  if (spectrum->count)
    return fail(error, MOLRAD_EINPUT, "%s: DATA gives %s twice", reading->path, part ? "k" : "n");
  double *wavenumbers = arena_alloc(reading->arena, 2 * count, sizeof *wavenumbers, error);
  if (!wavenumbers)
    return false;
  double *values = wavenumbers + count;
  size_t negative = 0;
  double lowest = 0.0;
  for (size_t i = 0; i < count; i++) {
    const double value = rows[i].of[column];
    if (!(fabs(value) <= MAX_INDEX) || (!part && value <= 0.0))
      return fail(error, MOLRAD_EINPUT, "%s: %s is %g at %g µm; expected more than 0, up to %g",
                  reading->path, part ? "k" : "n", value, rows[i].of[0], MAX_INDEX);
    negative += value < 0.0;
    lowest = real_min(lowest, value);
    wavenumbers[i] = 1e4 / rows[i].of[0];
    values[i] = real_max(value, 0.0);
    spectrum->max = real_max(spectrum->max, value);
  }
  if (-lowest > spectrum->max)
    return fail(error, MOLRAD_EINPUT, "%s: k is negative, down to %g; an absorbing k is positive",
                reading->path, lowest);
  spectrum->count = count;
  spectrum->wavenumbers = wavenumbers;
  spectrum->values = values;
  spectrum->is_linear_in_wavelength = true;
  return !negative || add_warning(reading->warnings, error,
                                  "%s: k is negative in %zu of %zu rows (down to %.2g), and is "
                                  "taken as 0 there",
                                  reading->path, negative, count, lowest);
}

/* `names` is "nk", "n" or "k". */
static bool
read_table(const struct index_reading *reading, const struct node *entry, const char *names)
{
  const char *text = text_of(reading, entry, "data");
  if (!text)
    return false;
  const size_t columns = 1 + strlen(names);
  struct index_row *rows = NULL;
  size_t count = 0;
  for (text = skip_white(text); *text; text = skip_white(text), count++) {
    if (!(rows = arena_grow(reading->arena, rows, count, sizeof *rows, reading->error)))
      return false;
    const char *line = text;
    rows[count].number = count;
    if (scan_line(&text, rows[count].of, columns) != columns || !(rows[count].of[0] > 1e-9))
      return fail(reading->error, MOLRAD_EINPUT,
                  "%s: row %zu of 'tabulated %s' is '%.*s'; expected a wavelength in µm and %s",
                  reading->path, count + 1, names, (int)size_min(strcspn(line, "\n"), 60), line,
                  columns == 3 ? "then n and k" : names);
  }
  if (!rows)
    return fail(reading->error, MOLRAD_EINPUT, "%s: 'tabulated %s' has no rows", reading->path,
                names);
  qsort(rows, count, sizeof *rows, by_falling_wavelength);
  for (size_t column = 1; column < columns; column++)
    if (!take_column(reading, rows, count, column, names[column - 1] == 'k'))
      return false;
  return true;
}

/* One of the terms of formulas 1 to 6 that have two coefficients. */
static double
paired_term(int formula, const double *c, double wavelength)
{
  const double square = wavelength * wavelength;
  if (formula <= 2)
    return c[0] * square / (square - (formula == 1 ? c[1] * c[1] : c[1]));
  return formula == 6 ? c[0] / (c[1] - 1.0 / square) : c[0] * pow(wavelength, c[1]);
}

/* n by the database's dispersion formulas. Coefficients that are left out are 0. */
static double
dispersion(int formula, const double *c, double wavelength)
{
  const double square = wavelength * wavelength;
  if (formula == 7) {
    const double pole = 1.0 / (square - 0.028);
    return c[0] + pole * (c[1] + pole * c[2]) + square * (c[3] + square * (c[4] + square * c[5]));
  }
  if (formula == 8) {
    const double ratio = c[0] + c[1] * square / (square - c[2]) + c[3] * square;
    return sqrt((1.0 + 2.0 * ratio) / (1.0 - ratio));
  }
  if (formula == 9) {
    const double offset = wavelength - c[4];
    return sqrt(c[0] + c[1] / (square - c[2]) + c[3] * offset / (offset * offset + c[5]));
  }
  double sum = c[0] + (formula <= 2 || formula == 6 ? 1.0 : 0.0);
  for (size_t i = 1; i < MAX_COEFFICIENTS; i += formula == 4 && i < 9 ? 4 : 2)
    if (c[i] != 0.0)
      sum += formula == 4 && i < 9
                 ? c[i] * pow(wavelength, c[i + 1]) / (square - pow(c[i + 2], c[i + 3]))
                 : paired_term(formula, c + i, wavelength);
  return formula <= 4 ? sqrt(sum) : sum;
}

static bool
read_formula(const struct index_reading *reading, const struct node *entry, int formula)
{
  const char *listed = text_of(reading, entry, "coefficients");
  const char *ends =
      listed ? text_of(reading, entry, tree_child(entry, "range") ? "range" : "wavelength_range")
             : NULL;
  if (!ends)
    return false;
  double coefficients[MAX_COEFFICIENTS] = {0};
  double range[2] = {0};
  if (scan_line(&listed, coefficients, MAX_COEFFICIENTS) == SIZE_MAX ||
      scan_line(&ends, range, 2) != 2 || !(range[0] > 1e-9 && range[1] > range[0]))
    return fail(reading->error, MOLRAD_EINPUT,
                "%s: formula %d needs up to %d coefficients, and a wavelength_range of two rising "
                "numbers in µm",
                reading->path, formula, MAX_COEFFICIENTS);
  struct index_row rows[FORMULA_ROWS];
  for (size_t i = 0; i < FORMULA_ROWS; i++) {
    rows[i].of[0] = range[1] * pow(range[0] / range[1], (double)i / (FORMULA_ROWS - 1));
    rows[i].of[1] = dispersion(formula, coefficients, rows[i].of[0]);
  }
  return take_column(reading, rows, FORMULA_ROWS, 1, 0);
}

static bool
read_entry(const struct index_reading *reading, const struct node *entry)
{
  static const char *const tables[] = {"tabulated nk", "tabulated n", "tabulated k"};
  const char *type = text_of(reading, entry, "type");
  if (!type)
    return false;
  for (size_t i = 0; i < COUNT_OF(tables); i++)
    if (strcmp(type, tables[i]) == 0)
      return read_table(reading, entry, strchr(tables[i], ' ') + 1);
  const size_t digit = strlen("formula ");
  if (strncmp(type, "formula ", digit) == 0 && type[digit] >= '1' &&
      type[digit] <= '0' + LAST_FORMULA && !type[digit + 1])
    return read_formula(reading, entry, type[digit] - '0');
  return fail(reading->error, MOLRAD_EINPUT,
              "%s: the type '%.40s' is not a refractive index; expected tabulated nk, n or k, or "
              "formula 1 to %d",
              reading->path, type, LAST_FORMULA);
}

bool
index_file_read(struct arena *arena, const char *path, struct material_spectrum *n,
                struct material_spectrum *k, struct warnings *warnings, molrad_error *error)
{
  *n = *k = (struct material_spectrum){0};
  const struct index_reading reading = {arena, path, {n, k}, warnings, error};
  const char *text = text_file_read(arena, path, MAX_FILE_BYTES, error);
  if (!text)
    return false;
  struct node root = {0};
  if (strstr(text, "DATA") && !tree_parse(arena, text, path, &root, error))
    return false;
  const struct node *data = root.kind == NODE_MAPPING ? tree_child(&root, "DATA") : NULL;
  if (!data || data->kind != NODE_LIST)
    return fail(error, MOLRAD_EINPUT,
                "%s has no list DATA; expected YAML, as refractiveindex.info gives it under 'Full "
                "database record'",
                path);
  for (size_t i = 0; i < data->count; i++)
    if (!read_entry(&reading, &data->children[i]))
      return false;
  if (!n->count)
    return fail(error, MOLRAD_EINPUT, "%s: DATA gives no n", path);
  static const double zero = 0.0;
  if (k->count)
    return true;
  *k = (struct material_spectrum){.count = 1, .wavenumbers = n->wavenumbers, .values = &zero};
  return add_warning(warnings, error, "%s gives no k, so these particles do not absorb", path);
}
