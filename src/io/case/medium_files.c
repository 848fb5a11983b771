#include "io/case/medium_files.h"

#include <string.h>

#include "io/tables/noted_pressure.h"
#include "io/tables/pressure.h"

/* Soot that was given by mass: its volume fraction goes with the gas's density, p / T. */
struct soot_field {
  struct setting reference, temperature, pressure;
};

static double
value_at(const struct setting *setting, const double *position)
{
  return setting->source.at ? setting->source.at(setting->source.context, position)
                            : setting->number;
}

static double
soot_at(void *context, const double *position)
{
  const struct soot_field *field = context;
  const double reference = value_at(&field->reference, position);
  return reference > 0.0
             ? reference * (value_at(&field->pressure, position) / ATMOSPHERE) *
                   (SOOT_REFERENCE_TEMPERATURE / value_at(&field->temperature, position))
             : 0.0;
}

static void *
copy_soot(struct arena *arena, const void *context, molrad_error *error)
{
  struct soot_field *field = arena_copy(arena, context, sizeof *field, error);
  return field && setting_copy_source(arena, &field->reference, error) &&
                 setting_copy_source(arena, &field->temperature, error) &&
                 setting_copy_source(arena, &field->pressure, error)
             ? field
             : NULL;
}

static bool
make_soot_follow_density(struct arena *arena, struct settings *settings,
                         const struct file_spec *spec, molrad_error *error)
{
  struct setting *medium = settings->medium;
  if (!medium[QUANTITY_TEMPERATURE].given)
    return fail_at(&spec->self, error,
                   "%s gives soot by mass, which needs the gas's density; give medium.temperature, "
                   "or name a column in %s.columns, as in {density: 2}",
                   spec->path, spec->self.name);
  const struct soot_field field = {medium[QUANTITY_SOOT], medium[QUANTITY_TEMPERATURE],
                                   medium[QUANTITY_PRESSURE]};
  void *context = arena_copy(arena, &field, sizeof field, error);
  medium[QUANTITY_SOOT].source = (struct field_source){soot_at, copy_soot, context, true, NULL};
  return context != NULL;
}

static bool
absorber_is_given(const struct settings *settings)
{
  bool any = false;
  for (size_t q = FIRST_SPECIES; q <= QUANTITY_ABSORPTION; q++)
    any |= settings->medium[q].given;
  return any;
}

static bool
is_present(const struct setting *setting)
{
  return setting_varies(setting) || setting->number > 0.0;
}

static bool
has_species(const struct settings *settings)
{
  bool any = false;
  for (size_t q = FIRST_SPECIES; q < FIRST_SPECIES + SPECIES_COUNT; q++)
    any |= is_present(&settings->medium[q]);
  return any;
}

/* Whether no key or file supplies the quantity, though it would count. */
static bool
is_missing(const struct settings *settings, const char *name)
{
  const bool gray_only =
      settings->gas.model.given && strcmp(settings->gas.model.text, "constant") == 0;
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    if (strcmp(strrchr(settings->medium[q].key->name, '.') + 1, name) == 0)
      return !settings->medium[q].given && (q >= QUANTITY_SOOT || !gray_only) &&
             (q != QUANTITY_PRESSURE || has_species(settings));
  return false;
}

static bool
refuse_unused(const struct settings *settings, const struct file_spec *spec,
              const struct file_use *use, const struct unused_column *column, molrad_error *error)
{
  const char *name = column->resembles;
  const char *key = spec->self.name;
  setting_error(&spec->self, error, "%s: column %zu, '%.60s', %s", use->path, column->number,
                column->title, column->doubt);
  if (column->use == USE_NEVER)
    error_append(error, ". Set medium.%s, such as 1 atm", name);
  else if (spec != settings->medium_file.file)
    error_append(error,
                 ", but no key gives medium.%s. To use it, give the file as medium.file; or set "
                 "medium.%s",
                 name, name);
  else if (strcmp(name, "pressure") == 0)
    error_append(error,
                 ". Set medium.pressure, such as 1 atm; or name an absolute pressure in "
                 "%s.columns, as in {pressure: %zu}, and for a gauge pressure add offset: "
                 "{pressure: 1 atm}",
                 key, column->number);
  else
    error_append(error, ". To use it, set %s.columns to {%s: %zu}%s; or set medium.%s", key, name,
                 column->number,
                 column->use == USE_WITH_UNIT ? " with units: {soot: kg/kg} or {soot: m3/m3}" : "",
                 name);
  error_append(error, "; or to leave it out, set %s.ignore to [%zu", key, column->number);
  for (const struct unused_column *other = column + 1; other < use->unused + use->unused_count;
       other++)
    if (other->resembles && is_missing(settings, other->resembles))
      error_append(error, ", %zu", other->number);
  error_append(error, "]");
  return false;
}

/* `uses` and `specs` are those of all the gas's files. */
static bool
check_file(const struct files *files, const struct settings *settings, struct file_use *uses,
           const struct file_spec *const *specs, size_t count, size_t index, molrad_error *error)
{
  struct file_use *use = &uses[index];
  bool warned = false;
  for (size_t i = 0; i < count; i++)
    if (i != index && strcmp(specs[i]->path, specs[index]->path) == 0) {
      file_use_share(use, &uses[i]);
      warned |= i < index && uses[i].other_absorbers;
    }
  for (size_t i = 0; i < use->remark_count && is_missing(settings, "pressure"); i++) {
    const double noted = noted_pressure(use->remarks[i]);
    if (noted > 0.0 && !is_about_one_atmosphere(noted))
      return fail_at(&specs[index]->self, error,
                     "%s: %s, tells of a pressure; set medium.pressure to the gas's absolute "
                     "pressure, such as %.6g Pa or 1 atm",
                     use->path, use->remarks[i], noted);
  }
  for (size_t i = 0; i < use->unused_count; i++)
    if (use->unused[i].resembles && is_missing(settings, use->unused[i].resembles))
      return refuse_unused(settings, specs[index], use, &use->unused[i], error);
  return !use->other_absorbers || warned ||
         add_warning(files->warnings, error,
                     "%s: there are no radiative data for %s, so that part of the gas counts as "
                     "transparent",
                     use->path, use->other_absorbers);
}

static bool
attach_common_file(struct files *files, struct settings *settings, struct dataset_request request,
                   molrad_error *error)
{
  _Static_assert((int)QUANTITY_COUNT <= (int)MAX_WANTED, "medium.file asks for every quantity");
  const struct file_spec *spec = settings->medium_file.file;
  struct setting *open[QUANTITY_COUNT];
  size_t count = 0;
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    if (!settings->medium[q].given)
      open[count++] = &settings->medium[q];
  request.optional = true;
  if (!settings->medium[QUANTITY_PRESSURE].given)
    request.pressure = ATMOSPHERE;
  if (!files_attach_one(files, spec, request, open, count, error))
    return false;
  for (size_t i = 0; i < count; i++)
    if (open[i]->source.at) {
      open[i]->place = spec->self.place;
      open[i]->given = true;
    }
  return settings->medium[QUANTITY_TEMPERATURE].given || settings->energy.solve.given ||
         fail_at(&spec->self, error,
                 "%s has no temperature; name its column in %s.columns, or give medium.temperature",
                 spec->path, spec->self.name);
}

bool
medium_files_attach(struct files *files, struct settings *settings, molrad_error *error)
{
  const struct setting *pressure = &settings->medium[QUANTITY_PRESSURE];
  const bool is_known =
      pressure->given ? !pressure->file && !setting_varies(pressure) : !settings->medium_file.file;
  const struct dataset_request request = {.normal_axis = MAX_AXES,
                                          .pressure = is_known ? pressure->number : 0.0,
                                          .of_medium = true,
                                          .keys_give_species = has_species(settings),
                                          .keys_give_soot =
                                              is_present(&settings->medium[QUANTITY_SOOT]),
                                          .soot_density = settings->gas.soot_density.number};
  const size_t first = files->count;
  const struct file_spec *specs[QUANTITY_COUNT + 1];
  size_t count = 0;
  for (size_t q = 0; q < QUANTITY_COUNT; q++) {
    struct setting *setting = &settings->medium[q];
    if (setting->file &&
        !files_attach_one(files, specs[count++] = setting->file, request, &setting, 1, error))
      return false;
  }
  const struct file_spec *common = settings->medium_file.file;
  if (common) {
    specs[count++] = common;
    if (!attach_common_file(files, settings, request, error))
      return false;
  }
  for (size_t i = 0; i < count; i++)
    if (!check_file(files, settings, files->uses + first, specs, count, i, error) ||
        (files->uses[first + i].soot_follows_density &&
         !make_soot_follow_density(files->arena, settings, specs[i], error)))
      return false;
  return !common || absorber_is_given(settings) ||
         fail_at(&common->self, error,
                 "no column of %s is known to hold H2O, CO2, CO, CH4, soot or an absorption "
                 "coefficient; name one in %s.columns, as in {H2O: 3}, or give a key such as "
                 "medium.H2O. If the gas is transparent, set medium.absorption to 0",
                 common->path, common->self.name);
}
