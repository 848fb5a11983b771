/* GMRES (Saad and Schultz 1986) for the interleaved systems of a vector_form. They share each
 * product with the matrix, but each has its own Krylov space and its own target, which a library's
 * GMRES does not offer. So a batch takes no more products than its slowest system. */
#ifndef MOLRAD_LINALG_BATCHED_GMRES_H
#define MOLRAD_LINALG_BATCHED_GMRES_H

#include "linalg/vectors.h"

enum { MAX_KRYLOV_DIMENSION = 40 };

struct batched_gmres;

/* A x = rhs, to be solved until each system's residual has a Euclidean norm below its target. */
struct linear_problem {
  bool (*multiply)(void *context, const double *x, double *product); /* false ends the cycle */
  void *context;
  const double *rhs;
  struct per_system rhs_norm, target;
};

/* The dimension of the Krylov space to use: smaller than the maximum if the vectors are long. */
size_t krylov_dimension(const struct vector_form *form);

struct batched_gmres *batched_gmres_create(struct arena *arena, const struct vector_form *form,
                                           molrad_error *error);

/* Runs one cycle from x = 0, and returns whether every system has reached its target. The caller
 * may overwrite *solution, which lasts until the next cycle, and is NULL if x is still 0. */
bool batched_gmres_cycle(struct batched_gmres *gmres, const struct linear_problem *problem,
                         double **solution);

#endif
