/* How values are spread over the decades, which decides between a linear and a logarithmic scale.
 */
#ifndef MOLRAD_IO_REPORT_SPREAD_H
#define MOLRAD_IO_REPORT_SPREAD_H

#include "io/report/scale.h"

enum { BINS_PER_DECADE = 8, SPREAD_DECADES = 200 };

struct spread {
  struct range range;
  double peak;                                     /* of the magnitudes that count */
  size_t counts[SPREAD_DECADES * BINS_PER_DECADE]; /* of the magnitudes, from 1e-100 on */
};

#define EMPTY_SPREAD ((struct spread){.range = EMPTY_RANGE})

/* Passes over what cannot be drawn. */
void spread_include(struct spread *spread, double value);

/* One that `vanishes` is only the rest of an iteration, and counts as zero. */
void spread_include_flux(struct spread *spread, double value, bool vanishes);

/* The least ratio of magnitudes that earns a logarithmic scale. Colours resolve less than an axis
 * does. */
#define RATIO_FOR_AXIS 100.0
#define RATIO_FOR_COLOURS 30.0

/* For scale_logarithmic: the magnitude down to which a scale should be logarithmic, or 0 if it
 * should be linear. */
double spread_log_floor(const struct spread *spread, double min_ratio);

#endif
