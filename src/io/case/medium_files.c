#include "io/case/medium_files.h"

#include <string.h>

#include "io/tables/noted_pressure.h"
#include "io/tables/pressure.h"

/* Soot that was given by mass: its volume fraction goes with the gas's density, p / T. */
struct soot_field {
  struct field reference, temperature, pressure;
};

static double
at_density(double reference, double pressure, double temperature)
{
  return reference > 0.0
             ? reference * (pressure / ATMOSPHERE) * (SOOT_REFERENCE_TEMPERATURE / temperature)
             : 0.0;
}

static double
soot_at(void *context, const double *position)
{
  const struct soot_field *field = context;
  return at_density(field_value(&field->reference, position),
                    field_value(&field->pressure, position),
                    field_value(&field->temperature, position));
}

static const double *
soot_in_cells(struct arena *arena, const struct geometry *geometry, const struct soot_field *field,
              molrad_error *error)
{
  struct arena work = {0};
  const struct cell_points *cells = cell_points_create(&work, geometry, error);
  double *soot = cells ? arena_alloc(arena, geometry->cell_count, sizeof *soot, error) : NULL;
  const struct field *const fields[] = {&field->reference, &field->pressure, &field->temperature};
  for (size_t cell = 0; soot && cell < geometry->cell_count; cell++) {
    double values[COUNT_OF(fields)];
    for (size_t i = 0; i < COUNT_OF(fields); i++)
      values[i] = fields[i]->source.in_cells ? fields[i]->source.in_cells[cell]
                                             : field_value(fields[i], cells->centres[cell]);
    soot[cell] = at_density(values[0], values[1], values[2]);
  }
  arena_release(&work);
  return soot;
}

static void *
copy_soot(struct arena *arena, const void *context, molrad_error *error)
{
  struct soot_field *field = arena_copy(arena, context, sizeof *field, error);
  return field && field_own_source(arena, &field->reference, error) &&
                 field_own_source(arena, &field->temperature, error) &&
                 field_own_source(arena, &field->pressure, error)
             ? field
             : NULL;
}

static bool
make_soot_follow_density(const struct files *files, struct field *medium,
                         const struct file_spec *spec, molrad_error *error)
{
  if (!medium[QUANTITY_TEMPERATURE].given)
    return setting_fail(
        &spec->self, error,
        "%s gives soot by mass, which needs the gas's density; give medium.temperature, "
        "or name a column in %s.columns, as in {density: 2}",
        spec->path, spec->self.origin.name);
  const struct soot_field field = {medium[QUANTITY_SOOT], medium[QUANTITY_TEMPERATURE],
                                   medium[QUANTITY_PRESSURE]};
  void *context = arena_copy(files->arena, &field, sizeof field, error);
  medium[QUANTITY_SOOT].source =
      (struct field_source){soot_at, copy_soot, context, .tabulated = true};
  return context && (!field.reference.source.in_cells ||
                     (medium[QUANTITY_SOOT].source.in_cells =
                          soot_in_cells(files->arena, files->geometry, &field, error)));
}

static bool
absorber_is_given(const struct field *medium)
{
  bool any = false;
  for (size_t q = FIRST_SPECIES; q <= QUANTITY_ABSORPTION; q++)
    any |= medium[q].given;
  return any;
}

/* Whether a key or a file gives the quantity a value other than 0. */
static bool
is_present(const struct settings *settings, const struct field *medium, size_t quantity)
{
  return settings->medium[quantity].file || field_is_present(&medium[quantity]);
}

static bool
has_species(const struct settings *settings, const struct field *medium)
{
  bool any = false;
  for (size_t q = FIRST_SPECIES; q < FIRST_SPECIES + SPECIES_COUNT; q++)
    any |= is_present(settings, medium, q);
  return any;
}

/* Whether no key or file supplies the quantity, though it would count. */
static bool
is_missing(const struct settings *settings, const struct field *medium, const char *name)
{
  const bool gray_only =
      settings->gas.model.given && strcmp(settings->gas.model.text, "constant") == 0;
  for (size_t q = 0; q < CASE_QUANTITIES; q++)
    if (strcmp(state_names[q], name) == 0)
      return !medium[q].given && (q >= QUANTITY_SOOT || !gray_only) &&
             (q != QUANTITY_PRESSURE || has_species(settings, medium));
  return false;
}

static bool
refuse_unused(const struct settings *settings, const struct field *medium,
              const struct file_spec *spec, const struct file_use *use,
              const struct unused_column *column, molrad_error *error)
{
  const char *name = column->resembles;
  const char *key = spec->self.origin.name;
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
    if (other->resembles && is_missing(settings, medium, other->resembles))
      error_append(error, ", %zu", other->number);
  error_append(error, "]");
  return false;
}

/* `uses` and `specs` are those of all the gas's files. */
static bool
check_file(const struct files *files, const struct field *medium, struct file_use *uses,
           const struct file_spec *const *specs, size_t count, size_t index, molrad_error *error)
{
  const struct settings *settings = files->settings;
  struct file_use *use = &uses[index];
  bool warned = false;
  for (size_t i = 0; i < count; i++)
    if (i != index && strcmp(specs[i]->path, specs[index]->path) == 0) {
      file_use_share(use, &uses[i]);
      warned |= i < index && uses[i].other_absorbers;
    }
  for (size_t i = 0; i < use->remark_count && is_missing(settings, medium, "pressure"); i++) {
    const double noted = noted_pressure(use->remarks[i]);
    if (noted > 0.0 && !is_about_one_atmosphere(noted))
      return setting_fail(&specs[index]->self, error,
                          "%s: %s, tells of a pressure; set medium.pressure to the gas's absolute "
                          "pressure, such as %.6g Pa or 1 atm",
                          use->path, use->remarks[i], noted);
  }
  for (size_t i = 0; i < use->unused_count; i++)
    if (use->unused[i].resembles && is_missing(settings, medium, use->unused[i].resembles))
      return refuse_unused(settings, medium, specs[index], use, &use->unused[i], error);
  return !use->other_absorbers || warned ||
         add_warning(files->warnings, error,
                     "%s: there are no radiative data for %s, so that part of the gas counts as "
                     "transparent",
                     use->path, use->other_absorbers);
}

static bool
attach_common_file(struct files *files, struct field *medium, struct dataset_request request,
                   molrad_error *error)
{
  _Static_assert((int)CASE_QUANTITIES <= (int)MAX_WANTED, "medium.file asks for every quantity");
  const struct settings *settings = files->settings;
  const struct file_spec *spec = settings->medium_file.file;
  struct file_target open[CASE_QUANTITIES];
  size_t count = 0;
  for (size_t q = 0; q < CASE_QUANTITIES; q++)
    if (!medium[q].given)
      open[count++] = file_target_of(&settings->medium[q], &medium[q]);
  request.optional = true;
  if (!medium[QUANTITY_PRESSURE].given)
    request.pressure = ATMOSPHERE;
  if (!files_attach_one(files, spec, request, open, count, error))
    return false;
  for (size_t i = 0; i < count; i++)
    if (open[i].field->source.at) {
      open[i].field->origin.place = spec->self.origin.place;
      open[i].field->given = true;
    }
  return medium[QUANTITY_TEMPERATURE].given || settings->energy.solve.given ||
         setting_fail(
             &spec->self, error,
             "%s has no temperature; name its column in %s.columns, or give medium.temperature",
             spec->path, spec->self.origin.name);
}

bool
medium_files_attach(struct files *files, struct field *medium, molrad_error *error)
{
  const struct settings *settings = files->settings;
  const struct setting *pressure = &settings->medium[QUANTITY_PRESSURE];
  const bool is_known =
      pressure->given ? !pressure->file && !setting_varies(pressure) : !settings->medium_file.file;
  const struct dataset_request request = {.normal_axis = MAX_AXES,
                                          .pressure = is_known ? pressure->number : 0.0,
                                          .of_medium = true,
                                          .keys_give_species = has_species(settings, medium),
                                          .keys_give_soot =
                                              is_present(settings, medium, QUANTITY_SOOT),
                                          .soot_density = settings->gas.soot_density.number};
  const size_t first = files->count;
  const struct file_spec *specs[CASE_QUANTITIES + 1];
  size_t count = 0;
  for (size_t q = 0; q < CASE_QUANTITIES; q++) {
    const struct setting *setting = &settings->medium[q];
    const struct file_target target = file_target_of(setting, &medium[q]);
    if (setting->file &&
        !files_attach_one(files, specs[count++] = setting->file, request, &target, 1, error))
      return false;
  }
  const struct file_spec *common = settings->medium_file.file;
  if (common) {
    specs[count++] = common;
    if (!attach_common_file(files, medium, request, error))
      return false;
  }
  files_share_uses(files, first);
  for (size_t i = 0; i < count; i++)
    if (!check_file(files, medium, files->uses + first, specs, count, i, error) ||
        (files->uses[first + i].soot_follows_density &&
         !make_soot_follow_density(files, medium, specs[i], error)))
      return false;
  return !common || absorber_is_given(medium) || settings->particle_count ||
         setting_fail(&common->self, error,
                      "no column of %s is known to hold H2O, CO2, CO, CH4, soot or an absorption "
                      "coefficient; name one in %s.columns, as in {H2O: 3}, or give a key such as "
                      "medium.H2O. If the gas is transparent, set medium.absorption to 0",
                      common->path, common->self.origin.name);
}
