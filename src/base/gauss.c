#include "base/gauss.h"

#include <gsl/gsl_sf_legendre.h>
#include <math.h>

enum { NEWTON_STEPS = 5 };

/* GSL's own tables abort the program when their allocation fails, so the roots are found here. */
struct gauss_point
gauss_point(size_t index, size_t count)
{
  const double n = (double)count;
  double x = -cos(M_PI * ((double)index + 0.75) / (n + 0.5));
  double slope = 1.0;
  for (size_t step = 0; step < NEWTON_STEPS; step++) {
    const double value = gsl_sf_legendre_Pl((int)count, x);
    slope = n * (gsl_sf_legendre_Pl((int)count - 1, x) - x * value) / (1.0 - x * x);
    x -= value / slope;
  }
  return (struct gauss_point){x, 2.0 / ((1.0 - x * x) * slope * slope)};
}
