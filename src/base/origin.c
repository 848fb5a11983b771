#include "base/origin.h"

#include <stdarg.h>
#include <stdio.h>

void
origin_error(const struct origin *origin, molrad_error *error, const char *format, ...)
{
  char cause[MOLRAD_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  if (!origin->place.file)
    error_set(error, MOLRAD_EINPUT, "%s", *origin->name ? "--set " : "");
  else if (origin->place.line)
    error_set(error, MOLRAD_EINPUT, "%s:%zu: ", origin->place.file, origin->place.line);
  else
    error_set(error, MOLRAD_EINPUT, "%s: ", origin->place.file);
  error_append(error, "%.200s%s%s", origin->name, *origin->name ? ": " : "", cause);
}

bool
origin_blame(const struct origin *origin, molrad_error *error)
{
  const molrad_error cause = *error;
  if (error_is_out_of_memory(&cause)) {
    origin_error(origin, error, "%s while reading it; take a smaller file", cause.message);
    error->status = cause.status;
  }
  return cause.status == MOLRAD_EINPUT && fail_at(origin, error, "%s", cause.message);
}
