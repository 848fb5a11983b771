/* OpenFOAM's dictionaries, with their includes and macros expanded. What cannot be read, such as
 * code, stays in its entry, and is an error only for one who asks for that entry's value. */
#ifndef MOLRAD_IO_OPENFOAM_DICTIONARY_H
#define MOLRAD_IO_OPENFOAM_DICTIONARY_H

#include <regex.h>

#include "base/warnings.h"
#include "io/openfoam/token.h"

struct foam_entry {
  const char *key;
  struct place place;
  const regex_t *pattern;             /* if the key is a regular expression */
  struct foam_dictionary *dictionary; /* NULL if it has tokens */
  struct foam_token *tokens;
  size_t count;
  size_t rank; /* in its dictionary */
  bool is_removed;
  struct foam_entry *next, *earlier_pattern;
  struct foam_entry *branches[2]; /* of a tree that follows the bits of the keys' hashes */
};

struct foam_dictionary {
  struct origin origin; /* with its key for a name */
  struct foam_dictionary *parent;
  struct foam_entry *first, *last, *root, *last_pattern;
};

/* What reading a dictionary needs to know of its case. */
struct foam_context {
  const char *folder;
  struct warnings *warnings;
  molrad_error *error;
};

/* Reads the FoamFile header, if there is one, into the stream's format. */
bool foam_header_read(struct arena *arena, struct foam_stream *stream);

/* The entries after the header, up to `closing`, which is 0 for the end of the file. */
const struct foam_dictionary *foam_dictionary_read(struct arena *arena,
                                                   const struct foam_context *context,
                                                   struct foam_stream *stream, char closing);

/* Leaves NULL if there is no such file. */
bool foam_dictionary_load(struct arena *arena, const struct foam_context *context, const char *path,
                          const struct foam_dictionary **dictionary);

/* A file's name in an entry of the dictionary, such as "<constant>/reactions". */
const char *foam_path_resolve(struct arena *arena, const struct foam_context *context,
                              const struct foam_dictionary *dictionary, const char *name);

/* The entry with this key, which is added if it is new. The key must outlive it. */
struct foam_entry *foam_entry_add(struct arena *arena, struct foam_dictionary *dictionary,
                                  const char *key, molrad_error *error);

/* The look-ups take NULL for a dictionary, and return NULL if they find nothing. */

struct foam_entry *foam_find_exactly(const struct foam_dictionary *dictionary, const char *key);

/* The key itself, or else the last regular expression that matches it. */
const struct foam_entry *foam_find(const struct foam_dictionary *dictionary, const char *key);

const struct foam_dictionary *foam_child(const struct foam_dictionary *dictionary, const char *key);

/* An entry that is one word or string; else it is empty. */
const char *foam_word(const struct foam_dictionary *dictionary, const char *key);

/* Whether a token is a name in a list, such as 2(a b). */
bool foam_is_name(const struct foam_token *token);

bool foam_entry_lists(const struct foam_entry *entry, const char *name);

#define foam_entry_fail(entry, ...)                                                                \
  fail_at((&(struct origin){(entry)->place, (entry)->key}), __VA_ARGS__)

/* Fails if it is missing, or holds what cannot be read. */
const struct foam_entry *foam_require(const struct foam_dictionary *dictionary, const char *key,
                                      molrad_error *error);

/* So many values in SI, from a list of as many, or from one number. That may be `uniform`,
 * `constant` or dimensioned. */
bool foam_values(const struct foam_dictionary *dictionary, const char *key, size_t count,
                 double *values, molrad_error *error);

/* A bare list of so many numbers, such as (1 2 3). */
bool foam_numbers(const struct foam_dictionary *dictionary, const char *key, size_t count,
                  double *values, molrad_error *error);

/* Whether a switch is there, and says no. */
bool foam_is_off(const struct foam_dictionary *dictionary, const char *key);

#endif
