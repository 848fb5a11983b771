/* How the ranks of a communicator share a solve of which only rank 0 needs the result: by
 * partitioning its mesh, or by its gray gases. */
#ifndef MOLRAD_RUN_DECOMPOSITION_H
#define MOLRAD_RUN_DECOMPOSITION_H

#include "run/outcome.h"

/* Collective, up to the ranks_agree that must follow. The outcome is NULL except on rank 0. */
bool outcome_create_on_root(const struct node *root, const struct run_request *request,
                            molrad_result **outcome, molrad_error *error);

#endif
