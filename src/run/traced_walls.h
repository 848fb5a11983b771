/* The last cure for ray effects: Monte Carlo finds the incident flux on every face of the walls.
 * Its cost does not grow with the directions that a small source would need, nor with the gray
 * gases. The fluxes, or the gas's loss, are then adjusted so that the walls still gain what the gas
 * loses. */
#ifndef MOLRAD_RUN_TRACED_WALLS_H
#define MOLRAD_RUN_TRACED_WALLS_H

#include "run/spot_check.h"

struct wall_tracing {
  size_t *paths;       /* for each face, by wall; 0 where the solver's fluxes are kept */
  double spared_error; /* the largest that was found there */
  double *scales;      /* W/m², of each wall's errors */
  double noise;        /* the standard error of a face, relative to those */
  double roughness;    /* by which a first pass is noisier, if it is to be smoothed; else 1 */
  double seconds;      /* about, on one core; infinite if Monte Carlo cannot do it */
};

/* Tries a few faces of each wall. `seconds` are what the tracing may take, and `face_error` is the
 * solver's, which it has to beat. */
bool wall_tracing_plan(struct arena *arena, const struct run *run, const struct results *results,
                       const struct error_scales *scales, const struct spot_request *request,
                       struct spot_values *values, double seconds, double face_error,
                       struct wall_tracing *plan, molrad_error *error);

/* Replaces the run's incident fluxes, and sets the errors of the powers and the faces. After a
 * failure the run is as it was. */
bool wall_tracing_apply(struct run *run, const struct results *results,
                        const struct error_scales *scales, const struct spot_request *request,
                        struct spot_values *values, const struct wall_tracing *plan,
                        struct errors *errors, molrad_error *error);

#endif
