#include "run/perturbation.h"

#include "run/probe_slopes.h"

/* W that arrive at the walls, beyond the least possible flux. */
static double
brightness(const struct run *run)
{
  const struct space *space = &run->enclosure.space;
  const double least = enclosure_least_flux(&run->enclosure);
  double sum = 1e-300;
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count; c++)
    sum += c->area * (run->radiation.incident_flux[c->point] - least);
  return sum;
}

/* What Monte Carlo has added to the solver's fluxes is taken to grow with the brightness. */
static bool
correct_walls(struct perturbation *perturbation, bool is_unmoved, struct attempt *attempt,
              molrad_error *error)
{
  struct run *run = &attempt->run;
  double *fluxes = run->radiation.incident_flux;
  double *correction = perturbation->wall_correction;
  const double scale = brightness(run);
  for (size_t i = 0; i < run->enclosure.space.wall_point_count; i++) {
    if (is_unmoved)
      correction[i] = (perturbation->of.run->radiation.incident_flux[i] - fluxes[i]) / scale;
    fluxes[i] += scale * correction[i];
  }
  const struct energy_record energy = attempt->results.energy;
  attempt->results = attempt->start;
  attempt->results.energy = energy;
  return run_tabulate(&attempt->arena, run, &attempt->results, error);
}

/* A patch's edge may have moved, so a face's part may be gone. That gets NaN. */
static void
read_faces(const struct results *reported, const struct results *results, double *values)
{
  const size_t count = reported->wall_faces.row_count;
  const size_t own_count = results->wall_faces.row_count;
  const double *incident = result_table_values(&results->wall_faces, "incident_flux");
  const double *net = result_table_values(&results->wall_faces, "net_flux");
  for (size_t row = 0, first = 0; row < count; row++) {
    const size_t face = reported->boundary_faces[row];
    while (first + 1 < own_count && results->boundary_faces[first] < face)
      first++;
    values[row] = incident[first];
    values[count + row] = NAN;
    for (size_t own = first; own < own_count && results->boundary_faces[own] == face; own++)
      if (results->face_walls[own] == reported->face_walls[row]) {
        values[row] = incident[own];
        values[count + row] = net[own];
      }
  }
}

static bool
read_values(struct perturbation *perturbation, bool is_unmoved, struct solution *solution,
            double *values, molrad_error *error)
{
  const struct results *reported = perturbation->of.reported;
  const struct sensitivities *all = &reported->sensitivities;
  struct attempt *attempt = solution->solved.best;
  const bool done =
      (!perturbation->wall_correction || correct_walls(perturbation, is_unmoved, attempt, error)) &&
      (!perturbation->of.takes_small_steps ||
       probe_slopes_correct(perturbation->of.run, reported, &attempt->run, &attempt->results,
                            error)) &&
      paired_tracing_read(&perturbation->tracing, &attempt->run, &attempt->results, error);
  for (size_t i = 0; done && i < all->response_count; i++)
    values[i] = response_value(&all->responses[i], &attempt->results);
  if (done && perturbation->of.with_faces)
    read_faces(reported, &attempt->results, values + all->response_count);
  return ranks_agree(perturbation->of.request.observer.ranks, done, error);
}

/* With the gray gases of this run, which must outlive the perturbation. */
static bool
solve_unmoved(struct perturbation *perturbation, const struct run *run, molrad_error *error)
{
  const struct perturbation_request *of = &perturbation->of;
  perturbation->rerunner.request.resolution.like_gas = &run->enclosure.gas;
  if (!ranks_agree(of->request.observer.ranks,
                   paired_tracing_plan(&perturbation->tracing, run, of->reported, of->max_paths,
                                       of->request.observer, error),
                   error))
    return false;
  struct solution *solution =
      rerunner_solve(&perturbation->rerunner, of->run->parsed->root, NULL, error);
  const bool done =
      solution && read_values(perturbation, true, solution, perturbation->unmoved, error);
  solution_destroy(solution);
  return done;
}

bool
perturbation_create(const struct perturbation_request *request, struct perturbation *perturbation,
                    molrad_error *error)
{
  const struct results *reported = request->reported;
  const struct parameters *parameters = request->run->parsed->settings.parameters;
  struct arena *arena = &perturbation->arena;
  struct draw *draw = &perturbation->draw;
  perturbation->of = *request;
  perturbation->count = reported->sensitivities.response_count +
                        (request->with_faces ? 2 * reported->wall_faces.row_count : 0);
  perturbation->rerunner = rerunner_of(request->run, &request->request, request->tolerance);
  perturbation->rerunner.request.resolution.widens_groups = true;
  const bool has_memory =
      (draw->shifts = arena_alloc(arena, parameters->count, sizeof *draw->shifts, error)) &&
      (draw->tables = arena_alloc(arena, parameters->table_count, sizeof *draw->tables, error)) &&
      (perturbation->unmoved = arena_alloc(arena, perturbation->count, sizeof(double), error)) &&
      (!reported->accuracy.has_traced_walls ||
       (perturbation->wall_correction = arena_alloc(
            arena, request->run->enclosure.space.wall_point_count, sizeof(double), error)));
  return has_memory && ranks_barrier(request->request.observer.ranks, error) &&
         solve_unmoved(perturbation, request->run, error);
}

void
perturbation_release(struct perturbation *perturbation)
{
  rerunner_release(&perturbation->rerunner);
  arena_release(&perturbation->tracing.arena);
  arena_release(&perturbation->arena);
}

bool
perturbation_solve(struct perturbation *perturbation, double *changes, molrad_error *error)
{
  /* A rank that has failed since the last solve must not meet this one's agreement. */
  if (!ranks_barrier(perturbation->of.request.observer.ranks, error))
    return false;
  struct solution *solution = rerunner_solve(
      &perturbation->rerunner, perturbation->of.run->parsed->root, &perturbation->draw, error);
  if (!solution)
    return false;
  /* Another mixture may need new groups, which then serve for the unmoved case too. */
  const struct run *run = &solution->solved.best->run;
  const bool has_regrouped =
      model_groups(run->enclosure.gas.model) && !run->enclosure.gas.prepared.is_like;
  const bool done =
      (!has_regrouped || (arena_adopt(&perturbation->arena, solution, solution_destroy, error) &&
                          solve_unmoved(perturbation, run, error))) &&
      read_values(perturbation, false, solution, changes, error);
  if (!has_regrouped)
    solution_destroy(solution);
  for (size_t i = 0; done && i < perturbation->count; i++) {
    changes[i] -= perturbation->unmoved[i];
    if (i >= perturbation->of.reported->sensitivities.response_count && isnan(changes[i]))
      changes[i] = 0.0;
  }
  return done;
}
