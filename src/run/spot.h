/* Finds one result of a solve by Monte Carlo, with just enough paths to judge it. */
#ifndef MOLRAD_RUN_SPOT_H
#define MOLRAD_RUN_SPOT_H

#include "run/spot_check.h"

/* Standard errors, relative to a value's limit. */
#define FIRST_NOISE 0.35
#define LAST_NOISE 0.15
#define DECIDING_NOISE 0.06
#define READING_NOISE 0.2 /* of a probe that Monte Carlo reads */
#define USELESS_NOISE 0.5

enum { FIRST_PATHS = 1024 };

/* A result of the solver that Monte Carlo can find too. */
struct spot {
  struct target target;
  double solver; /* the target's value */
  double scale;  /* of its error */
  size_t stream;
  struct estimate *estimate;
  bool is_traceable; /* the result is the target's own value, and no mean around it */
};

struct spotter {
  const struct run *run;
  const struct results *results;
  const struct error_scales *scales;
  const struct spot_request *request;
  struct spot_values *values;
  double seconds;
  molrad_error *error;
  struct errors certain; /* the least that the errors are known to be */
  double deadline;       /* for `seconds`; 0 for none */
};

/* These two are relative to the scale. */
double spot_deviation(const struct spot *spot);

double spot_noise(const struct spot *spot);

/* Whether it can get no more paths. */
bool spot_is_spent(const struct spotter *spotter, const struct estimate *estimate);

/* To this standard error, from the start; with a first few paths if it is infinite. */
bool spot_trace(struct spotter *spotter, struct spot *spot, double tolerance);

/* Halves the standard error until the deviation is clearly within the limit, or clearly beyond. A
 * first run of few paths keeps a scale that is far too small from wasting many. */
bool spot_measure(struct spotter *spotter, struct spot *spot, double limit);

/* Lists a probe's spots, and returns their number. Rays see steps between cells that the solver
 * smooths, so they are no reference for div q with cell data. */
size_t spots_of_probe(const struct spotter *spotter, size_t index, struct spot spots[2]);

#endif
