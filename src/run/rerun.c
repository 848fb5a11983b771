#include "run/rerun.h"

#include <stdlib.h>
#include <string.h>

#include "rte/memory_need.h"
#include "rte/ordinates/ordinates.h"

/* The least loose one. A warm start stops as soon as it may, and more would show as a zigzag. */
#define SMOOTH_TOLERANCE 1e-3

static struct solution *
solution_parse(const struct node *root, struct likeness likeness, molrad_error *error)
{
  struct solution *solution = calloc(1, sizeof *solution);
  if (!solution)
    error_out_of_memory(error);
  if (solution && (solution->outcome = outcome_allocate(error)) &&
      case_parse_like(&solution->parsing, root, likeness, &solution->parsed, error))
    return solution;
  solution_destroy(solution);
  return NULL;
}

static struct solution *
agree_on(struct solution *solution, bool is_solved, struct ranks *ranks, molrad_error *error)
{
  if (ranks_agree(ranks, is_solved, error))
    return solution;
  solution_destroy(solution);
  return NULL;
}

struct solution *
solution_create(const struct node *root, const struct run_request *request, molrad_error *error)
{
  const double start = wall_clock();
  struct solution *solution = solution_parse(root, (struct likeness){.like = request->like}, error);
  const bool is_solved = solution && outcome_solve(solution->outcome, &solution->parsed, start,
                                                   request, &solution->solved, error);
  return agree_on(solution, is_solved, request->observer.ranks, error);
}

molrad_result *
solution_finish(struct solution *solution, const struct run_request *request, molrad_error *error)
{
  molrad_result *outcome = NULL;
  if (ranks_agree(request->observer.ranks,
                  outcome_finish(solution->outcome, &solution->solved, request, error), error)) {
    outcome = solution->outcome;
    solution->outcome = NULL;
  }
  solution_destroy(solution);
  return outcome;
}

void
solution_destroy(void *solution)
{
  if (solution) {
    outcome_destroy(((struct solution *)solution)->outcome);
    arena_release(&((struct solution *)solution)->parsing);
  }
  free(solution);
}

struct rerunner
rerunner_of(const struct run *base, const struct run_request *request, double tolerance)
{
  struct rerunner rerunner = {base, .request = *request};
  struct resolution *resolution = &rerunner.request.resolution;
  *resolution = base->resolution;
  resolution->like = &base->job;
  resolution->like_gas = &base->enclosure.gas;
  /* The default directions follow a grid's proportions. */
  if (base->job.problem.geometry->grid && !base->parsed->settings.solver.quadrature.given)
    resolution->quadrature = base->job.options.quadrature.name;
  if (tolerance > 0.0) {
    resolution->tolerance = real_min(tolerance, base->radiation.record.tolerance);
    resolution->method = base->job.options.scheme ? &method_sweep : resolution->method;
  } else if (base->radiation.record.tolerance > SMOOTH_TOLERANCE &&
             !base->job.options.is_tolerance_given) {
    resolution->tolerance = SMOOTH_TOLERANCE;
  }
  return rerunner;
}

static bool
is_same_setting(const struct setting *setting, const struct setting *other)
{
  bool is_same = setting->number == other->number && setting->count == other->count;
  for (size_t i = 0; is_same && i < setting->count; i++)
    is_same = setting->list[i] == other->list[i];
  return is_same;
}

/* A parameter may stand for any number. */
static bool
check_resolution(const struct settings *settings, const struct settings *base, molrad_error *error)
{
  static const char *const names[] = {
      "geometry.points",  "geometry.grading", "geometry.grid_scale", "gas.gray_gases",
      "solver.tolerance", "solver.accuracy",  "solver.subdivisions"};
  for (size_t i = 0; i < COUNT_OF(names); i++) {
    const size_t offset = key_named(names[i])->offset;
    if (!is_same_setting((const struct setting *)((const char *)settings + offset),
                         (const struct setting *)((const char *)base + offset)))
      return fail(error, MOLRAD_EINPUT, "it changes %s", names[i]);
  }
  return true;
}

static bool
has_same_faces(const struct space *space, const struct space *other)
{
  bool is_same = space->geometry == other->geometry && space->in_cells == other->in_cells &&
                 space->face_count == other->face_count &&
                 space->corner_count == other->corner_count;
  for (size_t i = 0; is_same && i < space->face_count; i++)
    is_same = space->faces[i].wall == other->faces[i].wall &&
              space->faces[i].boundary_face == other->faces[i].boundary_face;
  /* Sampling a face leaves rounding in its corners' areas. */
  for (size_t i = 0; is_same && i < space->corner_count; i++)
    is_same =
        fabs(space->corners[i].area - other->corners[i].area) <= 1e-12 * space->corners[i].area;
  return is_same;
}

/* A solver follows only the states and the gas. It keeps the optics and the probes that it began
 * with, the workers have one solver at a time, and a subdivided mesh samples the fields anew. */
static bool
can_share_solver(const struct rerunner *rerunner, const struct run *run)
{
  const struct problem *problem = &run->job.problem;
  return !problem->walls.has_optics && !rerunner->base->job.problem.walls.has_optics &&
         !problem->gas.materials.count && !run->enclosure.gas.model->band_of &&
         !rerunner->request.workers && !run->job.options.subdivisions &&
         !problem_needs_balance(problem) &&
         has_same_faces(&run->enclosure.space, &rerunner->base->enclosure.space);
}

static bool
copy_base(struct rerunner *rerunner, molrad_error *error)
{
  const struct run *base = rerunner->base;
  struct run *shared = &rerunner->shared;
  struct space *space = &shared->enclosure.space;
  arena_release(&shared->work);
  *shared = *base;
  shared->work = (struct arena){0};
  shared->enclosure.problem = &shared->job.problem;
  rerunner->warnings = (struct warnings){.arena = &shared->work};
  if (!(space->corners = arena_copy(&shared->work, space->corners,
                                    space->corner_count * sizeof *space->corners, error)) ||
      !run_read_options(&rerunner->request, shared, error))
    return false;
  shared->job.options.may_extrapolate = shared->flat.options.may_extrapolate = true;
  return true;
}

static bool
solve_shared(struct rerunner *rerunner, struct attempt *attempt, molrad_error *error)
{
  struct run *run = &attempt->run;
  struct run *shared = &rerunner->shared;
  struct progress progress = {.observer = rerunner->request.observer};
  if (!rerunner->solver && !copy_base(rerunner, error))
    return false;
  memcpy(shared->job.problem.medium, run->job.problem.medium, sizeof shared->job.problem.medium);
  shared->enclosure.medium = run->enclosure.medium;
  shared->enclosure.gas = run->enclosure.gas;
  for (size_t i = 0; i < run->enclosure.space.corner_count; i++)
    shared->enclosure.space.corners[i].state = run->enclosure.space.corners[i].state;
  attempt->start = attempt->results;
  if (!rerunner->solver)
    rerunner->solver =
        run_create_solver(&shared->work, shared, true, &progress, &rerunner->warnings, error);
  if (!rerunner->solver)
    return memory_advise(&run->job.problem, error);
  radiation_solver_extrapolate(rerunner->solver, rerunner->extrapolation);
  struct results *results = &attempt->results;
  return (run_radiate(&attempt->arena, run, rerunner->solver, &progress, results, error) &&
          (rerunner->is_rough || (add_warnings(&results->warnings, &rerunner->warnings, error) &&
                                  run_tabulate(&attempt->arena, run, results, error)))) ||
         memory_advise(&run->job.problem, error);
}

static bool
solve(struct rerunner *rerunner, struct solution *solution, molrad_error *error)
{
  const struct run_request *request = &rerunner->request;
  if (!check_resolution(&solution->parsed.settings, &rerunner->base->parsed->settings, error))
    return false;
  struct attempt *attempt = calloc(1, sizeof *attempt);
  if (!arena_adopt(&solution->outcome->arena, attempt, attempt_destroy, error) || !attempt)
    return false;
  solution->solved = (struct accuracy_outcome){attempt, attempt};
  if (!run_set_up(&attempt->arena, &solution->parsed, request, &attempt->run, &attempt->results,
                  error))
    return false;
  if (attempt->run.job.problem.probe_count != rerunner->base->job.problem.probe_count)
    return fail(error, MOLRAD_EINPUT, "it changes the number of probes");
  const bool shares = can_share_solver(rerunner, &attempt->run);
  if (rerunner->is_rough && !shares)
    return fail(error, MOLRAD_EINPUT, "it has other cells or faces");
  if (!(shares ? solve_shared(rerunner, attempt, error)
               : attempt_solve(attempt, request->observer, error)))
    return false;
  return (attempt->run.radiation.record.converged && !attempt->results.energy.stopped_early) ||
         fail(error, MOLRAD_ECONVERGENCE, "the solve did not converge");
}

struct solution *
rerunner_solve(struct rerunner *rerunner, const struct node *root, const struct draw *draw,
               molrad_error *error)
{
  const double start = wall_clock();
  struct solution *solution =
      solution_parse(root, (struct likeness){&rerunner->base->parsed->settings, draw}, error);
  const bool is_solved = solution && solve(rerunner, solution, error);
  if (is_solved)
    solution->solved.best->results.seconds = wall_clock() - start;
  return agree_on(solution, is_solved, rerunner->request.observer.ranks, error);
}

void
rerunner_release(struct rerunner *rerunner)
{
  arena_release(&rerunner->shared.work);
  rerunner->solver = NULL;
}
