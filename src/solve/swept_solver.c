#include "solve/swept_solver.h"

#include <cvode/cvode.h>

#include "solve/nvector.h"
#include "solve/sundials.h"

enum { KRYLOV_RESTARTS = 10 };

struct swept_solver {
  struct iteration *iteration;
  void *cvode;
  SUNLinearSolver krylov;
  N_Vector direct, coupling; /* after the first reflection, and after all */
  double shift;
};

static void
sweep(struct swept_solver *solver, struct pass pass)
{
  pass.kind = PASS_SOLVE;
  pass.shift = solver->shift;
  transport_pass(&solver->iteration->transport, &pass);
  solver->iteration->sweeps++;
}

/* product = correction (1 - reflection ∘ sweep) coupling */
static int
multiply(void *state, N_Vector coupling, N_Vector product)
{
  double factor = 0.0;
  const double *values = nvector_read(coupling, &factor);
  const struct swept_solver *solver = state;
  double *result = nvector_write(product, factor);
  sweep(state, (struct pass){.coupling = values, .new_coupling = result});
  vectors_subtract(&solver->iteration->form, values, result, result);
  iteration_correct(solver->iteration, result);
  return progress_advance(solver->iteration->transport.plan->progress, 0) ? 0 : -1;
}

/* What GMRES reached is always returned: the caller measures the residual itself. */
static int
solve(SUNLinearSolver self, SUNMatrix matrix, N_Vector x, N_Vector b, double tolerance)
{
  (void)matrix, (void)tolerance;
  struct swept_solver *solver = self->content;
  double gamma = 0.0;
  double factor = 0.0;
  (void)CVodeGetCurrentGamma(solver->cvode, &gamma);
  solver->shift = 1.0 / gamma;
  const double *known = nvector_read(b, &factor);
  const double gain = factor / gamma;
  double *direct = nvector_write(solver->direct, 1.0);
  sweep(solver, (struct pass){.in = known, .gain = gain, .new_coupling = direct});
  iteration_correct(solver->iteration, direct);
  N_VConst(0.0, solver->coupling);
  (void)SUNLinSolSetZeroGuess(solver->krylov, SUNTRUE);
  (void)SUNLinSolSolve(solver->krylov, NULL, solver->coupling, solver->direct, 1.0);
  const double *coupling = nvector_values(solver->coupling);
  sweep(solver, (struct pass){
                    .in = known, .gain = gain, .coupling = coupling, .out = nvector_write(x, 1.0)});
  return 0;
}

static SUNLinearSolver_Type
solver_type(SUNLinearSolver self)
{
  (void)self;
  return SUNLINEARSOLVER_MATRIX_EMBEDDED;
}

SUNLinearSolver
swept_solver_create(struct arena *arena, struct iteration *iteration, void *cvode,
                    SUNContext context, molrad_error *error)
{
  struct swept_solver *solver = arena_alloc(arena, 1, sizeof *solver, error);
  if (!solver || !(solver->direct = nvector_create(arena, iteration->form, context, error)) ||
      !(solver->coupling = vector_clone(solver->direct, error)))
    return NULL;
  solver->iteration = iteration;
  solver->cvode = cvode;
  const struct gmres_options options = {(int)iteration_krylov_size(iteration->transport.plan),
                                        KRYLOV_RESTARTS, multiply, solver};
  if (!(solver->krylov = gmres_create(arena, solver->direct, options, error)))
    return NULL;
  SUNLinearSolver self = empty_solver_create(arena, context, error);
  if (self) {
    self->content = solver;
    self->ops->gettype = solver_type;
    self->ops->solve = solve;
  }
  return self;
}
