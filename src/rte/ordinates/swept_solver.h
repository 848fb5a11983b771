/* CVODE's linear solver for huge steps: SPGMR, preconditioned with the sweep.
 *
 * The sweep inverts all of 1 - γJ but the coupling, so the Krylov space is spanned by couplings
 * alone. SPGMR runs on those, and not on all intensities, whose traffic through memory would take
 * several times longer than the sweeps. */
#ifndef MOLRAD_RTE_ORDINATES_SWEPT_SOLVER_H
#define MOLRAD_RTE_ORDINATES_SWEPT_SOLVER_H

#include <sundials/sundials_linearsolver.h>

#include "rte/ordinates/iteration.h"

/* What the solver and its caller tell each other about a step. */
struct swept_step {
  /* The step's source is the iteration's residual times this, in each gas. The solver stops when
   * the Euclidean norm of the error, so scaled, is below 1. */
  struct by_gas per_scale;
  bool is_plain;  /* it is to take a plain step, and no Krylov space */
  double *change; /* it leaves here how the coupling differs for its intensities, so scaled */
};

/* `cvode` tells it γ. The arena owns it. */
SUNLinearSolver swept_solver_create(struct arena *arena, struct iteration *iteration,
                                    const struct swept_step *step, void *cvode, SUNContext context,
                                    molrad_error *error);

#endif
