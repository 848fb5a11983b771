/* One run: from a case's tree to its results. */
#ifndef MOLRAD_CONTROL_RUN_H
#define MOLRAD_CONTROL_RUN_H

#include "output/results.h"

/* The results live in the arena. Not converging is no failure: results->record tells. */
bool run_case(struct arena *arena, const struct node *root, struct results *results,
              molrad_error *error);

#endif
