/* A run's results with its summaries, ready to be shown or written. */
#ifndef MOLRAD_RUN_OUTCOME_H
#define MOLRAD_RUN_OUTCOME_H

#include <pthread.h>

#include "io/results/json.h"
#include "io/results/ownership.h"
#include "run/accuracy.h"

/* The handle of molrad.h. */
struct molrad_result {
  struct arena arena;
  struct results results;
  const json_t *summary;
  const char *json, *text;
  struct inputs inputs;
  struct observer observer; /* of writing */

  /* A coupled solver's tables and summaries are built when they are first asked for, perhaps by
   * several threads at once. Until then `results` has only the records of the solve. */
  bool (*complete)(molrad_solver *solver, molrad_error *error); /* NULL once they are there */
  molrad_solver *solver;
  pthread_mutex_t lock;
};

/* NULL on failure. A solve that did not converge has an outcome; see outcome_is_sound. */
molrad_result *outcome_create(const struct node *root, const struct run_request *request,
                              molrad_error *error);
/* The same for a case that is parsed. `start` is the wall clock before that. */
molrad_result *outcome_of_parsed(const struct parsed_case *parsed, double start,
                                 const struct run_request *request, molrad_error *error);

void outcome_destroy(void *outcome);

/* For a caller that finds the results itself, between these two. */
molrad_result *outcome_allocate(molrad_error *error);
bool outcome_summarise(molrad_result *outcome, molrad_error *error);

/* The two steps of outcome_of_parsed. The second releases the solve's work space, which the first
 * leaves for similar cases to share. */
bool outcome_solve(molrad_result *outcome, const struct parsed_case *parsed, double start,
                   const struct run_request *request, struct accuracy_outcome *solved,
                   molrad_error *error);
bool outcome_finish(molrad_result *outcome, const struct accuracy_outcome *solved,
                    const struct run_request *request, molrad_error *error);

/* Builds what is still missing. After a failure it can be tried again. */
bool outcome_complete(const molrad_result *shared, molrad_error *error);

/* Fails unless the solve converged, and reached the accuracy asked for. */
bool outcome_is_sound(const molrad_result *outcome, molrad_error *error);

/* `run` is the folder's name in a study, or NULL. */
bool outcome_write(const molrad_result *outcome, const char *folder, const char *run,
                   struct progress *progress, molrad_error *error);

#endif
