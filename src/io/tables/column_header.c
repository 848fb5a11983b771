#include "io/tables/column_header.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "io/tables/species.h"

static const char name_punctuation[] = " _-.:()[]";

static void
copy_without(char copy[MAX_HEADER_BYTES], const char *text, const char *dropped)
{
  size_t length = 0;
  for (; *text && length + 1 < MAX_HEADER_BYTES; text++)
    if (!strchr(dropped, *text))
      copy[length++] = *text;
  copy[length] = '\0';
}

bool
unit_is_listed(const char *names, const char *name)
{
  char joined[MAX_HEADER_BYTES];
  copy_without(joined, name, " _");
  return is_listed(names, joined);
}

static const struct unit_names *
find_spelling(const char *name)
{
  for (const struct unit_names *entry = unit_names; entry->names; entry++)
    if (unit_is_listed(entry->names, name))
      return entry;
  return NULL;
}

static double
find_factor(const struct density_unit *table, const char *name)
{
  for (const struct density_unit *entry = table; entry->names; entry++)
    if (unit_is_listed(entry->names, name))
      return entry->factor;
  return 0.0;
}

double
density_unit_factor(const char *name)
{
  return find_factor(density_units, name);
}

double
concentration_unit_factor(const char *name)
{
  return find_factor(concentration_units, name);
}

bool
unit_is_of_amount(const char *name)
{
  return unit_suits(table_unit_find(name), DIMENSION_PRESSURE) ||
         concentration_unit_factor(name) > 0.0;
}

const struct unit *
table_unit_find(const char *name)
{
  static const struct unit pure_number = {"-", DIMENSION_NONE, 1.0, 0.0};
  const struct unit_names *spelling = find_spelling(name);
  if (!spelling) {
    const struct unit *unit = unit_find(name);
    return unit && unit->dimension != DIMENSION_DENSITY ? unit : NULL; /* see density_unit_factor */
  }
  return spelling->unit ? unit_find(spelling->unit) : &pure_number;
}

bool
unit_suits(const struct unit *unit, enum dimension dimension)
{
  return unit && (unit->dimension == dimension ||
                  (unit->dimension == DIMENSION_NONE && dimension == DIMENSION_FRACTION));
}

enum fractions
unit_basis(const char *name)
{
  const struct unit_names *spelling = find_spelling(name);
  return spelling ? spelling->basis : FRACTIONS_UNSTATED;
}

static void
copy_span(char copy[MAX_HEADER_BYTES], struct span span)
{
  span = span_trim(span);
  (void)snprintf(copy, MAX_HEADER_BYTES, "%.*s",
                 (int)size_min(span_length(span), MAX_HEADER_BYTES - 1), span.start);
}

/* The text after `word`, whose letters may be set apart by punctuation; NULL if it is not there. */
static const char *
skip_word(const char *text, const char *word)
{
  for (; *word; word++, text++) {
    text += strspn(text, " _-.:([");
    if (tolower((unsigned char)*text) != *word)
      return NULL;
  }
  return text + strspn(text, " _-.:([])");
}

static const struct quantity_names *
find_quantity(const char *name)
{
  char joined[MAX_HEADER_BYTES];
  copy_without(joined, name, name_punctuation);
  for (const struct quantity_names *entry = quantity_names; entry->names; entry++)
    if (is_listed(entry->names, joined))
      return entry;
  return NULL;
}

static const struct flux_convention *
find_flux_convention(const char *name)
{
  char joined[MAX_HEADER_BYTES];
  copy_without(joined, name, name_punctuation);
  for (const struct flux_convention *entry = flux_conventions; entry->names; entry++)
    if (entry->exact ? is_listed_exactly(entry->names, name) : is_listed(entry->names, joined))
      return entry;
  return NULL;
}

/* As a formula in capitals, with subscript digits as plain ones. */
static void
spell_species(struct span name, char spelled[MAX_HEADER_BYTES])
{
  const bool bracketed = memchr(name.start, '(', span_length(name)) != NULL;
  while (name.end > name.start && strchr(bracketed ? " _-.([" : " _-.([])", name.end[-1]))
    name.end--;
  size_t length = 0;
  for (const char *at = name.start; at < name.end; at++) {
    const bool subscript = strncmp(at, "₀", 2) == 0 && at + 2 < name.end;
    at += subscript ? 2 : 0;
    spelled[length++] = (char)(subscript ? '0' + (*at - "₀"[2]) : toupper((unsigned char)*at));
  }
  spelled[length] = '\0';
  /* (g) marks the gas, and RMG numbers its species in brackets. */
  char *mark = strchr(spelled, '(');
  if (mark &&
      (strcmp(mark, "(G)") == 0 || strcmp(mark + 1 + strspn(mark + 1, "0123456789"), ")") == 0))
    *mark = '\0';
  char joined[MAX_HEADER_BYTES];
  copy_without(joined, spelled, name_punctuation);
  for (const struct species_names *entry = species_names; entry->names; entry++)
    if (is_listed(entry->names, joined))
      copy_span(spelled, span_of(entry->formula));
}

static bool
take_species(struct span name, enum fractions basis, struct column_header *header)
{
  char spelled[MAX_HEADER_BYTES] = {0};
  spell_species(name, spelled);
  if (is_listed(solid_carbon, spelled)) {
    copy_span(header->meaning, span_of(basis == FRACTIONS_MASS ? "soot by mass" : "solid carbon"));
    return true;
  }
  if (species_molar_mass(spelled) == 0.0)
    return false;
  memcpy(header->meaning, spelled, sizeof spelled);
  header->is_species = true;
  header->basis = basis;
  return true;
}

/* Y_C and YH are atoms, but yc, n_x and Fy are coordinates and components. */
static bool
is_pair_of_symbols(const char *name)
{
  char joined[MAX_HEADER_BYTES];
  copy_without(joined, name, name_punctuation);
  return strlen(joined) == 2 &&
         !(strchr("XY", *name) && (strlen(name) > 2 || isupper((unsigned char)name[1])));
}

static bool
recognise_species(const char *name, struct column_header *header)
{
  if (is_listed_exactly(false_species, name))
    return false;
  if (take_species(span_of(name), FRACTIONS_UNSTATED, header))
    return true;
  if (is_pair_of_symbols(name))
    return false;
  for (const struct basis_word *word = basis_words; word->names; word++)
    for (const char *at = name; *at && (at == name || !word->only_before); at++) {
      const char *rest = skip_word(at, word->names);
      if (rest && (at == name || !*rest) &&
          take_species(at == name ? span_of(rest) : (struct span){name, at}, word->basis, header))
        return true;
    }
  return false;
}

/* A suffix counts as a unit only if it suits the name before it. */
static bool
recognise_plain(const char *name, const struct unit *suffix, struct column_header *header)
{
  /* Cantera's density; d is a diameter. */
  const struct quantity_names *quantity = find_quantity(strcmp(name, "D") == 0 ? "density" : name);
  if (suffix && !unit_suits(suffix, quantity ? quantity->dimension : DIMENSION_FRACTION))
    return false;
  if (!quantity)
    return recognise_species(name, header);
  copy_span(header->meaning, span_of(quantity->meaning));
  header->convention = find_flux_convention(name);
  char joined[MAX_HEADER_BYTES];
  copy_without(joined, name, name_punctuation);
  header->of_gas = is_listed(gas_temperatures, joined);
  header->of_wall = is_listed(wall_temperatures, joined);
  return true;
}

static bool
recognise_mean(const char *name, const struct unit *suffix, struct column_header *header)
{
  for (const char *const *word = mean_words; *word; word++)
    for (const char *at = name; *at; at++) {
      const char *rest = skip_word(at, *word);
      if (!rest)
        continue;
      char plain[MAX_HEADER_BYTES];
      (void)snprintf(plain, sizeof plain, "%.*s%s", (int)(at - name), name, rest);
      const struct quantity_names *quantity = find_quantity(plain);
      /* Zmean is a mixture fraction. */
      if ((quantity && quantity->dimension == DIMENSION_LENGTH) ||
          !recognise_plain(plain, suffix, header))
        break;
      if (!*header->variant)
        copy_span(header->variant, span_of("mean"));
      return true;
    }
  return false;
}

static bool
recognise(const char *name, const struct unit *suffix, struct column_header *header)
{
  if (recognise_plain(name, suffix, header) || recognise_mean(name, suffix, header))
    return true;
  for (const char *const *prefix = name_prefixes; *prefix; prefix++)
    if (span_starts_with(span_of(name), *prefix))
      return recognise(name + strlen(*prefix), suffix, header);
  /* STAR-CCM+'s plots put the part's name first. */
  const char *colon = strstr(name, ": ");
  return colon && !header_has_part(name, statistic_parts) && recognise(colon + 2, suffix, header);
}

/* pH2O and c_CO, but neither Pc, a chamber's pressure, nor CH2O. */
static bool
recognise_amount(const char *name, struct column_header *header)
{
  for (const char *const *word = amount_words; *word; word++) {
    const char *rest = skip_word(name, *word);
    if (!rest || (strcmp(*word, "c") == 0 && rest == name + 1 &&
                  !(*name == 'c' && isupper((unsigned char)*rest))))
      continue;
    char spelled[MAX_HEADER_BYTES] = {0};
    spell_species(span_of(rest), spelled);
    if (is_listed(radiating_species, spelled) || is_listed(transparent_species, spelled))
      return take_species(span_of(rest), FRACTIONS_UNSTATED, header);
  }
  return false;
}

/* Splits `r [mm]`, `Position[X] (m)` and `k (W/(m K))`; the closing bracket may be cut off. */
static bool
split_at_bracket(const char *text, char name[MAX_HEADER_BYTES], char unit[MAX_HEADER_BYTES])
{
  const char *opening = NULL;
  const char *closing = NULL;
  size_t depth = 0;
  const char *at = text;
  for (; *at; at++)
    if (strchr("[(", *at) && depth++ == 0)
      opening = at;
    else if (strchr("])", *at) && depth && --depth == 0)
      closing = at;
  if (!opening || (!depth && closing + 1 != at))
    return false;
  copy_span(name, (struct span){text, opening});
  copy_span(unit, (struct span){opening + 1, depth ? at : closing});
  return true;
}

/* Splits `x_m`, `T/K`, `T in K`, `T°C` and `CO2%`, at the first place that leaves a unit. */
static bool
split_at_suffix(const char *text, char name[MAX_HEADER_BYTES], char unit[MAX_HEADER_BYTES])
{
  for (const char *at = text + (*text != '\0'); *at; at++) {
    const size_t gap = strncasecmp(at, " in ", 4) == 0 ? 4 : strspn(at, " _/,");
    const bool starts_unit = gap || *at == '%' || span_starts_with(span_of(at), "°");
    if (starts_unit && strcmp(at + gap, "1") != 0 && table_unit_find(at + gap)) {
      copy_span(name, (struct span){text, at});
      copy_span(unit, span_of(at + gap));
      return true;
    }
  }
  return false;
}

/* Splits `TempC` and `TdegF`. TC is a thermocouple. */
static bool
split_at_degrees(const char *text, char name[MAX_HEADER_BYTES], char unit[MAX_HEADER_BYTES])
{
  static const struct {
    const char *ending;
    size_t unit_length;
  } endings[] = {{"deg", 4}, {"temp", 1}, {"temperature", 1}};
  const size_t length = strlen(text);
  for (size_t i = 0; i < COUNT_OF(endings); i++) {
    const size_t count = strlen(endings[i].ending);
    if (length > count && strchr("CFKcfk", text[length - 1]) &&
        strncasecmp(text + length - 1 - count, endings[i].ending, count) == 0) {
      copy_span(name, (struct span){text, text + length - endings[i].unit_length});
      copy_span(unit, span_of(text + length - endings[i].unit_length));
      return true;
    }
  }
  return false;
}

/* Y_FUEL is a mass fraction, though of no known formula; Y_CO2_rms and y_plus are not. */
static void
recognise_unknown_species(const char *name, struct column_header *header)
{
  if (strncasecmp(name, "Y_", 2) != 0 || strpbrk(name + 2, "_ ") ||
      is_listed("plus star velocity vel mean", name + 2) || header_has_part(name, statistic_parts))
    return;
  spell_species(span_of(name + 2), header->meaning);
  header->is_species = true;
  header->basis = FRACTIONS_MASS;
}

/* Works in place, so `plain` must be no longer than `written`. */
static void
replace_all(char *text, const char *written, const char *plain)
{
  for (char *at = text; (at = strstr(at, written));) {
    const char *rest = at + strlen(written);
    for (const char *letter = plain; *letter; letter++)
      *at++ = *letter;
    memmove(at, rest, strlen(rest) + 1);
  }
}

/* $X_{\mathrm{H_2O}}$ becomes X_H2O. */
static void
strip_latex(char *text)
{
  static const char *const marks[][2] = {
      {"\\mathrm", ""}, {"\\textrm", ""}, {"\\text", ""},
      {"\\rm", ""},     {"\\ce", ""},     {"\\overline", "mean "},
      {"\\,", " "},     {"$", ""},        {"{", ""},
      {"}", ""},        {"^\\circ", "°"}, {"\\", ""},
      {"_2", "2"},      {"_3", "3"},      {"_4", "4"},
      {"_6", "6"},      {"_8", "8"}};
  if (!strpbrk(text, "${\\"))
    return;
  for (size_t i = 0; i < COUNT_OF(marks); i++)
    replace_all(text, marks[i][0], marks[i][1]);
}

/* Wrapped cells hold line ends, and East Asian keyboards type wide brackets. C(s) is not in
 * seconds. */
static void
simplify_punctuation(char *text)
{
  static const char *const marks[][2] = {{"\n", " "}, {"\u00A0", " "}, {"（", "("},     {"）", ")"},
                                         {"［", "["}, {"］", "]"},     {"C(s)", "C(S)"}};
  for (size_t i = 0; i < COUNT_OF(marks); i++)
    replace_all(text, marks[i][0], marks[i][1]);
}

/* Moves `@ t=2` or `Soln#2` out of the text, and leaves a unit that follows it. */
static void
take_variant(char *text, char variant[MAX_HEADER_BYTES])
{
  for (char *at = text + (*text != '\0'); *at; at++)
    for (const char *const *mark = variant_marks; *mark; mark++)
      if (span_starts_with(span_of(at), *mark)) {
        const char *rest = at + (text + strcspn(text, "[(") < at ? strlen(at) : strcspn(at, "[("));
        copy_span(variant, (struct span){at, rest});
        while (!*rest && at > text && strchr(" _", at[-1]))
          at--;
        memmove(at, rest, strlen(rest) + 1);
        return;
      }
}

static bool
is_ratio(const char *name)
{
  return *name && strchr("xyzrXYZR", *name) && unit_is_listed(ratio_endings, name + 1);
}

bool
header_has_part(const char *title, const char *parts)
{
  char marked[3 * MAX_HEADER_BYTES] = "__";
  size_t length = strlen(marked);
  for (; *title && length + 2 < sizeof marked; title++)
    if (!ispunct((unsigned char)*title) && *title != ' ')
      marked[length++] = (char)tolower((unsigned char)*title);
    else if (marked[length - 1] != '_')
      marked[length++] = '_';
  marked[length] = '_';
  while (*parts) {
    const size_t count = strcspn(parts, " ");
    for (const char *at = marked; *at; at++)
      if (strncmp(at, parts, count) == 0)
        return true;
    parts += count + (parts[count] == ' ');
  }
  return false;
}

struct column_header
header_parse(struct span text)
{
  struct column_header header = {0};
  char whole[MAX_HEADER_BYTES] = {0};
  char name[MAX_HEADER_BYTES] = {0};
  copy_span(whole, text);
  simplify_punctuation(whole);
  strip_latex(whole);
  take_variant(whole, header.variant);

  const bool bracketed = split_at_bracket(whole, name, header.unit);
  header.is_ratio = is_ratio(bracketed ? name : whole);
  if (bracketed && unit_is_of_amount(header.unit) && recognise_amount(name, &header))
    return header;
  if (bracketed && unit_suits(table_unit_find(header.unit), DIMENSION_TIME) &&
      strcasecmp(name, "t") == 0)
    return header;
  if (!(bracketed && table_unit_find(header.unit)) && recognise(whole, NULL, &header)) {
    header.unit[0] = '\0'; /* the brackets are part of the name, as in X(CO2) and CH2(S) */
  } else if (bracketed) {
    if (!recognise(name, NULL, &header))
      recognise_unknown_species(name, &header);
  } else if (split_at_suffix(whole, name, header.unit) ||
             split_at_degrees(whole, name, header.unit)) {
    header.unit_is_suffix = !(unit_is_of_amount(header.unit) && recognise_amount(name, &header));
    if (header.unit_is_suffix)
      (void)recognise(name, table_unit_find(header.unit), &header);
  } else {
    recognise_unknown_species(whole, &header);
  }
  return header;
}

void
header_set_unit(struct column_header *header, struct span cell)
{
  if (span_length(cell) >= 2 && strchr("[(", *cell.start) && strchr("])", cell.end[-1]))
    cell = (struct span){cell.start + 1, cell.end - 1};
  if (span_length(cell) == 0 || span_is(cell, "-"))
    return;
  copy_span(header->unit, cell);
  header->unit_is_suffix = false;
}

bool
header_is_known(const struct column_header *header)
{
  return header->is_species ? is_listed(radiating_species, header->meaning)
                            : header->meaning[0] != '\0';
}
