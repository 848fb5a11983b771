/* Where the figures sample the results, and the values there. */
#ifndef MOLRAD_IO_REPORT_SAMPLING_H
#define MOLRAD_IO_REPORT_SAMPLING_H

#include "io/results/layout.h"

/* Positions along an axis, from one end of a range to the other. */
struct axis_samples {
  struct range range;
  size_t count;
  const double *coordinates; /* NULL if they are evenly spaced */
};

/* A grid's own points, which follow its grading, or else `count` evenly spaced ones. */
struct axis_samples samples_along(const struct results *results, size_t axis, struct range range,
                                  size_t count);

double sample_coordinate(const struct axis_samples *samples, size_t index);

/* A column of the field at a position, which is first brought within the bounds. NaN outside the
 * gas. */
double sample_field(const struct results *results, const double *values,
                    const double position[MAX_AXES]);

#endif
