/* CVODE's linear solver for huge steps: SPGMR, preconditioned with the sweep.
 *
 * The sweep inverts all of 1 - γJ but the coupling, so the Krylov space is spanned by couplings
 * alone. SPGMR runs on those, and not on all intensities, whose traffic through memory would take
 * several times longer than the sweeps. */
#ifndef MOLRAD_SOLVE_SWEPT_SOLVER_H
#define MOLRAD_SOLVE_SWEPT_SOLVER_H

#include <sundials/sundials_linearsolver.h>

#include "solve/iteration.h"

/* It stops when the Euclidean norm of the coupling's residual is below 1, so the caller scales the
 * unknowns. `cvode` tells it γ. The arena owns it. */
SUNLinearSolver swept_solver_create(struct arena *arena, struct iteration *iteration, void *cvode,
                                    SUNContext context, molrad_error *error);

#endif
