#include "io/tables/species.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/constants.h"

/* Standard atomic weights. Two-letter symbols come first, so that HE is helium; cobalt is absent,
 * so that Co is carbon monoxide. */
static const struct chemical_element {
  const char *symbol;
  double weight;
} elements[] = {
    {"Ar", 39.95}, {"He", 4.0026}, {"Ne", 20.180}, {"Kr", 83.798}, {"Xe", 131.29}, {"Cl", 35.45},
    {"H", 1.008},  {"C", 12.011},  {"N", 14.007},  {"O", 15.999},  {"F", 18.998},  {"S", 32.06},
};

static const struct chemical_element *
element_at(const char *text)
{
  for (size_t i = 0; i < COUNT_OF(elements); i++)
    if (strncasecmp(text, elements[i].symbol, strlen(elements[i].symbol)) == 0)
      return &elements[i];
  return NULL;
}

/* A letter before a carbon chain names an isomer: NC7H16 holds no nitrogen. */
static const char *
skip_isomer_prefix(const char *name)
{
  if (name[0] && name[1] == '-')
    return name + 2;
  const bool prefixed = name[0] && strchr("nNiIaApPsStT", name[0]) &&
                        toupper((unsigned char)name[1]) == 'C' && isdigit((unsigned char)name[2]);
  return name + prefixed;
}

static bool
is_state_suffix(const char *text)
{
  const size_t length = strlen(text);
  return strcmp(text, "*") == 0 || (*text == '-' && length <= 3) ||
         (*text == '(' && length <= 4 && text[length - 1] == ')');
}

double
species_molar_mass(const char *name)
{
  double mass = 0.0;
  const char *at = skip_isomer_prefix(name);
  while (*at && !is_state_suffix(at)) {
    const struct chemical_element *element = element_at(at);
    if (!element)
      return 0.0;
    at += strlen(element->symbol);
    const size_t digits = strspn(at, "0123456789");
    if (digits > 2)
      return 0.0;
    mass += element->weight * (digits ? (double)strtol(at, NULL, 10) : 1.0);
    at += digits;
  }
  return mass;
}
