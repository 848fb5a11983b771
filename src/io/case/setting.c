#include "io/case/setting.h"

#include <stdarg.h>
#include <stdio.h>

bool
setting_ignored(const struct setting *setting, struct warnings *warnings, molrad_error *error,
                const char *format, ...)
{
  if (!setting->given)
    return true;
  char reason[MOLRAD_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(reason, sizeof reason, format, arguments);
  va_end(arguments);
  return add_warning(warnings, error, "%s is ignored: %s", setting->origin.name, reason);
}

bool
setting_choose(const struct setting *setting, name_list *names, const void *table, size_t *index,
               molrad_error *error)
{
  if (find_name(names, table, setting->text, index))
    return true;
  setting_error(setting, error, "unknown name '%.80s'", setting->text);
  suggest_name(names, table, setting->text, error);
  return false;
}

bool
setting_require(const struct setting *setting, molrad_error *error)
{
  return setting->given || setting_fail(setting, error, "this key is required, but missing");
}
