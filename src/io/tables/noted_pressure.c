#include "io/tables/noted_pressure.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "io/tables/column_header.h"

static const char gaps[] = " \t,;:=#%!'\"()[]_";
static const char pressure_words[] = "p p0 pres press pressure druck pression";
static const char fillers[] = "in of is at abs absolute";
static const char differences[] = "_drop _loss _dp_ _delta _partial _vapor _vapour";

/* Copies the next word, and returns the text after it. A number ends where its unit starts. */
static const char *
take_word(const char *text, char word[MAX_HEADER_BYTES], double *number)
{
  text += strspn(text, gaps);
  const char *end = isdigit((unsigned char)*text) ? number_scan(text, number) : NULL;
  if (!end) {
    *number = NAN;
    end = text + strcspn(text, gaps);
  }
  const size_t length = (size_t)(end - text);
  (void)snprintf(word, MAX_HEADER_BYTES, "%.*s", (int)(length - (length > 1 && end[-1] == '.')),
                 text);
  return end;
}

/* 0 if the word is no unit of pressure. */
static double
factor_of(const char *word)
{
  const struct unit *unit = table_unit_find(word);
  return unit_suits(unit, DIMENSION_PRESSURE) ? unit->factor : 0.0;
}

double
noted_pressure(const char *remark)
{
  const char *text = strchr(remark, '\'');
  if (!text || strncmp(remark, "line ", strlen("line ")) != 0 || header_has_part(text, differences))
    return NAN;
  double announced = 0.0; /* the factor of a number that follows "p (bar)"; -1 after a bare "p" */
  while (*text) {
    char word[MAX_HEADER_BYTES], next[MAX_HEADER_BYTES];
    double number = NAN, following = NAN;
    text = take_word(text, word, &number);
    (void)take_word(text, next, &following);
    if (number > 0.0 && factor_of(next) > 0.0)
      return number * factor_of(next) +
             (unit_is_listed(gauge_pressure_units, next) ? ATMOSPHERE : 0.0);
    /* Without a unit, a small number is more likely in atm or bar than in Pa. */
    if (number > 0.0 && announced != 0.0 && !table_unit_find(next))
      return number * (announced > 0.0 ? announced : number < 1e3 ? ATMOSPHERE : 1.0);
    if (is_listed(pressure_words, word))
      announced = -1.0;
    else if (!is_listed(fillers, word))
      announced = announced != 0.0 ? factor_of(word) : 0.0;
  }
  return NAN;
}
