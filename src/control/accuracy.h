/* Refines a case until its probes and its walls' net powers are within solver.accuracy. */
#ifndef MOLRAD_CONTROL_ACCURACY_H
#define MOLRAD_CONTROL_ACCURACY_H

#include "control/attempt.h"

/* Returns the last attempt, with its results' accuracy filled in, whether or not that was reached.
 */
struct attempt *accuracy_solve(const struct node *root, const struct run_request *request,
                               molrad_error *error);

#endif
