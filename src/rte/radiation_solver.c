#include "rte/radiation_solver.h"

#include "rte/gas_loop.h"
#include "rte/vertex_view.h"

/* Far below the error of the cells and directions in three dimensions. A smaller problem is solved
 * to the key's default, as that costs little. */
#define LARGE_PROBLEM_TOLERANCE 2e-3
enum { LARGE_PROBLEM_CELLS = 20000 };

struct radiation_solver {
  struct arena *work; /* holds the loop */
  struct solver_options options;
  const struct enclosure *enclosure;
  bool repeated;
  struct gas_loop *loop; /* NULL after a failure */
  size_t set_ups;
  bool in_cells;
  struct vertex_view *view; /* of cell data, for a method that takes none; else NULL */
};

static bool
set_up(struct radiation_solver *solver, struct warnings *warnings, molrad_error *error)
{
  solver->set_ups++;
  const struct enclosure *enclosure = solver->enclosure;
  solver->in_cells = enclosure->space.in_cells;
  solver->loop = NULL;
  solver->view = NULL;
  if (solver->in_cells && (!solver->options.scheme || solver->options.placement == AT_VERTICES)) {
    if (!(solver->view = vertex_view_create(solver->work, enclosure, error)))
      return false;
    enclosure = &solver->view->enclosure;
  }
  solver->loop =
      gas_loop_create(solver->work, &solver->options, enclosure, solver->repeated, warnings, error);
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
  const bool has_moved = solver->in_cells != solver->enclosure->space.in_cells;
  if (solver->loop && solver->view && !has_moved)
    vertex_view_update(solver->view);
  if (!solver->loop || has_moved || !gas_loop_still_suits(solver->loop)) {
    arena_release(solver->work);
    if (!set_up(solver, &(struct warnings){.arena = solver->work}, error))
      return false;
  }
  struct vertex_view *view = solver->view;
  struct radiation *solved = view ? &view->radiation : radiation;
  solved->probe_spectra = radiation->probe_spectra;
  if (!gas_loop_solve(solver->loop, solved, error) || !progress_check(progress, error) ||
      !radiation_sum_over_ranks(solver->options.ranks, view ? &view->enclosure : solver->enclosure,
                                solved, error))
    return false;
  if (view)
    vertex_view_collect(view, radiation);
  return true;
}

double
radiation_solver_tolerance(const struct solver_options *options, const struct space *space)
{
  const bool is_large =
      space->geometry->shape->axes == 3 && space->geometry->cell_count >= LARGE_PROBLEM_CELLS;
  return is_large && options->scheme && !options->is_tolerance_given && options->accuracy == 0.0 &&
                 options->stepping != STEPPING_CLASSIC
             ? LARGE_PROBLEM_TOLERANCE
             : options->tolerance;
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
