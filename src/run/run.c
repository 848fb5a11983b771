#include "run/run.h"

#include <string.h>

#include "energy/energy_size.h"
#include "io/case/mesh_frame.h"
#include "post/readings.h"
#include "rte/memory_need.h"
#include "run/quality.h"

const char *
case_title(const struct node *root)
{
  const struct node *title = tree_child(root, "title");
  const char *slash = strrchr(root->place.file, '/');
  return title && title->kind == NODE_SCALAR ? title->text : slash ? slash + 1 : root->place.file;
}

/* Ranks divide their machines, and must pack the gray gases alike. */
static void
fit_to_ranks(struct ranks *ranks, struct solver_options *options)
{
  options->ranks = ranks;
  if (ranks && !options->settings->solver.threads.given)
    options->threads = size_min(options->threads, ranks->threads);
  if (ranks)
    options->memory.share = ranks->memory;
  if (ranks && ranks->simd < options->simd)
    options->simd = ranks->simd;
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
  const struct energy_problem problem = {&run->settings,   &run->enclosure,
                                         radiation_solver, &run->radiation,
                                         observer,         {record_time, &recording}};
  return energy_solve(&problem, &results->energy, &results->warnings, error) &&
         enclosure_update_probes(&run->enclosure, error);
}

bool
run_set_up(struct arena *arena, const struct node *root, const struct run_request *request,
           struct run *run, struct results *results, molrad_error *error)
{
  *results = (struct results){.warnings = {.arena = arena}};
  struct warnings *warnings = &results->warnings;
  struct solver_options *options = &run->options;
  if (!settings_read(&run->work, root, &(struct mesh_opener){mesh_frame_open, warnings},
                     &run->settings, error) ||
      !(results->title = arena_printable(arena, case_title(root), error)) ||
      !(results->case_text = tree_text(arena, root, false, error)) ||
      !solver_options_read(&run->work, &run->settings, options, warnings, error))
    return false;
  if (request->max_threads)
    options->threads = size_min(options->threads, request->max_threads);
  options->memory.share = request->memory_share;
  fit_to_ranks(request->observer.ranks, options);
  if (!enclosure_create(&run->work, &run->settings, options->placement,
                        &(struct progress){.observer = request->observer}, &run->enclosure,
                        warnings, error))
    return memory_advise(&run->settings, error);
  return energy_check_keys(&run->settings, warnings, error);
}

struct radiation_solver *
run_create_solver(struct arena *arena, const struct run *run, bool repeated,
                  struct progress *progress, struct warnings *warnings, molrad_error *error)
{
  struct solver_options options = run->options;
  options.progress = progress;
  options.memory.after = results_size(&run->enclosure);
  options.memory.beside =
      energy_size(&run->settings, &run->enclosure) + (repeated ? options.memory.after : 0.0);
  /* A method may spend long on its plan before it knows its own size. */
  if (!memory_check(&options, &run->enclosure, (struct memory_need){0}, error))
    return NULL;
  return radiation_solver_create(
      arena, &options, &run->enclosure,
      repeated || energy_is_needed(&run->settings, &run->enclosure.walls), warnings, error);
}

bool
run_radiate(struct arena *arena, struct run *run, struct radiation_solver *radiation_solver,
            struct progress *progress, struct results *results, molrad_error *error)
{
  return radiation_create(arena, &run->enclosure, &run->radiation, error) &&
         (energy_is_needed(&run->settings, &run->enclosure.walls)
              ? solve_energy(arena, run, radiation_solver, progress->observer, results, error)
              : radiation_solver_solve(radiation_solver, run->options.tolerance, progress,
                                       &run->radiation, error));
}

bool
run_conclude(struct arena *arena, struct run *run, struct results *results, molrad_error *error)
{
  return enclosure_warn_of_gas(&run->enclosure, &run->settings, &results->warnings, error) &&
         results_create(arena, &run->enclosure, &run->radiation, results, error) &&
         readings_create(arena, &run->enclosure, &run->radiation, results, error) &&
         warn_of_quality(&run->options, &run->enclosure, results, error);
}

bool
run_solve(struct arena *arena, const struct node *root, const struct run_request *request,
          struct run *run, struct results *results, molrad_error *error)
{
  struct progress progress = {.observer = request->observer};
  struct arena work = {0};
  struct radiation_solver *radiation_solver = NULL;
  const bool solved =
      progress_check(&progress, error) && run_set_up(arena, root, request, run, results, error) &&
      (radiation_solver =
           run_create_solver(&work, run, false, &progress, &results->warnings, error)) &&
      run_radiate(arena, run, radiation_solver, &progress, results, error);
  arena_release(&work);
  return (solved && run_conclude(arena, run, results, error)) ||
         memory_advise(&run->settings, error);
}
