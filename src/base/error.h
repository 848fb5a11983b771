/* Failure. A function that can fail returns false, or NULL, and leaves the reason in a
 * molrad_error. */
#ifndef MOLRAD_BASE_ERROR_H
#define MOLRAD_BASE_ERROR_H

#include <stdbool.h>

#include "molrad.h"

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

void error_set(molrad_error *error, molrad_status status, const char *format, ...) PRINTF_LIKE(3);

/* Adds to the end of the message. */
void error_append(molrad_error *error, const char *format, ...) PRINTF_LIKE(2);

void error_out_of_memory(molrad_error *error);

/* Whether it is that error, with nothing added. */
bool error_is_out_of_memory(const molrad_error *error);

/* Whether an allocation failed, or a job was refused for the "GB of memory" that it needs. */
bool error_concerns_memory(const molrad_error *error);

/* For `return fail(...)`. Macros, so that static analysis sees the false. */
#define fail(...) (error_set(__VA_ARGS__), false)
#define fail_append(...) (error_append(__VA_ARGS__), false)
#define fail_out_of_memory(error) (error_out_of_memory(error), false)

#endif
