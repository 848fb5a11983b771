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

static bool
solve_radiation(struct arena *arena, struct run *run, struct warnings *warnings,
                molrad_error *error)
{
  struct arena work = {0};
  struct radiator *radiator =
      radiator_create(&work, &run->options, &run->enclosure, false, warnings, error);
  const bool solved = radiator &&
                      radiation_create(arena, &run->enclosure, &run->radiation, error) &&
                      radiator_solve(radiator, run->options.tolerance, run->options.progress,
                                     &run->radiation, error);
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
                      solve_radiation(arena, run, warnings, error) &&
                      enclosure_warn_of_gas(&run->enclosure, &run->settings, warnings, error);
  options->progress = NULL;
  return solved && results_create(arena, &run->enclosure, &run->radiation, results, error) &&
         readings_create(arena, &run->enclosure, results, error) &&
         warn_of_quality(options, &run->enclosure, results, error);
}
