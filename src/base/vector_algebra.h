/* Products of vectors in three dimensions. */
#ifndef MOLRAD_BASE_VECTOR_ALGEBRA_H
#define MOLRAD_BASE_VECTOR_ALGEBRA_H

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

#endif
