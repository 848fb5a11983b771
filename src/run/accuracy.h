/* Solves a case, estimates the error, and refines until that is small enough. */
#ifndef MOLRAD_RUN_ACCURACY_H
#define MOLRAD_RUN_ACCURACY_H

#include "run/attempt.h"

/* The first solve, and the one whose results count, which may be the same. */
struct accuracy_outcome {
  struct attempt *first, *best;
};

/* The arena adopts both. The best one's results have their accuracy filled in, whether or not that
 * was reached. */
bool accuracy_solve(struct arena *arena, const struct parsed_case *parsed,
                    const struct run_request *request, struct accuracy_outcome *outcome,
                    molrad_error *error);

#endif
