/* The table of keys, which drives parsing, error messages and `molrad keys`. */
#ifndef MOLRAD_IO_CASE_KEYS_H
#define MOLRAD_IO_CASE_KEYS_H

#include <stddef.h>

#include "field/field.h"

enum key_type {
  KEY_WORD,
  KEY_WORDS,
  KEY_PATH,
  KEY_NUMBER,
  KEY_COUNT,
  KEY_NUMBERS,
  KEY_COUNTS,
  KEY_FIELD,
  KEY_VECTOR, /* a field for each coordinate */
  KEY_FILE
};

struct key {
  const char *name; /* dotted; NAME stands for the name of a wall, probe or comparison */
  enum key_type type;
  size_t offset; /* of its setting in struct settings, or in that of a NAME */
  const char *help;
  const char *fallback; /* the default, as a user would write it, if it is a fixed one */
  struct limits limits;
  bool takes_temperature; /* its formula may use T, after the coordinates */
  bool takes_spectrum;    /* its value may be {spectrum: FILE} */
  bool holds_numbers;     /* a list of its words may use parameters */
  unsigned shapes;        /* the shape_kinds it applies to; 0 for all */
};

extern const struct key case_keys[];
extern const size_t key_count;

/* NULL if there is none. */
const struct key *key_named(const char *name);

/* Such as "a whole number". */
const char *key_type_name(enum key_type type);

#endif
