/* What a run has to tell the user without stopping. */
#ifndef MOLRAD_BASE_WARNINGS_H
#define MOLRAD_BASE_WARNINGS_H

#include "base/arena.h"

struct warnings {
  struct arena *arena; /* holds the messages */
  const char **messages;
  size_t count;
};

bool add_warning(struct warnings *warnings, molrad_error *error, const char *format, ...)
    PRINTF_LIKE(3);

bool add_warnings(struct warnings *warnings, const struct warnings *others, molrad_error *error);

/* NULL past the last one. */
const char *warning_at(const struct warnings *warnings, size_t index);

#endif
