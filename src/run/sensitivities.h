/* A solved case's derivatives by its parameters, and its intervals from uncertain inputs. */
#ifndef MOLRAD_RUN_SENSITIVITIES_H
#define MOLRAD_RUN_SENSITIVITIES_H

#include "run/run.h"

/* Finds those that the request and the case ask for. The arena is that of the results. What cannot
 * be found because the case refuses other values is left out, with a warning. */
bool sensitivities_find(struct arena *arena, const struct run *run,
                        const struct run_request *request, struct results *results,
                        molrad_error *error);

#endif
