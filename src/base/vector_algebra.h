/* Products of vectors in three dimensions. */
#ifndef MOLRAD_BASE_VECTOR_ALGEBRA_H
#define MOLRAD_BASE_VECTOR_ALGEBRA_H

#include <math.h>
#include <stddef.h>

static inline double
inner_product(const double *a, const double *b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline void
cross_product(const double *a, const double *b, double *product)
{
  product[0] = a[1] * b[2] - a[2] * b[1];
  product[1] = a[2] * b[0] - a[0] * b[2];
  product[2] = a[0] * b[1] - a[1] * b[0];
}

/* Returns the length that it had. */
static inline double
make_unit(double *vector)
{
  const double length = sqrt(inner_product(vector, vector));
  for (size_t k = 0; length > 0.0 && k < 3; k++)
    vector[k] /= length;
  return length;
}

#endif
