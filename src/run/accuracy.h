/* Refines a case until its probes and its walls' net powers are within solver.accuracy. */
#ifndef MOLRAD_RUN_ACCURACY_H
#define MOLRAD_RUN_ACCURACY_H

#include "run/attempt.h"

/* Returns the last attempt, with its results' accuracy filled in, whether or not that was reached.
 */
struct attempt *accuracy_solve(const struct parsed_case *parsed, const struct run_request *request,
                               molrad_error *error);

#endif
