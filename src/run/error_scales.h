/* What the error of each result is measured against, and how far two solves of a case are apart. */
#ifndef MOLRAD_RUN_ERROR_SCALES_H
#define MOLRAD_RUN_ERROR_SCALES_H

#include "run/targets.h"

#define COARSER 0.6         /* the fineness of a solve that is made only for comparison */
#define ITERATION_ERROR 0.3 /* of the tolerance */

/* The largest relative error of each kind of result. */
struct errors {
  double of[RESULT_KINDS];
};

struct error_scales {
  double dark_share; /* of the peak flux: the floor of a wall's own peak */
  struct floors floors;
  double ambient;    /* W/m²: σT⁴ of the lowest temperature, which is the least incident flux */
  double peak;       /* W/m²: the largest incident flux above that */
  double *faces;     /* W/m², for the faces of each wall: about its peak flux */
  double *net_peaks; /* W/m², of each wall, if it were black */
};

/* The scales of a probe's two values, in the order of probe_values_of. */
struct probe_scales {
  double of[2];
};

bool error_scales_create(struct arena *arena, const struct run *run, const struct results *results,
                         struct error_scales *scales, molrad_error *error);

/* A flux is measured against its own value. Only one that may pass through zero has a floor. */
struct probe_scales probe_scales_of(const struct error_scales *scales,
                                    const struct probe_reading *probe);

/* For a wall with these peaks: of the incident flux above the ambient, and of |H - σT⁴|. */
double face_scale(const struct error_scales *scales, double peak, double net_peak);

double power_scale(const struct error_scales *scales, double power);

/* Whether some probe gets so little radiation that two solves could both miss most of it. */
bool has_dim_probe(const struct error_scales *scales, const struct results *results);

/* `scales` are those of the first. `worst_faces`, unless it is NULL, gets the row of each wall at
 * which they differ most. */
struct errors compare_results(const struct error_scales *scales, const struct results *results,
                              const struct results *other, size_t *worst_faces);

/* The errors that refinement aims for, if the results are to have this accuracy. */
struct errors error_limits(double accuracy);

struct errors errors_scaled(struct errors errors, double factor);

/* The largest ratio of an error to its limit. */
double errors_excess(struct errors errors, struct errors limits);

/* As one number, in which the faces count by their wider limit. */
double errors_estimate(struct errors errors, struct errors limits);

/* Sets the errors of a result. Its sources are unknown, and without `errors` so is all else. */
void accuracy_record(struct accuracy *accuracy, const struct errors *errors, struct errors limits);

#endif
