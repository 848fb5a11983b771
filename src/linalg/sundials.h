/* SUNDIALS objects that an arena owns and that never print, in versions 6 and 7 alike.
 *
 * SUNDIALS uses many of its allocations unchecked. So memory_check_headroom comes before each of
 * its constructors, and cloning a vector never returns NULL: vector_check_clones tells of a
 * failure. */
#ifndef MOLRAD_LINALG_SUNDIALS_H
#define MOLRAD_LINALG_SUNDIALS_H

#include <cvode/cvode.h>
#include <kinsol/kinsol.h>
#include <sunlinsol/sunlinsol_spgmr.h>

#include "linalg/vector_family.h"

SUNContext silent_context_create(struct arena *arena, molrad_error *error);

/* With BDF, from time 0. The arena must be the vector's, here and in the next two. */
void *silent_cvode_create(struct arena *arena, CVRhsFn derivative, N_Vector start,
                          molrad_error *error);

/* With Anderson's acceleration over `depth` steps. */
void *silent_kinsol_create(struct arena *arena, KINSysFn function, size_t depth, N_Vector like,
                           molrad_error *error);

struct gmres_options {
  int size, restarts;
  SUNATimesFn multiply; /* NULL if CVODE will set it */
  void *state;
};

/* Without a preconditioner, and with all its memory, so that solving allocates nothing. */
SUNLinearSolver gmres_create(struct arena *arena, N_Vector like, struct gmres_options options,
                             molrad_error *error);

bool cvode_set_solver(void *cvode, SUNLinearSolver solver, molrad_error *error);

/* For the caller to give it `content` and operations. */
SUNLinearSolver empty_solver_create(struct arena *arena, SUNContext context, molrad_error *error);

#endif
