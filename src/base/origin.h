/* Where the user gave a value, so that a message can point to it. */
#ifndef MOLRAD_BASE_ORIGIN_H
#define MOLRAD_BASE_ORIGIN_H

#include "base/error.h"

struct place {
  const char *file; /* NULL for a key that was set by name */
  size_t line;      /* from 1; 0 for the file as a whole */
};

struct origin {
  struct place place; /* of the key, or else of the nearest mapping around it */
  const char *name;   /* as the user would write it; may be empty */
};

/* An input error: "file:line: name: cause". */
void origin_error(const struct origin *origin, molrad_error *error, const char *format, ...)
    PRINTF_LIKE(3);
#define fail_at(...) (origin_error(__VA_ARGS__), false)

/* Prefixes the input error that `error` holds with the origin's file, line and name. Returns false.
 */
bool origin_blame(const struct origin *origin, molrad_error *error);

#endif
