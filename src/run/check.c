#include "run/check.h"

#include "rte/rays/ray_tracing.h"
#include "run/gas_warnings.h"
#include "spectral/model_choice.h"

enum { FAN_GROUPS = 256 };

bool
run_tracer_in(struct arena *arena, const struct run *run, const struct gas *gas,
              struct progress *progress, struct tracer *tracer, molrad_error *error)
{
  *tracer = (struct tracer){.threads = run->job.options.threads,
                            .medium = &run->enclosure.medium,
                            .progress = progress,
                            .sources = run->lent_sources};
  return tracer_create(arena, &run->job.problem, &run->enclosure.space, gas, tracer, error);
}

/* The solver's points may have missed an absorber altogether, which rays will meet. */
static bool
include_missed_absorbers(struct arena *arena, const struct run *run, struct medium *medium,
                         molrad_error *error)
{
  const struct box whole = geometry_box(run->job.problem.geometry);
  for (size_t q = FIRST_SPECIES; q <= QUANTITY_SOOT; q++) {
    const struct field *field = &run->job.problem.medium[q];
    struct field_bounds bounds = {0};
    if (medium->max.of[q] == 0.0 && !field_bounds_create(arena, field, &bounds, error))
      return false;
    if (field_is_bounded(&bounds))
      medium->max.of[q] = field_range(&bounds, field, &whole).high;
  }
  return true;
}

/* A model that groups is taken in all its elements, so that rays see the grouping's error. A fan of
 * rays follows every gray gas, and makes do with a much finer grouping. */
const struct gas *
run_gas_for_rays(struct arena *arena, const struct run *run, struct gas_options options,
                 enum check_method method, const struct gas_reference *division,
                 molrad_error *error)
{
  struct medium *medium =
      arena_copy(arena, &run->enclosure.medium, sizeof run->enclosure.medium, error);
  if (!medium || (model_groups(gas_model_get(options.model)) && method == CHECK_BY_MONTE_CARLO &&
                  !include_missed_absorbers(arena, run, medium, error)))
    return NULL;
  struct gas_reference reference = gas_reference_of(&run->enclosure.space, medium);
  if (division) {
    reference.band_ends = division->band_ends;
    reference.band_end_count = division->band_end_count;
    reference.divides_clear_bands = division->divides_clear_bands;
  }
  options.materials = run->job.problem.gas.materials;
  reference.ungrouped = method == CHECK_BY_MONTE_CARLO;
  if (model_groups(gas_model_get(options.model)))
    options.gray_gases = size_max(FAN_GROUPS, 4 * options.gray_gases);
  struct gas *gas = arena_alloc(arena, 1, sizeof *gas, error);
  return gas && gas_prepare_chosen(arena, &options, medium, reference, gas, error) ? gas : NULL;
}

static const struct gas *
own_gas(struct arena *arena, const struct run *run, enum check_method method, molrad_error *error)
{
  const struct gas_options *options = &run->job.problem.gas;
  return model_groups(gas_model_get(options->model))
             ? run_gas_for_rays(arena, run, *options, method, NULL, error)
             : &run->enclosure.gas;
}

bool
run_tracer(struct arena *arena, const struct run *run, struct progress *progress,
           struct tracer *tracer, molrad_error *error)
{
  const struct gas *gas = own_gas(arena, run, CHECK_BY_MONTE_CARLO, error);
  return gas && run_tracer_in(arena, run, gas, progress, tracer, error);
}

bool
run_monte_carlo(const struct run *run, const struct tracer *tracer, const struct target *target,
                size_t index, struct estimate *estimate, molrad_error *error)
{
  const struct random seed = random_child((struct random){run->job.check.seed}, index);
  return monte_carlo_estimate(tracer, target, seed, run->job.check.max_paths, estimate, error);
}

/* The case's own gas, or check.model with its default number of gray gases. */
static const struct gas *
reference_gas(struct run *run, struct warnings *warnings, molrad_error *error)
{
  const struct check_options *check = &run->job.check;
  const struct enclosure *enclosure = &run->enclosure;
  struct gas_options options;
  if (!check->gas.model.given)
    return own_gas(&run->work, run, check->method, error);
  const struct gas *gas =
      gas_keys_read(&check->gas, &options, error)
          ? run_gas_for_rays(&run->work, run, options, check->method, NULL, error)
          : NULL;
  return gas && gas_warn(&check->gas, enclosure->problem->medium, &enclosure->space,
                         &enclosure->medium, gas, warnings, error)
             ? gas
             : NULL;
}

static bool
check_rays_suit(const struct run *run, molrad_error *error)
{
  const struct origin *origin = &run->job.check.method_origin;
  if (problem_may_scatter(&run->job.problem))
    return fail_at(origin, error,
                   "ray tracing cannot follow scattering; Monte Carlo can (check.method: "
                   "monte-carlo, the default)");
  if (run->job.problem.walls.has_optics)
    return fail_at(origin, error,
                   "ray tracing takes no spectral or specular walls, and no windows; Monte Carlo "
                   "does (check.method: monte-carlo, the default)");
  const struct wall *reflecting = space_reflecting_wall(&run->enclosure.space);
  return !reflecting ||
         fail_at(origin, error,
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
  reading->checked = !estimate_is_void(estimate);
  reading->averaged = reading->checked && target->around;
  if (target->kind == TARGET_DIV_Q) {
    reading->check = compare(solver, estimate->value, estimate->standard_error);
  } else {
    reading->check = compare(reading->net_flux, probe->emissivity * estimate->value,
                             probe->emissivity * estimate->standard_error);
    reading->incident_check =
        compare(reading->incident_flux, probe_emitted_reference(probe) + estimate->value,
                estimate->standard_error);
  }
}

bool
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

/* On a spectral wall, the net flux does not follow from the incident one. */
static bool
check_spectral_flux(const struct run *run, const struct tracer *tracer, struct target target,
                    size_t index, struct results *results, molrad_error *error)
{
  const struct probe *probe = &run->enclosure.probes[index];
  struct probe_reading *reading = &results->probes[index];
  if (!probe->wall || !optics_emit_spectrally(probe->wall->optics))
    return true;
  struct estimate estimate;
  target.mean_emissivity = probe->emissivity;
  if (!run_monte_carlo(run, tracer, &target, index, &estimate, error))
    return false;
  reading->checked &= !estimate_is_void(&estimate);
  reading->check = compare(reading->net_flux, probe->emissivity * estimate.value,
                           probe->emissivity * estimate.standard_error);
  results->check_paths += estimate.paths;
  return true;
}

static bool
check_probes(struct run *run, const struct tracer *tracer, enum check_method method,
             struct results *results, molrad_error *error)
{
  struct floors floors;
  if (!find_floors(run, results, &floors, error))
    return false;
  for (size_t i = 0; i < results->probe_count; i++) {
    struct probe_reading *reading = &results->probes[i];
    if (reading->is_radiometer)
      continue;
    double solver = 0.0;
    struct estimate estimate;
    struct target target =
        probe_target(run, i, reading, &floors, run->job.check.standard_error, &solver);
    if (method == CHECK_BY_RAYS && target.around) { /* a fan of rays cannot average */
      target.around = NULL;
      solver = reading->div_q;
    }
    if (!(method == CHECK_BY_RAYS ? ray_tracing_estimate(tracer, &target, &estimate, error)
                                  : run_monte_carlo(run, tracer, &target, i, &estimate, error)))
      return false;
    record_estimate(&run->enclosure.probes[i], &target, solver, &estimate, reading);
    progress_finish_part(tracer->progress);
    results->check_paths += estimate.paths;
    if (!check_spectral_flux(run, tracer, target, i, results, error) ||
        !warn_if_short(&target, &estimate, reading->name, results, error))
      return false;
  }
  return true;
}

static bool
check_walls(const struct run *run, const struct tracer *tracer, struct results *results,
            molrad_error *error)
{
  struct floors floors = {0};
  if (!find_floors(run, results, &floors, error))
    return false;
  for (size_t i = 0; i < results->wall_count; i++) {
    const struct target target = wall_target(results, i, &floors, run->job.check.standard_error);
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
run_check(struct run *run, struct observer observer, struct results *results, molrad_error *error)
{
  struct progress progress = {.observer = observer, .parts = results->probe_count};
  struct tracer tracer;
  if (!case_read_check(run->parsed, &run->job.check, error))
    return false;
  const enum check_method method = run->job.check.method;
  const struct gas *gas = method != CHECK_BY_RAYS || check_rays_suit(run, error)
                              ? reference_gas(run, &results->warnings, error)
                              : NULL;
  if (!gas)
    return false;
  results->check_method = check_method_names[method];
  results->check_model = gas->model->name;
  const double start = wall_clock();
  const bool done = run_tracer_in(&run->work, run, gas, &progress, &tracer, error) &&
                    check_probes(run, &tracer, method, results, error) &&
                    (!run->job.check.checks_walls || check_walls(run, &tracer, results, error));
  results->check_seconds = wall_clock() - start;
  return done;
}
