#include "io/report/typeset.h"

#include <string.h>

#include "base/constants.h"
#include "base/text.h"

static size_t
character_bytes(const char *text)
{
  const size_t size = utf8_character_bytes(text, strnlen(text, 4));
  return size ? size : 1;
}

static double
character_width(const char *character)
{
  static const struct {
    const char *members;
    double ems;
  } classes[] = {{" ijlI.,:;'|/\\J‘’", 0.34},
                 {"ftr()[]!-⁰¹²³⁴⁵⁶⁷⁸⁹", 0.42},
                 {"abcdeghknopqsuvxyz0123456789_*\"?{}$`EFLPSTY⁻", 0.64},
                 {"ABCDGHKNOQRUVXZ&+=<>^~#w−×±", 0.84}};
  char own[5] = {0};
  const size_t size = character_bytes(character);
  memcpy(own, character, size);
  const bool is_valid = size > 1 || (unsigned char)*own < 0x80;
  for (size_t i = 0; is_valid && i < COUNT_OF(classes); i++)
    if (strstr(classes[i].members, own))
      return FONT_SIZE * classes[i].ems;
  return FONT_SIZE * (size == 4 ? 1.5 : 1.1); /* the first are mostly emoji */
}

double
typeset_width(const char *text)
{
  double width = 0.0;
  for (; *text; text += character_bytes(text))
    width += character_width(text);
  return width;
}

size_t
typeset_line(const char *text, double room)
{
  size_t end = 0;
  size_t after_space = 0;
  size_t after_operator = 0;
  for (double width = 0.0; text[end]; end += character_bytes(text + end)) {
    width += character_width(text + end);
    if (width > room && end)
      return after_space > end / 2 ? after_space : after_operator > end / 2 ? after_operator : end;
    if (text[end] == ' ')
      after_space = end + 1;
    else if (strchr("*/,_", text[end]))
      after_operator = end + 1;
  }
  return end;
}

double
typeset_height(const char *text, double room)
{
  double height = 0.0;
  for (; *text; text += typeset_line(text, room))
    height += LEADING;
  return height;
}
