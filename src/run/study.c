#include "run/study.h"

#include <stdio.h>

#include "base/size_limits.h"
#include "io/report/report.h"
#include "io/results/folder.h"
#include "io/results/study_summary.h"
#include "run/case_files.h"
#include "run/study_sharing.h"

struct run_slot {
  struct node root;
  const char *path; /* of its folder, or NULL */
  molrad_error error;
  bool waits; /* for the memory of the others */
};

struct schedule {
  struct ranks *ranks; /* that share each run, or NULL */
  molrad_study *study;
  struct run_slot *slots;
  struct progress progress;
  const struct settings *like; /* whose mesh the runs share, or NULL */
  bool folder_has_results;     /* of an earlier job */
  size_t threads_per_run;      /* 0 leaves it to each case */
  double memory_per_run;       /* bytes; 0 if they go one by one */
  atomic_size_t next;
};

static bool
count_runs(const struct study_plan *plan, size_t *count, molrad_error *error)
{
  *count = 1;
  for (size_t i = 0; i < plan->variation_count; i++)
    if ((*count *= plan->variations[i].values.count) > MAX_STUDY_RUNS)
      return fail(error, MOLRAD_EINPUT, "--vary: a study has at most %d runs", MAX_STUDY_RUNS);
  return plan->variation_count || fail(error, MOLRAD_EINPUT, "a study needs --vary KEY=A,B,C");
}

static bool
prepare_run(const struct study_plan *plan, molrad_study *study, size_t index, struct run_slot *slot,
            molrad_error *error)
{
  struct arena *arena = &study->arena;
  struct study_run *run = &study->results.runs[index];
  const int digits = snprintf(NULL, 0, "%zu", study->results.run_count);
  run->values = arena_alloc(arena, plan->variation_count, sizeof *run->values, error);
  run->folder = arena_format(arena, error, "run-%0*zu", digits, index + 1);
  if (!run->values || !run->folder ||
      (plan->folder &&
       !(slot->path = arena_format(arena, error, "%s/%s", plan->folder, run->folder))))
    return false;
  slot->root = *plan->root;
  for (size_t i = 0, stride = study->results.run_count; i < plan->variation_count; i++) {
    const struct variation *variation = &plan->variations[i];
    stride /= variation->values.count;
    const struct node *value =
        &variation->values.children[index / stride % variation->values.count];
    const char *text = tree_text(arena, value, true, error);
    if (!text || !(run->values[i] = arena_printable(arena, text, error)) ||
        !tree_set_value(arena, &slot->root, variation->key, value, error))
      return false;
  }
  return case_add_inputs(arena, &slot->root, &study->inputs, error);
}

static bool
prepare(const struct study_plan *plan, struct schedule *schedule, molrad_error *error)
{
  molrad_study *study = schedule->study;
  struct arena *arena = &study->arena;
  struct study_results *results = &study->results;
  if (!count_runs(plan, &results->run_count, error))
    return false;
  const size_t count = results->run_count;
  results->title = arena_printable(arena, case_title(plan->root), error);
  results->keys = arena_alloc(arena, plan->variation_count, sizeof *results->keys, error);
  results->value_counts = arena_alloc(arena, plan->variation_count, sizeof(size_t), error);
  results->runs = arena_alloc(arena, count, sizeof *results->runs, error);
  study->outcomes = arena_alloc(arena, count, sizeof(molrad_result *), error);
  study->statuses = arena_alloc(arena, count, sizeof *study->statuses, error);
  schedule->slots = arena_alloc(arena, count, sizeof *schedule->slots, error);
  if (!results->title || !results->keys || !results->value_counts || !results->runs ||
      !study->outcomes || !study->statuses || !schedule->slots)
    return false;
  results->key_count = plan->variation_count;
  for (size_t i = 0; i < results->key_count; i++) {
    results->value_counts[i] = plan->variations[i].values.count;
    if (!(results->keys[i] = arena_printable(arena, plan->variations[i].key, error)))
      return false;
  }
  for (size_t i = 0; i < count; i++)
    if (!prepare_run(plan, study, i, &schedule->slots[i], error))
      return false;
  return true;
}

static bool
prepare_folder(const char *folder, struct schedule *schedule, molrad_error *error)
{
  static const bool writes[RESULT_FILES] = {[STUDY_CSV] = true, [REPORT_HTML] = true};
  const molrad_study *study = schedule->study;
  struct inventory inventory;
  if (!folder_create(folder, error) ||
      !folder_check(folder, writes, &study->inputs, &inventory, error))
    return false;
  for (size_t i = 0; i < RESULT_FILES; i++)
    schedule->folder_has_results |= inventory.ours.lists[i];
  for (size_t i = 0; i < study->results.run_count; i++) {
    const struct run_slot *slot = &schedule->slots[i];
    if (!case_check_folder(&slot->root, slot->path, &study->inputs, error))
      return false;
  }
  return true;
}

/* Each step ends in an agreement, as the study goes on after a run that failed on any rank. */
static bool
run_one(const struct run_request *request, struct run_slot *slot, molrad_study *study, size_t index)
{
  molrad_result **outcome = &study->outcomes[index];
  struct ranks *ranks = request->observer.ranks;
  molrad_error *error = &slot->error;
  struct progress progress = {.observer = request->observer};
  if (!ranks_agree(ranks, progress_check(&progress, error), error))
    return false;
  if (!*outcome)
    *outcome = outcome_create(&slot->root, request, error);
  if (!ranks_agree(ranks, *outcome, error) || !*outcome) {
    outcome_destroy(*outcome);
    *outcome = NULL;
    return false;
  }
  (*outcome)->inputs = study->inputs;
  return ranks_agree(ranks,
                     !slot->path ||
                         outcome_write(*outcome, slot->path, study->results.runs[index].folder,
                                       &progress, error),
                     error) &&
         outcome_is_sound(*outcome, error);
}

static void
run_at(struct schedule *schedule, size_t index)
{
  molrad_study *study = schedule->study;
  const struct run_request request = {.observer = part_observer(&schedule->progress),
                                      .like = schedule->like,
                                      .max_threads = schedule->threads_per_run,
                                      .is_in_study = true,
                                      .memory_share = schedule->memory_per_run};
  struct run_slot *slot = &schedule->slots[index];
  const bool is_counted = study->outcomes[index] != NULL;
  const bool done = run_one(&request, slot, study, index);
  study->statuses[index] = done ? MOLRAD_OK : slot->error.status;
  slot->waits = !done && schedule->memory_per_run > 0.0 && error_concerns_memory(&slot->error);
  if (!done && index && error_concerns_memory(&slot->error))
    error_append(&slot->error, "; or split the study, which holds the results of all its runs");
  if (slot->waits) {
    outcome_destroy(study->outcomes[index]);
    study->outcomes[index] = NULL;
  } else if (!is_counted) {
    progress_finish_part(&schedule->progress);
  }
}

static void
run_share(void *context, size_t worker)
{
  (void)worker;
  struct schedule *schedule = context;
  for (size_t i = 0;
       (i = atomic_fetch_add(&schedule->next, 1)) < schedule->study->results.run_count;)
    run_at(schedule, i);
}

/* Runs that go side by side divide the memory. Those that find their share too small then go one by
 * one. */
static void
run_all(struct schedule *schedule, size_t workers)
{
  schedule->threads_per_run = workers > 1;
  schedule->memory_per_run = workers > 1 ? memory_available() / (double)workers : 0.0;
  in_parallel(workers, run_share, schedule);
  schedule->memory_per_run = 0.0;
  for (size_t i = 0; i < schedule->study->results.run_count; i++)
    if (schedule->slots[i].waits)
      run_at(schedule, i);
}

/* Runs go side by side on a thread each, unless ranks share them or a case asks for its own number
 * of threads. */
static size_t
count_workers(const struct schedule *schedule)
{
  const size_t runs = schedule->study->results.run_count;
  if (schedule->ranks)
    return 1;
  for (size_t i = 0; i < runs; i++) {
    const struct node *solver = tree_child(&schedule->slots[i].root, "solver");
    if (solver && tree_child(solver, "threads"))
      return 1;
  }
  const double fitting = 1.0 + 0.25 * addresses_available() / (thread_stack_bytes() + THREAD_HEAP);
  return runs >= threads_by_default() / 2
             ? (size_t)real_min((double)size_min(runs, threads_by_default()), fitting)
             : 1;
}

/* The first run's. If that fails, each run reads its own, and tells why. */
static void
build_mesh(struct schedule *schedule, struct arena *parsing, struct parsed_case *parsed)
{
  const struct node *root = &schedule->slots->root;
  molrad_error error = {0};
  if (case_parse(parsing, root, parsed, &error) &&
      case_build_mesh(&schedule->study->arena, parsed, &error))
    schedule->like = &parsed->settings;
}

static bool
solve_runs(const struct study_plan *plan, struct schedule *schedule, molrad_error *error)
{
  molrad_study *study = schedule->study;
  const size_t count = study->results.run_count;
  const size_t workers = count_workers(schedule);
  struct arena parsing = {0};
  struct parsed_case parsed;
  build_mesh(schedule, &parsing, &parsed);
  const struct node **roots =
      (const struct node **)arena_alloc(&parsing, count, sizeof(struct node *), error);
  for (size_t i = 0; roots && i < count; i++)
    roots[i] = &schedule->slots[i].root;
  const struct study_cases cases = {
      plan,         roots, count, schedule->like, workers, &schedule->progress, study->outcomes,
      &study->arena};
  const bool done = roots && study_solve_alike(&cases, error);
  if (done)
    run_all(schedule, workers);
  schedule->like = NULL;
  arena_release(&parsing);
  return done;
}

static bool
gather(struct schedule *schedule, molrad_error *error)
{
  molrad_study *study = schedule->study;
  bool kept = true;
  for (size_t i = 0; i < study->results.run_count; i++) {
    struct study_run *run = &study->results.runs[i];
    molrad_result *outcome = study->outcomes[i];
    run->failure = study->statuses[i] ? schedule->slots[i].error.message : NULL;
    run->results = outcome ? &outcome->results : NULL;
    run->summary = outcome ? outcome->summary : NULL;
    kept &= !outcome || arena_adopt(&study->arena, outcome, outcome_destroy, error);
  }
  return kept;
}

/* If no run has a result, as after a mistyped key, earlier results stay. */
static bool
write_study(const char *folder, struct schedule *schedule, molrad_error *error)
{
  molrad_study *study = schedule->study;
  bool has_results = false;
  for (size_t i = 0; i < study->results.run_count; i++)
    has_results |= study->outcomes[i] != NULL;
  if (!has_results && schedule->folder_has_results)
    return true;
  const struct study_table *table = study_table_create(&study->arena, &study->results, error);
  const struct output output = {{[STUDY_CSV] = {study_table_write, table},
                                 [REPORT_HTML] = {study_report_write, &study->results}},
                                .inputs = &study->inputs,
                                .study = &study->results};
  return table && folder_write(folder, &output, &schedule->progress, error);
}

bool
study_run(const struct study_plan *plan, molrad_study *study, molrad_error *error)
{
  struct schedule schedule = {.ranks = ranks_count(plan->observer.ranks) > 1 ? plan->observer.ranks
                                                                             : NULL,
                              .study = study,
                              .progress = {.observer = plan->observer}};
  schedule.progress.observer.ranks = schedule.ranks;
  if (!prepare(plan, &schedule, error) ||
      (plan->folder && !prepare_folder(plan->folder, &schedule, error)) ||
      !ranks_barrier(schedule.ranks, error))
    return false;
  schedule.progress.parts = study->results.run_count;
  return solve_runs(plan, &schedule, error) && gather(&schedule, error) &&
         progress_check(&schedule.progress, error) && ranks_barrier(schedule.ranks, error) &&
         (study->text = study_text(&study->arena, &study->results, error)) &&
         (study->json = study_json(&study->arena, &study->results, error)) &&
         (!plan->folder || write_study(plan->folder, &schedule, error)) &&
         progress_complete(&schedule.progress, error);
}
