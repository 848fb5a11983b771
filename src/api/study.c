#include <stdlib.h>
#include <string.h>

#include "api/call.h"

/* A parameter also goes by its name alone. */
static const char *
short_key(const char *key)
{
  const size_t length = strlen("parameters.");
  return strncmp(key, "parameters.", length) == 0 ? key + length : key;
}

static bool
add_variation(molrad_case *problem, const char *key, const char *values, molrad_error *error)
{
  for (size_t i = 0; i < problem->variation_count; i++)
    if (strcmp(short_key(problem->variations[i].key), short_key(key)) == 0)
      return fail(error, MOLRAD_EINPUT, "--vary %.200s: this key is varied twice", key);
  struct variation *variations = arena_grow(&problem->arena, problem->variations,
                                            problem->variation_count, sizeof *variations, error);
  if (!variations ||
      !variation_read(&problem->arena, key, values, &variations[problem->variation_count], error))
    return false;
  problem->variations = variations;
  problem->variation_count++;
  return true;
}

molrad_status
molrad_case_vary(molrad_case *problem, const char *key, const char *values, molrad_error *error)
{
  struct call call;
  const bool done = call_begin(&call, problem && key && values) &&
                    add_variation(problem, key, values, &call.error);
  return call_end(&call, done, error);
}

static molrad_study *
create_study(const molrad_case *problem, const char *folder, struct call *call)
{
  struct ranks *ranks = call->observer.ranks;
  const struct study_plan plan = {&problem->root, problem->variations, problem->variation_count,
                                  ranks_index(ranks) ? NULL : folder, call->observer};
  molrad_study *study = calloc(1, sizeof *study);
  if (!study)
    error_out_of_memory(&call->error);
  if (ranks_agree(ranks, study && study_run(&plan, study, &call->error), &call->error))
    return study;
  molrad_study_destroy(study);
  return NULL;
}

static bool
check_runs(const molrad_study *study, molrad_error *error)
{
  size_t failed = 0;
  size_t first = 0;
  for (size_t i = study->results.run_count; i--;) {
    failed += study->statuses[i] != MOLRAD_OK;
    first = study->statuses[i] ? i : first;
  }
  return !failed || fail(error, study->statuses[first], "%zu of %zu runs failed; the first: %s",
                         failed, study->results.run_count, study->results.runs[first].failure);
}

molrad_status
molrad_study_run(const molrad_case *problem, const char *folder, molrad_study **study,
                 molrad_error *error)
{
  struct call call;
  if (study)
    *study = NULL;
  const bool done = call_begin(&call, problem && study) && call_share_whole(&call, problem) &&
                    (*study = create_study(problem, folder, &call)) &&
                    check_runs(*study, &call.error);
  return call_end(&call, done, error);
}

void
molrad_study_destroy(molrad_study *study)
{
  if (study)
    arena_release(&study->arena);
  free(study);
}

const char *
molrad_study_text(const molrad_study *study)
{
  return study ? study->text : NULL;
}

const char *
molrad_study_json(const molrad_study *study)
{
  return study ? study->json : NULL;
}

size_t
molrad_study_run_count(const molrad_study *study)
{
  return study ? study->results.run_count : 0;
}

const molrad_result *
molrad_study_result(const molrad_study *study, size_t run)
{
  return run < molrad_study_run_count(study) ? study->outcomes[run] : NULL;
}
