#include "base/warnings.h"

#include <stdarg.h>
#include <stdio.h>

bool
add_warning(struct warnings *warnings, molrad_error *error, const char *format, ...)
{
  char message[MOLRAD_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);

  const char **messages =
      arena_grow(warnings->arena, warnings->messages, warnings->count, sizeof *messages, error);
  const char *copy = arena_printable(warnings->arena, message, error);
  if (!messages || !copy)
    return false;
  messages[warnings->count++] = copy;
  warnings->messages = messages;
  return true;
}

const char *
warning_at(const struct warnings *warnings, size_t index)
{
  return index < warnings->count ? warnings->messages[index] : NULL;
}

bool
add_warnings(struct warnings *warnings, const struct warnings *others, molrad_error *error)
{
  for (size_t i = 0; i < others->count; i++)
    if (!add_warning(warnings, error, "%s", others->messages[i]))
      return false;
  return true;
}
