/* Refines a case until its probes and its walls' net powers are within solver.accuracy. */
#ifndef MOLRAD_CONTROL_ACCURACY_H
#define MOLRAD_CONTROL_ACCURACY_H

#include "control/run.h"

/* A solve that owns all its memory. */
struct attempt {
  struct arena arena; /* of the results */
  struct run run;
  struct results results;
};

struct attempt *attempt_create(const struct node *root, const struct run_request *request,
                               molrad_error *error);
void attempt_destroy(void *attempt);

/* Returns the last attempt, with its results' accuracy filled in, whether or not that was reached.
 */
struct attempt *accuracy_solve(const struct node *root, const struct run_request *request,
                               molrad_error *error);

#endif
