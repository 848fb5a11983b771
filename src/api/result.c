#include "api/call.h"
#include "run/decomposition.h"

struct host_log {
  struct refinement_log log;
  locale_t locale;
};

static void
tell_host(void *context, const char *line)
{
  const struct host_log *host = context;
  const locale_t ours = uselocale(host->locale);
  host->log.callback(host->log.context, line);
  (void)uselocale(ours);
}

enum extra { SOLVE_ONLY, WITH_CHECK, WITH_SENSITIVITY };

/* An accuracy of 0 leaves it to the case. With workers, only rank 0 knows whether the result is
 * sound. */
static bool
solve(const molrad_case *problem, enum extra extra, double accuracy, struct call *call,
      molrad_result **result)
{
  molrad_error *error = &call->error;
  struct ranks *ranks = call->observer.ranks;
  struct arena arena = {0};
  struct node root = problem->root;
  struct host_log host = {problem->log, call->hosts};
  const struct run_request request = {call->observer, .check = extra == WITH_CHECK,
                                      .sensitivity = extra == WITH_SENSITIVITY,
                                      .log = {host.log.callback ? tell_host : NULL, &host}};
  const bool has_workers = problem->uses_workers && ranks_count(ranks) > 1;
  const char *text = accuracy != 0.0 ? arena_format(&arena, error, "%.15g", accuracy) : "";
  const bool solved = text && (!*text || tree_set(&arena, &root, "solver.accuracy", text, error)) &&
                      (has_workers ? outcome_create_on_root(&root, &request, result, error)
                                   : (*result = outcome_create(&root, &request, error)) != NULL);
  arena_release(&arena);
  if (ranks_agree(ranks, solved, error))
    return ranks_agree(has_workers ? ranks : NULL, !*result || outcome_is_sound(*result, error),
                       error);
  outcome_destroy(*result);
  *result = NULL;
  return false;
}

static molrad_status
call_solve(const molrad_case *problem, enum extra extra, double accuracy, molrad_result **result,
           molrad_error *error)
{
  struct call call;
  if (result)
    *result = NULL;
  const bool done = call_begin(&call, problem && result) && call_share_whole(&call, problem) &&
                    solve(problem, extra, accuracy, &call, result);
  return call_end(&call, done, error);
}

molrad_status
molrad_solve(const molrad_case *problem, molrad_result **result, molrad_error *error)
{
  return call_solve(problem, SOLVE_ONLY, 0.0, result, error);
}

molrad_status
molrad_solve_to_accuracy(const molrad_case *problem, double accuracy, molrad_result **result,
                         molrad_error *error)
{
  return call_solve(problem, SOLVE_ONLY, accuracy, result, error);
}

molrad_status
molrad_check(const molrad_case *problem, molrad_result **result, molrad_error *error)
{
  return call_solve(problem, WITH_CHECK, 0.0, result, error);
}

molrad_status
molrad_sensitivity(const molrad_case *problem, molrad_result **result, molrad_error *error)
{
  return call_solve(problem, WITH_SENSITIVITY, 0.0, result, error);
}

void
molrad_result_destroy(molrad_result *result)
{
  outcome_destroy(result);
}

bool
result_is_readable(const molrad_result *result)
{
  struct call call;
  if (!result || !result->solver)
    return result != NULL;
  return call_end(&call, call_begin_reading(&call, result, true), NULL) == MOLRAD_OK;
}

const char *
molrad_result_text(const molrad_result *result)
{
  return result_is_readable(result) ? result->text : result ? "" : NULL;
}

const char *
molrad_result_json(const molrad_result *result)
{
  return result_is_readable(result) ? result->json : result ? "" : NULL;
}

molrad_status
molrad_result_number(const molrad_result *result, const char *name, double *value,
                     molrad_error *error)
{
  struct call call;
  const bool done = call_begin_reading(&call, result, name && value) &&
                    (json_find_number(result->summary, name, value) ||
                     fail(&call.error, MOLRAD_EINPUT, "the summary has no number '%.200s'", name));
  return call_end(&call, done, error);
}

const char *
molrad_result_warning(const molrad_result *result, size_t index)
{
  return result_is_readable(result) ? warning_at(&result->results.warnings, index) : NULL;
}

void
molrad_result_set_progress(molrad_result *result, molrad_progress callback, void *context)
{
  if (result)
    result->observer = (struct observer){callback, context, NULL};
}

molrad_status
molrad_result_write(const molrad_result *result, const char *folder, molrad_error *error)
{
  struct call call;
  const bool done =
      call_begin_reading(&call, result, folder) &&
      outcome_write(result, folder, NULL,
                    &(struct progress){.observer = host_observer(
                                           &(struct host_callback){result->observer, call.hosts})},
                    &call.error);
  return call_end(&call, done, error);
}
