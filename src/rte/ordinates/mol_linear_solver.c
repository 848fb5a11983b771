#include "rte/ordinates/mol_linear_solver.h"

#include <cvode/cvode.h>
#include <string.h>

#include "linalg/nvector.h"
#include "linalg/sundials.h"
#include "rte/ordinates/operator.h"

enum { KRYLOV_RESTARTS = 10 };

struct mol_linear_solver {
  struct outer_iteration *iteration;
  const struct mol_step *step;
  void *cvode;
  SUNLinearSolver krylov;
  N_Vector error, solution;
};

static int
multiply(void *state, N_Vector vector, N_Vector product)
{
  double factor = 0.0;
  const double *values = nvector_read(vector, &factor);
  return iteration_multiply(state, values, nvector_write(product, factor)) ? 0 : -1;
}

/* Solves for the change of the lagged unknowns. The right-hand side is the residual that the last
 * sweep measured. */
static void
find_change(struct mol_linear_solver *solver)
{
  struct outer_iteration *iteration = solver->iteration;
  const struct mol_step *step = solver->step;
  vectors_scale(&iteration->op->lagged, step->per_scale, iteration->error,
                nvector_write(solver->error, 1.0));
  if (!step->is_richardson) {
    N_VConst(0.0, solver->solution);
    (void)SUNLinSolSetZeroGuess(solver->krylov, SUNTRUE);
    (void)SUNLinSolSolve(solver->krylov, NULL, solver->solution, solver->error, 1.0);
  }
  memcpy(step->change, nvector_values(step->is_richardson ? solver->error : solver->solution),
         iteration->op->lagged.count * sizeof(double));
  iteration_find_step(iteration, step->change);
}

/* What GMRES reached is always returned: the caller measures the residual itself. */
static int
solve(SUNLinearSolver self, SUNMatrix matrix, N_Vector x, N_Vector b, double tolerance)
{
  (void)matrix, (void)tolerance;
  struct mol_linear_solver *solver = self->content;
  struct outer_iteration *iteration = solver->iteration;
  find_change(solver);

  /* b already holds the residual as a source, so the sweep takes only the rest of the change. */
  struct per_system factors[2] = {per_system_fill(1.0), solver->step->per_scale};
  for (size_t gas = 0; gas < iteration->op->lagged.width; gas++)
    factors[1].of[gas] *= -1.0;
  double *reflected = nvector_write(solver->solution, 1.0);
  vectors_combine(&iteration->op->lagged, 2, factors,
                  (const double *const[2]){solver->step->change, iteration->residual}, reflected);

  double gamma = 0.0;
  double factor = 0.0;
  (void)CVodeGetCurrentGamma(solver->cvode, &gamma);
  const double *rhs = nvector_read(b, &factor);
  struct ordinates_worker *worker = iteration->worker;
  transport_pass(&worker->transport, &(struct pass){.kind = PASS_SOLVE,
                                                    .lagged = reflected,
                                                    .in = rhs,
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
mol_linear_solver_create(struct arena *arena, struct outer_iteration *iteration,
                         const struct mol_step *step, void *cvode, SUNContext context,
                         molrad_error *error)
{
  struct mol_linear_solver *solver = arena_alloc(arena, 1, sizeof *solver, error);
  if (!solver || !(solver->error = nvector_create(arena, iteration->op->lagged, context, error)) ||
      !(solver->solution = vector_clone(solver->error, error)))
    return NULL;
  solver->iteration = iteration;
  solver->step = step;
  solver->cvode = cvode;
  const struct gmres_options options = {(int)krylov_dimension(&iteration->op->lagged),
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
