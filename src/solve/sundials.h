/* SUNDIALS objects that an arena owns and that never print, in versions 6 and 7 alike. */
#ifndef MOLRAD_SOLVE_SUNDIALS_H
#define MOLRAD_SOLVE_SUNDIALS_H

#include <sundials/sundials_linearsolver.h>

#include "base/arena.h"

SUNContext silent_context_create(struct arena *arena, molrad_error *error);

/* With BDF. */
void *silent_cvode_create(struct arena *arena, SUNContext context, molrad_error *error);

void *silent_kinsol_create(struct arena *arena, SUNContext context, molrad_error *error);

N_Vector serial_vector_create(struct arena *arena, size_t count, SUNContext context,
                              molrad_error *error);

/* SUNDIALS crashes if a clone fails, so this must pass before a solver makes that many. */
bool serial_clones_fit(N_Vector vector, size_t count, molrad_error *error);

SUNLinearSolver adopt_linear_solver(struct arena *arena, SUNLinearSolver solver,
                                    molrad_error *error);

#endif
