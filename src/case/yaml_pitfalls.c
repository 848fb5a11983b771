#include "case/yaml_pitfalls.h"

#include <string.h>

#include "base/constants.h"
#include "base/number_scan.h"
#include "base/text.h"

#define STANDARD_TAG(name) "tag:yaml.org,2002:" name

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
