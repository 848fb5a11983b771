/* Measures the errors of a solve by Monte Carlo: at its probes, in its walls' powers, and on a
 * sample of the walls' faces. Each value gets just enough paths to tell whether it is within its
 * limit. */
#ifndef MOLRAD_RUN_SPOT_CHECK_H
#define MOLRAD_RUN_SPOT_CHECK_H

#include "run/check.h"
#include "run/error_scales.h"

#define UNSAMPLED_FACES 1.2   /* the largest error of all faces, over that of the sample */
#define TRACED_FACE_NOISE 0.2 /* of its limit: the standard error of a face that is traced */

/* Monte Carlo's values; zeroed ones are yet to be found. Those of the probes and the powers serve
 * every solve of a case, and the rest only one. */
struct spot_values {
  struct estimate *probes; /* two for each: div q or the flux, and the incident radiation */
  struct estimate *powers; /* of each wall */

  struct arena work;
  struct progress progress;
  struct tracer tracer;     /* without scenes until it is needed */
  struct estimate *faces;   /* by row */
  struct gas_choice *gases; /* that each wall's faces share */
};

struct spot_request {
  struct errors limits;
  size_t max_paths;          /* for one value */
  double seconds;            /* about, that the solve took; the sample of faces grows with it */
  const size_t *worst_faces; /* a row for each wall that is to be in the sample, or NULL */
  struct observer observer;
  double max_seconds;   /* on one core, for each probe and for all walls */
  bool expects_spots;   /* of ray effects, which a small sample of faces can miss */
  double reading_share; /* of its limit: the error from which a probe is read */
  bool is_rough;        /* every value gets a first few paths only */
};

struct spot_check {
  struct errors errors;            /* a lower bound if the check is rough, or the kind uncertain */
  struct errors likely;            /* with the noise added, whatever its size */
  bool is_uncertain[RESULT_KINDS]; /* Monte Carlo was too noisy or too slow for some value */
  double untraceable;     /* the error at those probes that it cannot read in the solver's place */
  double seconds;         /* about, that it took on one core */
  double tracing_seconds; /* about, that all faces would take; see traced_walls.h */
};

/* Its streams are not those of a check, which so stays independent. */
static inline struct random
spot_seed(const struct run *run)
{
  return (struct random){~run->job.check.seed};
}

/* About, for one such path on one core. */
double spot_path_seconds(const struct run *run, const struct estimate *estimate);

bool spot_values_create(struct arena *arena, const struct results *results,
                        struct spot_values *values, molrad_error *error);

/* Makes the tracer for this run, unless it is there. */
bool spot_values_prepare(const struct run *run, struct spot_values *values, molrad_error *error);

/* Frees what serves only one solve. */
void spot_values_release(struct spot_values *values);

bool spot_check(const struct run *run, const struct results *results,
                const struct error_scales *scales, const struct spot_request *request,
                struct spot_values *values, struct spot_check *check, molrad_error *error);

/* After a spot check of these results: gives Monte Carlo's values to the probes that are beyond
 * their limit, and finds the error that is left at the probes. */
bool spot_read_probes(const struct run *run, struct results *results,
                      const struct error_scales *scales, const struct spot_request *request,
                      struct spot_values *values, double *left, molrad_error *error);

#endif
