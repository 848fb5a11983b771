#include "io/case/yaml_pitfalls.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/number_scan.h"
#include "base/text.h"

#define STANDARD_TAG(name) "tag:yaml.org,2002:" name

enum { ESCAPE_LENGTH = 6, HIGH_SURROGATE = 0xD800, LOW_SURROGATE = 0xDC00, SURROGATES = 0x400 };

/* The place of a \uXXXX among the surrogates from `first` on, or -1. */
static long
read_surrogate(const char *text, long first)
{
  if (strncmp(text, "\\u", 2) != 0 || strnlen(text, ESCAPE_LENGTH) < ESCAPE_LENGTH)
    return -1;
  const char digits[] = {text[2], text[3], text[4], text[5], '\0'};
  const long place = strtol(digits, NULL, 16) - first;
  return place >= 0 && place < SURROGATES ? place : -1;
}

const char *
join_surrogates(struct arena *arena, const char *text, molrad_error *error)
{
  const char *first = skip_white(text);
  const bool is_json = *first == '{' && *skip_white(first + 1) == '"';
  if (!is_json || !strstr(text, "\\u"))
    return text;
  char *joined = arena_alloc(arena, strlen(text) + 1, 1, error);
  for (char *end = joined; end && *text;) {
    const long high = read_surrogate(text, HIGH_SURROGATE);
    const long low = high < 0 ? -1 : read_surrogate(text + ESCAPE_LENGTH, LOW_SURROGATE);
    if (low >= 0) {
      const size_t pair = 2 * (size_t)ESCAPE_LENGTH;
      end += snprintf(end, pair, "\\U%08X", (unsigned)(0x10000 + high * SURROGATES + low));
      text += pair;
      continue;
    }
    if (text[0] == '\\' && text[1] == '\\')
      *end++ = *text++;
    *end++ = *text++;
  }
  return joined;
}

static bool
line_holds(const char *line, const char *part)
{
  const char *found = strstr(line, part);
  return found && found < line + strcspn(line, "\n");
}

const char *
syntax_error_cause(const char *text, size_t line)
{
  const char *above = text; /* libyaml often notices a mistake one line late */
  for (; line && strchr(text, '\n'); line--) {
    above = text;
    text = strchr(text, '\n') + 1;
  }
  const char *start = text + strspn(text, " ");
  if (*start == '\t')
    return "this line is indented with a tab; YAML needs spaces";
  if (strncmp(start, "```", 3) == 0)
    return "this line is Markdown, not YAML; remove the lines with ```";
  if (strncmp(start, "//", 2) == 0 || strncmp(skip_white(above), "//", 2) == 0)
    return "a comment starts with #, not with //";
  if (line_holds(text, ":" NO_BREAK_SPACE) || line_holds(above, ":" NO_BREAK_SPACE))
    return NO_BREAK_ADVICE;
  return *start == '!' || line_holds(text, ": !") ? "YAML takes ! for a tag; " TAG_ADVICE : NULL;
}

const char *
source_at(struct source_cursor *cursor, yaml_mark_t mark)
{
  for (; cursor->index < mark.index && *cursor->at; cursor->index++)
    do
      cursor->at++;
    while (((unsigned char)*cursor->at & 0xC0U) == 0x80U);
  return cursor->at;
}

const char *
event_tag(const yaml_event_t *event)
{
  switch (event->type) {
  case YAML_SCALAR_EVENT:
    return (const char *)event->data.scalar.tag;
  case YAML_SEQUENCE_START_EVENT:
    return (const char *)event->data.sequence_start.tag;
  case YAML_MAPPING_START_EVENT:
    return (const char *)event->data.mapping_start.tag;
  default:
    return NULL;
  }
}

bool
tag_is_known(const yaml_event_t *event)
{
  static const struct {
    const char *tag;
    yaml_event_type_t type;
  } known[] = {{YAML_STR_TAG, YAML_SCALAR_EVENT},
               {YAML_NULL_TAG, YAML_SCALAR_EVENT},
               {YAML_INT_TAG, YAML_SCALAR_EVENT},
               {YAML_FLOAT_TAG, YAML_SCALAR_EVENT},
               {YAML_BOOL_TAG, YAML_SCALAR_EVENT},
               {YAML_TIMESTAMP_TAG, YAML_SCALAR_EVENT},
               {STANDARD_TAG("merge"), YAML_SCALAR_EVENT},
               {YAML_SEQ_TAG, YAML_SEQUENCE_START_EVENT},
               {STANDARD_TAG("python/tuple"), YAML_SEQUENCE_START_EVENT},
               {YAML_MAP_TAG, YAML_MAPPING_START_EVENT}};
  const char *tag = event_tag(event);
  for (size_t i = 0; i < COUNT_OF(known); i++)
    if (event->type == known[i].type && strcmp(tag, known[i].tag) == 0)
      return strcmp(tag, YAML_NULL_TAG) != 0 || scalar_is_null(event);
  return false;
}

bool
is_plain_scalar(const yaml_event_t *event)
{
  return event->type == YAML_SCALAR_EVENT && event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
}

bool
scalar_is_null(const yaml_event_t *event)
{
  const char *text = (const char *)event->data.scalar.value;
  const char *tag = event_tag(event);
  return (tag ? strcmp(tag, YAML_NULL_TAG) == 0 : is_plain_scalar(event)) &&
         (!*text || !strcmp(text, "~") || !strcmp(text, "null"));
}

size_t
name_continues_for(const char *key, const char *after)
{
  static const char *const keys_of_names[] = {"title", "part_of", "wall", "gas", NULL};
  size_t index = 0;
  if (!key || strncmp(after, " #", 2) != 0 || !is_decimal_digit(after[2]) ||
      !find_name(names_in_array, keys_of_names, key, &index))
    return 0;
  size_t length = 2;
  for (size_t i = length; after[i] && after[i] != '\n' && after[i] != '\r'; i++)
    if (after[i] == '#' && is_white(after[i - 1]) && !is_decimal_digit(after[i + 1]))
      break;
    else if (!is_white(after[i]))
      length = i + 1;
  return length;
}

bool
swallows_next_item(const char *start, const char *end)
{
  while ((start = memchr(start, '\n', (size_t)(end - start)))) {
    start = skip_white(start);
    if (start >= end)
      return false;
    if (start[0] == '-' && is_white(start[1]))
      return true;
  }
  return false;
}

void
list_commas_note(struct list_commas *commas, const char *item, const char *after)
{
  commas->has_decimal_point |= strchr(item, '.') != NULL;
  if (*after != ',')
    return;
  commas->before_space |= is_white(after[1]);
  const char *digits = item + (*item == '-' || *item == '+');
  const bool whole = *digits && !digits[strspn(digits, "0123456789")];
  if (whole && (digits[0] != '0' || !digits[1]) && is_decimal_digit(after[1])) {
    commas->between_digits = true;
    commas->before_zero |= after[1] == '0' && is_decimal_digit(after[2]);
  }
}

bool
list_commas_are_doubtful(const struct list_commas *commas)
{
  return commas->before_zero ||
         (commas->between_digits && commas->before_space && !commas->has_decimal_point);
}
