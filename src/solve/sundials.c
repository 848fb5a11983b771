#include "solve/sundials.h"

#include <cvode/cvode.h>
#include <kinsol/kinsol.h>
#include <nvector/nvector_serial.h>

#include "base/memory.h"

#define HEAP_STEP 2e6 /* bytes; more than malloc takes beyond what it is asked for */

static void
release_context(void *context)
{
  (void)SUNContext_Free((SUNContext *)&context);
}

SUNContext
silent_context_create(struct arena *arena, molrad_error *error)
{
  SUNContext context = NULL;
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
silent_cvode_create(struct arena *arena, SUNContext context, molrad_error *error)
{
  void *cvode = CVodeCreate(CV_BDF, context);
  if (!arena_adopt(arena, cvode, release_cvode, error))
    return NULL;
#if SUNDIALS_VERSION_MAJOR < 7
  (void)CVodeSetErrFile(cvode, NULL);
#endif
  return cvode;
}

static void
release_kinsol(void *kinsol)
{
  KINFree(&kinsol);
}

void *
silent_kinsol_create(struct arena *arena, SUNContext context, molrad_error *error)
{
  void *kinsol = KINCreate(context);
  if (!arena_adopt(arena, kinsol, release_kinsol, error))
    return NULL;
#if SUNDIALS_VERSION_MAJOR < 7
  (void)KINSetErrFile(kinsol, NULL);
#endif
  return kinsol;
}

static void
release_vector(void *vector)
{
  N_VDestroy(vector);
}

N_Vector
serial_vector_create(struct arena *arena, size_t count, SUNContext context, molrad_error *error)
{
  N_Vector vector = N_VNew_Serial((sunindextype)count, context);
  return arena_adopt(arena, vector, release_vector, error) ? vector : NULL;
}

bool
serial_clones_fit(N_Vector vector, size_t count, molrad_error *error)
{
  const bool fit = (double)(count * sizeof(double)) * (double)N_VGetLength(vector) + HEAP_STEP <
                   addresses_available();
  if (!fit)
    error_out_of_memory(error);
  return fit;
}

static void
release_solver(void *solver)
{
  (void)SUNLinSolFree(solver);
}

SUNLinearSolver
adopt_linear_solver(struct arena *arena, SUNLinearSolver solver, molrad_error *error)
{
  return arena_adopt(arena, solver, release_solver, error) ? solver : NULL;
}
