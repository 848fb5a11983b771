/* Where YAML, or libyaml, does not read a text as its writer meant it. */
#ifndef MOLRAD_IO_CASE_YAML_PITFALLS_H
#define MOLRAD_IO_CASE_YAML_PITFALLS_H

#include <stdbool.h>
#include <yaml.h>

#include "base/arena.h"

#define TAG_ADVICE                                                                                 \
  "put text that starts with ! in quotes. A formula has no ! for not: write (condition) == 0"
#define NO_BREAK_SPACE "\u00A0"
#define NO_BREAK_ADVICE                                                                            \
  "a no-break space, as from a web page, stands here or just above; YAML needs plain spaces"

/* JSON escapes a character beyond U+FFFF as two halves, which libyaml refuses. Returns the text
 * with each pair as one escape. */
const char *join_surrogates(struct arena *arena, const char *text, molrad_error *error);

/* The usual mistake that explains a syntax error in this line, counted from 0; else NULL. */
const char *syntax_error_cause(const char *text, size_t line);

/* Finds the parser's marks, which count characters, in the text. It only moves forward. */
struct source_cursor {
  const char *at;
  size_t index;
};

const char *source_at(struct source_cursor *cursor, yaml_mark_t mark);

/* NULL if it has none. */
const char *event_tag(const yaml_event_t *event);

/* Whether a tag only states what the value is anyway. Any other has taken a piece of the text. */
bool tag_is_known(const yaml_event_t *event);

bool scalar_is_null(const yaml_event_t *event);

bool is_plain_scalar(const yaml_event_t *event);

/* The bytes after a plain value that YAML takes for a comment but that belong to it, as in
 * `part_of: burner #2`. `key` may be NULL. */
size_t name_continues_for(const char *key, const char *after);

/* Whether the next item of a block list was indented further, and so became part of this one. */
bool swallows_next_item(const char *start, const char *end);

/* What has been seen of the commas in one pair of brackets; zero-initialised, nothing. */
struct list_commas {
  bool between_digits, before_space, before_zero, has_decimal_point;
};

/* Takes in a plain item and the text after it. */
void list_commas_note(struct list_commas *commas, const char *item, const char *after);

/* Whether one of them may lie inside a number, as in [1,5, 2] or [1,000]. */
bool list_commas_are_doubtful(const struct list_commas *commas);

#endif
