/* One run: from a case's tree to its results. */
#ifndef MOLRAD_CONTROL_RUN_H
#define MOLRAD_CONTROL_RUN_H

#include "base/progress.h"
#include "output/results.h"

struct run_limits {
  struct observer observer;
  size_t most_threads; /* 0 for no limit */
};

/* The key `title`, or else the name of the case's file. */
const char *case_title(const struct node *root);

/* The results live in the arena. Not converging is no failure: results->record tells. */
bool run_case(struct arena *arena, const struct node *root, const struct run_limits *limits,
              struct results *results, molrad_error *error);

#endif
