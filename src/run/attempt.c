#include "run/attempt.h"

#include <stdlib.h>

#include "rte/memory_need.h"
#include "run/mapping.h"

bool
attempt_solve(struct attempt *attempt, struct observer observer, molrad_error *error)
{
  struct run *run = &attempt->run;
  struct results *results = &attempt->results;
  struct progress progress = {.observer = observer};
  struct arena work = {0};
  attempt->start = *results;
  struct radiation_solver *radiation_solver =
      run_create_solver(&work, run, false, &progress, &results->warnings, error);
  const bool solved = radiation_solver && run_radiate(&attempt->arena, run, radiation_solver,
                                                      &progress, results, error);
  arena_release(&work);
  return (solved && run_tabulate(&attempt->arena, run, results, error)) ||
         memory_advise(&run->job.problem, error);
}

static struct attempt *
create(const struct parsed_case *parsed, const struct attempt *first,
       const struct run_request *request, molrad_error *error)
{
  struct attempt *attempt = calloc(1, sizeof *attempt);
  if (!attempt) {
    error_out_of_memory(error);
    return NULL;
  }
  struct arena *arena = &attempt->arena;
  if (progress_check(&(struct progress){.observer = request->observer}, error) &&
      (first ? run_vary(arena, &first->run, &first->start, request, &attempt->run,
                        &attempt->results, error)
             : run_set_up(arena, parsed, request, &attempt->run, &attempt->results, error)) &&
      (first || !request->sensitivity || mapping_check(&attempt->run, error)) &&
      attempt_solve(attempt, request->observer, error))
    return attempt;
  attempt_destroy(attempt);
  return NULL;
}

struct attempt *
attempt_create(const struct parsed_case *parsed, const struct run_request *request,
               molrad_error *error)
{
  return create(parsed, NULL, request, error);
}

struct attempt *
attempt_vary(const struct attempt *first, const struct run_request *request, molrad_error *error)
{
  return create(first->run.parsed, first, request, error);
}

void
attempt_destroy(void *attempt)
{
  if (attempt) {
    arena_release(&((struct attempt *)attempt)->run.work);
    arena_release(&((struct attempt *)attempt)->arena);
  }
  free(attempt);
}
