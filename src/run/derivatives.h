/* The responses' derivatives by each parameter, from differences with ever smaller steps. */
#ifndef MOLRAD_RUN_DERIVATIVES_H
#define MOLRAD_RUN_DERIVATIVES_H

#include "run/perturbation.h"

/* The request needs only its run, results and request. Each parameter is a part of the progress. */
bool derivatives_find(struct arena *arena, const struct perturbation_request *request,
                      struct progress *progress, struct results *results, molrad_error *error);

#endif
