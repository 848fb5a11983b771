#include "io/report/markup.h"

#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include "base/text.h"

void
markup(FILE *file, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  (void)vfprintf(file, format, arguments);
  va_end(arguments);
}

/* XML has no way to write most control characters, U+FFFE or U+FFFF. */
static bool
is_writable(const char *character, size_t size)
{
  if (size == 1)
    return (unsigned char)*character >= ' ' || *character == '\n' || *character == '\t';
  return size != 0 && strncmp(character, "\xEF\xBF\xBE", 3) != 0 &&
         strncmp(character, "\xEF\xBF\xBF", 3) != 0;
}

void
markup_excerpt(FILE *file, const char *text, size_t max)
{
  const char *end = text + strlen(text);
  for (size_t count = 0; text < end && count < max; count++) {
    const size_t size = utf8_character_bytes(text, (size_t)(end - text));
    if (!is_writable(text, size))
      markup(file, "\uFFFD");
    else if (strchr("<>&\"'", *text))
      markup(file, "&#%d;", *text);
    else
      (void)fwrite(text, 1, size, file);
    text += size ? size : 1;
  }
  if (text < end)
    markup(file, "…");
}

void
markup_text(FILE *file, const char *text)
{
  markup_excerpt(file, text, SIZE_MAX);
}

void
markup_element(FILE *file, const char *tag, const char *text)
{
  markup(file, "<%s>", tag);
  markup_text(file, text);
  markup(file, "</%s>", tag);
}

struct label
label_format(const char *format, ...)
{
  struct label label = {""};
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(label.text, sizeof label.text, format, arguments);
  va_end(arguments);
  return label;
}
