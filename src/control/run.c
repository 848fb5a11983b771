#include "control/run.h"

#include <string.h>

#include "control/quality.h"
#include "domain/mesh_frame.h"
#include "output/readings.h"
#include "solve/radiator.h"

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
    options->threads = fewer(options->threads, ranks->threads);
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
solve_energy(struct arena *arena, struct run *run, struct radiator *radiator,
             struct results *results, molrad_error *error)
{
  struct recording recording = {arena, run, &results->history};
  const struct energy_problem problem = {&run->settings,
                                         &run->enclosure,
                                         radiator,
                                         &run->radiation,
                                         run->options.progress->observer,
                                         {record_time, &recording}};
  return energy_solve(&problem, &results->energy, &results->warnings, error) &&
         enclosure_update_probes(&run->enclosure, error);
}

static bool
solve(struct arena *arena, struct run *run, struct results *results, molrad_error *error)
{
  struct arena work = {0};
  const bool with_energy = energy_is_needed(&run->settings, &run->enclosure.walls);
  struct radiator *radiator = radiator_create(&work, &run->options, &run->enclosure, with_energy,
                                              &results->warnings, error);
  const bool solved = radiator &&
                      radiation_create(arena, &run->enclosure, &run->radiation, error) &&
                      (with_energy ? solve_energy(arena, run, radiator, results, error)
                                   : radiator_solve(radiator, run->options.tolerance,
                                                    run->options.progress, &run->radiation, error));
  arena_release(&work);
  return solved;
}

bool
run_solve(struct arena *arena, const struct node *root, const struct run_request *request,
          struct run *run, struct results *results, molrad_error *error)
{
  *results = (struct results){.warnings = {.arena = arena}};
  struct warnings *warnings = &results->warnings;
  struct progress progress = {.observer = request->observer};
  struct solver_options *options = &run->options;
  if (!progress_check(&progress, error) ||
      !settings_read(&run->work, root, &(struct mesh_opener){mesh_frame_open, warnings},
                     &run->settings, error) ||
      !(results->title = arena_printable(arena, case_title(root), error)) ||
      !(results->case_text = tree_text(arena, root, false, error)) ||
      !solver_options_read(&run->work, &run->settings, options, warnings, error))
    return false;
  if (request->most_threads)
    options->threads = fewer(options->threads, request->most_threads);
  fit_to_ranks(request->observer.ranks, options);
  options->progress = &progress;
  const bool solved = enclosure_create(&run->work, &run->settings, options->scheme->placement,
                                       &run->enclosure, warnings, error) &&
                      energy_check_keys(&run->settings, warnings, error) &&
                      solve(arena, run, results, error) &&
                      enclosure_warn_of_gas(&run->enclosure, &run->settings, warnings, error);
  options->progress = NULL;
  return solved && results_create(arena, &run->enclosure, &run->radiation, results, error) &&
         readings_create(arena, &run->enclosure, &run->radiation, results, error) &&
         warn_of_quality(options, &run->enclosure, results, error);
}
