#include "rte/radiation_solver.h"

struct radiation_solver {
  struct arena *work; /* holds the job */
  struct solver_options options;
  const struct enclosure *enclosure;
  bool repeated;
  void *job; /* NULL after a failure */
  size_t set_ups;
};

static bool
set_up(struct radiation_solver *radiation_solver, struct warnings *warnings, molrad_error *error)
{
  radiation_solver->set_ups++;
  radiation_solver->job = radiation_solver->options.method->create(
      radiation_solver->work, &radiation_solver->options, radiation_solver->enclosure,
      radiation_solver->repeated, warnings, error);
  return radiation_solver->job != NULL;
}

struct radiation_solver *
radiation_solver_create(struct arena *arena, const struct solver_options *options,
                        const struct enclosure *enclosure, bool repeated, struct warnings *warnings,
                        molrad_error *error)
{
  struct radiation_solver *radiation_solver =
      arena_alloc(arena, 1, sizeof *radiation_solver, error);
  struct arena *work = radiation_solver ? arena_nest(arena, error) : NULL;
  if (!work)
    return NULL;
  *radiation_solver = (struct radiation_solver){work, .options = *options, enclosure, repeated};
  return set_up(radiation_solver, warnings, error) ? radiation_solver : NULL;
}

bool
radiation_solver_solve(struct radiation_solver *radiation_solver, double tolerance,
                       struct progress *progress, struct radiation *radiation, molrad_error *error)
{
  radiation_solver->options.progress = progress;
  radiation_solver->options.tolerance = tolerance;
  if (!radiation_solver->job ||
      !radiation_solver->options.method->still_suits(radiation_solver->job)) {
    arena_release(radiation_solver->work);
    if (!set_up(radiation_solver, &(struct warnings){.arena = radiation_solver->work}, error))
      return false;
  }
  return radiation_solver->options.method->solve(radiation_solver->job, radiation, error) &&
         progress_check(progress, error) &&
         radiation_sum_over_ranks(radiation_solver->options.ranks, radiation_solver->enclosure,
                                  radiation, error);
}

size_t
radiation_solver_set_up_count(const struct radiation_solver *radiation_solver)
{
  return radiation_solver->set_ups;
}

const struct solver_options *
radiation_solver_options(const struct radiation_solver *radiation_solver)
{
  return &radiation_solver->options;
}
