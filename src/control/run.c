#include "control/run.h"

#include <string.h>

#include "control/quality.h"
#include "solve/ordinates.h"

const char *
case_title(const struct node *root)
{
  const struct node *title = tree_child(root, "title");
  const char *slash = strrchr(root->place.file, '/');
  return title && title->kind == NODE_SCALAR ? title->text : slash ? slash + 1 : root->place.file;
}

/* What only the run needs goes into `work`. */
static bool
run_stages(struct arena *arena, struct arena *work, const struct node *root,
           const struct run_limits *limits, struct results *results, molrad_error *error)
{
  struct warnings *warnings = &results->warnings;
  struct progress progress = {.observer = limits->observer};
  struct settings settings;
  struct solver_options options;
  struct enclosure enclosure;
  struct radiation radiation;
  if (!progress_check(&progress, error) || !settings_read(work, root, &settings, error) ||
      !(results->title = arena_printable(arena, case_title(root), error)) ||
      !(results->case_text = tree_text(arena, root, false, error)) ||
      !solver_options_read(work, &settings, &options, warnings, error))
    return false;
  options.progress = &progress;
  if (limits->most_threads)
    options.threads = fewer(options.threads, limits->most_threads);
  return enclosure_create(work, &settings, options.scheme->placement, &enclosure, warnings,
                          error) &&
         ordinates_solve(arena, &options, &enclosure, &radiation, warnings, error) &&
         results_create(arena, &enclosure, &radiation, results, error) &&
         warn_of_quality(&options, &enclosure, results, error) &&
         progress_complete(&progress, error);
}

bool
run_case(struct arena *arena, const struct node *root, const struct run_limits *limits,
         struct results *results, molrad_error *error)
{
  const double start = wall_clock();
  struct arena work = {0};
  *results = (struct results){.warnings = {.arena = arena}};
  const bool done = run_stages(arena, &work, root, limits, results, error);
  arena_release(&work);
  results->seconds = wall_clock() - start;
  return done;
}
