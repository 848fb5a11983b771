#include "io/case/key_help.h"

#include <string.h>

#include "energy/convection.h"
#include "energy/energy.h"
#include "io/case/case_reader.h"
#include "io/case/wall_keys.h"
#include "rte/dtm/dtm.h"
#include "rte/methods.h"
#include "spectral/gray_gases.h"
#include "spectral/particles/cloud.h"

enum { LINE_WIDTH = 88, INDENT = 4 };

static const char *
describe_model(const void *table, size_t index)
{
  (void)table;
  return gas_model_get(index)->help;
}

static const char *
describe_method(const void *table, size_t index)
{
  (void)table;
  return method_get(index)->help;
}

static const char *
describe_convection(const void *table, size_t index)
{
  (void)table;
  return convection_help[index];
}

static const struct choices {
  const char *key;
  name_list *names;
  const void *table;
  name_list *descriptions;
} choices[] = {
    {"geometry.shape", shape_name, NULL, NULL},
    {"medium.particles.NAME.distribution", names_in_array, size_distribution_names, NULL},
    {"gas.model", gas_model_name, NULL, describe_model},
    {"walls.NAME.type", names_in_array, wall_type_names, NULL},
    {"walls.NAME.prescribed_flux", names_in_array, prescribed_flux_names, NULL},
    {"energy.solve", names_in_array, energy_mode_names, NULL},
    {"solver.method", method_name, NULL, describe_method},
    {"solver.stepping", names_in_array, stepping_names, NULL},
    {"solver.convection", names_in_array, convection_names, describe_convection},
    {"solver.quadrature", quadrature_name, NULL, NULL},
    {"solver.correction", names_in_array, correction_names, NULL},
    {"check.method", names_in_array, check_method_names, NULL},
    {"solver.simd", names_in_array, simd_choices, NULL},
};

static void
write_wrapped(struct text *text, const char *words)
{
  while (*words) {
    size_t length = strlen(words);
    if (length > LINE_WIDTH - INDENT)
      for (length = LINE_WIDTH - INDENT; words[length] != ' ';)
        length--;
    text_append(text, "%*s%.*s\n", INDENT, "", (int)length, words);
    words += length + (words[length] == ' ');
  }
}

static void
write_choices(struct text *text, const struct choices *list)
{
  for (size_t i = 0; list->names(list->table, i); i++)
    if (list->descriptions)
      text_append(text, "%*s%-12s%s\n", INDENT + 2, "", list->names(list->table, i),
                  list->descriptions(list->table, i));
    else
      text_append(text, "%*s%s%s%s", i ? 0 : INDENT, "", i ? ", " : "One of ",
                  list->names(list->table, i), list->names(list->table, i + 1) ? "" : ".\n");
}

/* Neighbours in the table of methods may share theirs. */
static void
write_schemes(struct text *text)
{
  for (size_t i = 0, end = 0; method_name(NULL, i); i = end) {
    const struct method *method = method_get(i);
    while (method_name(NULL, end) && method_get(end)->scheme_names == method->scheme_names)
      end++;
    if (!method->scheme_names)
      continue;
    text_append(text, "%*sOf %s", INDENT, "", method->name);
    while (++i < end)
      text_append(text, " and %s", method_name(NULL, i));
    text_append(text, ":\n");
    write_choices(text, &(struct choices){.names = method->scheme_names,
                                          .descriptions = method->scheme_help});
  }
}

void
key_help_write(struct text *text)
{
  for (const struct key *key = case_keys; key < case_keys + key_count; key++) {
    text_append(text, "%s%s: %s", key > case_keys ? "\n" : "", key->name, key_type_name(key->type));
    if (*limits_describe(&key->limits).text)
      text_append(text, ", %s", limits_describe(&key->limits).text);
    else if (*dimension_suffix(key->limits.dimension))
      text_append(text, ", in%s", dimension_suffix(key->limits.dimension));
    if (key->fallback)
      text_append(text, "; default %s", key->fallback);
    text_append(text, "\n");
    write_wrapped(text, key->help);
    for (size_t i = 0; i < COUNT_OF(choices); i++)
      if (strcmp(choices[i].key, key->name) == 0)
        write_choices(text, &choices[i]);
    if (strcmp(key->name, "solver.scheme") == 0)
      write_schemes(text);
  }
}
