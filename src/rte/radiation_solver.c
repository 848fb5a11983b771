#include "rte/radiation_solver.h"

#include "rte/fine_view.h"
#include "rte/gas_loop.h"
#include "rte/vertex_view.h"
#include "rte/workers/workers.h"

struct radiation_solver {
  struct arena *work;      /* holds the loop and the vertex view */
  struct arena *flat_work; /* holds the flat view */
  struct arena *fine_work; /* holds the fine view */
  struct solver_options options;
  struct flat_plan flat_plan;
  const struct enclosure *enclosure;
  bool repeated;
  bool is_set_up;
  struct gas_loop *loop; /* NULL if the workers have the loops */
  size_t set_ups;
  bool in_cells, is_flat;   /* as the loop was set up */
  struct flat_view *flat;   /* of a mesh that is one cell thick; else NULL */
  struct fine_view *fine;   /* of a mesh that is subdivided; else NULL */
  struct vertex_view *view; /* of cell data, for a method that takes none; else NULL */
};

/* Brings the flat view up to date, and drops a loop that was set up for other points. */
static bool
follow_flat_view(struct radiation_solver *solver, molrad_error *error)
{
  const struct flat_plan *plan = &solver->flat_plan;
  if (solver->in_cells != solver->enclosure->space.in_cells) {
    solver->in_cells = solver->enclosure->space.in_cells;
    solver->is_set_up = false;
    solver->flat = NULL;
    solver->fine = NULL;
  }
  if (!plan->extrusion)
    return true;
  if (!solver->flat) {
    arena_release(solver->flat_work);
    solver->flat = flat_view_create(solver->flat_work, plan, solver->enclosure, error);
  }
  if (!solver->flat || !flat_view_update(solver->flat, error))
    return false;
  if (solver->is_flat != solver->flat->is_flat) {
    solver->is_set_up = false;
    solver->fine = NULL;
  }
  solver->is_flat = solver->flat->is_flat;
  return true;
}

static bool
follow_enclosure(struct radiation_solver *solver, molrad_error *error)
{
  if (!follow_flat_view(solver, error))
    return false;
  if (!solver->options.subdivisions)
    return true;
  if (!solver->fine) {
    arena_release(solver->work);
    arena_release(solver->fine_work);
    solver->fine =
        fine_view_create(solver->fine_work, radiation_solver_options(solver), solver->enclosure,
                         solver->is_flat ? solver->flat : NULL, error);
  }
  return solver->fine && fine_view_update(solver->fine, error);
}

/* What the method is given, unless there is a vertex view of it. */
static const struct enclosure *
solved_enclosure(const struct radiation_solver *solver)
{
  if (solver->fine)
    return &solver->fine->enclosure;
  return solver->is_flat ? &solver->flat->enclosure : solver->enclosure;
}

static bool
set_up(struct radiation_solver *solver, struct warnings *warnings, molrad_error *error)
{
  solver->set_ups++;
  const struct solver_options *options = radiation_solver_options(solver);
  const struct enclosure *enclosure = solved_enclosure(solver);
  solver->is_set_up = false;
  solver->loop = NULL;
  solver->view = NULL;
  if (workers_suit(options->workers, options, enclosure))
    return solver->is_set_up = workers_set_up(solver->work, options->workers, options, enclosure,
                                              solver->repeated, warnings, error);
  if (solver->in_cells && (!options->scheme || options->placement == AT_VERTICES)) {
    if (!(solver->view = vertex_view_create(solver->work, enclosure, error)))
      return false;
    enclosure = &solver->view->enclosure;
  }
  solver->loop =
      gas_loop_create(solver->work, options, enclosure, solver->repeated, warnings, error);
  return solver->is_set_up = solver->loop != NULL;
}

struct radiation_solver *
radiation_solver_create(struct arena *arena, const struct solver_options *options,
                        const struct flat_plan *flat, const struct enclosure *enclosure,
                        bool repeated, struct warnings *warnings, molrad_error *error)
{
  struct radiation_solver *solver = arena_alloc(arena, 1, sizeof *solver, error);
  struct arena *flat_work = solver ? arena_nest(arena, error) : NULL;
  struct arena *fine_work = flat_work ? arena_nest(arena, error) : NULL;
  struct arena *work = fine_work ? arena_nest(arena, error) : NULL;
  if (!work)
    return NULL;
  *solver = (struct radiation_solver){work,  flat_work, fine_work, .options = *options,
                                      *flat, enclosure, repeated};
  solver->options.subdivisions = solver->flat_plan.options.subdivisions =
      enclosure->space.geometry->mesh ? options->subdivisions : 0;
  if (!follow_enclosure(solver, error))
    return NULL;
  if (solver->flat && !solver->is_flat &&
      !add_warning(warnings, error,
                   "the mesh is one cell thick, but the gas or the walls differ between its front "
                   "and its back, so it is solved in three dimensions, which is slower and less "
                   "accurate"))
    return NULL;
  return set_up(solver, warnings, error) ? solver : NULL;
}

bool
radiation_solver_solve(struct radiation_solver *solver, double tolerance, struct progress *progress,
                       struct radiation *radiation, molrad_error *error)
{
  solver->options.progress = solver->flat_plan.options.progress = progress;
  solver->options.tolerance = solver->flat_plan.options.tolerance = tolerance;
  if (!follow_enclosure(solver, error))
    return false;
  if (solver->is_set_up && solver->view)
    vertex_view_update(solver->view);
  if (!solver->is_set_up || (solver->loop && !gas_loop_still_suits(solver->loop))) {
    arena_release(solver->work);
    if (!set_up(solver, &(struct warnings){.arena = solver->work}, error))
      return false;
  }
  struct vertex_view *view = solver->view;
  struct flat_view *flat = solver->is_flat ? solver->flat : NULL;
  struct fine_view *fine = solver->fine;
  struct radiation *unsplit = flat ? &flat->radiation : radiation;
  struct radiation *at_points = fine ? &fine->radiation : unsplit;
  struct radiation *solved = view ? &view->radiation : at_points;
  solved->probe_spectra = radiation->probe_spectra;
  if (!(solver->loop ? gas_loop_solve(solver->loop, solved, error)
                     : workers_solve(solver->options.workers, radiation_solver_options(solver),
                                     solved_enclosure(solver), solved, error)) ||
      !progress_check(progress, error) ||
      !radiation_sum_over_ranks(solver->options.ranks,
                                view ? &view->enclosure : solved_enclosure(solver), solved, error))
    return false;
  radiation_store_at_corners(solved, &solved_enclosure(solver)->space);
  if (view)
    vertex_view_collect(view, at_points);
  if (fine)
    fine_view_collect(fine, unsplit);
  if (flat)
    flat_view_collect(flat, radiation);
  const struct space *space = &solver->enclosure->space;
  halo_fetch(&space->periodic.halo, radiation->incident_flux,
             radiation->incident_flux + space->wall_point_count, sizeof(double));
  radiation->record.cells = (size_t)geometry_total_cells(solved_enclosure(solver)->space.geometry);
  if (!fine)
    fine_view_clear_report(solver->enclosure);
  return (!fine || fine_view_report(fine, radiation, error)) &&
         (!space->walls->has_optics || enclosure_update_probes(solver->enclosure, error));
}

void
radiation_solver_extrapolate(struct radiation_solver *solver, double extrapolation)
{
  solver->options.extrapolation = solver->flat_plan.options.extrapolation = extrapolation;
}

size_t
radiation_solver_set_up_count(const struct radiation_solver *solver)
{
  return solver->set_ups;
}

const struct solver_options *
radiation_solver_options(const struct radiation_solver *solver)
{
  return solver->is_flat ? &solver->flat_plan.options : &solver->options;
}
