#include "rte/ordinates/swept_solver.h"

#include <cvode/cvode.h>
#include <string.h>

#include "linalg/nvector.h"
#include "linalg/sundials.h"

enum { KRYLOV_RESTARTS = 10 };

struct swept_solver {
  struct iteration *iteration;
  const struct swept_step *step;
  void *cvode;
  SUNLinearSolver krylov;
  N_Vector error, solution;
};

static int
multiply(void *state, N_Vector vector, N_Vector product)
{
  struct iteration *iteration = state;
  double factor = 0.0;
  const double *values = nvector_read(vector, &factor);
  iteration_multiply(iteration, values, nvector_write(product, factor));
  return progress_advance(iteration->transport.plan->progress, 0) ? 0 : -1;
}

/* The sweep that measured the residual has already carried the step's source to the coupling. */
static void
find_change(struct swept_solver *solver)
{
  struct iteration *iteration = solver->iteration;
  const struct swept_step *step = solver->step;
  vectors_scale(&iteration->form, step->per_scale, iteration->error,
                nvector_write(solver->error, 1.0));
  if (!step->is_plain) {
    N_VConst(0.0, solver->solution);
    (void)SUNLinSolSetZeroGuess(solver->krylov, SUNTRUE);
    (void)SUNLinSolSolve(solver->krylov, NULL, solver->solution, solver->error, 1.0);
  }
  memcpy(step->change, nvector_values(step->is_plain ? solver->error : solver->solution),
         iteration->form.count * sizeof(double));
  iteration_find_step(iteration, step->change);
}

/* What GMRES reached is always returned: the caller measures the residual itself. */
static int
solve(SUNLinearSolver self, SUNMatrix matrix, N_Vector x, N_Vector b, double tolerance)
{
  (void)matrix, (void)tolerance;
  struct swept_solver *solver = self->content;
  struct iteration *iteration = solver->iteration;
  find_change(solver);

  /* Of the change, b brings the residual. */
  struct by_gas factors[2] = {by_gas_fill(1.0), solver->step->per_scale};
  for (size_t gas = 0; gas < iteration->form.width; gas++)
    factors[1].of[gas] *= -1.0;
  double *reflected = nvector_write(solver->solution, 1.0);
  vectors_combine(&iteration->form, 2, factors,
                  (const double *const[2]){solver->step->change, iteration->residual}, reflected);

  double gamma = 0.0;
  double factor = 0.0;
  (void)CVodeGetCurrentGamma(solver->cvode, &gamma);
  const double *known = nvector_read(b, &factor);
  transport_pass(&iteration->transport, &(struct pass){.kind = PASS_SOLVE,
                                                       .coupling = reflected,
                                                       .in = known,
                                                       .out = nvector_write(x, 1.0),
                                                       .shift = 1.0 / gamma,
                                                       .gain = factor / gamma});
  iteration->sweeps++;
  return 0;
}

static SUNLinearSolver_Type
solver_type(SUNLinearSolver self)
{
  (void)self;
  return SUNLINEARSOLVER_MATRIX_EMBEDDED;
}

SUNLinearSolver
swept_solver_create(struct arena *arena, struct iteration *iteration, const struct swept_step *step,
                    void *cvode, SUNContext context, molrad_error *error)
{
  struct swept_solver *solver = arena_alloc(arena, 1, sizeof *solver, error);
  if (!solver || !(solver->error = nvector_create(arena, iteration->form, context, error)) ||
      !(solver->solution = vector_clone(solver->error, error)))
    return NULL;
  solver->iteration = iteration;
  solver->step = step;
  solver->cvode = cvode;
  const struct gmres_options options = {(int)iteration_krylov_size(iteration->transport.plan),
                                        KRYLOV_RESTARTS, multiply, iteration};
  if (!(solver->krylov = gmres_create(arena, solver->error, options, error)))
    return NULL;
  SUNLinearSolver self = empty_solver_create(arena, context, error);
  if (self) {
    self->content = solver;
    self->ops->gettype = solver_type;
    self->ops->solve = solve;
  }
  return self;
}
