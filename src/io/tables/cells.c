#include "io/tables/cells.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/constants.h"
#include "base/units.h"

enum { LONGEST_NUMBER = 64, LONGEST_QUOTED_CELL = 2000 };

#define NO_BREAK_SPACE "\u00A0"
#define NARROW_SPACE "\u202F"
#define MINUS_SIGN "\u2212"

static const char missing_marks[] = "nan -nan +nan na n/a #n/a null none - -- – — -nan(ind)";

size_t
span_length(struct span span)
{
  return (size_t)(span.end - span.start);
}

struct span
span_of(const char *text)
{
  return (struct span){text, text + strlen(text)};
}

static bool
is_blank(char character)
{
  return character == ' ' || character == '\t';
}

struct span
span_trim(struct span span)
{
  while (span.start < span.end) {
    const bool long_enough = span_length(span) >= 2;
    if (is_blank(*span.start))
      span.start++;
    else if (is_blank(span.end[-1]))
      span.end--;
    else if (long_enough && memcmp(span.start, NO_BREAK_SPACE, 2) == 0)
      span.start += 2;
    else if (long_enough && memcmp(span.end - 2, NO_BREAK_SPACE, 2) == 0)
      span.end -= 2;
    else
      break;
  }
  return span;
}

bool
span_starts_with(struct span span, const char *prefix)
{
  const size_t length = strlen(prefix);
  return span_length(span) >= length && strncasecmp(span.start, prefix, length) == 0;
}

bool
span_is(struct span span, const char *word)
{
  return span_length(span) == strlen(word) && span_starts_with(span, word);
}

static bool
is_among(const char *names, struct span name, int (*compare)(const char *, const char *, size_t))
{
  const size_t wanted = span_length(name);
  while (*names) {
    const size_t length = strcspn(names, " ");
    if (length == wanted && compare(names, name.start, length) == 0)
      return true;
    names += length + (names[length] == ' ');
  }
  return false;
}

bool
is_span_listed(const char *names, struct span name)
{
  return is_among(names, name, strncasecmp);
}

bool
is_listed(const char *names, const char *name)
{
  return is_span_listed(names, span_of(name));
}

bool
is_listed_exactly(const char *names, const char *name)
{
  return is_among(names, span_of(name), strncmp);
}

/* The quote that closes the one at `opening`, or NULL. A doubled quote stands for itself. */
static const char *
closing_quote(const char *opening, const char *end)
{
  for (const char *at = opening + 1; at < end; at++)
    if (*at == *opening) {
      if (at + 1 == end || at[1] != *opening)
        return at;
      at++;
    }
  return NULL;
}

static const char *
end_of_record(const char *start, size_t *lines_read)
{
  const char *at = start + strcspn(start, "\"\n");
  for (; *at == '"'; at += 1 + strcspn(at + 1, "\"\n")) {
    if (at > start && !strchr(",;\t", at[-1]))
      continue;
    const char *closing = closing_quote(at, at + strnlen(at, LONGEST_QUOTED_CELL));
    if (closing && strchr(",;\t\n", closing[1]))
      for (; at < closing; at++)
        *lines_read += *at == '\n';
  }
  return at;
}

/* Excel's #N/A and a unit row's % are cells, though they start like comments. */
static size_t
comment_mark_length(struct span text)
{
  if (span_starts_with(text, "#N/A") || (*text.start == '%' && strchr(",;", text.start[1])))
    return 0;
  return span_starts_with(text, "//") ? 2 : strspn(text.start, "#%!`");
}

bool
line_read(struct line_reader *reader, struct line *line)
{
  while (*reader->next) {
    const char *start = reader->next;
    const char *end = start + strcspn(start, "\n");
    const struct span content = span_trim((struct span){start, end});
    const size_t mark = span_length(content) ? comment_mark_length(content) : 0;
    line->number = ++reader->lines_read;
    line->is_comment = mark > 0;
    if (!mark && memchr(start, '"', (size_t)(end - start)))
      end = end_of_record(start, &reader->lines_read);
    line->text = (struct span){mark ? content.start + mark : start, end};
    reader->next = end + (*end == '\n');
    if (span_length(content))
      return true;
  }
  return false;
}

bool
line_is_rule(const struct line *line)
{
  return strspn(line->text.start, "-=_+|,;*# \t") >= span_length(line->text);
}

/* In fixed columns a minus sign may take the only space between two numbers. A date has no point
 * after its hyphens, and an exponent's sign follows a letter. */
static bool
starts_abutting_number(const char *at)
{
  return *at == '-' && is_decimal_digit(at[-1]) && at[1 + strspn(at + 1, "0123456789")] == '.';
}

static bool
opens_bracket(char character)
{
  return character == '[' || character == '(';
}

/* COMSOL follows a name with the solution's parameters, as in "T (K) @ 2: t=0.5, p0=1". */
static const char *
end_of_parameters(const char *at, const char *end)
{
  if (!span_starts_with((struct span){at, end}, " @ "))
    return at;
  for (at += 2; at < end && *at == ' ';) {
    const size_t length = size_min(strcspn(at + 1, " \t\n"), (size_t)(end - at - 1));
    if (!memchr(at + 1, '=', length) && at[length] != ':')
      break;
    at += 1 + length;
  }
  return at;
}

/* A unit in brackets stays with the name before it. */
static const char *
end_of_word(const char *start, const char *end)
{
  const bool is_name = isalpha((unsigned char)*start);
  bool in_brackets = opens_bracket(*start);
  const char *at = start + 1;
  for (; at < end; at++) {
    if (opens_bracket(*at) || *at == ']' || *at == ')')
      in_brackets = opens_bracket(*at);
    const bool before_unit = is_name && at + 1 < end && opens_bracket(at[1]);
    if (is_blank(*at) ? !in_brackets && !before_unit : !is_name && starts_abutting_number(at))
      break;
  }
  return is_name ? end_of_parameters(at, end) : at;
}

/* Takes the first cell, and its separator, off the rest of a line. */
static struct span
take_cell(struct span *rest, char separator)
{
  const char *start = rest->start;
  while (start < rest->end && is_blank(*start) && (*start != separator || separator == ' '))
    start++;
  if (start == rest->end)
    return *rest = (struct span){start, start};

  const char *closing = *start == '"' || *start == '\'' ? closing_quote(start, rest->end) : NULL;
  const char *after = closing ? closing + 1 : start;
  const char *end = NULL;
  if (separator == ' ')
    end = closing ? after : end_of_word(start, rest->end);
  else if (!(end = memchr(after, separator, (size_t)(rest->end - after))))
    end = rest->end;
  rest->start = end + (end < rest->end && *end == separator);

  const struct span cell = span_trim((struct span){start, end});
  return closing && cell.end == after ? span_trim((struct span){start + 1, closing}) : cell;
}

/* A remark follows the last cell, behind a # with a blank on either side. */
static struct span
without_remark(struct span line, char separator)
{
  const char *mark = memchr(line.start, '#', span_length(line));
  if (mark && mark > line.start && is_blank(mark[-1]) && is_blank(mark[1]) &&
      (separator == ' ' || !memchr(mark, separator, (size_t)(line.end - mark))))
    line.end = mark;
  return line;
}

struct span
cells_remark(struct span line, struct separator separator)
{
  return (struct span){without_remark(line, separator.character).end, line.end};
}

size_t
cells_split(struct span line, struct separator separator, struct span *cells, size_t capacity)
{
  struct span rest = without_remark(line, separator.character);
  size_t count = 0;
  for (size_t i = 0; rest.start < rest.end;) {
    const struct span cell = take_cell(&rest, separator.character);
    if (i < capacity)
      cells[i] = cell;
    if (span_length(cell))
      count = ++i;
    else
      i += !separator.merges;
  }
  return count;
}

/* A number with its decimal and thousands marks, as far as the cell alone tells them apart. */
struct numeral {
  char text[LONGEST_NUMBER + 1]; /* with spaces and apostrophes turned into ' */
  char decimal_mark, group_mark; /* or 0 */
  bool is_doubtful;              /* the decimal mark may be a group mark */
};

/* Whether the text is one to three digits, then groups of three behind `mark`, up to `stop`. */
static bool
is_grouped(const char *text, char mark, char stop)
{
  text += *text == '-' || *text == '+';
  size_t digits = strspn(text, "0123456789");
  if (digits < 1 || digits > 3 || *text == '0' || text[digits] != mark)
    return false;
  for (text += digits; *text == mark; text += 1 + digits)
    if ((digits = strspn(text + 1, "0123456789")) != 3)
      return false;
  return *text == stop;
}

static void
copy_as_ascii(struct span cell, char *copy)
{
  static const struct {
    const char *written;
    char plain;
  } signs[] = {{MINUS_SIGN, '-'},    {"–", '-'},  {NO_BREAK_SPACE, '\''},
               {NARROW_SPACE, '\''}, {"’", '\''}, {" ", '\''}};
  while (cell.start < cell.end) {
    size_t i = is_decimal_digit(*cell.start) ? COUNT_OF(signs) : 0;
    while (i < COUNT_OF(signs) && !span_starts_with(cell, signs[i].written))
      i++;
    if (i < COUNT_OF(signs)) {
      *copy++ = signs[i].plain;
      cell.start += strlen(signs[i].written);
    } else {
      *copy++ = *cell.start++;
    }
  }
  *copy = '\0';
}

static bool
numeral_read(struct span cell, struct numeral *numeral)
{
  if (span_length(cell) > LONGEST_NUMBER)
    return false;
  *numeral = (struct numeral){0};
  copy_as_ascii(cell, numeral->text);
  const char *first = strpbrk(numeral->text, ".,'");
  if (!first)
    return true;
  const char *last = first;
  for (const char *mark = first; mark; mark = strpbrk(mark + 1, ".,'"))
    last = mark;
  if (first == last && *first != '\'') {
    numeral->decimal_mark = *first;
    numeral->is_doubtful = is_grouped(numeral->text, *first, '\0');
    return true;
  }
  numeral->group_mark = *first;
  if (*last != *first)
    numeral->decimal_mark = *last;
  return numeral->decimal_mark != '\'' && is_grouped(numeral->text, *first, numeral->decimal_mark);
}

static bool
numeral_value(const struct numeral *numeral, double *value)
{
  char plain[LONGEST_NUMBER + 1] = {0};
  size_t length = 0;
  for (const char *at = numeral->text; *at; at++)
    if (*at != numeral->group_mark)
      plain[length++] = (char)(*at == numeral->decimal_mark ? '.' : *at);
  return number_scan(plain, value) == plain + length && isfinite(*value);
}

struct span
cell_without_percent(struct span cell)
{
  if (span_length(cell) < 2 || cell.end[-1] != '%')
    return cell;
  struct span number = span_trim((struct span){cell.start, cell.end - 1});
  const size_t gap = strlen(NARROW_SPACE);
  if (span_length(number) > gap && memcmp(number.end - gap, NARROW_SPACE, gap) == 0)
    number.end -= gap;
  return span_length(number) && is_decimal_digit(number.end[-1]) ? number : cell;
}

void
notation_learn(struct notation *notation, struct span cell)
{
  struct numeral numeral;
  double value = 0.0;
  if (!numeral_read(cell_without_percent(cell), &numeral) || numeral.is_doubtful ||
      !numeral_value(&numeral, &value))
    return;
  notation->decimal_point |= numeral.decimal_mark == '.' || numeral.group_mark == ',';
  notation->decimal_comma |= numeral.decimal_mark == ',' || numeral.group_mark == '.';
  notation->groups_thousands |= numeral.group_mark == ',' || numeral.group_mark == '.';
}

/* Decides whether the mark of 1,234 or 1.234 is the decimal one. */
static bool
resolve_mark(struct numeral *numeral, struct notation notation)
{
  if (notation.decimal_point == notation.decimal_comma)
    return numeral->decimal_mark == '.' && !notation.groups_thousands;
  if (numeral->decimal_mark == (notation.decimal_comma ? ',' : '.'))
    return true;
  numeral->group_mark = numeral->decimal_mark;
  numeral->decimal_mark = '\0';
  return notation.groups_thousands;
}

enum cell_kind
cell_read(struct span cell, struct notation notation, double *value)
{
  if (!notation.decimal_comma && number_scan(cell.start, value) == cell.end && isfinite(*value))
    return CELL_NUMBER;
  struct numeral numeral;
  const bool well_formed = numeral_read(cell, &numeral);
  const bool doubtful = well_formed && numeral.is_doubtful && !resolve_mark(&numeral, notation);
  if (well_formed && !doubtful && numeral_value(&numeral, value))
    return CELL_NUMBER;
  *value = NAN;
  if (doubtful)
    return CELL_DOUBTFUL;
  return !span_length(cell) || is_span_listed(missing_marks, cell) ? CELL_MISSING : CELL_TEXT;
}
