/* What the library says about itself. */
#include <stdlib.h>

#include "api/call.h"
#include "config.h"
#include "io/case/examples.h"
#include "io/case/key_help.h"

const char *
molrad_version(void)
{
  return PACKAGE_VERSION;
}

molrad_status
molrad_describe_keys(char **text, molrad_error *error)
{
  struct call call;
  struct text help = {0};
  if (!call_begin(&call, text))
    return call_end(&call, false, error);
  key_help_write(&help);
  *text = text_finish(&help, &call.error);
  return call_end(&call, *text, error);
}

molrad_status
molrad_example_case(const char *shape, char **text, molrad_error *error)
{
  struct call call;
  struct text example = {0};
  if (text)
    *text = NULL;
  const bool done = call_begin(&call, shape && text) &&
                    example_write(shape, &example, &call.error) &&
                    (*text = text_finish(&example, &call.error));
  return call_end(&call, done, error);
}

void
molrad_text_destroy(char *text)
{
  free(text);
}
