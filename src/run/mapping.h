/* The map of `molrad sensitivity`: which result it is of, and the adjoint solve for it. */
#ifndef MOLRAD_RUN_MAPPING_H
#define MOLRAD_RUN_MAPPING_H

#include "run/run.h"

/* After run_set_up: fails if sensitivity.map names no result, or one that cannot be mapped. */
bool mapping_check(const struct run *run, molrad_error *error);

/* After the solve. Unless it is cancelled, a map that cannot be found leaves only a warning. */
bool mapping_find(struct arena *arena, const struct run *run, const struct run_request *request,
                  struct results *results, molrad_error *error);

#endif
