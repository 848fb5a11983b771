/* The middle run and the outermost ones are solved as `molrad run` would, each with its estimate.
 * One of them lends its resolution if that comes near the outermost ones' own results. If none
 * does, each half of the runs is tried by itself. */
#include "run/study_sharing.h"

#include <string.h>

#include "io/case/resolution_keys.h"
#include "run/error_scales.h"
#include "run/rerun_line.h"

/* Of USUAL_ACCURACY, or of a run's own estimate if that is larger. An estimate is no more precise.
 */
#define MAX_ERROR_GROWTH 1.1

enum { MIN_HALF = 4 }; /* fewer runs than this do not repay the trials */

struct sharing {
  const struct study_cases *cases;
  size_t key_count;
  bool *is_smooth; /* each key's values are numbers of the problem, and not of its solution */
  size_t *ranks;   /* for each run and key: the place of its value, in rising order if smooth */
  size_t *order, *scratch;         /* the runs; the same room again */
  struct solution **own, **shared; /* of each run: at its own resolution, and at a lent one */
  molrad_result **lenders;         /* of each run that has lent its geometry, else NULL */
  size_t *first_of_families, family_count;
  atomic_size_t next_family;
};

/* Consecutive places of `order`. */
struct run_set {
  struct sharing *sharing;
  size_t first, count;
  size_t workers; /* that may share it */
  bool is_beside_others;
};

/* In SI; NaN if it is no plain number. */
static double
number_of(const struct node *value)
{
  double number = NAN;
  const char *rest = value->kind == NODE_SCALAR ? number_scan(value->text, &number) : NULL;
  const struct unit *unit = rest ? unit_find(skip_white(rest)) : NULL;
  return unit ? unit_to_si(unit, number) : rest && !*rest ? number : NAN;
}

static bool
is_smooth(const struct study_plan *plan, const struct variation *variation)
{
  static const char *const physical[] = {"parameters.", "medium.",         "walls.",
                                         "energy.",     "geometry.length", "geometry.radius",
                                         "gas.soot_"};
  static const char *const choosing[] = {".file.where.", ".file.columns.", ".file.fit",
                                         ".file.ignore"};
  const struct node *parameters = tree_child(plan->root, "parameters");
  bool smooth = parameters && tree_child(parameters, variation->key);
  for (size_t i = 0; i < COUNT_OF(physical); i++)
    smooth |= strncmp(variation->key, physical[i], strlen(physical[i])) == 0;
  for (size_t i = 0; i < COUNT_OF(choosing); i++)
    smooth &= !strstr(variation->key, choosing[i]);
  for (size_t i = 0; i < variation->values.count; i++)
    smooth &= isfinite(number_of(&variation->values.children[i]));
  return smooth;
}

static void
rank_runs(struct sharing *sharing)
{
  const struct study_cases *cases = sharing->cases;
  size_t *places = sharing->scratch; /* of each run in `order` */
  for (size_t key = 0, stride = cases->count; key < sharing->key_count; key++) {
    const struct variation *variation = &cases->plan->variations[key];
    const struct node *values = variation->values.children;
    const size_t count = variation->values.count;
    const bool smooth = sharing->is_smooth[key] = is_smooth(cases->plan, variation);
    size_t *ranks = sharing->order;
    for (size_t i = 0; i < count; i++) {
      const double own = number_of(&values[i]);
      ranks[i] = smooth ? 0 : i;
      for (size_t other = 0; smooth && other < count; other++)
        ranks[i] += other < i ? number_of(&values[other]) <= own : number_of(&values[other]) < own;
    }
    stride /= count;
    for (size_t run = 0; run < cases->count; run++)
      places[run] +=
          stride * (sharing->ranks[run * sharing->key_count + key] = ranks[run / stride % count]);
  }
  for (size_t run = 0; run < cases->count; run++)
    sharing->order[places[run]] = run;
}

static size_t
run_at(const struct run_set *set, size_t place)
{
  return set->sharing->order[set->first + place];
}

static size_t
rank_at(const struct run_set *set, size_t place, size_t key)
{
  return set->sharing->ranks[run_at(set, place) * set->sharing->key_count + key];
}

/* A set is a box of the keys' values, in rising order. */
static size_t
spread(const struct run_set *set, size_t key)
{
  return rank_at(set, set->count - 1, key) - rank_at(set, 0, key);
}

static void
halve(const struct run_set *set, size_t key, struct run_set halves[2])
{
  size_t *scratch = set->sharing->scratch + set->first;
  const size_t middle = rank_at(set, 0, key) + spread(set, key) / 2;
  size_t count = 0;
  for (size_t half = 0; half < 2; half++) {
    halves[half] = *set;
    halves[half].first += count;
    for (size_t place = 0; place < set->count; place++)
      if ((rank_at(set, place, key) > middle) == half)
        scratch[count++] = run_at(set, place);
    halves[half].count = set->first + count - halves[half].first;
  }
  memcpy(set->sharing->order + set->first, scratch, count * sizeof *scratch);
}

/* The runs of a family differ only in smooth keys. */
static void
find_families(const struct run_set *set)
{
  struct sharing *sharing = set->sharing;
  for (size_t key = 0; key < sharing->key_count; key++)
    if (!sharing->is_smooth[key] && spread(set, key)) {
      struct run_set halves[2];
      halve(set, key, halves);
      find_families(&halves[0]);
      find_families(&halves[1]);
      return;
    }
  sharing->first_of_families[++sharing->family_count] = set->first + set->count;
}

static bool
is_outermost(const struct run_set *set, size_t place)
{
  bool holds = true;
  for (size_t key = 0; key < set->sharing->key_count; key++)
    holds &= rank_at(set, place, key) == rank_at(set, 0, key) ||
             rank_at(set, place, key) == rank_at(set, set->count - 1, key);
  return holds;
}

static bool
is_middle(const struct run_set *set, size_t place)
{
  bool holds = true;
  for (size_t key = 0; key < set->sharing->key_count; key++)
    holds &= rank_at(set, place, key) == rank_at(set, 0, key) + spread(set, key) / 2;
  return holds;
}

static struct run_request
request_for(const struct run_set *set, bool is_side_by_side)
{
  const struct study_cases *cases = set->sharing->cases;
  const bool shares = is_side_by_side || set->is_beside_others;
  return (struct run_request){part_observer(cases->progress), .max_threads = shares,
                              .memory_share =
                                  shares ? memory_available() / (double)cases->workers : 0.0,
                              .is_in_study = true, .like = cases->like};
}

/* A pass over some of a set's runs, by several workers. */
struct pass_over_runs {
  const struct run_set *set;
  const size_t *runs;
  size_t count, workers;
  struct rerunner *rerunners;  /* of each worker */
  const struct errors *errors; /* if not NULL, each run is finished with these */
  atomic_size_t next;
};

/* The scratch room lists the runs that lack a solution: the outermost, or the others. */
static size_t
list_runs(const struct run_set *set, struct solution *const *solutions, bool outermost, bool middle)
{
  size_t count = 0;
  for (size_t place = 0; place < set->count; place++)
    if (!solutions[run_at(set, place)] &&
        (is_outermost(set, place) == outermost || (middle && is_middle(set, place))))
      set->sharing->scratch[set->first + count++] = run_at(set, place);
  return count;
}

static void
solve_own(void *context, size_t worker)
{
  (void)worker;
  struct pass_over_runs *pass = context;
  struct sharing *sharing = pass->set->sharing;
  const struct run_request request = request_for(pass->set, pass->workers > 1);
  for (size_t i = 0; (i = atomic_fetch_add(&pass->next, 1)) < pass->count;)
    sharing->own[pass->runs[i]] =
        solution_create(sharing->cases->roots[pass->runs[i]], &request, &(molrad_error){0});
}

static void
finish(const struct run_set *set, const struct run_request *request, struct solution **solution,
       size_t run)
{
  const struct study_cases *cases = set->sharing->cases;
  cases->outcomes[run] = *solution ? solution_finish(*solution, request, &(molrad_error){0}) : NULL;
  *solution = NULL;
  if (cases->outcomes[run])
    progress_finish_part(cases->progress);
}

static void
finish_shared(const struct run_set *set, const struct run_request *request,
              const struct errors *errors, size_t run)
{
  struct solution **solution = &set->sharing->shared[run];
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
  finish(set, request, solution, run);
}

/* Consecutive runs of a pass, which differ only in one key. */
struct run_line {
  const struct pass_over_runs *pass;
  const struct run_request *request;
  const size_t *runs;
  size_t key, stride;
};

static struct line_case
case_on_line(void *context, size_t index)
{
  const struct run_line *line = context;
  const struct study_cases *cases = line->pass->set->sharing->cases;
  const struct node *values = &cases->plan->variations[line->key].values;
  const size_t run = line->runs[index];
  return (struct line_case){cases->roots[run],
                            number_of(&values->children[run / line->stride % values->count])};
}

static void
take_from_line(void *context, size_t index, struct solution *solution)
{
  const struct run_line *line = context;
  line->pass->set->sharing->shared[line->runs[index]] = solution;
  if (line->pass->errors)
    finish_shared(line->pass->set, line->request, line->pass->errors, line->runs[index]);
}

static bool
is_in_line(const struct sharing *sharing, size_t key, size_t run, size_t other)
{
  const size_t count = sharing->key_count;
  return memcmp(sharing->ranks + run * count, sharing->ranks + other * count,
                key * sizeof(size_t)) == 0;
}

/* Each worker takes neighbouring runs. Of the keys that vary in a set, the last changes fastest. */
static void
solve_shared(void *context, size_t worker)
{
  const struct pass_over_runs *pass = context;
  const struct sharing *sharing = pass->set->sharing;
  struct rerunner *rerunner = &pass->rerunners[worker];
  struct run_line line = {pass, &rerunner->request,
                          pass->runs + pass->count * worker / pass->workers, sharing->key_count - 1,
                          1};
  for (; line.key && !spread(pass->set, line.key); line.key--)
    line.stride *= sharing->cases->plan->variations[line.key].values.count;
  const size_t *end = pass->runs + pass->count * (worker + 1) / pass->workers;
  for (size_t count = 0; line.runs < end; line.runs += count) {
    for (count = 1;
         line.runs + count < end && is_in_line(sharing, line.key, *line.runs, line.runs[count]);)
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
middle_is_traced(const struct run_set *set)
{
  bool is_traced = false;
  for (size_t place = 0; place < set->count; place++) {
    const struct solution *own =
        is_middle(set, place) ? set->sharing->own[run_at(set, place)] : NULL;
    for (size_t i = 0; own && i < results_of(own)->probe_count; i++)
      is_traced |= results_of(own)->probes[i].is_traced;
  }
  return is_traced;
}

/* Solves all the set's runs at the lender's resolution, if that serves those that have their own.
 */
static bool
try_lender(const struct run_set *set, const struct solution *lender)
{
  struct sharing *sharing = set->sharing;
  struct arena arena = {0};
  molrad_error error;
  const size_t workers = set->count >= set->workers / 2 ? size_min(set->workers, set->count) : 1;
  const struct run_request request = request_for(set, workers > 1);
  struct pass_over_runs pass = {
      set, sharing->scratch + set->first,
      list_runs(set, sharing->shared, true, middle_is_traced(set)), workers,
      .rerunners = arena_alloc(&arena, workers, sizeof *pass.rerunners, &error)};
  if (!ranks_agree(request.observer.ranks, pass.rerunners, &error) || !pass.rerunners) {
    arena_release(&arena);
    return false;
  }
  for (size_t i = 0; i < workers; i++)
    pass.rerunners[i] = rerunner_of(&lender->solved.best->run, &request, 0.0);
  if (workers == 1) /* it then ends where the others begin */
    reverse(sharing->scratch + set->first, pass.count);
  in_parallel(workers, solve_shared, &pass);
  struct errors errors;
  memcpy(errors.of, results_of(lender)->accuracy.of_results, sizeof errors.of);
  bool serves = true;
  for (size_t i = 0; serves && i < pass.count; i++)
    serves = sharing->shared[pass.runs[i]] &&
             comes_near(sharing->own[pass.runs[i]], sharing->shared[pass.runs[i]], &errors);
  if (serves) {
    pass.count = list_runs(set, sharing->shared, false, false);
    pass.errors = &errors;
    in_parallel(workers, solve_shared, &pass);
  }
  for (size_t i = 0; i < workers; i++)
    rerunner_release(&pass.rerunners[i]);
  arena_release(&arena);
  const struct run_request alone = request_for(set, false);
  for (size_t place = 0; place < set->count; place++) {
    const size_t run = run_at(set, place);
    if (serves && sharing->own[run] == lender)
      sharing->lenders[run] = lender->outcome;
    if (serves)
      finish_shared(set, &alone, &errors, run);
    solution_destroy(sharing->shared[run]);
    sharing->shared[run] = NULL;
  }
  return serves;
}

static double
cost_of(const struct solution *solution)
{
  const struct results *results = results_of(solution);
  return (double)results->record.cells * (double)results->record.directions *
         (double)results->total_gases;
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
solve_set(const struct run_set *set)
{
  struct sharing *sharing = set->sharing;
  struct pass_over_runs pass = {set, sharing->scratch + set->first,
                                .count = list_runs(set, sharing->own, true, true)};
  pass.workers =
      pass.count >= set->workers / 2 ? size_min(set->workers, size_max(pass.count, 1)) : 1;
  in_parallel(pass.workers, solve_own, &pass);
  const struct solution *middle = NULL;
  const struct solution *finest = NULL;
  bool is_complete = true;
  for (size_t place = 0; place < set->count; place++) {
    const struct solution *own = sharing->own[run_at(set, place)];
    is_complete &= own || !is_outermost(set, place);
    middle = own && is_middle(set, place) && can_lend(own) ? own : middle;
    finest = own && can_lend(own) && (!finest || cost_of(own) > cost_of(finest)) ? own : finest;
  }
  if (!finest || (is_complete &&
                  ((middle && try_lender(set, middle)) ||
                   ((!middle || cost_of(finest) > cost_of(middle)) && try_lender(set, finest)))))
    return;
  size_t widest = 0;
  for (size_t key = 1; key < sharing->key_count; key++)
    widest = spread(set, key) > spread(set, widest) ? key : widest;
  struct run_set halves[2];
  halve(set, widest, halves);
  for (size_t half = 0; half < 2; half++)
    if (halves[half].count >= MIN_HALF)
      solve_set(&halves[half]);
}

/* Own solutions stand where no resolution was lent. */
static void
solve_family(struct sharing *sharing, size_t family, size_t workers)
{
  const size_t *firsts = sharing->first_of_families + family;
  const struct run_set set = {sharing, firsts[0], firsts[1] - firsts[0], workers,
                              workers < sharing->cases->workers};
  if (set.count < 2)
    return;
  solve_set(&set);
  const struct run_request request = request_for(&set, false);
  for (size_t place = 0; place < set.count; place++) {
    const size_t run = run_at(&set, place);
    struct solution *own = sharing->own[run];
    if (sharing->lenders[run]) {
      arena_release(&own->solved.best->run.work);
      arena_release(&own->solved.first->run.work);
      own->outcome = NULL;
    } else if (!sharing->cases->outcomes[run]) {
      finish(&set, &request, &sharing->own[run], run);
    }
    solution_destroy(sharing->own[run]);
  }
}

static void
solve_families(void *context, size_t worker)
{
  (void)worker;
  struct sharing *sharing = context;
  for (size_t i = 0; (i = atomic_fetch_add(&sharing->next_family, 1)) < sharing->family_count;)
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
  struct sharing sharing = {cases, .key_count = cases->plan->variation_count};
  const bool done =
      (sharing.lenders =
           (molrad_result **)arena_alloc(cases->arena, count, sizeof(molrad_result *), error)) &&
      arena_adopt(cases->arena,
                  arena_copy(cases->arena, &(struct lenders){sharing.lenders, count},
                             sizeof(struct lenders), error),
                  destroy_lenders, error) &&
      (sharing.is_smooth = arena_alloc(&arena, sharing.key_count, sizeof(bool), error)) &&
      (sharing.ranks = arena_alloc(&arena, count * sharing.key_count, sizeof(size_t), error)) &&
      (sharing.order = arena_alloc(&arena, count, sizeof(size_t), error)) &&
      (sharing.scratch = arena_alloc(&arena, count, sizeof(size_t), error)) &&
      (sharing.first_of_families = arena_alloc(&arena, count + 1, sizeof(size_t), error)) &&
      (sharing.own =
           (struct solution **)arena_alloc(&arena, count, sizeof(struct solution *), error)) &&
      (sharing.shared =
           (struct solution **)arena_alloc(&arena, count, sizeof(struct solution *), error)) &&
      ranks_barrier(cases->progress->observer.ranks, error);
  if (done) {
    rank_runs(&sharing);
    find_families(&(struct run_set){&sharing, .count = count});
    if (sharing.family_count >= cases->workers)
      in_parallel(cases->workers, solve_families, &sharing);
    for (size_t i = 0; sharing.family_count < cases->workers && i < sharing.family_count; i++)
      solve_family(&sharing, i, cases->workers);
  }
  arena_release(&arena);
  return done;
}
