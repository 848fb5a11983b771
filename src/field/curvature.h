/* How sharply a field bends along each axis, between its steps. */
#ifndef MOLRAD_FIELD_CURVATURE_H
#define MOLRAD_FIELD_CURVATURE_H

#include "field/axis_profile.h"
#include "field/field.h"
#include "field/steps.h"

/* The function u of a field's value that radiation depends on. */
struct monitor {
  bool is_temperature; /* u = T⁴ */
  double thickness;    /* if above 0, u = log(1 + thickness × value) */
  double min_scale;    /* of the largest |u|: a smaller range of u counts as this much */
};

struct curvature_job {
  const struct field *field;
  struct monitor monitor;
  struct box domain;
  const struct formula_bounds *formula; /* NULL for a table */
  const struct steps *steps;
};

/* Raises each axis's profile to the wavenumber √(|∂²u/∂x²| / range of u) in 1/m, the greatest on
 * each cross-section, and `sharpest` to the greatest of all. */
bool curvature_find(const struct curvature_job *job, struct axis_profile profiles[MAX_AXES],
                    double *sharpest, molrad_error *error);

#endif
