/* A least-squares polynomial through a table's points, of one degree in each coordinate. */
#ifndef MOLRAD_FIELD_POLYNOMIAL_FIT_H
#define MOLRAD_FIELD_POLYNOMIAL_FIT_H

#include "field/point_set.h"

struct polynomial_fit {
  const struct point_set *set;
  size_t orders[MAX_AXES]; /* the degree plus 1, or the number of levels if that is less */
  size_t term_count;
  double *coefficients;
};

/* `values` are at the set's points. Too few points for the degree are an input error. */
bool polynomial_fit_create(struct arena *arena, const struct point_set *set, const double *values,
                           size_t degree, struct polynomial_fit *fit, molrad_error *error);

/* At a position in the set's own coordinates. */
double polynomial_fit_at(const struct polynomial_fit *fit, const double *position);

#endif
