#include "io/tables/spectrum_table.h"

#include <ctype.h>
#include <string.h>

#include "field/formula_bounds.h"
#include "io/tables/table.h"

#define NOISE 0.01        /* by which a measured share may leave the range from 0 to 1 */
#define PER_CENT_FROM 1.5 /* values above this can only be in per cent */
#define LONGEST 1e-6      /* 1/cm: stands for a wavenumber of 0 */
#define SHORTEST 1e9      /* and for a wavelength of 0 */

/* Words of titles in lower case. A star stands for any ending. */
static const char *const wavelength_words[] = {"wavelength*", "wave", "lambda*", "λ", "wl", NULL};
static const char *const wavenumber_words[] = {"wavenumber*", "wavenum", "number", "nu", "ν",
                                               "eta",         "η",       "wn",     NULL};
static const char *const emissivity_words[] = {"emiss*", "emitt*", "absorpta*", "absorptiv*",
                                               "eps*",   "ε",      "e",         NULL};
static const char *const transmissivity_words[] = {"transm*", "trans", "tau", "τ", "t", NULL};
static const char *const other_words[] = {"reflect*", "absorbance", "rho",       "ρ", "r",
                                          "n",        "k",          "refracti*", NULL};
static const char *const band_end_words[] = {"to", "end", "upper", "high", "max", NULL};
static const char *const per_cent_words[] = {"percent*", "cent", "pct", NULL};

struct spectral_unit {
  const char *name;
  bool is_wavelength;
  double factor; /* to µm or 1/cm */
  const char *const *words;
};

enum { PER_CM, PER_M, MICROMETRE, NANOMETRE };

/* Those of wavenumbers come first, as their spellings hold the others'. */
static const struct spectral_unit units[] = {
    {"1/cm", false, 1.0, (const char *const[]){"cm", NULL}},
    {"1/m", false, 0.01, (const char *const[]){"m", NULL}},
    {"µm", true, 1.0, (const char *const[]){"um", "µm", "μm", "micron*", "micromet*", "mum", NULL}},
    {"nm", true, 1e-3, (const char *const[]){"nm", "nanomet*", NULL}},
    {"mm", true, 1e3, (const char *const[]){"mm", NULL}},
    {"cm", true, 1e4, (const char *const[]){"cm", NULL}},
    {"m", true, 1e6, (const char *const[]){"m", NULL}},
};

static bool
is_letter(const char *text)
{
  const unsigned char c = (unsigned char)*text;
  return c >= 0x80 ? strncmp(text, "⁻", strlen("⁻")) != 0 : isalpha(c) != 0;
}

static bool
has_word(const char *title, const char *const *words)
{
  for (const char *at = title; *at; at++) {
    if (at > title && is_letter(at - 1))
      continue;
    for (const char *const *word = words; *word; word++) {
      const size_t length = strcspn(*word, "*");
      size_t same = 0;
      while (same < length &&
             ((unsigned char)at[same] < 0x80 ? tolower(at[same]) : at[same]) == (*word)[same])
        same++;
      if (same == length && ((*word)[length] || !is_letter(at + length)))
        return true;
    }
  }
  return false;
}

static bool
column_has_word(const struct column *column, const char *const *words)
{
  return has_word(column->title, words) || has_word(column->header.unit, words);
}

static const struct spectral_unit *
unit_in(const char *text)
{
  static const char *const per[] = {"per", "inverse", "inv", NULL};
  const bool is_inverse = strstr(text, "-1") || strstr(text, "⁻¹") || strstr(text, "−1") ||
                          strstr(text, "1/") || *text == '/' || has_word(text, per);
  for (const struct spectral_unit *unit = units; unit < units + COUNT_OF(units); unit++)
    if (unit->is_wavelength != is_inverse && has_word(text, unit->words))
      return unit;
  return NULL;
}

static const struct spectral_unit *
unit_of(const struct column *column)
{
  const struct spectral_unit *unit = unit_in(column->title);
  return unit ? unit : unit_in(column->header.unit);
}

static bool
is_abscissa(const struct column *column)
{
  return column_has_word(column, wavelength_words) || column_has_word(column, wavenumber_words) ||
         unit_of(column);
}

static struct value_range
range_of(const struct table *table, const struct column *column)
{
  struct value_range range = {HUGE_VAL, -HUGE_VAL};
  for (size_t row = 0; row < table->row_count; row++)
    range = (struct value_range){fmin(range.low, column->values[row]),
                                 fmax(range.high, column->values[row])};
  return range;
}

struct spectrum_reading {
  const struct spectrum_request *request;
  const struct table *table;
  const struct column *abscissa, *values;
  const struct spectral_unit *unit;
  bool is_in_per_cent;
  molrad_error *error;
};

/* The column that names the quantity, or else the only one that could hold it. */
static bool
choose_columns(struct spectrum_reading *reading)
{
  const struct table *table = reading->table;
  const char *quantity = reading->request->quantity;
  const bool is_emissivity = strcmp(quantity, "emissivity") == 0;
  const struct column *end = table->columns + table->column_count;
  const struct column *abscissa = table->columns;
  while (abscissa < end && !is_abscissa(abscissa))
    abscissa++;
  reading->abscissa = abscissa < end ? abscissa : table->columns;
  for (const struct column *other = abscissa + (abscissa < end); other < end; other++)
    if (is_abscissa(other) &&
        (has_word(other->title, band_end_words) ||
         (unit_of(other) && unit_of(other) == unit_of(abscissa) &&
          !has_word(other->title, is_emissivity ? emissivity_words : transmissivity_words))))
      return table_fail(table, 0, reading->error,
                        "column %zu gives the ends of bands, but a spectrum is linear between its "
                        "rows; write each band as two rows, one for each end",
                        (size_t)(other - table->columns) + 1);
  size_t counts[2] = {0, 0}; /* of those that name nothing, and of those that name the quantity */
  const struct column *found[2] = {NULL, NULL};
  for (const struct column *column = table->columns; column < end; column++) {
    const bool is_named =
        has_word(column->title, is_emissivity ? emissivity_words : transmissivity_words);
    if (column == reading->abscissa ||
        (!is_named &&
         (is_abscissa(column) || has_word(column->title, other_words) ||
          has_word(column->title, is_emissivity ? transmissivity_words : emissivity_words) ||
          (!column->fault && range_of(table, column).low == HUGE_VAL))))
      continue;
    counts[is_named]++;
    found[is_named] = column;
  }
  const size_t kind = counts[1] > 0;
  reading->values = found[kind];
  if (counts[kind] != 1) {
    (void)table_fail(table, 0, reading->error,
                     "%s the %s; a spectrum has a column of wavelengths or wavenumbers, and one "
                     "with the header %s",
                     counts[kind] ? "several columns could hold" : "no column holds", quantity,
                     quantity);
    return false;
  }
  const struct column *faulty = reading->abscissa->fault ? reading->abscissa : reading->values;
  return !faulty->fault || table_fail(table, faulty->fault_line, reading->error, "column %zu: %s",
                                      (size_t)(faulty - table->columns) + 1, faulty->fault);
}

/* Without a unit, the numbers must leave no doubt: thermal radiation lies between about 0.1 and
 * 1000 µm. Nanometres and 1/cm span the same numbers. */
static bool
choose_unit(struct spectrum_reading *reading)
{
  const struct column *column = reading->abscissa;
  const char *given = reading->request->unit;
  const struct spectral_unit *stated = unit_of(column);
  if (given && !(reading->unit = unit_in(given)))
    return fail(reading->error, MOLRAD_EINPUT,
                "'%.40s' is no unit of a spectrum; take um, nm or 1/cm", given);
  if (given)
    return !stated || stated == reading->unit ||
           table_fail(reading->table, 0, reading->error, "the header gives %s, but the case %s",
                      stated->name, reading->unit->name);
  const struct value_range range = range_of(reading->table, column);
  const bool is_wavenumber = column_has_word(column, wavenumber_words);
  const bool is_wavelength = !is_wavenumber && column_has_word(column, wavelength_words);
  if (stated)
    reading->unit = stated;
  else if (*column->header.unit && !column->header.unit_is_suffix)
    reading->unit = NULL;
  else if (is_wavenumber)
    reading->unit = range.high > 200.0 && range.high <= 1e5 ? &units[PER_CM] : NULL;
  else if (range.high > 0.1 &&
           (range.high <= 100.0 || (range.low > 0.0 && range.low <= 5.0 && range.high <= 1e3)))
    reading->unit = &units[MICROMETRE];
  else if (is_wavelength && range.low >= 100.0)
    reading->unit = &units[NANOMETRE];
  return reading->unit ||
         table_fail(reading->table, 0, reading->error,
                    "it is not clear whether the numbers from %g to %g are in µm, nm or 1/cm; if "
                    "they are, add the "
                    "unit to the header, as in 'wavelength (nm)', or to the key, as in {spectrum: "
                    "FILE, unit: nm}",
                    range.low, range.high);
}

static bool
choose_scale(struct spectrum_reading *reading)
{
  const struct column *column = reading->values;
  if (column->has_percents)
    return !column->has_plain_numbers ||
           table_fail(reading->table, 0, reading->error,
                      "only some values of the %s have a per cent sign",
                      reading->request->quantity);
  reading->is_in_per_cent = strchr(column->title, '%') || strchr(column->header.unit, '%') ||
                            column_has_word(column, per_cent_words);
  /* One large number among fractions is a slip. */
  size_t large = 0;
  size_t fractions = 0;
  for (size_t row = 0; row < reading->table->row_count; row++) {
    large += column->values[row] > PER_CENT_FROM;
    fractions += column->values[row] > 0.0 && column->values[row] <= 1.0;
  }
  reading->is_in_per_cent |= large > 1 || (large && !fractions);
  return true;
}

static bool
convert_row(const struct spectrum_reading *reading, size_t row, double *wavenumber, double *value)
{
  const struct table *table = reading->table;
  const double place = reading->abscissa->values[row] * reading->unit->factor;
  const double share = reading->values->values[row] * (reading->is_in_per_cent ? 0.01 : 1.0);
  if (!(place >= 0.0))
    return table_fail(table, table->lines[row], reading->error, "the %s is %s",
                      reading->unit->is_wavelength ? "wavelength" : "wavenumber",
                      isnan(place) ? "missing" : "negative");
  if (!(share >= -NOISE && share <= 1.0 + NOISE))
    return table_fail(table, table->lines[row], reading->error, "the %s is %g; expected 0 to %s",
                      reading->request->quantity, reading->values->values[row],
                      reading->is_in_per_cent ? "100 %" : "1");
  *wavenumber = clamp(reading->unit->is_wavelength ? 1e4 / real_max(place, 1e-100) : place, LONGEST,
                      SHORTEST);
  *value = clamp(share, 0.0, 1.0);
  return true;
}

static void
reverse(double *values, size_t count)
{
  for (size_t i = 0; i < count / 2; i++) {
    const double first = values[i];
    values[i] = values[count - 1 - i];
    values[count - 1 - i] = first;
  }
}

static bool
take_rows(struct arena *arena, const struct spectrum_reading *reading,
          struct material_spectrum *spectrum)
{
  const struct table *table = reading->table;
  double *wavenumbers = arena_alloc(arena, table->row_count, 2 * sizeof(double), reading->error);
  if (!wavenumbers)
    return false;
  double *values = wavenumbers + table->row_count;
  size_t count = 0;
  double order = 0.0; /* the latest change of the wavenumber */
  for (size_t row = 0; row < table->row_count; row++) {
    if (isnan(reading->values->values[row]))
      continue;
    if (!convert_row(reading, row, &wavenumbers[count], &values[count]))
      return false;
    const double change = count ? wavenumbers[count] - wavenumbers[count - 1] : 0.0;
    if (change * order < 0.0)
      return table_fail(table, table->lines[row], reading->error,
                        "the rows of a spectrum must rise or fall throughout, but here they turn");
    order = change != 0.0 ? change : order;
    spectrum->max = real_max(spectrum->max, values[count++]);
  }
  if (order == 0.0)
    return table_fail(table, 0, reading->error,
                      "a spectrum needs values at two wavelengths or more");
  if (order < 0.0) {
    reverse(wavenumbers, count);
    reverse(values, count);
  }
  spectrum->count = count;
  spectrum->wavenumbers = wavenumbers;
  spectrum->values = values;
  spectrum->is_linear_in_wavelength = reading->unit->is_wavelength;
  return true;
}

static const char *
describe_column(struct arena *arena, const struct spectrum_reading *reading,
                const struct column *column, const char *unit)
{
  const bool has_title = *column->title;
  return arena_format(arena, reading->error, "column %zu%s%s%s%s%s",
                      (size_t)(column - reading->table->columns) + 1, has_title ? ", '" : "",
                      column->title, has_title ? "'" : "", *unit ? ", in " : "", unit);
}

static bool
describe(struct arena *arena, const struct spectrum_reading *reading,
         const struct material_spectrum *spectrum, struct dataset *dataset)
{
  const struct table *table = reading->table;
  *dataset = (struct dataset){
      .count = spectrum->count,
      .skipped = table->row_count - spectrum->count,
      .uses = {{reading->unit->is_wavelength ? "wavelength" : "wavenumber",
                describe_column(arena, reading, reading->abscissa, reading->unit->name)},
               {reading->request->quantity, describe_column(arena, reading, reading->values,
                                                            reading->is_in_per_cent ? "%" : "")},
               {"range",
                arena_format(arena, reading->error, "%.4g to %.4g µm; beyond it, the nearest value",
                             1e4 / spectrum->wavenumbers[spectrum->count - 1],
                             1e4 / spectrum->wavenumbers[0])}},
      .use_count = 3,
      .unused = arena_alloc(arena, table->column_count, sizeof *dataset->unused, reading->error)};
  for (size_t i = 0; dataset->unused && i < table->column_count; i++) {
    const struct column *column = &table->columns[i];
    if (column != reading->abscissa && column != reading->values && *column->title)
      dataset->unused[dataset->unused_count++] =
          (struct unused_column){.title = column->title, .number = i + 1};
  }
  return dataset->unused && dataset->uses[0].source && dataset->uses[1].source &&
         dataset->uses[2].source;
}

bool
spectrum_table_read(struct arena *arena, const struct spectrum_request *request,
                    struct material_spectrum *spectrum, struct dataset *dataset,
                    molrad_error *error)
{
  struct table table = {arena, .path = request->path};
  struct spectrum_reading reading = {request, &table, .error = error};
  return table_read(&table, error) && choose_columns(&reading) && choose_unit(&reading) &&
         choose_scale(&reading) && take_rows(arena, &reading, spectrum) &&
         describe(arena, &reading, spectrum, dataset);
}
