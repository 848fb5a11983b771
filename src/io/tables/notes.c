#include "io/tables/notes.h"

#include <stdio.h>
#include <string.h>

enum { MAX_SUBJECTS = 16, MAX_WORDS = 200, LONGEST_QUOTED_NOTE = 60 };

/* How lines start that do not bear on the values. */
static const char *const irrelevant_starts[] = {
    /* COMSOL's spreadsheet format */
    "Model:", "Model,", "Version:", "Version,", "Date:", "Date,", "Dimension:", "Dimension,",
    "Nodes:", "Nodes,", "Expressions:", "Expressions,", "Table:", "Table,",
    /* Excel */
    "sep=", "\"sep="};

enum role {
  ROLE_OTHER,
  ROLE_FILLER,  /* may stand between a subject and its unit */
  ROLE_LINK,    /* the same, and shows that a unit follows */
  ROLE_GENERAL, /* the same, and without a subject the unit holds for all of its dimension */
  ROLE_SUBJECT, /* stands for all columns of a dimension */
  ROLE_SPECIES,
};

static const struct note_term {
  enum role role;
  enum dimension dimension;
  const char *words;
} terms[] = {
    {ROLE_FILLER, DIMENSION_NONE,
     "all note title and are is of the given measured expressed values deg degrees cgs"},
    {ROLE_LINK, DIMENSION_NONE, "in en"},
    {ROLE_GENERAL, DIMENSION_NONE, "unit units einheit einheiten"},
    {ROLE_SUBJECT, DIMENSION_LENGTH,
     "length lengths coordinate coordinates coords positions distances dimensions lengthunit "
     "lengthunits length_unit length_units"},
    {ROLE_SUBJECT, DIMENSION_TEMPERATURE, "temperature temperatures temperature_unit"},
    {ROLE_SUBJECT, DIMENSION_PRESSURE, "pressure pressures pressure_unit"},
    {ROLE_SUBJECT, DIMENSION_FLUX, "flux fluxes"},
    {ROLE_SUBJECT, DIMENSION_VELOCITY, "velocity velocities"},
    {ROLE_SPECIES, DIMENSION_FRACTION, "species concentrations composition"},
};

/* Unless something shows that a unit follows, these are taken for words or labels. */
static const char ordinary_words[] = "in m c f k h s min bar pa atm % percent oc feet um";

static struct note_term
find_term(struct span word)
{
  for (size_t i = 0; i < COUNT_OF(terms); i++)
    if (is_span_listed(terms[i].words, word))
      return terms[i];
  return (struct note_term){.role = ROLE_OTHER};
}

struct word {
  struct span text;
  bool follows_mark;  /* such as the colon of "T: C" or the bracket of "T [C]" */
  bool starts_clause; /* or a cell */
};

/* The bytes of the blank or punctuation that the text starts with, or 0. */
static size_t
gap_length(struct span text)
{
  static const char *const wide_gaps[] = {"\u00A0", "\u202F", "\u2009", "\u3000", "：", "（", "）"};
  for (size_t i = 0; i < COUNT_OF(wide_gaps); i++)
    if (span_starts_with(text, wide_gaps[i]))
      return strlen(wide_gaps[i]);
  return (unsigned char)*text.start <= ' ' || strchr(",;|\"'])#:=[(*", *text.start);
}

static struct word
take_word(struct span *rest)
{
  struct word word = {0};
  for (; rest->start < rest->end && gap_length(*rest); rest->start += gap_length(*rest)) {
    word.follows_mark |= strchr(":=[(", *rest->start) != NULL;
    word.starts_clause |= strchr(",;|\t", *rest->start) != NULL;
  }
  word.text.start = rest->start;
  while (rest->start < rest->end && !gap_length(*rest))
    rest->start++;
  word.text.end = rest->start - (rest->start - word.text.start > 1 && rest->start[-1] == '.');
  return word;
}

static bool
is_number(struct span word)
{
  double value = 0.0;
  const enum cell_kind kind = cell_read(word, (struct notation){0}, &value);
  return kind == CELL_NUMBER || kind == CELL_DOUBTFUL;
}

static const struct unit *
unit_called(struct span word)
{
  struct column_header header = {0};
  header_set_unit(&header, word);
  const struct unit *unit = *header.unit ? table_unit_find(header.unit) : NULL;
  return unit && unit->dimension != DIMENSION_NONE ? unit : NULL;
}

/* The words before a unit, as in "x and y are in mm". */
struct phrase {
  struct span subjects[MAX_SUBJECTS];
  size_t subject_count;
  bool is_linked, is_general;
  bool has_other_words;
};

/* T_wall and T have one meaning as columns, but a note on one says nothing of the other. */
static bool
is_of_wall(struct span name)
{
  char text[MAX_HEADER_BYTES];
  (void)snprintf(text, sizeof text, "%.*s", (int)size_min(span_length(name), sizeof text),
                 name.start);
  return header_has_part(text, "wall _tw_ _t_w_");
}

static bool
names_column(struct span word, const struct column_header *header, const struct column *column)
{
  return span_is(word, column->title) ||
         (*header->meaning && strcmp(header->meaning, column->header.meaning) == 0 &&
          is_of_wall(word) == is_of_wall(span_of(column->title)));
}

/* Gives the unit to the columns that the subject names, and returns whether there are any. A column
 * for which notes state two different units is left without one. */
static bool
set_column_units(struct table *table, struct span subject, struct span unit, bool *contradicts)
{
  const struct column_header header = header_parse(subject);
  const bool all_species = find_term(subject).role == ROLE_SPECIES;
  bool found = false;
  for (size_t i = 0; i < table->column_count; i++) {
    struct column *column = &table->columns[i];
    if (!(all_species ? column->header.is_species : names_column(subject, &header, column)))
      continue;
    found = true;
    if (column->unit_is_noted && table_unit_find(column->header.unit) != unit_called(unit)) {
      column->header.unit[0] = '\0';
      *contradicts = true;
    } else if (!*column->header.unit) {
      header_set_unit(&column->header, unit);
      column->unit_is_noted = true;
    }
  }
  return found;
}

static const struct noted_unit *
noted_unit_find(const struct table *table, enum dimension dimension)
{
  for (size_t i = 0; i < table->noted_unit_count; i++)
    if (table->noted_units[i].unit->dimension == dimension)
      return &table->noted_units[i];
  return NULL;
}

const char *
notes_unit(const struct table *table, enum dimension dimension)
{
  const struct noted_unit *noted = noted_unit_find(table, dimension);
  return noted && noted->clarity == UNIT_STATED ? noted->name : "";
}

bool
notes_check_unit(const struct table *table, struct wanted_quantity quantity, const char *key,
                 molrad_error *error)
{
  const struct noted_unit *noted = noted_unit_find(table, quantity.dimension);
  return !noted || table_fail(table, noted->line, error,
                              "this line has the unit %s, but it is not clear whether that holds "
                              "for %.40s; state its unit in %s.units, as in {%.40s: %s}",
                              noted->name, quantity.name, key, quantity.name, noted->name);
}

/* A stated unit overrides one that is only mentioned. Two stated ones that differ contradict. */
static void
keep_unit(struct table *table, struct noted_unit noted)
{
  const struct noted_unit *found = noted_unit_find(table, noted.unit->dimension);
  if (!found) {
    if (table->noted_unit_count < COUNT_OF(table->noted_units))
      table->noted_units[table->noted_unit_count++] = noted;
    return;
  }
  struct noted_unit *kept = &table->noted_units[found - table->noted_units];
  if (noted.clarity == UNIT_CONTRADICTED ||
      (noted.clarity == UNIT_STATED && kept->clarity == UNIT_MENTIONED))
    *kept = noted;
  else if (noted.clarity == UNIT_STATED && kept->unit != noted.unit)
    kept->clarity = UNIT_CONTRADICTED;
}

/* Returns whether it is clear what the unit belongs to. Other words may narrow a subject, as in
 * "ambient temperature", so with them the unit is only mentioned. */
static bool
apply_unit(struct table *table, const struct phrase *phrase, struct span name, size_t line)
{
  const struct unit *unit = unit_called(name);
  bool of_all = phrase->is_general && !phrase->subject_count && !phrase->has_other_words;
  bool of_columns = false;
  bool contradicts = false;
  for (size_t i = 0; !phrase->has_other_words && i < phrase->subject_count; i++) {
    const struct note_term term = find_term(phrase->subjects[i]);
    if (term.role == ROLE_SUBJECT)
      of_all |= term.dimension == unit->dimension;
    else
      of_columns |= set_column_units(table, phrase->subjects[i], name, &contradicts);
  }
  /* Species and soot seldom share a unit. */
  const bool is_fraction = unit->dimension == DIMENSION_FRACTION;
  of_all &= !is_fraction;
  if (of_all || contradicts ||
      ((unit->factor != 1.0 || unit->offset != 0.0) && !(is_fraction && of_columns))) {
    struct noted_unit noted = {unit, .line = line,
                               .clarity = contradicts ? UNIT_CONTRADICTED
                                          : of_all    ? UNIT_STATED
                                                      : UNIT_MENTIONED};
    (void)snprintf(noted.name, sizeof noted.name, "%.*s", (int)span_length(name), name.start);
    keep_unit(table, noted);
  }
  return of_all || of_columns;
}

static void
note_cgs_units(struct table *table, size_t line, bool is_clear)
{
  static const char *const names[] = {"cm", "dyn/cm2", "1/cm", "cm/s"};
  for (size_t i = 0; i < COUNT_OF(names); i++) {
    struct noted_unit noted = {unit_find(names[i]), .line = line,
                               .clarity = is_clear ? UNIT_STATED : UNIT_MENTIONED};
    (void)snprintf(noted.name, sizeof noted.name, "%s", names[i]);
    keep_unit(table, noted);
  }
  if (!is_clear)
    return;
  bool contradicts = false; /* a column's own unit wins */
  (void)set_column_units(table, span_of("density"), span_of("g/cm3"), &contradicts);
  (void)set_column_units(table, span_of("soot density"), span_of("g/cm3"), &contradicts);
}

static bool
is_subject(const struct table *table, struct span word)
{
  const struct column_header header = header_parse(word);
  for (size_t i = 0; i < table->column_count; i++)
    if (names_column(word, &header, &table->columns[i]))
      return true;
  return false;
}

static void
extend_phrase(const struct table *table, struct span word, struct phrase *phrase)
{
  const enum role role = find_term(word).role;
  if (role == ROLE_FILLER || role == ROLE_LINK || role == ROLE_GENERAL) {
    phrase->is_linked |= role != ROLE_FILLER || span_starts_with(word, "deg");
    phrase->is_general |= role == ROLE_GENERAL;
  } else if (role == ROLE_OTHER && !is_subject(table, word)) {
    *phrase = (struct phrase){.has_other_words = true};
  } else {
    /* "T in x" starts anew. */
    phrase->subject_count *= !phrase->is_linked && phrase->subject_count < MAX_SUBJECTS;
    phrase->subjects[phrase->subject_count++] = word;
    phrase->is_linked = false;
  }
}

static bool
is_unit_here(const struct table *table, const struct phrase *phrase, struct word word,
             struct word next)
{
  if (!unit_called(word.text) || find_term(word.text).role == ROLE_FILLER)
    return false;
  if (span_is(word.text, "in"))
    return phrase->is_linked && !span_length(next.text);
  return !is_span_listed(ordinary_words, word.text) ||
         ((phrase->is_linked || word.follows_mark ||
           (word.starts_clause && phrase->subject_count)) &&
          !is_subject(table, word.text));
}

/* As in x/mm. */
static bool
has_joined_unit(const struct column_header *header)
{
  return *header->meaning && unit_called(span_of(header->unit)) &&
         !span_is(span_of(header->unit), "in");
}

/* The start of the line's final clauses that hold only subjects and units, or the text's end if
 * there are none. A title may come first, as in "Run 4, x in mm". Other words after a unit may
 * revoke it, as in "T in C, converted to K". */
static const char *
find_statement(const struct table *table, struct span text)
{
  const char *start = text.start;
  bool has_units = false;
  struct word word = take_word(&text);
  for (size_t i = 0; span_length(word.text); i++, word = take_word(&text)) {
    const struct column_header header = header_parse(word.text);
    const bool is_term = find_term(word.text).role != ROLE_OTHER;
    const bool is_unit = !is_term && (unit_called(word.text) || has_joined_unit(&header));
    const bool is_ratio = has_units && memchr(word.text.start, '/', span_length(word.text));
    if (word.starts_clause && start == text.end && !has_units)
      start = word.text.start;
    has_units |= is_unit && !is_span_listed(ordinary_words, word.text);
    if (i == MAX_WORDS)
      return text.end;
    if (!is_term && !is_unit && !is_ratio && !span_is(word.text, "-") &&
        !is_subject(table, word.text))
      start = text.end;
  }
  return start;
}

/* Whether the unit belongs to the number after it, as in "D (mm): 7.2" and "Inlet
 * temperature,C,22". If the phrase could as well describe a column, that is not certain. */
static bool
is_of_next_value(const struct phrase *phrase, struct word next, struct span rest)
{
  const struct word beyond = take_word(&rest);
  return is_number(next.text) && (phrase->has_other_words || !phrase->subject_count) &&
         !phrase->is_general &&
         (next.follows_mark || beyond.starts_clause || !span_length(beyond.text));
}

struct span
note_read_units(struct table *table, const struct line *line)
{
  struct span rest = line->text;
  struct phrase phrase = {.is_linked = true};
  size_t clear = 0;
  size_t unclear = 0;
  bool after_number = false;
  struct word word = take_word(&rest);
  if (span_is(word.text, "%")) /* a comment mark that a spreadsheet has quoted */
    word = take_word(&rest);
  const char *first = word.text.start;
  const char *statement = find_statement(table, (struct span){first, rest.end});
  for (size_t i = 0; i < MAX_WORDS && span_length(word.text); i++) {
    const struct word next = take_word(&rest);
    const struct column_header joined = header_parse(word.text);
    const bool is_joined = has_joined_unit(&joined);
    if (word.text.start == statement && !unit_called(word.text))
      phrase = (struct phrase){0};
    if (is_joined)
      phrase = (struct phrase){
          {word.text}, .subject_count = 1, .has_other_words = phrase.has_other_words};
    if ((is_joined || (!after_number && is_unit_here(table, &phrase, word, next))) &&
        !is_of_next_value(&phrase, next, rest)) {
      const struct span unit = is_joined ? span_of(joined.unit) : word.text;
      phrase.has_other_words |= word.text.start < statement;
      const bool is_clear = apply_unit(table, &phrase, unit, line->number);
      clear += is_clear;
      unclear += !is_clear;
      phrase = (struct phrase){.is_linked = true, .is_general = phrase.is_general};
    } else {
      extend_phrase(table, word.text, &phrase);
    }
    if (span_is(word.text, "cgs")) {
      const bool is_clear = word.text.start >= statement;
      note_cgs_units(table, line->number, is_clear);
      clear += is_clear;
      unclear += !is_clear;
    }
    after_number = (is_number(word.text) && !next.follows_mark) || span_is(word.text, "hh");
    word = next;
  }
  return span_trim(clear && !unclear ? (struct span){first, statement} : line->text);
}

bool
note_read(struct table *table, const struct line *line, molrad_error *error)
{
  const struct span text = span_trim(line->text);
  for (size_t i = 0; i < COUNT_OF(irrelevant_starts); i++)
    if (span_starts_with(text, irrelevant_starts[i]))
      return true;
  if (line_is_rule(line))
    return true;
  const struct span unread = note_read_units(table, line);
  return !span_length(unread) ||
         table_remark(table, error, "line %zu, '%.*s'", line->number,
                      (int)size_min(span_length(unread), LONGEST_QUOTED_NOTE), unread.start);
}
