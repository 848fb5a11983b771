/* Solves a symmetric, positive definite system that is the sum of one matrix on each rank, where
 * some rows belong to several ranks. Flexible conjugate gradients are preconditioned by additive
 * Schwarz, with a multigrid cycle on each rank (Smith, Bjørstad and Gropp 1996). There is no coarse
 * space, so the iterations grow with the ranks across the domain. */
#ifndef MOLRAD_LINALG_SCHWARZ_H
#define MOLRAD_LINALG_SCHWARZ_H

#include "base/ranks.h"
#include "linalg/multigrid.h"

/* What several matrices with the same rows share. The caller sets the first four. */
struct shared_rows {
  struct ranks *ranks;
  const struct sparsity *sparsity;
  void (*sum)(const void *context, double *values); /* over the ranks that have each row */
  const void *context;

  double *shares; /* of each row: one over the number of those ranks */
  double *residual, *preconditioned, *step, *image;
};

bool shared_rows_create(struct arena *arena, struct shared_rows *rows, molrad_error *error);

/* Before multigrid_prepare: adds the other ranks' parts of the diagonal to this rank's matrix, and
 * leaves them in `added`. */
void schwarz_complete_diagonal(const struct shared_rows *rows, double *matrix, double *added);

/* As multigrid_solve. `rhs` is this rank's part of the sum. */
void schwarz_solve(const struct shared_rows *rows, struct multigrid *multigrid, const double *added,
                   const double *rhs, double reduction, double *x);

#endif
