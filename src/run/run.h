/* One solve: from a parsed case to its results. */
#ifndef MOLRAD_RUN_RUN_H
#define MOLRAD_RUN_RUN_H

#include "io/case/case_reader.h"
#include "post/results.h"
#include "rte/radiation_solver.h"
#include "spectral/gas/grouped_k/departure.h"

struct run_request {
  struct observer observer;
  size_t max_threads;  /* 0 for no limit */
  bool check;          /* rays are to check the probes, which are picked if the case has none */
  double memory_share; /* bytes, if other runs go on beside it; else 0 */
  struct resolution resolution;
};

/* What later stages need of a solve. Its members point at each other, so it must not be moved. */
struct run {
  struct arena work; /* holds them; the caller releases it */
  const struct parsed_case *parsed;
  struct job job;
  struct flat_plan flat;
  struct enclosure enclosure;
  struct radiation radiation;
  struct departure departure; /* of a cross-checked gas model */
};

/* Those that its last solve used. */
static inline const struct solver_options *
run_options(const struct run *run)
{
  return run->radiation.record.solved_as ? &run->flat.options : &run->job.options;
}

/* The run starts zeroed, and the results live in the arena. Not converging is no failure:
 * results->record tells. */
bool run_solve(struct arena *arena, const struct parsed_case *parsed,
               const struct run_request *request, struct run *run, struct results *results,
               molrad_error *error);

/* The stages of run_solve, in their order. The last two can be repeated with another arena, on a
 * copy of the results that the first has begun. */
bool run_set_up(struct arena *arena, const struct parsed_case *parsed,
                const struct run_request *request, struct run *run, struct results *results,
                molrad_error *error);
struct radiation_solver *run_create_solver(struct arena *arena, const struct run *run,
                                           bool repeated, struct progress *progress,
                                           struct warnings *warnings, molrad_error *error);
bool run_radiate(struct arena *arena, struct run *run, struct radiation_solver *radiation_solver,
                 struct progress *progress, struct results *results, molrad_error *error);
bool run_conclude(struct arena *arena, struct run *run, struct results *results,
                  molrad_error *error);

#endif
