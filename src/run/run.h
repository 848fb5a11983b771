/* One solve: from a parsed case to its results. */
#ifndef MOLRAD_RUN_RUN_H
#define MOLRAD_RUN_RUN_H

#include "io/case/case_reader.h"
#include "post/results.h"
#include "rte/radiation_solver.h"
#include "spectral/gas/grouped_k/departure.h"

/* Is told of each step of a refinement. */
struct refinement_log {
  molrad_log callback; /* may be NULL */
  void *context;
};

struct run_request {
  struct observer observer;
  struct workers *workers; /* that share the sweeps on a mesh, or NULL */
  size_t max_threads;      /* 0 for no limit */
  bool check;              /* rays are to check the probes, which are picked if the case has none */
  bool sensitivity;        /* derivatives and a map are wanted */
  double memory_share;     /* bytes, if other runs go on beside it; else 0 */
  bool is_in_study;
  struct refinement_log log;
  const struct settings *like; /* of a similar case, which lends its mesh; or NULL */
  struct resolution resolution;
  bool shares_gas; /* in run_vary: the first run's gray gases will do */
};

/* What later stages need of a solve. Its members point at each other, so it must not be moved. */
struct run {
  struct arena work; /* holds them; the caller releases it */
  const struct parsed_case *parsed;
  struct resolution resolution; /* that was asked of it */
  struct job job;
  struct flat_plan flat;
  struct enclosure enclosure;
  struct radiation radiation;
  const struct sources *lent_sources; /* for rays to aim at, in place of its own; or NULL */
  struct departure departure;         /* of a cross-checked gas model */
};

/* Those that its last solve used. */
static inline const struct solver_options *
run_options(const struct run *run)
{
  return run->radiation.record.solved_as ? &run->flat.options : &run->job.options;
}

/* The stages of a solve, in their order. The run starts zeroed, and the results live in the arena.
 * Those from run_radiate on can be repeated with another arena, on a copy of the results that the
 * first has begun. Not converging is no failure: results->record tells. */
bool run_set_up(struct arena *arena, const struct parsed_case *parsed,
                const struct run_request *request, struct run *run, struct results *results,
                molrad_error *error);
struct radiation_solver *run_create_solver(struct arena *arena, const struct run *run,
                                           bool repeated, struct progress *progress,
                                           struct warnings *warnings, molrad_error *error);
bool run_radiate(struct arena *arena, struct run *run, struct radiation_solver *radiation_solver,
                 struct progress *progress, struct results *results, molrad_error *error);
bool run_tabulate(struct arena *arena, struct run *run, struct results *results,
                  molrad_error *error);
bool run_warn(struct run *run, struct results *results, molrad_error *error);

/* In place of run_set_up: the first run's case at the request's resolution. `start` is what
 * run_set_up gave the first. */
bool run_vary(struct arena *arena, const struct run *first, const struct results *start,
              const struct run_request *request, struct run *run, struct results *results,
              molrad_error *error);

/* Takes the request's directions for the next radiation solver. */
bool run_read_options(const struct run_request *request, struct run *run, molrad_error *error);

#endif
