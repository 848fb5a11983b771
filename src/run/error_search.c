#include "run/error_search.h"

#include <string.h>

#include "post/vertex_fields.h"
#include "rte/ordinates/ordinates.h"
#include "run/traced_walls.h"

/* The error of a solve, over its difference from the one that is coarser in all. Smooth errors
 * would give 0.56, but ray effects fall more slowly. */
#define GLANCE_FACTOR 0.8

#define HELPS 0.15 /* of an error: the least change by which a refinement helps */

#define ROUGH_TOLERANCE 1e-2 /* of such a solve */

/* Of the error that more directions are estimated to cure: the least that the faces are taken to
 * have, as a sample of them can be lucky. But it is no more than this times the sample's. */
#define SAMPLE_LUCK 0.5
#define MOST_LUCK 1.3

/* Of one core, for a probe or for all walls, unless two solves take longer. */
#define SPOT_SECONDS 2.0
#define ASKED_SPOT_SECONDS 60.0

enum { USUAL_MAX_PATHS = 400000 };

/* How many jobs there will be is unknown, so each takes a share of what is left of the progress
 * bar.
 */
static struct progress_span
next_span(struct error_search *search)
{
  const double from = search->reached;
  search->reached += (search->is_asked ? 0.12 : 0.3) * (1.0 - from);
  return (struct progress_span){search->request->observer, from, search->reached};
}

static struct attempt *
attempt_at(struct error_search *search, struct fineness fineness, bool is_rough,
           molrad_error *error)
{
  struct progress_span span = next_span(search);
  struct run_request request = *search->request;
  request.observer = span_observer(&span);
  if (is_rough && search->first->run.job.options.scheme) {
    request.resolution.method = &method_sweep;
    request.resolution.tolerance = real_min(ROUGH_TOLERANCE, 0.5 * search->limits.of[AT_PROBES]) *
                                   (search->first->results.energy.sought ||
                                            problem_may_scatter(&search->first->run.job.problem)
                                        ? 0.01
                                        : 1.0);
  }
  request.shares_gas = fineness.of[ERROR_OF_GASES] == 1.0 && fineness.of[ERROR_OF_GRID] <= 1.0;
  search->seconds += refinement_seconds(&search->refinement, fineness);
  return refinement_resolution(search->arena, &search->refinement, fineness, &request.resolution,
                               error)
             ? attempt_vary(search->first, &request, error)
             : NULL;
}

static bool
take_as_best(struct error_search *search, struct attempt *attempt, molrad_error *error)
{
  struct error_scales scales;
  size_t *worst_faces =
      arena_alloc(search->arena, attempt->results.wall_count, sizeof *worst_faces, error);
  if (!worst_faces ||
      !error_scales_create(search->arena, &attempt->run, &attempt->results, &scales, error))
    return false;
  spot_values_release(&search->values);
  search->best = attempt;
  search->scales = scales;
  search->worst_faces = worst_faces;
  search->is_spotted = false;
  return true;
}

bool
error_search_start(struct error_search *search, molrad_error *error)
{
  const struct results *results = &search->first->results;
  refinement_create(&search->first->run, results, &search->refinement);
  search->fineness = AS_FIRST;
  search->seconds = search->refinement.seconds;
  const double grouping = results->groupings ? results->grouping_error : 0.0;
  search->sources[ERROR_OF_GASES] =
      (struct source_errors){results->groupings || !search->refinement.gray_gases,
                             .errors = {{grouping, grouping, grouping}}};
  return take_as_best(search, search->first, error) &&
         spot_values_create(search->arena, results, &search->values, error);
}

/* Not converging makes the difference infinite. */
static bool
compare_with_coarser(struct error_search *search, struct fineness fineness,
                     struct errors *difference, molrad_error *error)
{
  struct attempt *coarser = attempt_at(search, fineness, true, error);
  if (!coarser)
    return false;
  *difference = coarser->results.record.converged
                    ? compare_results(&search->scales, &search->best->results, &coarser->results,
                                      search->worst_faces)
                    : (struct errors){{HUGE_VAL, HUGE_VAL, HUGE_VAL}};
  attempt_destroy(coarser);
  return true;
}

bool
error_search_glance(struct error_search *search, molrad_error *error)
{
  const struct results *results = &search->best->results;
  struct errors errors;
  if (!refinement_can_coarsen(&search->refinement) || has_dim_probe(&search->scales, results))
    return true;
  if (!compare_with_coarser(search, (struct fineness){{COARSER, COARSER, 1.0}}, &errors, error))
    return false;
  errors =
      errors_scaled(errors, GLANCE_FACTOR * (search->best->run.job.options.order == 1 ? 2.0 : 1.0));
  search->is_estimated = errors_excess(errors, search->limits) <= 1.0;
  for (size_t kind = 0; kind < RESULT_KINDS; kind++)
    search->errors.of[kind] =
        hypot(hypot(errors.of[kind], ITERATION_ERROR * results->record.residual),
              search->sources[ERROR_OF_GASES].errors.of[kind]);
  return true;
}

/* An error that falls with the power p of a ratio is 1/(ratio^p - 1) of the change. */
static void
learn_of_source(struct error_search *search, enum error_source source, double ratio,
                struct errors change)
{
  const double power = source == ERROR_OF_DIRECTIONS                                         ? 2.0
                       : source == ERROR_OF_GRID && search->best->run.job.options.order == 1 ? 1.0
                                                                                             : 1.5;
  search->sources[source].is_known = true;
  search->sources[source].errors = errors_scaled(change, 1.0 / (pow(ratio, power) - 1.0));
  search->has_ray_effects |= source == ERROR_OF_DIRECTIONS &&
                             errors_excess(search->sources[source].errors, search->limits) > 1.0;
}

bool
error_search_attribute(struct error_search *search, molrad_error *error)
{
  for (enum error_source source = 0; source < ERROR_SOURCES; source++) {
    struct fineness coarser = search->fineness;
    struct errors change;
    coarser.of[source] *= COARSER;
    if (search->sources[source].is_known ||
        (source == ERROR_OF_GRID && !refinement_can_coarsen(&search->refinement)))
      continue;
    if (!compare_with_coarser(search, coarser, &change, error))
      return false;
    learn_of_source(search, source, 1.0 / COARSER, change);
  }
  return true;
}

static struct spot_request
spot_request_of(const struct error_search *search, struct observer observer)
{
  const size_t paths = search->best->run.job.check.max_paths;
  const double seconds = refinement_seconds(&search->refinement, search->fineness);
  return (struct spot_request){
      search->limits,
      search->is_asked ? paths : size_min(paths, USUAL_MAX_PATHS),
      seconds,
      search->worst_faces,
      observer,
      .max_seconds = real_max(search->is_asked ? ASKED_SPOT_SECONDS : SPOT_SECONDS, 2.0 * seconds),
      .expects_spots = search->has_ray_effects};
}

/* Monte Carlo shares the gray gases of a model that does not group, and takes solved temperatures
 * as they are. */
static void
combine_errors(struct error_search *search)
{
  const struct results *results = &search->best->results;
  const struct source_errors *sources = search->sources;
  for (size_t kind = 0; kind < RESULT_KINDS; kind++) {
    double *combined = &search->errors.of[kind];
    *combined = search->spots.errors.of[kind];
    if (results->energy.sought || search->spots.is_uncertain[kind])
      *combined = real_max(*combined, sources[ERROR_OF_GRID].errors.of[kind] +
                                          sources[ERROR_OF_DIRECTIONS].errors.of[kind]);
    if (!results->groupings)
      *combined += sources[ERROR_OF_GASES].errors.of[kind];
  }
  if (!results->accuracy.has_traced_walls && !search->is_rough)
    search->errors.of[ON_FACES] =
        clamp(SAMPLE_LUCK * sources[ERROR_OF_DIRECTIONS].errors.of[ON_FACES],
              search->errors.of[ON_FACES], MOST_LUCK * search->errors.of[ON_FACES]);
  search->is_estimated = !search->is_rough || errors_excess(search->errors, search->limits) > 1.0;
}

bool
error_search_measure(struct error_search *search, bool is_rough, molrad_error *error)
{
  struct attempt *best = search->best;
  struct progress_span span = next_span(search);
  struct spot_request request = spot_request_of(search, span_observer(&span));
  struct spot_check spots;
  request.is_rough = is_rough;
  if (!spot_check(&best->run, &best->results, &search->scales, &request, &search->values, &spots,
                  error))
    return false;
  search->spots = spots;
  search->seconds += spots.seconds;
  search->is_spotted = true;
  search->is_rough = is_rough;
  bool is_blind = best->results.energy.sought || search->is_asked;
  for (size_t kind = 0; kind < RESULT_KINDS; kind++)
    is_blind |= spots.is_uncertain[kind];
  combine_errors(search);
  if (is_blind && !error_search_attribute(search, error))
    return false;
  combine_errors(search);
  return true;
}

bool
error_search_refine(struct error_search *search, enum error_source source, enum result_kind kind,
                    double step, molrad_error *error)
{
  struct fineness finer = search->fineness;
  finer.of[source] *= step;
  struct attempt *coarser = search->best;
  spot_values_release(&search->values);
  struct attempt *attempt = attempt_at(search, finer, false, error);
  const bool is_usable =
      attempt && (attempt->results.record.converged ||
                  fail(error, MOLRAD_ECONVERGENCE, "a finer solve did not converge"));
  if (!is_usable || !take_as_best(search, attempt, error)) {
    attempt_destroy(attempt);
    return false;
  }
  search->fineness = finer;
  const struct results *results = &attempt->results;
  const struct errors change =
      compare_results(&search->scales, results, &coarser->results, search->worst_faces);
  size_t *failures = &search->sources[source].failures;
  /* The gases' error is apart from the others, so a larger one of those must not hide it. */
  const double yardstick = (source == ERROR_OF_GASES ? search->limits : search->errors).of[kind];
  *failures = change.of[kind] > HELPS * yardstick ? 0 : *failures + 1;
  learn_of_source(search, source, step, change);
  /* Ray effects differ between grids, and so were in the grid's errors too. */
  if (source == ERROR_OF_DIRECTIONS && errors_excess(change, search->limits) > 2.0)
    search->sources[ERROR_OF_GRID] =
        (struct source_errors){.failures = search->sources[ERROR_OF_GRID].failures};
  if (results->energy.sought || (source == ERROR_OF_GASES && !results->groupings)) {
    memset(search->values.probes, 0, 2 * results->probe_count * sizeof(struct estimate));
    memset(search->values.powers, 0, results->wall_count * sizeof(struct estimate));
  }
  if (coarser != search->first)
    attempt_destroy(coarser);
  return true;
}

bool
error_search_trace_walls(struct error_search *search, double seconds, molrad_error *error)
{
  struct attempt *best = search->best;
  struct progress_span span = next_span(search);
  const struct spot_request request = spot_request_of(search, span_observer(&span));
  struct wall_tracing plan;
  if (!wall_tracing_plan(search->arena, &best->run, &best->results, &search->scales, &request,
                         &search->values, seconds, search->errors.of[ON_FACES], &plan, error))
    return false;
  if ((search->tracing_is_too_slow = !(plan.seconds <= seconds)))
    return true;
  struct results traced = best->start;
  struct errors errors = search->spots.errors;
  traced.warnings = best->results.warnings;
  traced.accuracy.has_traced_walls = true;
  if (!wall_tracing_apply(&best->run, &best->results, &search->scales, &request, &search->values,
                          &plan, &errors, error) ||
      !radiation_finish(&best->run.enclosure, &best->run.radiation, error) ||
      !run_tabulate(&best->arena, &best->run, &traced, error))
    return false;
  best->results = traced;
  search->spots.errors = errors;
  search->is_rough = false;
  search->spots.is_uncertain[OF_POWERS] = search->spots.is_uncertain[ON_FACES] = false;
  combine_errors(search);
  return error_scales_create(search->arena, &best->run, &best->results, &search->scales, error);
}

bool
error_search_read_probes(struct error_search *search, molrad_error *error)
{
  struct attempt *best = search->best;
  struct progress_span span = next_span(search);
  struct spot_request request = spot_request_of(search, span_observer(&span));
  request.reading_share = search->has_ray_effects && !search->is_asked ? 0.5 : 1.0;
  if (!spot_read_probes(&best->run, &best->results, &search->scales, &request, &search->values,
                        &search->spots.errors.of[AT_PROBES], error))
    return false;
  combine_errors(search);
  return true;
}
