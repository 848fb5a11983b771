/* Solves cases that differ from a solved one only in their numbers. They keep its mesh or grid, its
 * directions and its groups, so the results differ smoothly. Where the cells and faces are the
 * same, they also share one radiation solver, and each starts from the last. */
#ifndef MOLRAD_RUN_RERUN_H
#define MOLRAD_RUN_RERUN_H

#include "run/outcome.h"

/* A case that is solved, before outcome_finish. */
struct solution {
  struct arena parsing;
  struct parsed_case parsed;
  molrad_result *outcome; /* whose arena holds the attempts */
  struct accuracy_outcome solved;
};

/* With its own resolution, and the estimate of its error. */
struct solution *solution_create(const struct node *root, const struct run_request *request,
                                 molrad_error *error);

/* Destroys the solution in any case. */
molrad_result *solution_finish(struct solution *solution, const struct run_request *request,
                               molrad_error *error);

void solution_destroy(void *solution);

/* Its members point at each other, so it must not be moved after the first solve. */
struct rerunner {
  const struct run *base;
  struct run_request request; /* its resolution's like_gas may be changed between solves */
  double extrapolation; /* the next step of the inputs over the last, if they are in line; else 0 */
  bool is_rough;     /* its solutions are left untabulated, and fail unless they share the solver */
  struct run shared; /* the base's enclosure, with the states of the latest solve */
  struct radiation_solver *solver;
  struct warnings warnings; /* from creating that */
};

/* The base must outlive it and its solutions. A tolerance of 0 is about the base's own. */
struct rerunner rerunner_of(const struct run *base, const struct run_request *request,
                            double tolerance);

/* `draw` may be NULL. The results lack the warnings of run_warn, and an estimate. With ranks, all
 * of them fail alike. */
struct solution *rerunner_solve(struct rerunner *rerunner, const struct node *root,
                                const struct draw *draw, molrad_error *error);

void rerunner_release(struct rerunner *rerunner);

#endif
