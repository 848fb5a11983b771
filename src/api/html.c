/* A result or a study as a piece of HTML in memory. */
#include <stdlib.h>

#include "api/call.h"
#include "io/report/fragment.h"

static bool
write_to_memory(void (*writer)(FILE *, const void *), const void *content, char **text,
                molrad_error *error)
{
  size_t size = 0;
  FILE *file = open_memstream(text, &size);
  if (file) {
    writer(file, content);
    const bool failed = ferror(file);
    if (fclose(file) == 0 && !failed && *text)
      return true;
    free(*text);
  }
  *text = NULL;
  error_out_of_memory(error);
  return false;
}

molrad_status
molrad_result_html(const molrad_result *result, char **text, molrad_error *error)
{
  struct call call;
  if (text)
    *text = NULL;
  const bool done = call_begin_reading(&call, result, text) &&
                    write_to_memory(fragment_write, &result->results, text, &call.error);
  return call_end(&call, done, error);
}

molrad_status
molrad_study_html(const molrad_study *study, char **text, molrad_error *error)
{
  struct call call;
  if (text)
    *text = NULL;
  const bool done = call_begin(&call, study && text) &&
                    write_to_memory(study_fragment_write, &study->results, text, &call.error);
  return call_end(&call, done, error);
}
