/* How a solved case's results change when its inputs are moved. */
#ifndef MOLRAD_RUN_PERTURBATION_H
#define MOLRAD_RUN_PERTURBATION_H

#include "run/paired_tracing.h"
#include "run/rerun.h"

struct perturbation_request {
  const struct run *run;
  const struct results *reported; /* with its responses listed */
  struct run_request request;
  double tolerance;
  size_t max_paths;       /* for a probe that Monte Carlo has read */
  bool takes_small_steps; /* within a cell */
  bool with_faces; /* the responses are followed by all faces' incident fluxes, and net fluxes */
};

struct perturbation {
  struct perturbation_request of;
  struct draw draw; /* the caller sets it before each solve */
  size_t count;     /* of the changes */

  struct arena arena;
  struct rerunner rerunner;
  struct paired_tracing tracing;
  double *unmoved;         /* the values that the changes count from */
  double *wall_correction; /* if Monte Carlo has traced the walls; else NULL */
};

/* It starts zeroed, must not be moved, and needs releasing even if this fails. */
bool perturbation_create(const struct perturbation_request *request,
                         struct perturbation *perturbation, molrad_error *error);
void perturbation_release(struct perturbation *perturbation);

/* Leaves the draw as it is. */
bool perturbation_solve(struct perturbation *perturbation, double *changes, molrad_error *error);

/* Whether the failure lies with the draw, as when an emissivity has passed 1. */
static inline bool
draw_is_refused(const molrad_error *error)
{
  return (error->status == MOLRAD_EINPUT && !error_concerns_memory(error)) ||
         error->status == MOLRAD_ECONVERGENCE;
}

#endif
