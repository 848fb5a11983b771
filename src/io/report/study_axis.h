/* A study's runs as curves along one varied key: one for each combination of the other keys. */
#ifndef MOLRAD_IO_REPORT_STUDY_AXIS_H
#define MOLRAD_IO_REPORT_STUDY_AXIS_H

#include "base/units.h"
#include "io/report/scale.h"
#include "io/results/study_results.h"

struct study_axis {
  const struct study_results *study;
  size_t key;              /* the numeric one with the most values; SIZE_MAX if there is none */
  size_t length, curves;   /* that key's values, or 1; the combinations of the others */
  const struct unit *unit; /* of its first value, or NULL */
  struct measure measure;
  struct range range;
  double log_floor; /* for scale_logarithmic, or 0 if the values suit a linear scale */
};

struct study_axis study_axis_of(const struct study_results *study);

const struct study_run *study_axis_run(const struct study_axis *axis, size_t curve, size_t index);

/* The key's value in the axis's unit. */
double study_axis_value(const struct study_axis *axis, size_t index);

/* Such as "H2O = 0.1, scheme = step", without the key at `left_out`. */
struct label study_run_label(const struct study_results *study, const struct study_run *run,
                             size_t left_out);

static inline bool
study_run_has_shape(const struct study_run *run, const struct shape *shape)
{
  return run->results && !run->failure && run->results->shape == shape;
}

/* The index of one of `picks` items that lie evenly from the first to the last of `count`. */
static inline size_t
evenly_picked(size_t pick, size_t picks, size_t count)
{
  return picks > 1 ? pick * (count - 1) / (picks - 1) : 0;
}

#endif
