/* A study: one run for every combination of the varied keys' values. */
#ifndef MOLRAD_RUN_STUDY_H
#define MOLRAD_RUN_STUDY_H

#include "io/results/study_results.h"
#include "run/outcome.h"
#include "run/variation.h"

struct study_plan {
  const struct node *root;
  const struct variation *variations;
  size_t variation_count;
  const char *folder; /* NULL to write nothing */
  struct observer observer;
};

/* The handle of molrad.h. */
struct molrad_study {
  struct arena arena;
  struct study_results results;
  molrad_result **outcomes; /* of each run, or NULL */
  molrad_status *statuses;
  struct inputs inputs; /* of all runs, so that none replaces what another reads */
  const char *text, *json;
};

/* Runs that fail are no failure of the study: its statuses tell. With ranks, the caller ends
 * the job by ranks_agree. */
bool study_run(const struct study_plan *plan, molrad_study *study, molrad_error *error);

#endif
