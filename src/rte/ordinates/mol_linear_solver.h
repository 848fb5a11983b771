/* CVODE's linear solver for accelerated stepping: SPGMR, preconditioned with a sweep.
 *
 * A sweep inverts all of 1 - γJ except the dependence on the lagged unknowns, so the Krylov space
 * needs only those. Running SPGMR on all intensities would take several times longer than the
 * sweeps, in memory traffic alone. */
#ifndef MOLRAD_RTE_ORDINATES_MOL_LINEAR_SOLVER_H
#define MOLRAD_RTE_ORDINATES_MOL_LINEAR_SOLVER_H

#include <sundials/sundials_linearsolver.h>

#include "rte/outer_iteration.h"

/* What the solver and its caller tell each other about a step. */
struct mol_step {
  /* The step's source is the iteration's residual times this, in each gas. The solver stops when
   * the Euclidean norm of the error, so scaled, is below 1. */
  struct per_system per_scale;
  bool is_richardson; /* take one Richardson step in place of GMRES */
  double *change;     /* out: the change of the lagged unknowns, scaled likewise */
};

/* `cvode` tells it γ. The arena owns it. */
SUNLinearSolver mol_linear_solver_create(struct arena *arena, struct outer_iteration *iteration,
                                         const struct mol_step *step, void *cvode,
                                         SUNContext context, molrad_error *error);

#endif
