#include "io/openfoam/gas.h"

#include <string.h>

#include "io/openfoam/gray_mean.h"
#include "io/openfoam/mixture.h"
#include "io/openfoam/vol_field.h"

/* Pa. If the density does not depend on the pressure, one below this is taken as gauge. */
#define HIGHEST_GAUGE 2e4

struct gas_reading {
  struct arena *work;
  struct foam_case *foam;
  const struct foam_gas_request *request;
  struct foam_quantity *gas;
  struct foam_mixture mixture;
  const struct foam_dictionary *radiation; /* radiationProperties, or NULL */
  const double *pressures;                 /* Pa; NULL for 1 atm */
  bool takes_pressure;                     /* as a quantity of the gas */
  molrad_error *error;
};

static bool
has_field(const struct foam_case *foam, const char *name)
{
  return foam_has(&foam->location, foam->location.field_time, name);
}

static bool
advise(molrad_error *error, const char *keys)
{
  return error->status == MOLRAD_EINPUT && fail_append(error, "; or set %s", keys);
}

const char *
foam_read_temperatures(struct foam_case *foam)
{
  molrad_error *error = foam->context.error;
  const char *path = foam_path(foam->arena, &foam->location, foam->location.field_time, "T", error);
  if (!path || foam->temperatures)
    return path;
  if (!has_field(foam, "T")) {
    error_set(error, MOLRAD_EINPUT, "%s: no time folder has the temperature T%s",
              foam->context.folder,
              foam_file_exists("%s/0.orig/T", foam->context.folder) ? "; copy 0.orig to 0" : "");
    return NULL;
  }
  double *values = arena_alloc(foam->arena, foam->mesh->cell_count, sizeof *values, error);
  path = values ? foam_read_cells(foam, "T", values) : NULL;
  foam->temperatures = path ? values : NULL;
  return path;
}

static void
take(const struct gas_reading *reading, size_t quantity, const double *values, const char *path)
{
  if (reading->request->wanted[quantity] && values)
    reading->gas[quantity] = (struct foam_quantity){
        values, foam_distinct_count(values, reading->foam->mesh->cell_count), path};
}

static double *
allocate_cells(const struct gas_reading *reading)
{
  return arena_alloc(reading->foam->arena, reading->foam->mesh->cell_count, sizeof(double),
                     reading->error);
}

/* It stays in the cells even if it is uniform, so that the results do too. */
static bool
read_temperature(const struct gas_reading *reading)
{
  struct foam_case *foam = reading->foam;
  const char *path = foam_read_temperatures(foam);
  reading->gas[QUANTITY_TEMPERATURE] =
      (struct foam_quantity){foam->temperatures, foam->mesh->cell_count, path};
  return path ? foam_note(foam, "temperature", "%s", foam_short_path(foam, path))
              : advise(reading->error, "medium.temperature");
}

/* Incompressible solvers hold p/ρ, in m²/s², which has no mass in its dimensions. */
static bool
is_kinematic(const struct foam_dictionary *field)
{
  const struct foam_entry *dimensions = foam_find(field, "dimensions");
  const struct foam_token *first =
      dimensions && dimensions->count > 2 ? dimensions->tokens + 1 : NULL;
  bool has_mass = false;
  for (size_t i = 0; first && i < dimensions->count; i++)
    has_mass |= strstr(dimensions->tokens[i].text, "kg") != NULL;
  return first && (first->kind == FOAM_NUMBER
                       ? first->number == 0.0
                       : strstr(first->text, "kinematic") || (*first->text == 'm' && !has_mass));
}

/* Pa to add to p: 0 if it is absolute. */
static bool
find_pressure_level(const struct gas_reading *reading, const double *pressures, double *level)
{
  const struct foam_dictionary *thermo = reading->mixture.thermo;
  const char *state = foam_word(foam_child(thermo, "thermoType"), "equationOfState");
  const bool is_ideal = strcmp(state, "perfectGas") == 0;
  const bool may_be_gauge = *state && !is_ideal && !strstr(state, "Robinson");
  bool is_gauge = false;
  for (size_t i = 0; !is_ideal && i < reading->foam->mesh->cell_count; i++)
    is_gauge |= pressures[i] <= (may_be_gauge ? HIGHEST_GAUGE : 0.0);
  *level = is_gauge ? ATMOSPHERE : 0.0;
  const char *member = reading->mixture.count ? reading->mixture.names[0] : "mixture";
  const struct foam_dictionary *equation =
      foam_child(foam_child(reading->mixture.data ? reading->mixture.data : thermo, member),
                 "equationOfState");
  return !is_gauge || !foam_find(equation, "pRef") ||
         foam_values(equation, "pRef", 1, level, reading->error);
}

static bool
take_pressure(struct gas_reading *reading, const struct foam_field *field)
{
  struct foam_case *foam = reading->foam;
  const char *name = foam_short_path(foam, field->path);
  const bool is_wanted = reading->takes_pressure;
  if (is_kinematic(field->parts[0]))
    return !is_wanted || foam_note(foam, "pressure", "1 atm, as %s is kinematic", name);
  double *values = allocate_cells(reading);
  double level = 0.0;
  if (!values || !foam_field_cells(foam, field, values) ||
      !find_pressure_level(reading, values, &level))
    return false;
  for (size_t i = 0; i < foam->mesh->cell_count; i++)
    values[i] += level;
  reading->pressures = values;
  take(reading, QUANTITY_PRESSURE, is_wanted ? values : NULL, field->path);
  return !is_wanted ||
         (level > 0.0 ? foam_note(foam, "pressure", "%s as gauge, above %g Pa", name, level)
                      : foam_note(foam, "pressure", "%s", name));
}

static bool
read_pressure(struct gas_reading *reading)
{
  struct foam_case *foam = reading->foam;
  if (!has_field(foam, "p"))
    return !reading->takes_pressure || foam_note(foam, "pressure", "1 atm, as there is no p");
  struct arena work = {0};
  struct foam_field field;
  const bool read = foam_field_load(&work, foam, foam->location.field_time, "p", &field) &&
                    take_pressure(reading, &field);
  arena_release(&work);
  return read;
}

/* f_v = ρ Y / ρ_soot, with the case's own density if it has written it, or else an ideal gas's. */
static bool
read_soot(const struct gas_reading *reading)
{
  struct foam_case *foam = reading->foam;
  const size_t count = foam->mesh->cell_count;
  const bool has_density = has_field(foam, "rho");
  double *soot = allocate_cells(reading);
  double *densities = arena_alloc(reading->work, count, sizeof *densities, reading->error);
  const char *path = soot && densities ? foam_read_cells(foam, "soot", soot) : NULL;
  if (!path ||
      !(has_density ? foam_read_cells(foam, "rho", densities) : foam_read_temperatures(foam)))
    return advise(reading->error, "medium.soot");
  for (size_t i = 0; i < count; i++) {
    if (!has_density)
      densities[i] = (reading->pressures ? reading->pressures[i] : ATMOSPHERE) /
                     (1e3 * reading->mixture.moles[i] * GAS_CONSTANT * foam->temperatures[i]);
    soot[i] = soot[i] > 0.0 ? soot[i] * densities[i] / reading->request->soot_density : 0.0;
  }
  take(reading, QUANTITY_SOOT, soot, path);
  return foam_note(foam, "soot", "%s, converted from mass fractions with %s",
                   foam_short_path(foam, path), has_density ? "rho" : "an ideal gas's density");
}

/* Before a flame is lit they are all 0. */
static bool
has_any_absorber(const struct gas_reading *reading)
{
  bool has_any = reading->request->has_species;
  for (size_t q = FIRST_SPECIES; q <= QUANTITY_SOOT; q++)
    has_any |=
        reading->gas[q].values && (reading->gas[q].count > 1 || *reading->gas[q].values > 0.0);
  return has_any;
}

/* Sets `absorbs` if the gas has species or soot that radiate. */
static bool
read_composition(struct gas_reading *reading, bool *absorbs)
{
  const struct foam_gas_request *request = reading->request;
  struct foam_case *foam = reading->foam;
  const bool has_soot =
      !request->is_gray && request->wanted[QUANTITY_SOOT] && has_field(foam, "soot");
  bool wants_species = false;
  bool has_species = false;
  for (size_t i = 0; i < SPECIES_COUNT; i++) {
    wants_species |= request->wanted[FIRST_SPECIES + i];
    has_species |= !request->is_gray && request->wanted[FIRST_SPECIES + i] &&
                   foam_mixture_has(&reading->mixture, i);
  }
  *absorbs = !request->is_gray && (has_species || has_soot || request->has_species);
  const bool needs_density = has_soot && !has_field(foam, "rho");
  /* A gray gas has no use for it. */
  reading->takes_pressure = request->wanted[QUANTITY_PRESSURE] && (*absorbs || !wants_species);
  if ((reading->takes_pressure || needs_density) && !read_pressure(reading))
    return advise(reading->error, "medium.pressure");
  if ((has_species || needs_density) && !foam_mixture_read(reading->work, foam, &reading->mixture))
    return advise(reading->error, "medium.H2O, CO2, CO and CH4");
  for (size_t i = 0; has_species && i < SPECIES_COUNT; i++)
    take(reading, FIRST_SPECIES + i, reading->mixture.fractions[i], foam->context.folder);
  if (has_soot && !read_soot(reading))
    return false;
  if (wants_species && !has_any_absorber(reading))
    reading->gas[QUANTITY_PRESSURE] = (struct foam_quantity){0};
  return true;
}

/* openfoam.com calls it constantAbsorptionEmission or constantScatter, and openfoam.org constant.
 */
const struct foam_dictionary *
foam_constant_model(const struct foam_dictionary *properties, const char *key)
{
  const char *model = foam_word(properties, key);
  if (strncmp(model, "constant", strlen("constant")) != 0)
    return NULL;
  for (const struct foam_entry *entry = properties->first; entry; entry = entry->next)
    if (entry->dictionary && strncmp(entry->key, model, strlen(model)) == 0 &&
        (!entry->key[strlen(model)] || strcmp(entry->key + strlen(model), "Coeffs") == 0))
      return entry->dictionary;
  return properties;
}

static bool
take_constant(const struct gas_reading *reading, size_t quantity, double value)
{
  struct arena *arena = reading->foam->arena;
  struct foam_quantity *own = &reading->gas[quantity];
  if (!reading->request->wanted[quantity])
    return true;
  *own = (struct foam_quantity){
      arena_copy(arena, &value, sizeof value, reading->error), 1,
      arena_format(arena, reading->error, "%s", reading->radiation->origin.place.file)};
  return own->values && own->path;
}

static bool
warn_of_difference(const struct gas_reading *reading, const struct foam_dictionary *coefficients,
                   const char *key, double assumed)
{
  double value = 0.0;
  return !foam_find(coefficients, key) ||
         (foam_values(coefficients, key, 1, &value, reading->error) && value == assumed) ||
         add_warning(reading->foam->context.warnings, reading->error,
                     "%s: %s is not used; the gas emits as a gray body of its absorptivity",
                     reading->radiation->origin.place.file, key);
}

static bool
read_constant_absorption(const struct gas_reading *reading,
                         const struct foam_dictionary *coefficients)
{
  double absorption = 0.0;
  return foam_values(coefficients, "absorptivity", 1, &absorption, reading->error) &&
         take_constant(reading, QUANTITY_ABSORPTION, absorption) &&
         warn_of_difference(reading, coefficients, "emissivity", absorption) &&
         warn_of_difference(reading, coefficients, "E", 0.0) &&
         foam_note(reading->foam, "absorption", "%g 1/m, the constant one of %s", absorption,
                   foam_short_path(reading->foam, reading->radiation->origin.place.file));
}

/* Beyond their range the polynomials may fall below 0. */
static bool
read_gray_mean(struct gas_reading *reading, const struct foam_dictionary *coefficients)
{
  struct foam_case *foam = reading->foam;
  struct foam_mixture *mixture = &reading->mixture;
  double *values = allocate_cells(reading);
  if (!values || !foam_read_temperatures(foam) || !foam_mixture_list(reading->work, foam, mixture))
    return false;
  if (!mixture->count)
    return fail_at(&coefficients->origin, reading->error, "the case has no species");
  mixture->gray_mean = coefficients;
  mixture->gray_sums = values;
  if ((!reading->takes_pressure && !read_pressure(reading)) ||
      !foam_mixture_read(reading->work, foam, mixture))
    return false;
  for (size_t i = 0; i < foam->mesh->cell_count; i++)
    values[i] = real_max(values[i], 0.0) / mixture->moles[i] *
                (reading->pressures ? reading->pressures[i] / ATMOSPHERE : 1.0);
  const char *path =
      arena_format(foam->arena, reading->error, "%s", coefficients->origin.place.file);
  take(reading, QUANTITY_ABSORPTION, values, path);
  return path && warn_of_difference(reading, coefficients, "EhrrCoeff", 0.0) &&
         foam_note(foam, "absorption", "by the greyMeanAbsorptionEmission of %s",
                   foam_short_path(foam, path));
}

/* P1 writes the coefficient of any model as the field a, but fvDOM of v2412 does not. */
static bool
read_gray_absorption(struct gas_reading *reading)
{
  struct foam_case *foam = reading->foam;
  const char *model = foam_word(reading->radiation, "absorptionEmissionModel");
  const bool is_surface_model =
      strcmp(foam_word(reading->radiation, "radiationModel"), "viewFactor") == 0;
  const struct foam_dictionary *coefficients =
      foam_constant_model(reading->radiation, "absorptionEmissionModel");
  if (is_surface_model || !*model || strcmp(model, "none") == 0)
    return foam_note(foam, "absorption", "none, as %s",
                     is_surface_model ? "the case's viewFactor model has a transparent gas"
                     : reading->request->is_gray
                         ? "the case has no absorptionEmissionModel"
                         : "the case has no species that radiate, and no absorptionEmissionModel");
  if (coefficients)
    return read_constant_absorption(reading, coefficients);
  if (!has_field(foam, "a") && (coefficients = foam_gray_mean_coefficients(reading->radiation)))
    return read_gray_mean(reading, coefficients);
  if (!has_field(foam, "a"))
    return foam_entry_fail(foam_find(reading->radiation, "absorptionEmissionModel"), reading->error,
                           "molrad cannot evaluate %.60s; have the solver write the field a, "
                           "with the function writeObjects(a)",
                           model);
  double *values = allocate_cells(reading);
  const char *path = values ? foam_read_cells(foam, "a", values) : NULL;
  take(reading, QUANTITY_ABSORPTION, values, path);
  return path && foam_note(foam, "absorption", "%s, by %.60s", foam_short_path(foam, path), model);
}

/* C is that of the phase function 1 + C cos θ, whose mean cosine is C/3. */
static bool
read_scattering(const struct gas_reading *reading)
{
  const char *model = foam_word(reading->radiation, "scatterModel");
  const struct foam_dictionary *coefficients =
      foam_constant_model(reading->radiation, "scatterModel");
  if (!coefficients)
    return !*model || strcmp(model, "none") == 0 ||
           add_warning(reading->foam->context.warnings, reading->error,
                       "%s: the scatterModel %.60s is not used; set medium.scattering",
                       reading->radiation->origin.place.file, model);
  double sigma = 0.0;
  double linear = 0.0;
  return foam_values(coefficients, "sigma", 1, &sigma, reading->error) &&
         (!foam_find(coefficients, "C") ||
          foam_values(coefficients, "C", 1, &linear, reading->error)) &&
         (sigma == 0.0 ||
          (take_constant(reading, QUANTITY_SCATTERING, sigma) &&
           take_constant(reading, QUANTITY_ASYMMETRY, linear / 3.0) &&
           foam_note(reading->foam, "scattering", "%g 1/m, the constant one of %s", sigma,
                     foam_short_path(reading->foam, reading->radiation->origin.place.file))));
}

/* A cloud's particles absorb beside the gas, and are no field. */
static bool
note_unused_model(const struct gas_reading *reading)
{
  const char *model = foam_word(reading->radiation, "absorptionEmissionModel");
  if (strstr(model, "binary") || strstr(model, "cloud"))
    return add_warning(reading->foam->context.warnings, reading->error,
                       "%s: %.60s is not used, so no particles absorb; set medium.absorption",
                       reading->radiation->origin.place.file, model);
  return !*model || strcmp(model, "none") == 0 ||
         foam_note(reading->foam, NULL, "%.60s, as molrad's gas model takes the species", model);
}

static bool
read_gas(struct gas_reading *reading)
{
  const bool *wanted = reading->request->wanted;
  struct foam_case *foam = reading->foam;
  bool absorbs = false;
  bool wants_composition = wanted[QUANTITY_PRESSURE];
  for (size_t q = FIRST_SPECIES; q <= QUANTITY_SOOT; q++)
    wants_composition |= wanted[q];
  if ((wanted[QUANTITY_TEMPERATURE] && !read_temperature(reading)) ||
      (wants_composition && (!foam_mixture_list(reading->work, foam, &reading->mixture) ||
                             !read_composition(reading, &absorbs))) ||
      ((wanted[QUANTITY_ABSORPTION] || wanted[QUANTITY_SCATTERING]) &&
       !foam_load_constant(reading->work, &foam->context, foam->location.region,
                           "radiationProperties", &reading->radiation)))
    return false;
  absorbs |= !reading->request->is_gray && reading->request->has_species;
  if (wanted[QUANTITY_ABSORPTION] &&
      !(absorbs ? note_unused_model(reading) : read_gray_absorption(reading)))
    return advise(reading->error, "medium.absorption");
  return !wanted[QUANTITY_SCATTERING] || read_scattering(reading) ||
         advise(reading->error, "medium.scattering");
}

bool
foam_gas_read(struct foam_case *foam, const struct foam_gas_request *request,
              struct foam_quantity gas[CASE_QUANTITIES])
{
  struct arena work = {0};
  memset(gas, 0, CASE_QUANTITIES * sizeof *gas);
  const bool read =
      read_gas(&(struct gas_reading){&work, foam, request, gas, .error = foam->context.error});
  arena_release(&work);
  return read;
}
