/* Most cases are easy, and one coarser solve shows it. In the others, Monte Carlo measures the
 * errors, and the changes between levels tell whether the grid, the directions or the gray gases
 * cause them. That one is refined, while it helps and the time allows. */
#include "run/accuracy.h"

#include <stdio.h>

#include "io/case/resolution_keys.h"
#include "rte/ordinates/ordinates.h"
#include "run/error_search.h"

/* The seconds that all solves may take on one core: for one gray gas, or with solver.accuracy. */
#define USUAL_SECONDS 3.0
#define ASKED_SECONDS 90.0
#define TIMES_THE_FIRST 8.0 /* or this, if it is more */
#define MANY_GASES 8.0      /* times as long for a real gas */

/* A wrong flux is worse than a wait. So tracing the walls may take about this long, and so may the
 * solves, while an error is this many times its limit. */
#define LAST_RESORT_SECONDS 20.0
#define FAR_OFF 2.0
#define ROUGH_TRACING_TIME 4.0 /* how far a spot check can overstate it */

/* What rays can find in the solver's place is still worth a solve of this length, which improves
 * the gas's fields too. With solver.accuracy it is worth ten times as much. */
#define PROBE_SECONDS 0.1
#define FACE_SECONDS 0.5

#define WORTH_REFINING 0.3   /* of its limit: a source with a smaller error is left alone */
#define DIRECTIONS_FIRST 2.0 /* as ray effects also make the results differ between grids */
#define MIN_STEP 1.3
#define USUAL_STEP 1.5
#define MAX_STEP 5.0

enum { MAX_REFINEMENTS = 24, MAX_FAILURES = 2 };

/* Only the default method with its own directions gives way to rays; whoever chooses another wants
 * to see its results. So does the user's own grid, unless there are ray effects. The same holds for
 * cell data, in which rays see steps that the solver smooths. */
static bool
may_trace(const struct error_search *search)
{
  const struct run *run = &search->first->run;
  const struct results *results = &search->first->results;
  const bool *is_free = search->refinement.is_free;
  return run->job.options.scheme && !run->parsed->settings.solver.scheme.given &&
         is_free[ERROR_OF_DIRECTIONS] && (is_free[ERROR_OF_GASES] || !results->groupings) &&
         !results->energy.sought &&
         (search->has_ray_effects || ((is_free[ERROR_OF_GRID] || results->geometry->mesh) &&
                                      !problem_has_cell_data(&run->job.problem)));
}

static bool
is_beyond_limit(const struct error_search *search, enum result_kind kind)
{
  return search->errors.of[kind] > search->limits.of[kind];
}

static double
seconds_left(const struct error_search *search)
{
  const double gases = real_min((double)search->first->results.total_gases, MANY_GASES);
  return real_max(search->is_asked ? ASKED_SECONDS : USUAL_SECONDS * gases,
                  TIMES_THE_FIRST * search->refinement.seconds) -
         search->seconds;
}

static double
seconds_for_tracing(const struct error_search *search)
{
  return real_max(1.5 * LAST_RESORT_SECONDS, 2.0 * (seconds_left(search) + search->seconds));
}

static bool
may_trace_walls(const struct error_search *search)
{
  return may_trace(search) && !search->spots.is_uncertain[ON_FACES] && !search->tracing_is_too_slow;
}

/* To the full precision. */
static bool
can_trace_walls(const struct error_search *search)
{
  return may_trace_walls(search) &&
         search->spots.tracing_seconds <= ROUGH_TRACING_TIME * seconds_for_tracing(search);
}

/* The longest solve that the error of one kind of result justifies; 0 if it is within its limit.
 * `blame` is the part of the error that it is to reduce, over the limit. */
static double
seconds_worth(const struct error_search *search, enum result_kind kind, double blame)
{
  const double factor = search->is_asked ? 10.0 : 1.0;
  const double left = real_max(seconds_left(search), blame > FAR_OFF && !can_trace_walls(search)
                                                         ? LAST_RESORT_SECONDS - search->seconds
                                                         : 0.0);
  if (!is_beyond_limit(search, kind))
    return 0.0;
  if (kind == ON_FACES && can_trace_walls(search))
    return real_min(
        left, real_max(factor * FACE_SECONDS, search->spots.tracing_seconds / ROUGH_TRACING_TIME));
  if (kind == AT_PROBES && may_trace(search) && !search->spots.is_uncertain[kind] &&
      search->spots.untraceable + search->errors.of[kind] - search->spots.errors.of[kind] <=
          search->limits.of[kind])
    return real_min(left, factor * PROBE_SECONDS);
  return left;
}

/* Ray effects fall about with the square of the directions' spacing. 0 if no step fits. */
static double
choose_step(const struct error_search *search, enum error_source source, double excess,
            double seconds)
{
  double ratio =
      source == ERROR_OF_DIRECTIONS ? clamp(1.3 * sqrt(excess), USUAL_STEP, MAX_STEP) : USUAL_STEP;
  while (ratio >= MIN_STEP) {
    struct fineness finer = search->fineness;
    const double step = refinement_step(&search->refinement, finer, source, ratio);
    finer.of[source] *= step;
    if (step > 0.0 && refinement_seconds(&search->refinement, finer) <= seconds)
      return step;
    ratio *= 0.95;
  }
  return 0.0;
}

struct choice {
  enum error_source source;
  enum result_kind kind; /* whose error it is to reduce */
  double step, weight;   /* 0 for no choice */
};

/* Considers each source that can be refined for one kind of result. Cells that have no coarser
 * level are blamed for what the others do not explain. Changes between levels can be small by
 * chance, so if everything may be refined, each source is also tried once for an error that none
 * explains. */
static void
consider(const struct error_search *search, enum result_kind kind, struct choice *choice)
{
  const bool *is_free = search->refinement.is_free;
  const double limit = search->limits.of[kind];
  const double excess = search->errors.of[kind] / limit;
  double blames[ERROR_SOURCES];
  double unexplained = excess;
  for (enum error_source source = 0; source < ERROR_SOURCES; source++)
    unexplained -= blames[source] =
        real_min(search->sources[source].errors.of[kind] / limit, excess);
  if (search->has_ray_effects && unexplained > 0.0 && search->sources[ERROR_OF_GRID].is_known)
    blames[ERROR_OF_DIRECTIONS] += unexplained;
  if (!search->sources[ERROR_OF_GRID].is_known)
    blames[ERROR_OF_GRID] = real_max(unexplained, 2.0 * WORTH_REFINING);
  /* Smaller cells only sharpen the ray effects of directions that must stay. */
  if (!is_free[ERROR_OF_DIRECTIONS] && blames[ERROR_OF_DIRECTIONS] >= blames[ERROR_OF_GRID])
    blames[ERROR_OF_GRID] = 0.0;
  for (enum error_source source = 0; source < ERROR_SOURCES; source++) {
    const size_t failures = search->sources[source].failures;
    const bool is_suspect = blames[source] > WORTH_REFINING
                                ? failures < MAX_FAILURES
                                : !failures && unexplained > 0.0 && is_free[ERROR_OF_GRID] &&
                                      is_free[ERROR_OF_DIRECTIONS] && source != ERROR_OF_GASES;
    const double weight = (source == ERROR_OF_DIRECTIONS ? DIRECTIONS_FIRST : 1.0) *
                          (blames[source] + 1e-3) / (double)(1 + 3 * failures);
    const double step = is_free[source] && is_suspect && weight > choice->weight
                            ? choose_step(search, source, real_min(excess, 2.0 * blames[source]),
                                          seconds_worth(search, kind, blames[source]))
                            : 0.0;
    if (step > 0.0)
      *choice = (struct choice){source, kind, step, weight};
  }
}

static void
announce(const struct error_search *search)
{
  const struct results *results = &search->best->results;
  const struct refinement_log *log = &search->request->log;
  char line[200];
  (void)snprintf(line, sizeof line,
                 "%zu cells, %zu directions and %zu gray gas%s leave an error of about %.2g %%",
                 size_max(results->cells, results->record.cells), results->record.directions,
                 results->total_gases, results->total_gases == 1 ? "" : "es",
                 100.0 * errors_estimate(search->errors, search->limits));
  if (log->callback && search->is_asked)
    log->callback(log->context, line);
}

/* Leaves the step 0 if nothing is to be done. */
static bool
choose(struct error_search *search, struct choice *choice, molrad_error *error)
{
  const bool *is_free = search->refinement.is_free;
  const double next_seconds =
      MIN_STEP * MIN_STEP * refinement_seconds(&search->refinement, search->fineness);
  bool is_worth_it = false;
  *choice = (struct choice){0};
  for (enum result_kind kind = 0; kind < RESULT_KINDS; kind++)
    is_worth_it |= seconds_worth(search, kind, search->errors.of[kind] / search->limits.of[kind]) >
                   next_seconds;
  if (!is_worth_it ||
      !(is_free[ERROR_OF_GRID] || is_free[ERROR_OF_DIRECTIONS] || is_free[ERROR_OF_GASES]))
    return true;
  if (!error_search_attribute(search, error))
    return false;
  for (enum result_kind kind = 0; kind < RESULT_KINDS; kind++)
    if (is_beyond_limit(search, kind))
      consider(search, kind, choice);
  return true;
}

static bool
should_trace_walls(const struct error_search *search)
{
  return is_beyond_limit(search, ON_FACES) && can_trace_walls(search);
}

/* Precise errors cost paths, so they are measured only when the rough ones leave nothing to do. */
static bool
measure_and_choose(struct error_search *search, struct choice *choice, molrad_error *error)
{
  if (!error_search_measure(search, true, error) || !choose(search, choice, error))
    return false;
  if (choice->step == 0.0 && !should_trace_walls(search) &&
      (!error_search_measure(search, false, error) || !choose(search, choice, error)))
    return false;
  announce(search);
  return true;
}

static bool
refine(struct error_search *search, molrad_error *error)
{
  struct choice choice;
  if (!search->is_asked && !error_search_glance(search, error))
    return false;
  if (search->is_estimated)
    return true;
  for (size_t round = 0; !search->best->results.accuracy.has_traced_walls; round++) {
    if (!measure_and_choose(search, &choice, error))
      return false;
    const bool refines = choice.step > 0.0 && round < MAX_REFINEMENTS;
    if (!refines && !(is_beyond_limit(search, ON_FACES) && may_trace_walls(search)))
      break;
    if (!(refines ? error_search_refine(search, choice.source, choice.kind, choice.step, error)
                  : error_search_trace_walls(search, seconds_for_tracing(search), error)))
      return false;
  }
  return (!search->is_rough || error_search_measure(search, false, error)) &&
         (!may_trace(search) || error_search_read_probes(search, error));
}

/* The best solve so far stands if a later job runs out of memory, or meets a value of a field that
 * the solver's points did not. With an accuracy, it also stands if the user loses patience. Ranks
 * cannot take back a failure, and a run that shares its memory will be repeated alone. */
static bool
stop_early(struct error_search *search, molrad_error *error)
{
  const struct run_request *request = search->request;
  struct results *results = &search->best->results;
  if (error->status == MOLRAD_ECANCELLED)
    return results->accuracy.was_interrupted = search->is_asked && !request->check &&
                                               !request->is_in_study && !request->observer.ranks;
  if (error_concerns_memory(error) && (request->observer.ranks || request->memory_share > 0.0))
    return false;
  const molrad_error cause = *error;
  return add_warning(&results->warnings, error, "%s: %.800s",
                     search->is_estimated ? "refinement stopped early"
                                          : "the error could not be estimated",
                     cause.message);
}

static bool
record_accuracy(const struct error_search *search, molrad_error *error)
{
  struct attempt *best = search->best;
  struct accuracy *accuracy = &best->results.accuracy;
  const struct source_errors *sources = search->sources;
  struct errors errors = search->errors;
  for (size_t kind = 0; search->is_rough && kind < RESULT_KINDS; kind++) /* it was stopped early */
    errors.of[kind] = real_max(errors.of[kind], search->spots.likely.of[kind]);
  accuracy_record(accuracy, search->is_estimated || search->is_rough ? &errors : NULL,
                  search->limits);
  double explained =
      0.0; /* A source's error may date from a coarser solve, so the total bounds it. */
  for (size_t source = 0; source < ERROR_SOURCES; source++)
    if (sources[source].is_known)
      explained += accuracy->budget[source] =
          real_min(errors_estimate(sources[source].errors, search->limits),
                   errors_estimate(errors, search->limits));
  if (search->is_spotted) {
    accuracy->monte_carlo = errors_estimate(search->spots.errors, search->limits);
    if (!sources[ERROR_OF_GRID].is_known && sources[ERROR_OF_DIRECTIONS].is_known)
      accuracy->budget[ERROR_OF_GRID] = real_max(accuracy->monte_carlo - explained, 0.0);
  }
  accuracy->mesh_limits =
      best->results.geometry->mesh &&
      accuracy->estimated > (search->is_asked ? accuracy->requested : USUAL_ACCURACY) &&
      accuracy->budget[ERROR_OF_GRID] > 0.5 * accuracy->estimated;
  bool is_blind = false;
  for (size_t kind = 0; search->is_spotted && kind < RESULT_KINDS; kind++)
    is_blind |= search->spots.is_uncertain[kind];
  return resolution_keys_record(&best->arena, best->run.parsed, &best->run.job, &best->results,
                                error) &&
         (!is_blind || (!search->is_asked && sources[ERROR_OF_GRID].is_known) ||
          add_warning(&best->results.warnings, error,
                      "Monte Carlo was too noisy or too slow to confirm every value, so the "
                      "estimate rests on refinement alone there%s; raise check.paths",
                      sources[ERROR_OF_GRID].is_known ? ""
                                                      : ", and leaves out the error of the cells"));
}

bool
accuracy_solve(struct arena *arena, const struct parsed_case *parsed,
               const struct run_request *request, struct accuracy_outcome *outcome,
               molrad_error *error)
{
  const struct solver_settings *keys = &parsed->settings.solver;
  struct run_request own = *request;
  if (keys->accuracy.given && !keys->method.given && !keys->stepping.given)
    own.resolution.method = &method_sweep; /* it is the faster */
  struct error_search search = {
      &own, arena, keys->accuracy.given,
      error_limits(keys->accuracy.given ? keys->accuracy.number : USUAL_ACCURACY),
      .reached = keys->accuracy.given ? 0.1 : 0.7};
  struct progress_span span = {request->observer, 0.0, search.reached};
  struct run_request first = own;
  first.observer = span_observer(&span);
  search.first = search.best = attempt_create(parsed, &first, error);
  if (!search.first || !arena_adopt(arena, search.first, attempt_destroy, error))
    return false;
  const bool is_wanted =
      search.first->run.job.estimates_error && search.first->results.record.converged;
  const bool done = !is_wanted || (error_search_start(&search, error) && refine(&search, error)) ||
                    stop_early(&search, error);
  spot_values_release(&search.values);
  if (search.best != search.first && !arena_adopt(arena, search.best, attempt_destroy, error))
    return false;
  *outcome = (struct accuracy_outcome){search.first, search.best};
  search.best->results.accuracy.requested = keys->accuracy.number;
  return done && record_accuracy(&search, error) &&
         run_warn(&search.best->run, &search.best->results, error);
}
