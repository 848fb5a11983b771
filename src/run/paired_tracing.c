#include "run/paired_tracing.h"

#include "rte/rays/monte_carlo.h"
#include "run/instruments.h"

struct paired_target {
  size_t probe, paths;
  bool is_incident_radiation; /* of a probe in the gas, in place of div q */
  struct gas_choice gases;
};

bool
probe_is_traced(const struct results *reported, size_t probe)
{
  const struct probe_reading *reading = &reported->probes[probe];
  return reading->is_radiometer || reading->is_traced ||
         (reading->on_wall && reported->accuracy.has_traced_walls);
}

static struct target
target_of(const struct run *run, const struct results *results, const struct floors *floors,
          double share, struct paired_target *paired)
{
  struct target target = probe_target(run, paired->probe, &results->probes[paired->probe], floors,
                                      share, &(double){0.0});
  target.shared_gases = &paired->gases;
  if (paired->is_incident_radiation) {
    target.kind = TARGET_INCIDENT_RADIATION;
    target.around = NULL;
    target.tolerance = 0.0;
  }
  return target;
}

static bool
trace(const struct run *run, const struct tracer *tracer, const struct target *target,
      const struct paired_target *paired, struct estimate *estimate, molrad_error *error)
{
  const struct random seed = random_child((struct random){run->job.check.seed},
                                          2 * paired->probe + paired->is_incident_radiation);
  return monte_carlo_estimate(tracer, target, seed, paired->paths, estimate, error);
}

/* Rays give div q at a point only where the fields are formulas. */
static size_t
list_targets(const struct run *run, const struct results *reported, size_t max_paths,
             struct paired_target *targets)
{
  const bool traces_div_q =
      !problem_is_tabulated(&run->job.problem) && !run->enclosure.medium.temperature_is_solved;
  size_t count = 0;
  for (size_t i = 0; i < reported->probe_count; i++) {
    const bool is_in_gas = probe_kind_of(&reported->probes[i]) == PROBE_IN_GAS;
    if (probe_is_traced(reported, i))
      targets[count++] = (struct paired_target){i, max_paths, .is_incident_radiation = is_in_gas};
    if (probe_is_traced(reported, i) && is_in_gas && traces_div_q)
      targets[count++] = (struct paired_target){i, .paths = max_paths};
  }
  return count;
}

bool
paired_tracing_plan(struct paired_tracing *tracing, const struct run *run,
                    const struct results *reported, size_t max_paths, struct observer observer,
                    molrad_error *error)
{
  struct arena *arena = &tracing->arena;
  arena_release(arena);
  *tracing = (struct paired_tracing){.progress = {.observer = observer}};
  if (!(tracing->targets =
            arena_alloc(arena, 2 * reported->probe_count, sizeof *tracing->targets, error)))
    return false;
  tracing->count =
      list_targets(run, reported, size_min(max_paths, run->job.check.max_paths), tracing->targets);
  if (!tracing->count)
    return true;
  struct tracer tracer;
  struct floors floors;
  if (!instruments_create_tracer(arena, run, &tracing->progress, &tracer, error) ||
      !find_floors(run, reported, &floors, error))
    return false;
  tracing->gas = tracer.scenes->gas;
  tracing->sources = tracer.scenes->sources;
  for (struct paired_target *paired = tracing->targets; paired < tracing->targets + tracing->count;
       paired++) {
    const struct target target =
        target_of(run, reported, &floors, 0.5 * run->job.check.standard_error, paired);
    struct estimate estimate;
    if (!gas_choice_reserve(arena, tracer.scenes, &paired->gases, error) ||
        !trace(run, &tracer, &target, paired, &estimate, error))
      return false;
    paired->paths = estimate_is_void(&estimate) ? 0 : size_max(estimate.paths, 1);
  }
  return true;
}

static void
store(const struct probe *probe, const struct target *target, const struct estimate *estimate,
      struct probe_reading *reading)
{
  if (target->kind == TARGET_RADIOMETER) {
    radiometer_store(probe, estimate, reading);
  } else if (target->kind == TARGET_DIV_Q) {
    reading->div_q = estimate->value;
  } else if (target->kind == TARGET_INCIDENT_RADIATION) {
    reading->incident_radiation = estimate->value;
  } else {
    const double change = probe_emitted_reference(probe) + estimate->value - reading->incident_flux;
    reading->incident_flux += change;
    reading->net_flux += probe->emissivity * change;
    reading->total_flux += probe->emissivity * change;
  }
}

bool
paired_tracing_read(struct paired_tracing *tracing, struct run *run, struct results *results,
                    molrad_error *error)
{
  if (!tracing->count)
    return true;
  struct tracer tracer;
  run->job.problem.gas.like = tracing->gas;
  run->lent_sources = tracing->sources;
  if (!instruments_create_tracer(&run->work, run, &tracing->progress, &tracer, error))
    return false;
  for (struct paired_target *paired = tracing->targets; paired < tracing->targets + tracing->count;
       paired++) {
    struct target target = target_of(run, results, &(struct floors){0}, 0.0, paired);
    struct estimate estimate = {.value = NAN};
    if (paired->gases.count != tracer.scenes->gas->prepared.total)
      target.shared_gases = NULL;
    if (paired->paths && !trace(run, &tracer, &target, paired, &estimate, error))
      return false;
    if (paired->paths || target.kind == TARGET_RADIOMETER)
      store(&run->enclosure.probes[paired->probe], &target, &estimate,
            &results->probes[paired->probe]);
  }
  return true;
}
