#include "run/check.h"

#include <string.h>

#include "rte/rays/ray_tracing.h"
#include "run/automatic_probes.h"
#include "spectral/model_choice.h"

#define FAN_GROUPS 256.0

const char *const check_method_names[] = {"monte-carlo", "rays", NULL};

static bool
create_tracer(struct run *run, const struct gas *gas, struct progress *progress,
              struct tracer *tracer, molrad_error *error)
{
  *tracer = (struct tracer){
      .threads = run->options.threads, .medium = &run->enclosure.medium, .progress = progress};
  return tracer_create(&run->work, &run->settings, &run->enclosure.space, gas, tracer, error);
}

/* A model that groups is taken in all its elements, so that rays see the grouping's error. A fan of
 * rays follows every gray gas, and makes do with a much finer grouping. */
static const struct gas *
prepare_for_rays(struct run *run, struct gas_settings settings, size_t model,
                 enum check_method method, molrad_error *error)
{
  struct gas_reference reference =
      case_gas_reference(&run->enclosure.space, &run->enclosure.medium);
  reference.ungrouped = method == CHECK_BY_MONTE_CARLO;
  if (model_groups(gas_model_get(model)))
    settings.gray_gases.number = real_max(FAN_GROUPS, 4.0 * settings.gray_gases.number);
  struct gas *gas = arena_alloc(&run->work, 1, sizeof *gas, error);
  return gas && case_gas_prepare(&run->work, &settings, model, reference, gas, error) ? gas : NULL;
}

static const struct gas *
own_gas(struct run *run, enum check_method method, molrad_error *error)
{
  const struct gas *gas = &run->enclosure.gas;
  return model_groups(gas->model)
             ? prepare_for_rays(run, run->settings.gas, gas->model_index, method, error)
             : gas;
}

bool
run_tracer(struct run *run, struct progress *progress, struct tracer *tracer, molrad_error *error)
{
  const struct gas *gas = own_gas(run, CHECK_BY_MONTE_CARLO, error);
  return gas && create_tracer(run, gas, progress, tracer, error);
}

bool
run_monte_carlo(const struct run *run, const struct tracer *tracer, const struct target *target,
                size_t index, struct estimate *estimate, molrad_error *error)
{
  const struct check_settings *check = &run->settings.check;
  const struct random seed = random_child((struct random){(uint64_t)check->seed.number}, index);
  return monte_carlo_estimate(tracer, target, seed, (size_t)check->paths.number, estimate, error);
}

/* The case's own gas, or check.model with its default number of gray gases. */
static const struct gas *
reference_gas(struct run *run, enum check_method method, struct warnings *warnings,
              molrad_error *error)
{
  const struct check_settings *check = &run->settings.check;
  if (!check->model.given)
    return own_gas(run, method, error);
  struct settings settings = run->settings;
  settings.gas = (struct gas_settings){
      .model = check->model, .data = check->data, .soot_constant = settings.gas.soot_constant};
  const struct enclosure *enclosure = &run->enclosure;
  size_t model = 0;
  const struct gas *gas = case_gas_choose(&settings, &enclosure->medium, &model, error)
                              ? prepare_for_rays(run, settings.gas, model, method, error)
                              : NULL;
  return gas && case_gas_warn(&settings, &enclosure->space, &enclosure->medium, gas, warnings,
                              error)
             ? gas
             : NULL;
}

static bool
choose_method(const struct run *run, enum check_method *method, molrad_error *error)
{
  const struct setting *setting = &run->settings.check.method;
  const struct space *space = &run->enclosure.space;
  size_t index = 0;
  if (!setting_choose(setting, names_in_array, check_method_names, &index, error))
    return false;
  *method = (enum check_method)index;
  if (*method == CHECK_BY_RAYS && may_scatter(&run->settings))
    return fail_at(setting, error,
                   "ray tracing cannot follow scattering; Monte Carlo can (check.method: "
                   "monte-carlo, the default)");
  const struct wall *reflecting = *method == CHECK_BY_RAYS ? space_reflecting_wall(space) : NULL;
  return !reflecting ||
         fail_at(setting, error,
                 "ray tracing needs black walls, but %.80s reflects; Monte Carlo takes any",
                 reflecting->name);
}

static struct checked_value
compare(double solver, double value, double standard_error)
{
  return (struct checked_value){solver, value, standard_error,
                                solver == value ? 0.0 : (solver - value) / value};
}

static void
record_estimate(const struct probe *probe, const struct target *target, double solver,
                const struct estimate *estimate, struct probe_reading *reading)
{
  reading->checked = target->kind != TARGET_RADIOMETER && !estimate_is_void(estimate);
  reading->averaged = reading->checked && target->around;
  if (target->kind == TARGET_RADIOMETER) {
    reading->incident_flux = estimate->value;
    reading->standard_error = estimate->standard_error;
  } else if (target->kind == TARGET_DIV_Q) {
    reading->check = compare(solver, estimate->value, estimate->standard_error);
  } else {
    reading->check = compare(reading->net_flux, probe->emissivity * estimate->value,
                             probe->emissivity * estimate->standard_error);
    reading->incident_check =
        compare(reading->incident_flux, probe_emitted_reference(probe) + estimate->value,
                estimate->standard_error);
  }
}

static bool
warn_if_short(const struct target *target, const struct estimate *estimate, const char *name,
              struct results *results, molrad_error *error)
{
  const char *where = target->kind == TARGET_WALL_POWER ? "on the wall" : "at probe";
  if (estimate_is_void(estimate))
    return add_warning(&results->warnings, error,
                       "%s %.200s, Monte Carlo gives no value: its paths scatter too often for "
                       "check.paths; raise it",
                       where, name);
  return target_is_met(target, estimate) ||
         add_warning(&results->warnings, error,
                     "%s %.200s, Monte Carlo stopped at %zu paths, short of "
                     "check.standard_error; raise check.paths",
                     where, name, estimate->paths);
}

/* One tracer for the radiometers, or for the other probes. */
static bool
trace_some(struct run *run, const struct tracer *tracer, bool radiometers, enum check_method method,
           struct results *results, molrad_error *error)
{
  struct floors floors;
  if (!find_floors(run, results, &floors, error))
    return false;
  for (size_t i = 0; i < results->probe_count; i++) {
    struct probe_reading *reading = &results->probes[i];
    if (reading->is_radiometer != radiometers)
      continue;
    double solver = 0.0;
    struct estimate estimate;
    struct target target =
        probe_target(run, i, reading, &floors, run->settings.check.standard_error.number, &solver);
    if (method == CHECK_BY_RAYS && target.around) { /* a fan of rays cannot average */
      target.around = NULL;
      solver = reading->div_q;
    }
    if (!(method == CHECK_BY_RAYS ? ray_tracing_estimate(tracer, &target, &estimate, error)
                                  : run_monte_carlo(run, tracer, &target, i, &estimate, error)))
      return false;
    record_estimate(&run->enclosure.probes[i], &target, solver, &estimate, reading);
    progress_finish_part(tracer->progress);
    results->check_paths += radiometers ? 0 : estimate.paths;
    if (!warn_if_short(&target, &estimate, reading->name, results, error))
      return false;
  }
  return true;
}

static bool
check_walls(const struct run *run, const struct tracer *tracer, struct results *results,
            molrad_error *error)
{
  static const char *const answers[] = {"false", "true", NULL};
  const struct check_settings *check = &run->settings.check;
  struct floors floors = {0};
  size_t wanted = 0;
  if (!setting_choose(&check->walls, names_in_array, answers, &wanted, error) ||
      (wanted && !find_floors(run, results, &floors, error)))
    return false;
  for (size_t i = 0; wanted && i < results->wall_count; i++) {
    const struct target target = wall_target(results, i, &floors, check->standard_error.number);
    struct estimate estimate;
    if (!run_monte_carlo(run, tracer, &target, results->probe_count + i, &estimate, error) ||
        !warn_if_short(&target, &estimate, results->walls[i].name, results, error))
      return false;
    results->walls[i].checked = !estimate_is_void(&estimate);
    results->walls[i].check =
        compare(results->walls[i].net_power, estimate.value, estimate.standard_error);
    results->check_paths += estimate.paths;
  }
  return true;
}

bool
trace_probes(struct run *run, bool check, struct observer observer, struct results *results,
             molrad_error *error)
{
  struct progress progress = {.observer = observer, .parts = results->probe_count};
  struct tracer tracer;
  bool has_radiometers = false;
  for (size_t i = 0; i < results->probe_count; i++)
    has_radiometers |= results->probes[i].is_radiometer;
  if (has_radiometers && !(run_tracer(run, &progress, &tracer, error) &&
                           trace_some(run, &tracer, true, CHECK_BY_MONTE_CARLO, results, error)))
    return false;
  if (!check)
    return true;
  enum check_method method = CHECK_BY_MONTE_CARLO;
  const struct gas *gas = choose_method(run, &method, error)
                              ? reference_gas(run, method, &results->warnings, error)
                              : NULL;
  if (!gas)
    return false;
  results->check_method = check_method_names[method];
  results->check_model = gas->model->name;
  const double start = wall_clock();
  const bool done = create_tracer(run, gas, &progress, &tracer, error) &&
                    trace_some(run, &tracer, false, method, results, error) &&
                    check_walls(run, &tracer, results, error);
  results->check_seconds = wall_clock() - start;
  return done;
}
