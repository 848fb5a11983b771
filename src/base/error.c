#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

static const char out_of_memory[] = "out of memory";

static void
append(molrad_error *error, const char *format, va_list arguments)
{
  const size_t used = strlen(error->message);
  (void)vsnprintf(error->message + used, sizeof error->message - used, format, arguments);
  make_printable(error->message);
}

void
error_set(molrad_error *error, molrad_status status, const char *format, ...)
{
  error->status = status;
  error->message[0] = '\0';
  va_list arguments;
  va_start(arguments, format);
  append(error, format, arguments);
  va_end(arguments);
}

void
error_append(molrad_error *error, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  append(error, format, arguments);
  va_end(arguments);
}

void
error_out_of_memory(molrad_error *error)
{
  error_set(error, MOLRAD_ESYSTEM, "%s", out_of_memory);
}

bool
error_is_out_of_memory(const molrad_error *error)
{
  return error->status == MOLRAD_ESYSTEM && strcmp(error->message, out_of_memory) == 0;
}

bool
error_concerns_memory(const molrad_error *error)
{
  return strstr(error->message, out_of_memory) || strstr(error->message, "GB of memory");
}
