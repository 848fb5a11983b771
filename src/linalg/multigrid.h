/* Solves equations of diffusion and upwind convection on a stiffness matrix, in time proportional
 * to its size: aggregation multigrid with K-cycles (Notay 2010). A sparse factorisation would
 * outgrow the sweeps in three dimensions, and Debian's multigrid libraries all need MPI to run. */
#ifndef MOLRAD_LINALG_MULTIGRID_H
#define MOLRAD_LINALG_MULTIGRID_H

#include "linalg/coarsening.h"

/* One matrix. It serves one thread at a time. */
struct multigrid;

/* Matrices that are never solved at once can share their work space: pass one of them as
 * `sibling`, or else NULL. */
struct multigrid *multigrid_create(struct arena *arena, const struct coarsening *coarsening,
                                   const struct multigrid *sibling, molrad_error *error);

/* Zeroes the matrix and returns it, in the finest level's sparsity pattern. The caller fills it,
 * with a positive diagonal, and then calls multigrid_prepare. */
double *multigrid_matrix(struct multigrid *multigrid);
void multigrid_prepare(struct multigrid *multigrid);

/* From x = 0, until the residual has fallen by `reduction`, each row counted relative to the root
 * of its diagonal. Returns the number of cycles; after 200 it leaves what it has reached. */
size_t multigrid_solve(struct multigrid *multigrid, const double *rhs, double reduction, double *x);

/* For an outer iteration: one cycle from x = 0, and the product with the matrix. */
void multigrid_cycle(struct multigrid *multigrid, const double *rhs, double *x);
void multigrid_multiply(const struct multigrid *multigrid, const double *x, double *product);

#endif
