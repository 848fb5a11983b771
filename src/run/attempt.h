/* A solve that owns all its memory. */
#ifndef MOLRAD_RUN_ATTEMPT_H
#define MOLRAD_RUN_ATTEMPT_H

#include "run/run.h"

struct attempt {
  struct arena arena; /* of the results */
  struct run run;
  struct results start; /* as they were before the solve */
  struct results results;
};

/* Its results still lack the warnings of run_warn. */
struct attempt *attempt_create(const struct parsed_case *parsed, const struct run_request *request,
                               molrad_error *error);

/* The same case at the request's resolution, without reading its files again. The first attempt
 * must outlive it, and the first's results must outlive these. */
struct attempt *attempt_vary(const struct attempt *first, const struct run_request *request,
                             molrad_error *error);

/* For one that its caller has allocated, and set up by run_set_up. */
bool attempt_solve(struct attempt *attempt, struct observer observer, molrad_error *error);

void attempt_destroy(void *attempt);

#endif
