/* Solves the runs of a study that differ only in numbers at one resolution, so that they share
 * their set-up and give smooth curves. */
#ifndef MOLRAD_RUN_STUDY_SHARING_H
#define MOLRAD_RUN_STUDY_SHARING_H

#include "run/study.h"

struct study_cases {
  const struct study_plan *plan;
  const struct node *const *roots; /* of each run */
  size_t count;
  const struct settings *like; /* whose mesh they share, or NULL */
  size_t workers;              /* runs that may go side by side */
  struct progress *progress;   /* each outcome is a part of it */
  molrad_result **outcomes;
  struct arena *arena; /* that outlives the outcomes, and takes the geometries that they share */
};

/* Leaves the outcome NULL for a run that is alone of its kind, or fails in any way. */
bool study_solve_alike(const struct study_cases *cases, molrad_error *error);

#endif
