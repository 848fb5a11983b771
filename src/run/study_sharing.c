/* The middle run and the outermost ones are solved as `molrad run` would, each with its estimate.
 * One of them lends its resolution if that comes near the outermost ones' own results. If none
 * does, each half of the runs is tried by itself. */
#include "run/study_sharing.h"

#include <string.h>

#include "io/case/resolution_keys.h"
#include "run/error_scales.h"
#include "run/rerun_line.h"
#include "run/study_order.h"

/* Of USUAL_ACCURACY, or of a run's own estimate if that is larger. An estimate is no more precise.
 */
#define MAX_ERROR_GROWTH 1.1

enum { MIN_HALF = 4 }; /* fewer runs than this do not repay the trials */

struct sharing {
  const struct study_cases *cases;
  struct study_order order;
  struct solution **own, **shared; /* of each run: at its own resolution, and at a lent one */
  molrad_result **lenders;         /* of each run that has lent its geometry, else NULL */
  atomic_size_t next_family;
};

/* Runs that are to share a resolution. */
struct trial {
  struct sharing *sharing;
  struct run_set runs;
  size_t workers; /* that may share it */
  bool is_beside_others;
};

static size_t
run_at(const struct trial *trial, size_t place)
{
  return run_at_place(&trial->runs, place);
}

/* Room for a list of its runs. */
static size_t *
scratch_of(const struct trial *trial)
{
  return trial->runs.order->scratch + trial->runs.first;
}

static struct run_request
request_for(const struct trial *trial, bool is_side_by_side)
{
  const struct study_cases *cases = trial->sharing->cases;
  const bool shares = is_side_by_side || trial->is_beside_others;
  return (struct run_request){part_observer(cases->progress), .max_threads = shares,
                              .memory_share =
                                  shares ? memory_available() / (double)cases->workers : 0.0,
                              .is_in_study = true, .like = cases->like};
}

/* A pass over some of a set's runs, by several workers. */
struct pass_over_runs {
  const struct trial *trial;
  const size_t *runs;
  size_t count, workers;
  struct rerunner *rerunners;  /* of each worker */
  const struct errors *errors; /* if not NULL, each run is finished with these */
  atomic_size_t next;
};

/* The scratch room lists the runs that lack a solution: the outermost, or the others. */
static size_t
list_runs(const struct trial *trial, struct solution *const *solutions, bool outermost, bool middle)
{
  size_t count = 0;
  for (size_t place = 0; place < trial->runs.count; place++)
    if (!solutions[run_at(trial, place)] && (place_is_outermost(&trial->runs, place) == outermost ||
                                             (middle && place_is_middle(&trial->runs, place))))
      scratch_of(trial)[count++] = run_at(trial, place);
  return count;
}

static void
solve_own(void *context, size_t worker)
{
  (void)worker;
  struct pass_over_runs *pass = context;
  struct sharing *sharing = pass->trial->sharing;
  const struct run_request request = request_for(pass->trial, pass->workers > 1);
  for (size_t i = 0; (i = atomic_fetch_add(&pass->next, 1)) < pass->count;)
    sharing->own[pass->runs[i]] =
        solution_create(sharing->cases->roots[pass->runs[i]], &request, &(molrad_error){0});
}

static void
finish(const struct trial *trial, const struct run_request *request, struct solution **solution,
       size_t run)
{
  const struct study_cases *cases = trial->sharing->cases;
  cases->outcomes[run] = *solution ? solution_finish(*solution, request, &(molrad_error){0}) : NULL;
  *solution = NULL;
  if (cases->outcomes[run])
    progress_finish_part(cases->progress);
}

static void
finish_shared(const struct trial *trial, const struct run_request *request,
              const struct errors *errors, size_t run)
{
  struct solution **solution = &trial->sharing->shared[run];
  if (!*solution)
    return;
  struct attempt *attempt = (*solution)->solved.best;
  molrad_error error;
  accuracy_record(&attempt->results.accuracy, isnan(errors->of[OF_POWERS]) ? NULL : errors,
                  error_limits(USUAL_ACCURACY));
  if (!ranks_agree(request->observer.ranks,
                   resolution_keys_record(&attempt->arena, attempt->run.parsed, &attempt->run.job,
                                          &attempt->results, &error) &&
                       run_warn(&attempt->run, &attempt->results, &error),
                   &error)) {
    solution_destroy(*solution);
    *solution = NULL;
  }
  finish(trial, request, solution, run);
}

/* Consecutive runs of a pass, which differ only in one key. */
struct run_line {
  const struct pass_over_runs *pass;
  const struct run_request *request;
  const size_t *runs;
  size_t key;
};

static struct line_case
case_on_line(void *context, size_t index)
{
  const struct run_line *line = context;
  const struct sharing *sharing = line->pass->trial->sharing;
  const size_t run = line->runs[index];
  return (struct line_case){sharing->cases->roots[run], run_value(&sharing->order, run, line->key)};
}

static void
take_from_line(void *context, size_t index, struct solution *solution)
{
  const struct run_line *line = context;
  line->pass->trial->sharing->shared[line->runs[index]] = solution;
  if (line->pass->errors)
    finish_shared(line->pass->trial, line->request, line->pass->errors, line->runs[index]);
}

/* Each worker takes neighbouring runs. */
static void
solve_shared(void *context, size_t worker)
{
  const struct pass_over_runs *pass = context;
  const struct sharing *sharing = pass->trial->sharing;
  struct rerunner *rerunner = &pass->rerunners[worker];
  struct run_line line = {pass, &rerunner->request,
                          pass->runs + pass->count * worker / pass->workers,
                          run_set_fastest_key(&pass->trial->runs)};
  const size_t *end = pass->runs + pass->count * (worker + 1) / pass->workers;
  for (size_t count = 0; line.runs < end; line.runs += count) {
    for (count = 1; line.runs + count < end &&
                    runs_are_in_line(&sharing->order, line.key, *line.runs, line.runs[count]);)
      count++;
    rerun_line_solve(&(struct rerun_line){rerunner, count, case_on_line, take_from_line, &line});
  }
}

static const struct results *
results_of(const struct solution *solution)
{
  return &solution->solved.best->results;
}

/* Raises `errors` to those of the run at the lent resolution, and tells whether they will do. */
static bool
comes_near(const struct solution *own, struct solution *shared, struct errors *errors)
{
  struct attempt *attempt = shared->solved.best;
  const struct accuracy *accuracy = &results_of(own)->accuracy;
  const struct errors limits = error_limits(USUAL_ACCURACY);
  struct error_scales scales;
  molrad_error error;
  if (!ranks_agree(attempt->run.job.options.ranks,
                   error_scales_create(&attempt->run.work, &attempt->run, &attempt->results,
                                       &scales, &error),
                   &error))
    return false;
  const struct errors difference =
      compare_results(&scales, &attempt->results, results_of(own), NULL);
  struct errors combined;
  for (size_t kind = 0; kind < RESULT_KINDS; kind++) {
    combined.of[kind] = hypot(accuracy->of_results[kind], difference.of[kind]);
    errors->of[kind] = isnan(combined.of[kind]) || combined.of[kind] > errors->of[kind]
                           ? combined.of[kind]
                           : errors->of[kind];
  }
  return errors_excess(difference, limits) <= 1.0 &&
         (isnan(accuracy->estimated) ||
          errors_estimate(combined, limits) <=
              MAX_ERROR_GROWTH * real_max(USUAL_ACCURACY, accuracy->estimated));
}

static void
reverse(size_t *runs, size_t count)
{
  for (size_t i = 0; i < count / 2; i++) {
    const size_t run = runs[i];
    runs[i] = runs[count - 1 - i];
    runs[count - 1 - i] = run;
  }
}

/* A lent resolution leaves out Monte Carlo's readings, so it has to be compared with them. */
static bool
middle_is_traced(const struct trial *trial)
{
  bool is_traced = false;
  for (size_t place = 0; place < trial->runs.count; place++) {
    const struct solution *own =
        place_is_middle(&trial->runs, place) ? trial->sharing->own[run_at(trial, place)] : NULL;
    for (size_t i = 0; own && i < results_of(own)->probe_count; i++)
      is_traced |= results_of(own)->probes[i].is_traced;
  }
  return is_traced;
}

/* Solves all the set's runs at the lender's resolution, if that serves those that have their own.
 */
static bool
try_lender(const struct trial *trial, const struct solution *lender)
{
  struct sharing *sharing = trial->sharing;
  struct arena arena = {0};
  molrad_error error;
  const size_t workers =
      trial->runs.count >= trial->workers / 2 ? size_min(trial->workers, trial->runs.count) : 1;
  const struct run_request request = request_for(trial, workers > 1);
  struct pass_over_runs pass = {
      trial, scratch_of(trial), list_runs(trial, sharing->shared, true, middle_is_traced(trial)),
      workers, .rerunners = arena_alloc(&arena, workers, sizeof *pass.rerunners, &error)};
  if (!ranks_agree(request.observer.ranks, pass.rerunners, &error) || !pass.rerunners) {
    arena_release(&arena);
    return false;
  }
  for (size_t i = 0; i < workers; i++)
    pass.rerunners[i] = rerunner_of(&lender->solved.best->run, &request, 0.0);
  if (workers == 1) /* it then ends where the others begin */
    reverse(scratch_of(trial), pass.count);
  in_parallel(workers, solve_shared, &pass);
  struct errors errors;
  memcpy(errors.of, results_of(lender)->accuracy.of_results, sizeof errors.of);
  bool serves = true;
  for (size_t i = 0; serves && i < pass.count; i++)
    serves = sharing->shared[pass.runs[i]] &&
             comes_near(sharing->own[pass.runs[i]], sharing->shared[pass.runs[i]], &errors);
  if (serves) {
    pass.count = list_runs(trial, sharing->shared, false, false);
    pass.errors = &errors;
    in_parallel(workers, solve_shared, &pass);
  }
  for (size_t i = 0; i < workers; i++)
    rerunner_release(&pass.rerunners[i]);
  arena_release(&arena);
  const struct run_request alone = request_for(trial, false);
  for (size_t place = 0; place < trial->runs.count; place++) {
    const size_t run = run_at(trial, place);
    if (serves && sharing->own[run] == lender)
      sharing->lenders[run] = lender->outcome;
    if (serves)
      finish_shared(trial, &alone, &errors, run);
    solution_destroy(sharing->shared[run]);
    sharing->shared[run] = NULL;
  }
  return serves;
}

static double
cost_of(const struct solution *solution)
{
  return results_solve_size(results_of(solution));
}

/* Traced walls, and a refinement to an accuracy, hold only for their own run. */
static bool
can_lend(const struct solution *solution)
{
  const struct results *results = results_of(solution);
  return results->record.converged && results->accuracy.requested == 0.0 &&
         !results->accuracy.has_traced_walls;
}

static void
solve_trial(const struct trial *trial)
{
  struct sharing *sharing = trial->sharing;
  struct pass_over_runs pass = {trial, scratch_of(trial),
                                .count = list_runs(trial, sharing->own, true, true)};
  pass.workers =
      pass.count >= trial->workers / 2 ? size_min(trial->workers, size_max(pass.count, 1)) : 1;
  in_parallel(pass.workers, solve_own, &pass);
  const struct solution *middle = NULL;
  const struct solution *finest = NULL;
  bool is_complete = true;
  for (size_t place = 0; place < trial->runs.count; place++) {
    const struct solution *own = sharing->own[run_at(trial, place)];
    is_complete &= own || !place_is_outermost(&trial->runs, place);
    middle = own && place_is_middle(&trial->runs, place) && can_lend(own) ? own : middle;
    finest = own && can_lend(own) && (!finest || cost_of(own) > cost_of(finest)) ? own : finest;
  }
  if (!finest || (is_complete &&
                  ((middle && try_lender(trial, middle)) ||
                   ((!middle || cost_of(finest) > cost_of(middle)) && try_lender(trial, finest)))))
    return;
  struct run_set halves[2];
  run_set_halve(&trial->runs, halves);
  for (size_t half = 0; half < 2; half++)
    if (halves[half].count >= MIN_HALF)
      solve_trial(&(struct trial){sharing, halves[half], trial->workers, trial->is_beside_others});
}

/* Own solutions stand where no resolution was lent. */
static void
solve_family(struct sharing *sharing, size_t family, size_t workers)
{
  const struct trial trial = {sharing, study_family(&sharing->order, family), workers,
                              workers < sharing->cases->workers};
  if (trial.runs.count < 2)
    return;
  solve_trial(&trial);
  const struct run_request request = request_for(&trial, false);
  for (size_t place = 0; place < trial.runs.count; place++) {
    const size_t run = run_at(&trial, place);
    struct solution *own = sharing->own[run];
    if (sharing->lenders[run]) {
      arena_release(&own->solved.best->run.work);
      arena_release(&own->solved.first->run.work);
      own->outcome = NULL;
    } else if (!sharing->cases->outcomes[run]) {
      finish(&trial, &request, &sharing->own[run], run);
    }
    solution_destroy(sharing->own[run]);
  }
}

static void
solve_families(void *context, size_t worker)
{
  (void)worker;
  struct sharing *sharing = context;
  for (size_t i = 0;
       (i = atomic_fetch_add(&sharing->next_family, 1)) < sharing->order.family_count;)
    solve_family(sharing, i, 1);
}

struct lenders {
  molrad_result **list;
  size_t count;
};

static void
destroy_lenders(void *context)
{
  const struct lenders *lenders = context;
  for (size_t i = 0; i < lenders->count; i++)
    outcome_destroy(lenders->list[i]);
}

bool
study_solve_alike(const struct study_cases *cases, molrad_error *error)
{
  struct arena arena = {0};
  const size_t count = cases->count;
  struct sharing sharing = {.cases = cases};
  const bool done =
      (sharing.lenders =
           (molrad_result **)arena_alloc(cases->arena, count, sizeof(molrad_result *), error)) &&
      arena_adopt(cases->arena,
                  arena_copy(cases->arena, &(struct lenders){sharing.lenders, count},
                             sizeof(struct lenders), error),
                  destroy_lenders, error) &&
      study_order_create(&arena, cases->plan, count, &sharing.order, error) &&
      (sharing.own =
           (struct solution **)arena_alloc(&arena, count, sizeof(struct solution *), error)) &&
      (sharing.shared =
           (struct solution **)arena_alloc(&arena, count, sizeof(struct solution *), error)) &&
      ranks_barrier(cases->progress->observer.ranks, error);
  if (done) {
    if (sharing.order.family_count >= cases->workers)
      in_parallel(cases->workers, solve_families, &sharing);
    for (size_t i = 0;
         sharing.order.family_count < cases->workers && i < sharing.order.family_count; i++)
      solve_family(&sharing, i, cases->workers);
  }
  arena_release(&arena);
  return done;
}
