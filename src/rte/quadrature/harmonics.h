/* Spherical harmonics, made orthonormal on a quadrature itself. A phase function that is expanded
 * in them conserves energy and the asymmetry factor exactly, however coarse the directions. */
#ifndef MOLRAD_RTE_QUADRATURE_HARMONICS_H
#define MOLRAD_RTE_QUADRATURE_HARMONICS_H

#include "rte/quadrature/quadrature.h"

enum { MAX_HARMONICS = 16, MAX_HARMONIC_DEGREE = 7 };

/* By rising degree; the first is 1, and Σ w Y² = 4π. Those that the quadrature cannot tell from
 * earlier ones are left out, as are those that are odd along an axis past the last. */
struct harmonics {
  size_t count;
  size_t degree[MAX_HARMONICS];
  size_t parity[MAX_HARMONICS];                      /* bit a is set if it is odd along axis a */
  size_t powers[MAX_HARMONICS][MAX_AXES];            /* of its leading term */
  double coefficients[MAX_HARMONICS][MAX_HARMONICS]; /* on its own and the earlier terms */
};

/* Up to the degree 3, or in a slab MAX_HARMONIC_DEGREE. The quadrature is fitted to `axes`. */
void harmonics_create(const struct quadrature *quadrature, size_t axes, size_t degree,
                      struct harmonics *harmonics);

double harmonic_at(const struct harmonics *harmonics, size_t index, const double *cosine);

#endif
