#include "base/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"

enum { LONGEST_COMPARED = 63, MAX_LISTED = 20 };

void
text_append(struct text *text, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  const size_t added = (size_t)vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  if (text->length + added >= text->capacity) {
    const size_t capacity = 2 * (text->length + added) + 1;
    char *larger = realloc(text->characters, capacity);
    if (!larger) {
      text->failed = true;
      return;
    }
    text->characters = larger;
    text->capacity = capacity;
  }
  va_start(arguments, format);
  (void)vsnprintf(text->characters + text->length, added + 1, format, arguments);
  va_end(arguments);
  text->length += added;
}

void
text_append_padded(struct text *text, const char *content, size_t width, bool to_right)
{
  const int spaces = (int)(width - size_min(width, utf8_character_count(content)));
  text_append(text, "%*s%s%*s", to_right ? spaces : 0, "", content, to_right ? 0 : spaces, "");
}

char *
text_finish(struct text *text, molrad_error *error)
{
  text_append(text, "%s", "");
  char *characters = text->characters;
  if (text->failed) {
    free(characters);
    characters = NULL;
    error_out_of_memory(error);
  }
  *text = (struct text){0};
  return characters;
}

static bool
is_continuation(char byte)
{
  return ((unsigned char)byte & 0xC0U) == 0x80U;
}

size_t
utf8_character_bytes(const char *text, size_t available)
{
  const unsigned char lead = (unsigned char)text[0];
  if (lead < 0x80)
    return 1;
  const size_t size = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || size > available)
    return 0;
  uint32_t code = lead & (0x7FU >> size);
  for (size_t i = 1; i < size; i++) {
    if (!is_continuation(text[i]))
      return 0;
    code = code << 6U | ((unsigned char)text[i] & 0x3FU);
  }
  const bool overlong = (size == 3 && code < 0x800) || (size == 4 && code < 0x10000);
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return overlong || surrogate || code > 0x10FFFF ? 0 : size;
}

size_t
utf8_character_count(const char *text)
{
  size_t count = 0;
  for (; *text; text++)
    count += !is_continuation(*text);
  return count;
}

void
make_printable(char *text)
{
  const size_t length = strlen(text);
  for (size_t i = 0; i < length;) {
    const size_t size = utf8_character_bytes(text + i, length - i);
    if (size == 0 || (unsigned char)text[i] < ' ' || text[i] == '\x7F')
      text[i] = '?';
    i += size ? size : 1;
  }
}

const char *
names_in_array(const void *table, size_t index)
{
  return ((const char *const *)table)[index];
}

bool
find_name(name_list *names, const void *table, const char *name, size_t *index)
{
  for (size_t i = 0; names(table, i); i++)
    if (strcmp(names(table, i), name) == 0) {
      *index = i;
      return true;
    }
  return false;
}

/* Letter case, and a zero typed for the O of H2O, cost nothing. */
static bool
look_alike(char a, char b)
{
  return (a == '0' ? 'o' : tolower((unsigned char)a)) ==
         (b == '0' ? 'o' : tolower((unsigned char)b));
}

/* Insertions, deletions, replacements and swaps of neighbours that turn one word into the other. */
static size_t
edit_distance(const char *a, const char *b)
{
  const size_t rows = strnlen(a, LONGEST_COMPARED);
  const size_t columns = strnlen(b, LONGEST_COMPARED);
  size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};
  for (size_t i = 0; i <= rows; i++)
    for (size_t j = 0; j <= columns; j++) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] = size_min(size_min(cost[i - 1][j], cost[i][j - 1]) + 1,
                            cost[i - 1][j - 1] + !look_alike(a[i - 1], b[j - 1]));
      if (i > 1 && j > 1 && look_alike(a[i - 1], b[j - 2]) && look_alike(a[i - 2], b[j - 1]))
        cost[i][j] = size_min(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  return cost[rows][columns];
}

void
suggest_name(name_list *names, const void *table, const char *unknown, molrad_error *error)
{
  const size_t length = strlen(unknown);
  const char *nearest = NULL;
  size_t min = (length + 4) / 3 + (length > 2);
  size_t count = 0;
  for (const char *name = NULL; (name = names(table, count)); count++) {
    const bool abbreviated = length > 2 && strncmp(name, unknown, length) == 0;
    const size_t distance = abbreviated ? 1 : edit_distance(unknown, name);
    if (distance < min) {
      min = distance;
      nearest = name;
    }
  }
  if (nearest)
    error_append(error, "; did you mean '%s'?", nearest);
  for (size_t i = 0; i < size_min(count, MAX_LISTED); i++)
    error_append(error, "%s%s", i ? ", " : " (choose from ", names(table, i));
  if (count)
    error_append(error, count > MAX_LISTED ? " and more)" : ")");
}

bool
same_text(const char *text, const char *other)
{
  return text && other ? strcmp(text, other) == 0 : text == other;
}
