#include "control/run.h"

#include "control/quality.h"
#include "solve/ordinates.h"

/* What only the run needs goes into `work`. */
static bool
run_stages(struct arena *arena, struct arena *work, const struct node *root,
           struct results *results, molrad_error *error)
{
  struct warnings *warnings = &results->warnings;
  struct settings settings;
  struct solver_options options;
  struct enclosure enclosure;
  struct radiation radiation;
  if (!settings_read(work, root, &settings, error) ||
      !solver_options_read(work, &settings, &options, warnings, error) ||
      !enclosure_create(work, &settings, options.scheme->placement, &enclosure, warnings, error))
    return false;
  return ordinates_solve(arena, &options, &enclosure, &radiation, warnings, error) &&
         results_create(arena, &enclosure, &radiation, results, error) &&
         warn_of_quality(&options, &enclosure, results, error);
}

bool
run_case(struct arena *arena, const struct node *root, struct results *results, molrad_error *error)
{
  const double start = wall_clock();
  struct arena work = {0};
  *results = (struct results){.title = "molrad", .case_text = "", .warnings = {.arena = arena}};
  const bool done = run_stages(arena, &work, root, results, error);
  arena_release(&work);
  results->seconds = wall_clock() - start;
  return done;
}
