/* Building and comparing UTF-8 text. */
#ifndef MOLRAD_BASE_TEXT_H
#define MOLRAD_BASE_TEXT_H

#include <stddef.h>

#include "base/error.h"

/* A growing string; zero-initialised, it is empty. A failure is remembered until text_finish. */
struct text {
  char *characters;
  size_t length, capacity;
  bool failed;
};

void text_append(struct text *text, const char *format, ...) PRINTF_LIKE(2);

/* Fills up to `width` characters with spaces, on the left if `to_right`. */
void text_append_padded(struct text *text, const char *content, size_t width, bool to_right);

/* Hands over the string, which the caller frees. */
char *text_finish(struct text *text, molrad_error *error);

/* The bytes in the UTF-8 character that starts here, or 0 if there is no valid one. */
size_t utf8_character_bytes(const char *text, size_t available);

size_t utf8_character_count(const char *text);

/* Replaces control characters and broken UTF-8, which would garble a terminal or JSON. */
void make_printable(char *text);

/* Either may be NULL, which is the same only as NULL. */
bool same_text(const char *text, const char *other);

struct named_text {
  const char *name, *text;
};

/* The names of a table's rows: the name of row `index`, or NULL past the end. */
typedef const char *name_list(const void *table, size_t index);

/* A name_list for an array of strings that ends with NULL. */
const char *names_in_array(const void *table, size_t index);

bool find_name(name_list *names, const void *table, const char *name, size_t *index);

/* Ends an error about an unknown name with the nearest valid one, if any is near, and the list. */
void suggest_name(name_list *names, const void *table, const char *unknown, molrad_error *error);

#endif
