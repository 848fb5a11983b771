#include "io/case/table_uncertainties.h"

#include <string.h>

static bool
is_common_file(const struct file_spec *spec)
{
  return spec->self.key == key_named("medium.file");
}

/* The name of a file's key ends with ".file". */
static const char *
name_input(struct arena *arena, const struct table_uncertainty *table, molrad_error *error)
{
  const char *key = table->spec->self.origin.name;
  const bool has_several =
      table->quantity && (is_common_file(table->spec) || table->spec->self.key->type == KEY_VECTOR);
  const char *name = arena_format(arena, error, "%.*s%s%s%s", (int)(strrchr(key, '.') - key), key,
                                  has_several ? "." : "", has_several ? table->quantity : "",
                                  table->is_random ? ".random" : "");
  return name ? arena_printable(arena, name, error) : NULL;
}

bool
table_uncertainties_read(struct arena *arena, const struct file_spec *spec,
                         const struct setting *key, const struct node *node, bool is_random,
                         molrad_error *error)
{
  struct parameters *parameters = key->parameters;
  const bool is_mapping = node->kind == NODE_MAPPING;
  if (!is_mapping && is_common_file(spec))
    return setting_fail(key, error,
                        "this file gives several quantities; name them, as in {temperature: 5 %%}");
  for (size_t i = 0; i < (is_mapping ? node->count : 1); i++) {
    const struct node *entry = is_mapping ? &node->children[i] : node;
    struct table_uncertainty table = {.origin = {entry->place, key->origin.name},
                                      spec,
                                      is_mapping ? entry->key : NULL,
                                      .is_random = is_random};
    if (entry->kind != NODE_SCALAR)
      return fail_at(&table.origin, error,
                     "expected a number such as 20 K, or a share such as 5 %%");
    if (!uncertainty_read(entry->text, &table.origin, &table.uncertainty, error) ||
        !(table.name = name_input(arena, &table, error)) ||
        !(parameters->tables =
              arena_grow(arena, parameters->tables, parameters->table_count, sizeof table, error)))
      return false;
    parameters->tables[parameters->table_count++] = table;
  }
  return true;
}

static bool
take_field(struct table_uncertainty *table, const struct limits *limits, size_t count,
           molrad_error *error)
{
  const struct unit *unit = table->uncertainty.unit;
  table->rows = count;
  table->dimension = limits->dimension;
  return !unit || unit->dimension == limits->dimension ||
         fail_at(&table->origin, error, "this is the unit of another quantity");
}

const double *
table_uncertainties_apply(struct arena *arena, const struct file_spec *spec,
                          struct file_target target, const double *values, size_t count,
                          molrad_error *error)
{
  const struct parameters *parameters = spec->self.parameters;
  const struct limits *limits = target.field->limits;
  double *moved = NULL;
  for (size_t i = 0; parameters && i < parameters->table_count; i++) {
    struct table_uncertainty *table = &parameters->tables[i];
    if (table->spec != spec || (table->quantity && strcmp(table->quantity, target.quantity) != 0))
      continue;
    if (!take_field(table, limits, count, error))
      return NULL;
    if (!parameters->draw)
      continue;
    if (!moved && !(moved = arena_copy(arena, values, count * sizeof *values, error)))
      return NULL;
    const struct table_draw *draw = &parameters->draw->tables[i];
    for (size_t row = 0; row < count; row++)
      if (!isnan(values[row]) && !(limits->zero_is_unset && values[row] == 0.0))
        moved[row] = clamp(moved[row] + (draw->of_rows ? draw->of_rows[row] : draw->common) *
                                            uncertainty_of(&table->uncertainty, values[row]),
                           limits->min, limits->max);
  }
  return moved ? moved : values;
}

/* A key beside medium.file wins. */
static bool
is_overridden(const struct settings *settings, const struct table_uncertainty *table)
{
  size_t quantity = 0;
  return is_common_file(table->spec) &&
         find_name(names_in_array, state_names, table->quantity, &quantity) &&
         quantity < CASE_QUANTITIES && settings->medium[quantity].given;
}

bool
table_uncertainties_check(const struct settings *settings, struct warnings *warnings,
                          molrad_error *error)
{
  const struct parameters *parameters = settings->parameters;
  for (size_t i = 0; i < parameters->table_count; i++) {
    const struct table_uncertainty *table = &parameters->tables[i];
    if (table->rows)
      continue;
    if (is_overridden(settings, table)) {
      if (!add_warning(warnings, error,
                       "%.200s.%.60s is ignored: medium.%.60s replaces the file's values",
                       table->origin.name, table->quantity, table->quantity))
        return false;
      continue;
    }
    if (!table->quantity)
      return fail_at(&table->origin, error, "%s gives no field of the gas or of a wall",
                     table->spec->path);
    return fail_at(&table->origin, error,
                   "%s gives no field %.60s to this key; name the quantity as a key would, such as "
                   "temperature or H2O, and not its column",
                   table->spec->path, table->quantity);
  }
  return true;
}
