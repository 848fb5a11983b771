#include "io/openfoam/mixture.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "io/openfoam/gray_mean.h"
#include "io/openfoam/vol_field.h"
#include "io/tables/species.h"

#define AIR_MOLAR_MASS 28.96 /* g/mol */
#define LARGEST_MASS_SUM 1.1
#define NEGLIGIBLE_MASS 1e-6

struct mixing {
  struct arena *arena;
  struct foam_case *foam;
  struct foam_mixture *mixture;
  double *values, *masses; /* in each cell: one species' fraction, and the sum so far */
  struct text others;      /* the absorbers without data */
  molrad_error *error;
};

static bool
add_name(struct arena *arena, struct foam_mixture *mixture, const char *name, molrad_error *error)
{
  mixture->names =
      (const char **)arena_grow(arena, (void *)mixture->names, mixture->count, sizeof name, error);
  if (mixture->names)
    mixture->names[mixture->count++] = name;
  return mixture->names != NULL;
}

static bool
load_named_file(struct arena *arena, const struct foam_case *foam,
                const struct foam_dictionary *thermo, const char *key,
                const struct foam_dictionary **dictionary)
{
  const char *name = foam_word(thermo, key);
  const char *path = *name ? foam_path_resolve(arena, &foam->context, thermo, name) : NULL;
  return !*name || (path && foam_dictionary_load(arena, &foam->context, path, dictionary));
}

/* Other fields have names that read as formulas: Co, the Courant number, and C, the centres. */
static bool
looks_like_species(const char *name)
{
  bool is_capital = true;
  for (const char *at = name; *at; at++)
    is_capital &= *at < 'a' || *at > 'z';
  return (is_capital || strcmp(name, "Ar") == 0 || strcmp(name, "He") == 0) &&
         species_molar_mass(name) > 0.0 && (name[1] || strchr("HON", *name));
}

static bool
list_files(struct arena *arena, const struct foam_case *foam, struct foam_mixture *mixture)
{
  molrad_error *error = foam->context.error;
  const struct foam_location *location = &foam->location;
  if (!location->field_time || !foam_has(location, location->field_time, "T"))
    return true;
  const char *folder = foam_path(arena, location, location->field_time, "", error);
  const char *const *files = folder ? foam_list_folder(arena, folder, error) : NULL;
  for (; files && *files; files++) {
    const char *name = arena_copy_text(arena, *files, strcspn(*files, "."), error);
    if (!name)
      return false;
    const bool is_repeat = mixture->count && !strcmp(mixture->names[mixture->count - 1], name);
    if (!is_repeat && looks_like_species(name) && foam_has(location, location->field_time, name) &&
        !add_name(arena, mixture, name, error))
      return false;
  }
  return files != NULL;
}

bool
foam_mixture_list(struct arena *arena, const struct foam_case *foam, struct foam_mixture *mixture)
{
  const struct foam_context *context = &foam->context;
  const char *region = foam->location.region;
  const struct foam_dictionary *chemistry = NULL;
  *mixture = (struct foam_mixture){0};
  if (!foam_load_constant(arena, context, region, "thermophysicalProperties", &mixture->thermo) ||
      (!mixture->thermo &&
       !foam_load_constant(arena, context, region, "physicalProperties", &mixture->thermo)) ||
      !load_named_file(arena, foam, mixture->thermo, "foamChemistryFile", &chemistry) ||
      !load_named_file(arena, foam, mixture->thermo, "foamChemistryThermoFile", &mixture->data))
    return false;
  const struct foam_dictionary *const places[] = {chemistry, mixture->thermo, mixture->data};
  for (size_t i = 0; !mixture->is_listed && i < COUNT_OF(places); i++) {
    if (!(mixture->is_listed = foam_find_exactly(places[i], "species") != NULL))
      continue;
    const struct foam_entry *list = foam_require(places[i], "species", context->error);
    for (size_t k = 0; list && k < list->count; k++)
      if (foam_is_name(&list->tokens[k]) && strcmp(list->tokens[k].text, "soot") != 0 &&
          !add_name(arena, mixture, list->tokens[k].text, context->error))
        return false;
    if (!list)
      return false;
  }
  return mixture->is_listed || list_files(arena, foam, mixture);
}

/* SPECIES_COUNT if molrad has no data for it. */
static size_t
radiating_index(const char *name)
{
  size_t species = 0;
  while (species < SPECIES_COUNT && strcasecmp(name, state_names[FIRST_SPECIES + species]) != 0)
    species++;
  return species;
}

bool
foam_mixture_has(const struct foam_mixture *mixture, size_t species)
{
  for (size_t i = 0; i < mixture->count; i++)
    if (radiating_index(mixture->names[i]) == species)
      return true;
  return false;
}

/* g/mol: the thermo package's own, or else by the formula, which may be 0. */
static bool
find_molar_mass(const struct mixing *mixing, const char *name, double *mass)
{
  const struct foam_dictionary *const places[] = {mixing->mixture->data, mixing->mixture->thermo};
  *mass = species_molar_mass(name);
  for (size_t i = 0; i < COUNT_OF(places); i++) {
    const struct foam_dictionary *specie = foam_child(foam_child(places[i], name), "specie");
    double stated = 0.0;
    if (!foam_find(specie, "molWeight"))
      continue;
    if (!foam_values(specie, "molWeight", 1, &stated, mixing->error))
      return *mass > 0.0 && mixing->error->status == MOLRAD_EINPUT;
    return ((*mass = stated) > 0.0 && isfinite(stated)) ||
           fail_at(&specie->origin, mixing->error, "the molWeight of %.40s is %g", name, stated);
  }
  return true;
}

/* Adds the mass fractions in `values`, and keeps those of a radiating species as moles. */
static bool
add_species(struct mixing *mixing, const char *name)
{
  const struct foam_case *foam = mixing->foam;
  const size_t count = foam->mesh->cell_count;
  double *values = mixing->values;
  double lowest = 0.0;
  double peak = 0.0;
  for (size_t i = 0; i < count; i++) {
    lowest = real_min(lowest, values[i]);
    peak = real_max(peak, values[i] = real_max(values[i], 0.0));
  }
  double mass = 0.0;
  if (!find_molar_mass(mixing, name, &mass) ||
      (lowest < -SPECIES_NOISE &&
       !add_warning(foam->context.warnings, mixing->error,
                    "%s: the mass fraction of %.40s falls to %.3g; what is negative counts as 0",
                    foam->context.folder, name, lowest)))
    return false;
  if (mass == 0.0)
    return peak <= NEGLIGIBLE_MASS ||
           fail(mixing->error, MOLRAD_EINPUT,
                "%s: the species %.40s has no molWeight in the thermo files, and no formula for a "
                "name",
                foam->context.folder, name);
  for (size_t i = 0; i < count; i++) {
    mixing->masses[i] += values[i];
    mixing->mixture->moles[i] += values[i] /= mass;
  }
  if (mixing->mixture->gray_mean) {
    const struct foam_dictionary *own = foam_child(mixing->mixture->gray_mean, name);
    return !own || foam_gray_mean_add(foam, own, values, mixing->mixture->gray_sums);
  }
  if (peak >= TRACE_FRACTION && species_lacks_data(name))
    text_append(&mixing->others, "%s%.40s (up to %.3g %% by mass)",
                mixing->others.length ? ", " : "", name, 100.0 * peak);
  const size_t species = radiating_index(name);
  return species == SPECIES_COUNT ||
         (mixing->mixture->fractions[species] =
              arena_copy(foam->arena, values, count * sizeof *values, mixing->error));
}

/* As OpenFOAM does, a species without a file takes Ydefault. A solver leaves out those that are
 * not yet active, but reconstructPar may also have left out others. */
static bool
read_default(const struct mixing *mixing, const char *name)
{
  const struct foam_case *foam = mixing->foam;
  const struct foam_location *location = &foam->location;
  const size_t time = foam_instance(location, location->field_time, "Ydefault");
  const char *folder = foam_path(mixing->arena, location, location->field_time, "", mixing->error);
  const bool radiates = radiating_index(name) < SPECIES_COUNT;
  if (!folder)
    return false;
  if (!foam_has(location, time, "Ydefault")) {
    memset(mixing->values, 0, foam->mesh->cell_count * sizeof *mixing->values);
    return !radiates || fail(mixing->error, MOLRAD_EINPUT,
                             "%s has neither the species %.40s nor Ydefault", folder, name);
  }
  struct arena work = {0};
  struct foam_field field;
  const bool read = foam_field_load(&work, foam, time, "Ydefault", &field) &&
                    foam_field_cells(foam, &field, mixing->values);
  arena_release(&work);
  return read && (!radiates || time == location->field_time ||
                  add_warning(foam->context.warnings, mixing->error,
                              "%s has no %.40s, so that takes the values of %s", folder, name,
                              foam_short_path(foam, field.path)));
}

/* What the others leave is the inert species if that has no file, or else N2. */
static bool
add_all_species(struct mixing *mixing)
{
  const struct foam_mixture *mixture = mixing->mixture;
  struct foam_case *foam = mixing->foam;
  const char *inert = foam_word(mixture->thermo, "inertSpecie");
  inert = *inert ? inert : foam_word(mixture->thermo, "defaultSpecie");
  const char *rest = *inert ? inert : "N2";
  bool has_file = false;
  for (size_t i = 0; i < mixture->count; i++) {
    const char *name = mixture->names[i];
    const bool is_there = foam_has(&foam->location, foam->location.field_time, name);
    const bool is_rest = strcmp(name, rest) == 0;
    has_file |= is_rest && is_there;
    if ((is_there || !is_rest) && (!(is_there ? foam_read_cells(foam, name, mixing->values) != NULL
                                              : read_default(mixing, name)) ||
                                   !add_species(mixing, name)))
      return false;
  }
  double gap = 0.0;
  for (size_t i = 0; i < foam->mesh->cell_count; i++) {
    if (mixing->masses[i] > LARGEST_MASS_SUM)
      return fail(mixing->error, MOLRAD_EINPUT,
                  "%s: the species' mass fractions add up to %.4g in cell %zu",
                  foam->context.folder, mixing->masses[i], i);
    gap = real_max(gap, mixing->values[i] = real_max(1.0 - mixing->masses[i], 0.0));
  }
  const bool has_gap = gap > (has_file ? SPECIES_NOISE : 0.0);
  return (!has_gap || add_species(mixing, has_file ? "N2" : rest)) &&
         foam_note(foam, "species", "%zu mass fractions, converted to mole fractions%s%s",
                   mixture->count, has_gap ? "; the rest is " : "",
                   !has_gap   ? ""
                   : has_file ? "N2"
                              : rest);
}

bool
foam_mixture_read(struct arena *arena, struct foam_case *foam, struct foam_mixture *mixture)
{
  molrad_error *error = foam->context.error;
  const size_t count = foam->mesh->cell_count;
  struct mixing mixing = {arena,
                          foam,
                          mixture,
                          arena_alloc(arena, count, sizeof(double), error),
                          arena_alloc(arena, count, sizeof(double), error),
                          .error = error};
  double pure = 0.0;
  if (!mixing.values || !mixing.masses ||
      !(mixture->moles = arena_alloc(arena, count, sizeof(double), error)) ||
      (!mixture->count && !find_molar_mass(&mixing, "mixture", &pure)))
    return false;
  for (size_t i = 0; !mixture->count && i < count; i++)
    mixture->moles[i] = 1.0 / (pure > 0.0 ? pure : AIR_MOLAR_MASS);
  bool read = !mixture->count || add_all_species(&mixing);
  for (size_t species = 0; read && species < SPECIES_COUNT; species++)
    for (size_t i = 0; mixture->fractions[species] && i < count; i++)
      mixture->fractions[species][i] =
          real_min(mixture->fractions[species][i] / mixture->moles[i], 1.0);
  read = read && (!mixing.others.failed || fail_out_of_memory(error)) &&
         (!mixing.others.length ||
          add_warning(foam->context.warnings, error,
                      "%s: there are no radiative data for %s, so that part of the gas counts as "
                      "transparent",
                      foam->context.folder, mixing.others.characters));
  free(mixing.others.characters);
  return read;
}
