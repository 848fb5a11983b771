#include "linalg/sundials.h"

#include "base/memory.h"

/* With valid arguments, setting up fails only if memory runs out. */
static bool
check_set_up(bool failed, N_Vector like, molrad_error *error)
{
  if (failed)
    error_out_of_memory(error);
  return !failed && vector_check_clones(like, error);
}

static void
release_context(void *context)
{
  (void)SUNContext_Free((SUNContext *)&context);
}

SUNContext
silent_context_create(struct arena *arena, molrad_error *error)
{
  SUNContext context = NULL;
  if (!memory_check_headroom(0, error))
    return NULL;
#if SUNDIALS_VERSION_MAJOR >= 7
  SUNLogger logger = NULL;
  if (SUNContext_Create(SUN_COMM_NULL, &context) == 0 &&
      SUNContext_ClearErrHandlers(context) == 0 && SUNContext_GetLogger(context, &logger) == 0)
    (void)SUNLogger_SetWarningFilename(logger, "/dev/null");
#else
  (void)SUNContext_Create(NULL, &context);
#endif
  return arena_adopt(arena, context, release_context, error) ? context : NULL;
}

static void
release_cvode(void *cvode)
{
  CVodeFree(&cvode);
}

void *
silent_cvode_create(struct arena *arena, CVRhsFn derivative, N_Vector start, molrad_error *error)
{
  void *cvode = memory_check_headroom(0, error) ? CVodeCreate(CV_BDF, start->sunctx) : NULL;
  if (!arena_adopt(arena, cvode, release_cvode, error) || !memory_check_headroom(0, error))
    return NULL;
#if SUNDIALS_VERSION_MAJOR < 7
  (void)CVodeSetErrFile(cvode, NULL);
#endif
  return check_set_up(CVodeInit(cvode, derivative, 0.0, start), start, error) ? cvode : NULL;
}

static void
release_kinsol(void *kinsol)
{
  KINFree(&kinsol);
}

void *
silent_kinsol_create(struct arena *arena, KINSysFn function, size_t depth, N_Vector like,
                     molrad_error *error)
{
  void *kinsol = memory_check_headroom(0, error) ? KINCreate(like->sunctx) : NULL;
  if (!arena_adopt(arena, kinsol, release_kinsol, error) || !memory_check_headroom(0, error))
    return NULL;
#if SUNDIALS_VERSION_MAJOR < 7
  (void)KINSetErrFile(kinsol, NULL);
#endif
  const bool failed = KINSetMAA(kinsol, (long)depth) || KINInit(kinsol, function, like);
  return check_set_up(failed, like, error) ? kinsol : NULL;
}

static void
release_solver(void *solver)
{
  (void)SUNLinSolFree(solver);
}

static int
multiply_later(void *state, N_Vector vector, N_Vector product)
{
  (void)state, (void)vector, (void)product;
  return -1;
}

SUNLinearSolver
gmres_create(struct arena *arena, N_Vector like, struct gmres_options options, molrad_error *error)
{
  if (!memory_check_headroom(0, error))
    return NULL;
  SUNLinearSolver solver = SUNLinSol_SPGMR(like, SUN_PREC_NONE, options.size, like->sunctx);
  if (!arena_adopt(arena, solver, release_solver, error) || !memory_check_headroom(0, error))
    return NULL;
  const bool failed = SUNLinSol_SPGMRSetMaxRestarts(solver, options.restarts) ||
                      SUNLinSolSetATimes(solver, options.state,
                                         options.multiply ? options.multiply : multiply_later) ||
                      SUNLinSolInitialize(solver);
  return check_set_up(failed, like, error) ? solver : NULL;
}

bool
cvode_set_solver(void *cvode, SUNLinearSolver solver, molrad_error *error)
{
  if (memory_check_headroom(0, error) && CVodeSetLinearSolver(cvode, solver, NULL) == 0)
    return true;
  error_out_of_memory(error);
  return false;
}

static void
release_empty_solver(void *solver)
{
  SUNLinSolFreeEmpty(solver);
}

SUNLinearSolver
empty_solver_create(struct arena *arena, SUNContext context, molrad_error *error)
{
  SUNLinearSolver solver = memory_check_headroom(0, error) ? SUNLinSolNewEmpty(context) : NULL;
  return arena_adopt(arena, solver, release_empty_solver, error) ? solver : NULL;
}
