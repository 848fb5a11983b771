#include "run/attempt.h"

#include <stdlib.h>

struct attempt *
attempt_create(const struct parsed_case *parsed, const struct run_request *request,
               molrad_error *error)
{
  struct attempt *attempt = calloc(1, sizeof *attempt);
  if (!attempt)
    error_out_of_memory(error);
  else if (run_solve(&attempt->arena, parsed, request, &attempt->run, &attempt->results, error))
    return attempt;
  attempt_destroy(attempt);
  return NULL;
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
