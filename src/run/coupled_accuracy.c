#include "run/coupled_accuracy.h"

#include <string.h>

#include "run/refinement.h"
#include "run/spot_check.h"

#define MUCH_CHANGE 2.0 /* a factor, in the emitted power or in the hottest temperature's σT⁴ */

/* A host pays for the directions at every solve. So they may make it only this many times as long,
 * or as long as this on one core. */
#define MAX_GROWTH 10.0
#define CHEAP_SECONDS 1.0

#define WORTH_REFINING 0.3 /* of a limit: a step that changes the results by less was the last */
#define STEP 2.0

/* In three dimensions, a step may be this much longer if it then reaches so many directions. They
 * are a reduced Gaussian grid, whose ray effects are far below those of as large a product set. */
#define LONGEST_STEP 2.4
#define REDUCED_DIRECTIONS 520.0

/* Of the change between two quadratures: the error of the finer, if the other is COARSER or has
 * half its divisions. Smooth errors would give 0.56 and 0.33, but ray effects fall more slowly. */
#define COARSER_ERROR 0.8
#define FINER_ERROR 0.5

enum { SOLVES_BETWEEN_LOOKS = 100, MAX_PATHS = 100000 };

static void
measure_brightness(const struct run *run, double brightness[2])
{
  const struct space *space = &run->enclosure.space;
  const double ambient = enclosure_least_flux(&run->enclosure);
  brightness[0] = 0.0;
  brightness[1] =
      emissive_power(real_max(space_hottest_wall(space), run->enclosure.medium.hottest)) - ambient;
  for (size_t point = 0; point < space->point_count; point++)
    brightness[0] += space->volume[point] * fabs(run->radiation.div_q[point]);
  ranks_reduce(space_ranks(space), COMBINE_SUM, brightness, 1);
}

static bool
is_due(struct coupled_accuracy *own, const struct run *run)
{
  double brightness[2];
  measure_brightness(run, brightness);
  bool is_due = !own->looks || ++own->solves_since_look >= SOLVES_BETWEEN_LOOKS;
  for (size_t i = 0; i < 2; i++)
    is_due |= brightness[i] > MUCH_CHANGE * own->brightness[i] + 1e-6 ||
              own->brightness[i] > MUCH_CHANGE * brightness[i] + 1e-6;
  for (size_t i = 0; is_due && i < 2; i++)
    own->brightness[i] = brightness[i];
  return is_due;
}

/* One solve's tables and errors. */
struct look {
  struct results results;
  struct error_scales scales;
  struct spot_check spots;
};

static bool
tabulate(struct arena *arena, struct run *run, const struct results *records, struct look *look,
         molrad_error *error)
{
  look->results = *records;
  return run_tabulate(arena, run, &look->results, error) &&
         error_scales_create(arena, run, &look->results, &look->scales, error);
}

/* A heater that sees little but cold walls gets hardly more than the ambient flux. The noise in
 * that excess would decide every comparison, so it is judged by the wall's net or whole incident
 * flux. */
static bool
tabulate_to_compare(struct arena *arena, struct run *run, const struct results *records,
                    struct look *look, molrad_error *error)
{
  if (!tabulate(arena, run, records, look, error))
    return false;
  struct error_scales *scales = &look->scales;
  for (size_t wall = 0; wall < look->results.wall_count; wall++)
    scales->faces[wall] =
        clamp(scales->net_peaks[wall], scales->faces[wall], scales->faces[wall] + scales->ambient);
  return true;
}

static bool
check_spots(struct arena *arena, struct run *run, struct observer observer, struct look *look,
            molrad_error *error)
{
  struct spot_values values = {0};
  struct refinement refinement;
  if (!spot_values_create(arena, &look->results, &values, error))
    return false;
  refinement_create(run, &look->results, &refinement);
  const struct spot_request request = {error_limits(USUAL_ACCURACY),
                                       size_min(run->job.check.max_paths, MAX_PATHS),
                                       refinement.seconds, .observer = observer,
                                       .max_seconds = real_max(CHEAP_SECONDS, refinement.seconds)};
  const bool checked =
      spot_check(run, &look->results, &look->scales, &request, &values, &look->spots, error);
  spot_values_release(&values);
  return checked;
}

static bool
take_look(struct arena *arena, molrad_solver *solver, const struct results *records,
          struct observer observer, struct look *look, molrad_error *error)
{
  return tabulate(arena, &solver->run, records, look, error) &&
         check_spots(arena, &solver->run, observer, look, error);
}

static void
record_spots(const struct spot_check *spots, struct accuracy *accuracy)
{
  bool is_blind = false;
  for (size_t kind = 0; kind < RESULT_KINDS; kind++)
    is_blind |= spots->is_uncertain[kind];
  accuracy_record(accuracy, is_blind ? NULL : &spots->errors, error_limits(USUAL_ACCURACY));
  accuracy->monte_carlo = accuracy->estimated;
}

static double
step_of(const molrad_solver *solver, const struct refinement *refinement)
{
  if (!solver->is_given_by_faces || refinement->geometry->shape->axes < MAX_AXES)
    return STEP;
  const double step = sqrt(REDUCED_DIRECTIONS /
                           (double)quadrature_direction_count(refinement->quadrature, MAX_AXES));
  return step > STEP && step <= LONGEST_STEP ? step : STEP;
}

/* NULL in `name` if no more directions can be afforded. */
static bool
choose_directions(molrad_solver *solver, const struct results *results, const char **name,
                  molrad_error *error)
{
  struct coupled_accuracy *own = &solver->accuracy;
  struct refinement refinement;
  struct resolution resolution = {0};
  refinement_create(&solver->run, results, &refinement);
  if (own->max_seconds == 0.0)
    own->max_seconds = real_max(MAX_GROWTH * refinement.seconds, CHEAP_SECONDS);
  const double step = step_of(solver, &refinement);
  const struct fineness finer = {{1.0, step, 1.0}};
  const bool can = !solver->parsed.settings.solver.quadrature.given &&
                   !results->history.row_count &&
                   refinement_step(&refinement, AS_FIRST, ERROR_OF_DIRECTIONS, step) > 0.0 &&
                   refinement_seconds(&refinement, finer) <= own->max_seconds;
  if (can && !refinement_resolution(&solver->arena, &refinement, finer, &resolution, error))
    return false;
  *name = resolution.quadrature;
  return true;
}

static bool
solve_with(molrad_solver *solver, const char *quadrature, molrad_result *outcome,
           struct progress *progress, molrad_error *error)
{
  solver->request.resolution.quadrature = quadrature;
  solver->options_are_stale = true;
  return coupled_create_solver(solver, progress, error) &&
         run_radiate(&outcome->arena, &solver->run, solver->radiation_solver, progress,
                     &outcome->results, error);
}

static const char *
without_stretch(molrad_solver *solver, const char *quadrature, molrad_error *error)
{
  return arena_format(&solver->arena, error, "%.*s", (int)strcspn(quadrature, "@"), quadrature);
}

/* Directions that are drawn along a duct are sparse across it, where a small source faces the
 * nearest wall. So if such a set leaves too large an error, the plain one is tried too. */
static bool
solve_finer(struct arena *arena, molrad_solver *solver, const char *finer, molrad_result *outcome,
            struct progress *progress, struct look *look, molrad_error *error)
{
  const struct errors limits = error_limits(USUAL_ACCURACY);
  struct progress_span span = {progress->observer, progress->reported, progress->reported};
  if (!solve_with(solver, finer, outcome, progress, error) ||
      !take_look(arena, solver, &outcome->results, span_observer(&span), look, error))
    return false;
  if (!strchr(finer, '@') || errors_excess(look->spots.errors, limits) <= 1.0)
    return true;
  const struct look stretched = *look;
  const char *plain = without_stretch(solver, finer, error);
  if (!plain || !solve_with(solver, plain, outcome, progress, error) ||
      !take_look(arena, solver, &outcome->results, span_observer(&span), look, error))
    return false;
  if (errors_excess(look->spots.errors, limits) < errors_excess(stretched.spots.errors, limits))
    return true;
  *look = stretched;
  return solve_with(solver, finer, outcome, progress, error);
}

/* Doubles the directions while the errors are too large. A step that hardly changes the results
 * shows that the grid limits them, and is taken back. */
static bool
look_and_refine(struct arena *arena, molrad_solver *solver, molrad_result *outcome,
                struct progress *progress, molrad_error *error)
{
  const struct errors limits = error_limits(USUAL_ACCURACY);
  struct coupled_accuracy *own = &solver->accuracy;
  struct progress_span span = {progress->observer, progress->reported, progress->reported};
  struct look look;
  if (!take_look(arena, solver, &outcome->results, span_observer(&span), &look, error))
    return false;
  while (errors_excess(look.spots.errors, limits) > real_max(1.0, own->incurable)) {
    const char *before = solver->request.resolution.quadrature;
    const char *finer = NULL;
    const struct look coarser = look;
    if (!choose_directions(solver, &look.results, &finer, error))
      return false;
    if (!finer)
      break;
    if (!solve_finer(arena, solver, finer, outcome, progress, &look, error))
      return false;
    const double excess = errors_excess(coarser.spots.errors, limits);
    if (errors_excess(compare_results(&look.scales, &look.results, &coarser.results, NULL),
                      limits) > WORTH_REFINING * real_max(excess, 2.0))
      continue;
    own->incurable = MUCH_CHANGE * excess;
    look = coarser;
    if (!solve_with(solver, before, outcome, progress, error))
      return false;
  }
  record_spots(&look.spots, &own->last);
  return true;
}

/* The change of the results from a coarser quadrature to the present one, which is solved again. */
static bool
compare_with_coarser(struct arena *arena, molrad_solver *solver, molrad_result *outcome,
                     struct progress *progress, const struct look *look, struct errors *change,
                     molrad_error *error)
{
  const char *own = solver->request.resolution.quadrature;
  struct refinement refinement;
  struct resolution resolution = {0};
  struct results coarser = outcome->results;
  refinement_create(&solver->run, &look->results, &refinement);
  if (!refinement_resolution(arena, &refinement, (struct fineness){{1.0, COARSER, 1.0}},
                             &resolution, error) ||
      !solve_with(solver, resolution.quadrature, outcome, progress, error) ||
      !run_tabulate(arena, &solver->run, &coarser, error))
    return false;
  *change = compare_results(&look->scales, &look->results, &coarser, NULL);
  return solve_with(solver, own, outcome, progress, error);
}

/* Finds the directions' errors by comparing quadratures, and doubles the directions while those are
 * too large. A step that changes the results little shows that they were not, and is taken back. */
static bool
compare_and_refine(struct arena *arena, molrad_solver *solver, molrad_result *outcome,
                   struct progress *progress, struct look *look, struct errors *errors,
                   molrad_error *error)
{
  const struct errors limits = error_limits(USUAL_ACCURACY);
  struct coupled_accuracy *own = &solver->accuracy;
  if (!tabulate_to_compare(arena, &solver->run, &outcome->results, look, error) ||
      !compare_with_coarser(arena, solver, outcome, progress, look, errors, error))
    return false;
  *errors =
      errors_scaled(*errors, COARSER_ERROR * (own->calibration > 0.0 ? own->calibration : 1.0));
  while (errors_excess(*errors, limits) > 1.0) {
    const char *before = solver->request.resolution.quadrature;
    const char *finer = NULL;
    const struct look coarser = *look;
    if (!choose_directions(solver, &look->results, &finer, error))
      return false;
    if (!finer)
      break;
    if (!solve_with(solver, finer, outcome, progress, error) ||
        !tabulate_to_compare(arena, &solver->run, &outcome->results, look, error))
      return false;
    const struct errors change =
        compare_results(&look->scales, &look->results, &coarser.results, NULL);
    const struct errors of_coarser = errors_scaled(change, 1.0 + FINER_ERROR);
    const double ratio = errors_excess(of_coarser, limits) / errors_excess(*errors, limits);
    const bool was_needless = errors_excess(of_coarser, limits) <= 1.0;
    own->calibration =
        was_needless ? ratio * (own->calibration > 0.0 ? own->calibration : 1.0) : 0.0;
    *errors = was_needless ? of_coarser : errors_scaled(change, FINER_ERROR);
    *look = was_needless ? coarser : *look;
    if (was_needless && !solve_with(solver, before, outcome, progress, error))
      return false;
  }
  return true;
}

/* As solve_finer, without rays. If the stretched set and the plain one disagree, a single solve
 * with a finer stretched set, which is about as dense as either in every direction, decides. */
static bool
compare_with_plain(struct arena *arena, molrad_solver *solver, molrad_result *outcome,
                   struct progress *progress, struct look *look, struct errors *errors,
                   molrad_error *error)
{
  const struct errors limits = error_limits(USUAL_ACCURACY);
  const char *names[2] = {solver->request.resolution.quadrature};
  struct look looks[2] = {*look};
  struct refinement refinement;
  struct resolution finer = {0};
  refinement_create(&solver->run, &look->results, &refinement);
  if (refinement_step(&refinement, AS_FIRST, ERROR_OF_DIRECTIONS, STEP) == 0.0)
    return true;
  if (!refinement_resolution(&solver->arena, &refinement, (struct fineness){{1.0, STEP, 1.0}},
                             &finer, error) ||
      !(names[1] = without_stretch(solver, names[0], error)) ||
      !solve_with(solver, names[1], outcome, progress, error) ||
      !tabulate_to_compare(arena, &solver->run, &outcome->results, &looks[1], error))
    return false;
  size_t best = 0;
  if (errors_excess(compare_results(&look->scales, &look->results, &looks[1].results, NULL),
                    limits) > 1.0) {
    struct look finest;
    struct errors changes[2];
    if (!solve_with(solver, finer.quadrature, outcome, progress, error) ||
        !tabulate_to_compare(arena, &solver->run, &outcome->results, &finest, error))
      return false;
    for (size_t i = 0; i < 2; i++)
      changes[i] = compare_results(&finest.scales, &finest.results, &looks[i].results, NULL);
    best = errors_excess(changes[1], limits) < errors_excess(changes[0], limits) ? 1 : 0;
    *errors = changes[best];
  }
  *look = looks[best];
  return solve_with(solver, names[best], outcome, progress, error);
}

/* A host that gives its mesh by faces may divide it, and must get the same directions on any number
 * of ranks. Rays do not cross between them, so they only give the estimate of a whole mesh. */
static bool
look_alike_on_any_ranks(struct arena *arena, molrad_solver *solver, molrad_result *outcome,
                        struct progress *progress, molrad_error *error)
{
  struct accuracy *last = &solver->accuracy.last;
  struct progress_span span = {progress->observer, progress->reported, progress->reported};
  struct look look;
  struct errors errors;
  const struct errors limits = error_limits(USUAL_ACCURACY);
  const char *before = solver->request.resolution.quadrature;
  if (!compare_and_refine(arena, solver, outcome, progress, &look, &errors, error))
    return false;
  const char *chosen = solver->request.resolution.quadrature;
  if (chosen != before && strchr(chosen, '@') && errors_excess(errors, limits) > 1.0 &&
      !compare_with_plain(arena, solver, outcome, progress, &look, &errors, error))
    return false;
  if (!solver->is_subdomain) {
    if (!check_spots(arena, &solver->run, span_observer(&span), &look, error))
      return false;
    record_spots(&look.spots, last);
    if (!isnan(last->estimated))
      return true;
  }
  const double of_directions = errors_estimate(errors, limits);
  const double of_gases = look.results.groupings ? look.results.grouping_error : 0.0;
  for (size_t kind = 0; kind < RESULT_KINDS; kind++)
    errors.of[kind] =
        hypot(hypot(errors.of[kind], of_gases), ITERATION_ERROR * look.results.record.residual);
  accuracy_record(last, &errors, limits);
  last->budget[ERROR_OF_DIRECTIONS] = of_directions;
  last->budget[ERROR_OF_GASES] = of_gases;
  last->omits_cells = true;
  return true;
}

/* Takes back a look that failed, so that the next solve starts as this one did. If the look was
 * refused, as when more directions do not fit into memory, this solve stands without it. */
static bool
take_back(molrad_solver *solver, const char *quadrature, molrad_result *outcome,
          struct progress *progress, molrad_error *error)
{
  const bool has_changed =
      !solver->radiation_solver || solver->request.resolution.quadrature != quadrature;
  if (error->status == MOLRAD_EINPUT && !ranks_have_failed(solver->observer.ranks) &&
      (!has_changed || solve_with(solver, quadrature, outcome, progress, error)))
    return true;
  if (has_changed) {
    solver->request.resolution.quadrature = quadrature;
    solver->options_are_stale = true;
    solver->radiation_solver = NULL;
  }
  return false;
}

bool
coupled_follow_accuracy(molrad_solver *solver, molrad_result *outcome, struct progress *progress,
                        molrad_error *error)
{
  struct coupled_accuracy *own = &solver->accuracy;
  if (!own->looks)
    accuracy_record(&own->last, NULL, error_limits(USUAL_ACCURACY));
  const struct coupled_accuracy before = *own;
  const char *quadrature = solver->request.resolution.quadrature;
  if (solver->run.job.estimates_error && solver->run.radiation.record.converged &&
      is_due(own, &solver->run)) {
    struct arena work = {0};
    const bool looked = (solver->is_given_by_faces ? look_alike_on_any_ranks : look_and_refine)(
        &work, solver, outcome, progress, error);
    arena_release(&work);
    if (!looked && !take_back(solver, quadrature, outcome, progress, error)) {
      *own = before;
      return false;
    }
    own->looks++;
    own->solves_since_look = 0;
  }
  outcome->results.accuracy = own->last;
  return true;
}
