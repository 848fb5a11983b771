#include "rte/radiation_solver.h"

#include "rte/gas_loop.h"

struct radiation_solver {
  struct arena *work; /* holds the loop */
  struct solver_options options;
  const struct enclosure *enclosure;
  bool repeated;
  struct gas_loop *loop; /* NULL after a failure */
  size_t set_ups;
};

static bool
set_up(struct radiation_solver *solver, struct warnings *warnings, molrad_error *error)
{
  solver->set_ups++;
  solver->loop = gas_loop_create(solver->work, &solver->options, solver->enclosure,
                                 solver->repeated, warnings, error);
  return solver->loop != NULL;
}

struct radiation_solver *
radiation_solver_create(struct arena *arena, const struct solver_options *options,
                        const struct enclosure *enclosure, bool repeated, struct warnings *warnings,
                        molrad_error *error)
{
  struct radiation_solver *solver = arena_alloc(arena, 1, sizeof *solver, error);
  struct arena *work = solver ? arena_nest(arena, error) : NULL;
  if (!work)
    return NULL;
  *solver = (struct radiation_solver){work, .options = *options, enclosure, repeated};
  return set_up(solver, warnings, error) ? solver : NULL;
}

bool
radiation_solver_solve(struct radiation_solver *solver, double tolerance, struct progress *progress,
                       struct radiation *radiation, molrad_error *error)
{
  solver->options.progress = progress;
  solver->options.tolerance = tolerance;
  if (!solver->loop || !gas_loop_still_suits(solver->loop)) {
    arena_release(solver->work);
    if (!set_up(solver, &(struct warnings){.arena = solver->work}, error))
      return false;
  }
  return gas_loop_solve(solver->loop, radiation, error) && progress_check(progress, error) &&
         radiation_sum_over_ranks(solver->options.ranks, solver->enclosure, radiation, error);
}

size_t
radiation_solver_set_up_count(const struct radiation_solver *solver)
{
  return solver->set_ups;
}

const struct solver_options *
radiation_solver_options(const struct radiation_solver *solver)
{
  return &solver->options;
}
