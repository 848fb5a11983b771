#include "io/case/energy_keys.h"

#include "energy/convection.h"
#include "energy/energy.h"

static bool
require_for(const struct setting *setting, const char *need, molrad_error *error)
{
  return setting->given ||
         setting_fail(setting, error, "this key is required %s, but missing", need);
}

static bool
check_together(const struct settings *settings, enum energy_mode mode, bool has_temperature,
               struct warnings *warnings, molrad_error *error)
{
  const struct energy_settings *energy = &settings->energy;
  const struct setting *capacity = &energy->volumetric_heat_capacity;
  const struct setting *const terms[] = {&energy->heat_source, &energy->conductivity, capacity,
                                         &energy->velocity, &energy->duration};
  if (!(energy->solve.given && energy->velocity.given) &&
      !setting_ignored(&settings->solver.convection, warnings, error,
                       "no energy balance has a flow"))
    return false;
  for (size_t i = 0; !energy->solve.given && i < COUNT_OF(terms); i++)
    if (!setting_ignored(terms[i], warnings, error,
                         "without energy.solve, the gas's temperature is given"))
      return false;
  if (!energy->solve.given)
    return true;
  if (mode == ENERGY_TRANSIENT)
    return (has_temperature || require_for(&settings->medium[QUANTITY_TEMPERATURE],
                                           "as the start of a transient", error)) &&
           require_for(capacity, "in a transient", error) &&
           require_for(&energy->duration, "in a transient", error);
  return setting_ignored(&energy->duration, warnings, error, "the solve is steady") &&
         (energy->velocity.given
              ? require_for(capacity, "with energy.velocity", error)
              : setting_ignored(capacity, warnings, error, "the gas is steady and at rest"));
}

static bool
read_field(struct files *files, const struct setting *setting, struct field *field,
           molrad_error *error)
{
  *field = setting_field(setting);
  return files_attach_own(files, setting, field, NULL, error);
}

static bool
read_velocity(struct files *files, const struct setting *velocity, struct field *components,
              molrad_error *error)
{
  struct file_target targets[MAX_AXES] = {0};
  for (size_t axis = 0; axis < size_min(velocity->count, MAX_AXES); axis++) {
    const struct setting *item = &velocity->items[axis];
    components[axis] = setting_field(item);
    targets[axis] = file_target_of(item, &components[axis]);
    if (!velocity->file && !files_attach_own(files, item, &components[axis], NULL, error))
      return false;
  }
  return !velocity->file ||
         files_attach_one(files, velocity->file, (struct dataset_request){.normal_axis = MAX_AXES},
                          targets, velocity->count, error);
}

/* Only radiation crosses a periodic side. */
static bool
check_periodic_sides(const struct energy_settings *keys, const struct problem *problem,
                     molrad_error *error)
{
  const struct wall *periodic = walls_first_periodic(&problem->walls);
  const struct energy_equation *equation = &problem->energy;
  const bool conducts = equation->is_solved && field_is_present(&equation->conductivity);
  return !periodic || !(conducts || equation->has_flow) ||
         setting_fail(
             conducts ? &keys->conductivity : &keys->velocity, error,
             "only radiation can cross the periodic side %.80s; a balance without conduction and "
             "flow can have it, and any can have symmetry planes or the whole enclosure",
             periodic->name);
}

bool
energy_keys_read(struct files *files, enum convection_scheme usual, struct problem *problem,
                 molrad_error *error)
{
  const struct settings *settings = files->settings;
  const struct energy_settings *keys = &settings->energy;
  const struct setting *convection = &settings->solver.convection;
  struct energy_equation *equation = &problem->energy;
  size_t mode = ENERGY_STEADY;
  size_t scheme = usual;
  if ((keys->solve.given &&
       !setting_choose(&keys->solve, names_in_array, energy_mode_names, &mode, error)) ||
      (convection->given &&
       !setting_choose(convection, names_in_array, convection_names, &scheme, error)))
    return false;
  if (scheme != CONVECTION_LIMITED && !shape_is_plane(settings->shape))
    return setting_fail(convection, error, "%s runs only on a plane box or mesh; take limited",
                        convection_names[scheme]);
  *equation = (struct energy_equation){keys->solve.given,
                                       keys->solve.origin,
                                       (enum energy_mode)mode,
                                       keys->duration.number,
                                       (enum convection_scheme)scheme,
                                       .has_flow = keys->solve.given && keys->velocity.given};
  return (!equation->is_solved ||
          (read_field(files, &keys->heat_source, &equation->heat_source, error) &&
           read_field(files, &keys->conductivity, &equation->conductivity, error) &&
           read_field(files, &keys->volumetric_heat_capacity, &equation->heat_capacity, error) &&
           read_velocity(files, &keys->velocity, equation->velocity, error))) &&
         check_periodic_sides(keys, problem, error) &&
         check_together(settings, equation->mode, problem->medium[QUANTITY_TEMPERATURE].given,
                        files->warnings, error);
}
