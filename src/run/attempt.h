/* A solve that owns all its memory. */
#ifndef MOLRAD_RUN_ATTEMPT_H
#define MOLRAD_RUN_ATTEMPT_H

#include "run/run.h"

struct attempt {
  struct arena arena; /* of the results */
  struct run run;
  struct results results;
};

struct attempt *attempt_create(const struct parsed_case *parsed, const struct run_request *request,
                               molrad_error *error);
void attempt_destroy(void *attempt);

#endif
