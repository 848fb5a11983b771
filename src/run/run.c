#include "run/run.h"

#include "energy/energy_bytes.h"
#include "io/case/solver_keys.h"
#include "post/quality.h"
#include "post/readings.h"
#include "post/vertex_fields.h"
#include "rte/fitted_directions.h"
#include "rte/flat_view.h"
#include "rte/memory_need.h"
#include "rte/workers/workers.h"
#include "run/gas_warnings.h"
#include "run/material_warnings.h"

/* Ranks divide their machines, and must pack the gray gases alike. */
static void
fit_to_ranks(struct ranks *ranks, bool threads_are_given, struct solver_options *options)
{
  if (ranks && !threads_are_given)
    options->threads = size_min(options->threads, ranks->threads);
  if (ranks)
    options->memory.share = ranks->memory;
  if (ranks && ranks->simd < options->simd)
    options->simd = ranks->simd;
}

static void
fit_to_request(const struct run_request *request, const struct settings *settings,
               struct solver_options *options)
{
  if (request->max_threads)
    options->threads = size_min(options->threads, request->max_threads);
  options->memory.share = request->memory_share;
  fit_to_ranks(request->workers ? request->workers->ranks : request->observer.ranks,
               settings->solver.threads.given, options);
  options->ranks = settings->ranks ? NULL : request->observer.ranks;
  options->workers = request->workers;
  if (request->workers) /* the first rank holds more than the others */
    options->memory.share = 0.0;
}

static bool
read_flat_options(const struct run_request *request, struct run *run, struct warnings *warnings,
                  molrad_error *error)
{
  const struct settings *settings = &run->parsed->settings;
  const struct resolution *resolution = &request->resolution;
  struct flat_plan *plan = &run->flat;
  if (!plan->extrusion)
    return true;
  if (!solver_keys_read_flat(&run->work, settings, plan->extrusion->flat, resolution->method,
                             resolution->quadrature, &plan->options, warnings, error) ||
      !fit_directions_to_sides(&run->work, plan->extrusion->flat, &plan->walls,
                               !resolution->quadrature && !settings->solver.quadrature.given,
                               &plan->options, error))
    return false;
  resolution_apply(resolution, &plan->options);
  fit_to_request(request, settings, &plan->options);
  return true;
}

struct recording {
  struct arena *arena;
  struct run *run;
  struct history *history;
};

static bool
record_time(void *context, double time, molrad_error *error)
{
  const struct recording *recording = context;
  struct run *run = recording->run;
  return enclosure_update_probes(&run->enclosure, error) &&
         history_record(recording->arena, recording->history, time, &run->enclosure,
                        &run->radiation, error);
}

static bool
solve_energy(struct arena *arena, struct run *run, struct radiation_solver *radiation_solver,
             struct observer observer, struct results *results, molrad_error *error)
{
  struct recording recording = {arena, run, &results->history};
  const struct energy_job job = {&run->enclosure, radiation_solver,
                                 &run->radiation, run->job.options.tolerance,
                                 observer,        {record_time, &recording}};
  return energy_solve(&job, &results->energy, &results->warnings, error) &&
         enclosure_update_probes(&run->enclosure, error);
}

bool
run_set_up(struct arena *arena, const struct parsed_case *parsed, const struct run_request *request,
           struct run *run, struct results *results, molrad_error *error)
{
  *results = (struct results){.warnings = {.arena = arena}};
  struct warnings *warnings = &results->warnings;
  struct solver_options *options = &run->job.options;
  run->parsed = parsed;
  run->resolution = request->resolution;
  if (!(results->title = arena_printable(arena, case_title(parsed->root), error)) ||
      !(results->case_text = tree_text(arena, parsed->root, false, error)) ||
      !case_read_job(&run->work, parsed, &request->resolution, &run->job, warnings, error))
    return memory_advise(&run->job.problem, error);
  results->files = run->job.files.uses;
  results->file_count = run->job.files.count;
  results->openfoam = run->job.files.openfoam;
  fit_to_request(request, &parsed->settings, options);
  return (flat_view_find_extrusion(&run->work, &run->job.problem, &run->flat, error) &&
          read_flat_options(request, run, warnings, error) &&
          enclosure_create(&run->work, &run->job.problem, NULL, options->placement,
                           &(struct progress){.observer = request->observer}, &run->enclosure,
                           error) &&
          files_warn_of_gaps(&run->job.files, &run->enclosure.space, error)) ||
         memory_advise(&run->job.problem, error);
}

bool
run_vary(struct arena *arena, const struct run *first, const struct results *start,
         const struct run_request *request, struct run *run, struct results *results,
         molrad_error *error)
{
  struct warnings repeated = {.arena = arena};
  const bool shares_gas = request->shares_gas && !problem_needs_balance(&first->job.problem);
  *results = *start;
  results->warnings = (struct warnings){.arena = arena};
  run->parsed = first->parsed;
  run->resolution = request->resolution;
  run->flat = first->flat;
  if (!add_warnings(&results->warnings, &start->warnings, error) ||
      !case_vary_job(&run->work, &first->job, run->parsed, &request->resolution, &run->job,
                     &repeated, error))
    return false;
  run->job.files.warnings = NULL;
  fit_to_request(request, &run->parsed->settings, &run->job.options);
  return (read_flat_options(request, run, &repeated, error) &&
          enclosure_create(&run->work, &run->job.problem, shares_gas ? &first->enclosure : NULL,
                           run->job.options.placement,
                           &(struct progress){.observer = request->observer}, &run->enclosure,
                           error)) ||
         memory_advise(&run->job.problem, error);
}

bool
run_read_options(const struct run_request *request, struct run *run, molrad_error *error)
{
  if (!case_read_options(&run->work, run->parsed, &request->resolution, &run->job, error))
    return false;
  fit_to_request(request, &run->parsed->settings, &run->job.options);
  return read_flat_options(request, run, &(struct warnings){.arena = &run->work}, error);
}

/* The parsed case may share the results' arena. */
static double
held_bytes(const struct run *run, const struct arena *of_results)
{
  const struct arena *of_case = run->parsed->warnings.arena;
  return arena_bytes(&run->work) + arena_bytes(of_results) +
         (of_case == of_results ? 0.0 : arena_bytes(of_case));
}

struct radiation_solver *
run_create_solver(struct arena *arena, const struct run *run, bool repeated,
                  struct progress *progress, struct warnings *warnings, molrad_error *error)
{
  struct solver_options options = run->job.options;
  options.progress = progress;
  if (options.memory.share > 0.0)
    options.memory.share = real_max(options.memory.share - held_bytes(run, warnings->arena), 1.0);
  options.memory.after = results_bytes(&run->enclosure);
  options.memory.beside = energy_bytes(&run->enclosure) + (repeated ? options.memory.after : 0.0);
  /* A method may spend long on its plan before it knows its own size. */
  if (!memory_check(&options, &run->enclosure, (struct memory_need){0}, error))
    return NULL;
  struct flat_plan flat = run->flat;
  flat.options.progress = progress;
  flat.options.memory = options.memory;
  return radiation_solver_create(arena, &options, &flat, &run->enclosure,
                                 repeated || problem_needs_balance(&run->job.problem), warnings,
                                 error);
}

bool
run_radiate(struct arena *arena, struct run *run, struct radiation_solver *radiation_solver,
            struct progress *progress, struct results *results, molrad_error *error)
{
  return radiation_create(arena, &run->enclosure, &run->radiation, error) &&
         (problem_needs_balance(&run->job.problem)
              ? solve_energy(arena, run, radiation_solver, progress->observer, results, error)
              : radiation_solver_solve(radiation_solver, run->job.options.tolerance, progress,
                                       &run->radiation, error)) &&
         radiation_finish(&run->enclosure, &run->radiation, error);
}

bool
run_tabulate(struct arena *arena, struct run *run, struct results *results, molrad_error *error)
{
  return results_create(arena, &run->enclosure, &run->radiation, results, error) &&
         readings_create(arena, &run->enclosure, &run->radiation, results, error);
}

bool
run_warn(struct run *run, struct results *results, molrad_error *error)
{
  const struct enclosure *enclosure = &run->enclosure;
  return materials_warn(enclosure, &results->warnings, error) &&
         gas_warn(&run->parsed->settings.gas, run->job.problem.medium, &enclosure->space,
                  &enclosure->medium, &enclosure->gas, &results->warnings, error) &&
         gas_cross_check(enclosure, &run->departure, &results->warnings, error) &&
         warn_of_mismatch(run_options(run), results, error);
}
