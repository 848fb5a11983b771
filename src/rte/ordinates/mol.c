/* The unknowns are scaled for each gas. With classic stepping they are the intensities, and with
 * accelerated stepping what is still to be added to those of one sweep. */
#include "rte/ordinates/mol.h"

#include <cvode/cvode.h>

#include "linalg/nvector.h"
#include "linalg/sundials.h"
#include "rte/ordinates/mol_linear_solver.h"
#include "rte/ordinates/operator.h"

enum {
  CLASSIC_KRYLOV_DIMENSION = 10,
  CLASSIC_IDLE_VECTORS = 7,      /* of the 31 that CVODE and its solver allocate */
  ACCELERATED_IDLE_VECTORS = 14, /* of 17 */
  MAX_STEADY_STEPS = 50,
  MAX_CLASSIC_STEPS = 100000,
  STEPS_BETWEEN_CHECKS = 10,
  MAX_IDLE_CHECKS = 300,
};

#define STEADY_STEP 1e14   /* times the enclosure's size */
#define NO_ERROR_TEST 1e30 /* an absolute tolerance that every step passes */
/* CVODE skips a linear solve whose residual is below this share of that tolerance. */
#define NEVER_SKIP 1e-200
#define CLASSIC_TOLERANCE 1e-3

struct mol {
  struct outer_iteration *iteration;
  struct ordinates_worker *worker;
  struct vector_form form; /* of the intensities */
  double *lagged;          /* those that a vector of intensities implies */
  struct per_system scale, per_scale;
  struct mol_step step; /* with accelerated stepping */
  double error_tolerance;
  double length; /* m, of the enclosure: the pseudo-time that light takes to cross it */
  N_Vector y, swept;
  void *cvode;
};

double
mol_untouched_bytes(const struct transport_operator *op)
{
  const size_t idle =
      op->iterator == &mol_classic ? CLASSIC_IDLE_VECTORS : ACCELERATED_IDLE_VECTORS;
  return (double)(idle * sizeof(double)) * op->intensity_count;
}

static void
find_lagged(struct mol *mol, const double *emission, const double *intensities)
{
  transport_pass(&mol->worker->transport, &(struct pass){.kind = PASS_REFLECT,
                                                         .emission = emission,
                                                         .next_lagged = mol->lagged,
                                                         .in = intensities});
}

static void
apply(struct mol *mol, const double *emission, const double *intensities, double *rates)
{
  transport_pass(&mol->worker->transport, &(struct pass){.kind = PASS_APPLY,
                                                         .emission = emission,
                                                         .lagged = mol->lagged,
                                                         .in = intensities,
                                                         .out = rates});
}

static int
classic_derivative(double time, N_Vector y, N_Vector rates, void *state)
{
  (void)time;
  struct mol *mol = state;
  const double *intensities = nvector_values(y);
  find_lagged(mol, mol->per_scale.of, intensities);
  apply(mol, mol->per_scale.of, intensities, nvector_write(rates, 1.0));
  return 0;
}

/* The only source is the residual of the lagged unknowns. It is switched on just after time 0.
 * Otherwise CVODE would extrapolate the first slope over the whole step, and GMRES would have to
 * undo that. */
static int
accelerated_derivative(double time, N_Vector y, N_Vector rates, void *state)
{
  struct mol *mol = state;
  if (time == 0.0) {
    N_VConst(0.0, rates);
    return 0;
  }
  const double *intensities = nvector_values(y);
  find_lagged(mol, NULL, intensities);
  vectors_combine(&mol->iteration->op->lagged, 2,
                  (const struct per_system[2]){per_system_fill(1.0), mol->per_scale},
                  (const double *const[2]){mol->lagged, mol->iteration->residual}, mol->lagged);
  apply(mol, NULL, intensities, nvector_write(rates, 1.0));
  return 0;
}

static int
jacobian_times(N_Vector v, N_Vector product, double time, N_Vector y, N_Vector rates, void *state,
               N_Vector work)
{
  (void)time, (void)y, (void)rates, (void)work;
  double factor = 0.0;
  const double *values = nvector_read(v, &factor);
  find_lagged(state, NULL, values);
  apply(state, NULL, values, nvector_write(product, factor));
  return 0;
}

static int
error_weights(N_Vector y, N_Vector weights, void *state)
{
  (void)y;
  N_VConst(1.0 / ((const struct mol *)state)->error_tolerance, weights);
  return 0;
}

/* These two return false only if memory ran out. */
static bool
configure_accelerated(struct arena *arena, struct mol *mol, molrad_error *error)
{
  const double step = STEADY_STEP * mol->length;
  SUNLinearSolver solver = mol_linear_solver_create(arena, mol->iteration, &mol->step, mol->cvode,
                                                    mol->y->sunctx, error);
  return solver && (mol->step.change = vectors_alloc(arena, &mol->iteration->op->lagged, error)) &&
         cvode_set_solver(mol->cvode, solver, error) && !CVodeSetEpsLin(mol->cvode, NEVER_SKIP) &&
         !CVodeSetMaxOrd(mol->cvode, 1) && !CVodeSetInitStep(mol->cvode, step) &&
         !CVodeSetMaxStep(mol->cvode, step) && !CVodeSetMinStep(mol->cvode, step);
}

static bool
configure_classic(struct arena *arena, struct mol *mol, molrad_error *error)
{
  SUNLinearSolver solver =
      gmres_create(arena, mol->y, (struct gmres_options){.size = CLASSIC_KRYLOV_DIMENSION}, error);
  return solver && (mol->swept = vector_clone(mol->y, error)) &&
         cvode_set_solver(mol->cvode, solver, error) &&
         !CVodeSetJacTimes(mol->cvode, NULL, jacobian_times);
}

static void *
create(struct arena *arena, struct outer_iteration *iteration, molrad_error *error)
{
  struct ordinates_worker *worker = iteration->worker;
  const struct transport_plan *plan = worker->transport.plan;
  struct mol *mol = arena_alloc(arena, 1, sizeof *mol, error);
  SUNContext context = silent_context_create(arena, error);
  if (!mol || !context)
    return NULL;
  mol->iteration = iteration;
  mol->worker = worker;
  mol->length = geometry_length(plan->space->geometry);
  mol->form =
      (struct vector_form){plan->simd, plan->intensity_count, plan->width, plan->threads, NULL};
  const bool classic = iteration->op->iterator == &mol_classic;
  if (!(mol->lagged = vectors_alloc(arena, &iteration->op->lagged, error)) ||
      !(mol->y = nvector_create(arena, mol->form, context, error)) ||
      !(mol->cvode = silent_cvode_create(
            arena, classic ? classic_derivative : accelerated_derivative, mol->y, error)))
    return NULL;
  if (CVodeSetUserData(mol->cvode, mol) || CVodeWFtolerances(mol->cvode, error_weights) ||
      !(classic ? configure_classic : configure_accelerated)(arena, mol, error)) {
    error_out_of_memory(error);
    return NULL;
  }
  return vector_check_clones(mol->y, error) ? mol : NULL;
}

static void
set_scale(struct mol *mol, struct per_system scale)
{
  mol->scale = scale;
  for (size_t gas = 0; gas < mol->form.width; gas++)
    mol->per_scale.of[gas] = scale.of[gas] > 1e-200 ? 1.0 / scale.of[gas] : 0.0;
}

/* Of each gas. */
static struct per_system
root_mean_square(const struct mol *mol, const double *intensities)
{
  struct per_system norms = vectors_norm(&mol->form, intensities);
  for (size_t gas = 0; gas < mol->form.width; gas++)
    norms.of[gas] /= sqrt((double)mol->form.count / (double)mol->form.width);
  return norms;
}

static bool
take_step(struct mol *mol)
{
  double time = 0.0;
  mol->iteration->steps++;
  return CVode(mol->cvode, mol->length, mol->y, &time, CV_ONE_STEP) >= 0;
}

/* Only the steady state matters, so one backward Euler step spans all of pseudo-time. Each gas is
 * scaled by its target, and so has converged at a residual of 1. The new residual is the difference
 * between the lagged unknowns that the step's intensities imply and those that they were swept
 * with. */
static bool
take_steady_step(struct mol *mol, bool is_richardson)
{
  struct outer_iteration *iteration = mol->iteration;
  set_scale(mol, iteration->target);
  mol->step.per_scale = mol->per_scale;
  mol->step.is_richardson = is_richardson;
  N_VConst(0.0, mol->y);
  if (CVodeReInit(mol->cvode, 0.0, mol->y) || !take_step(mol))
    return false;
  find_lagged(mol, NULL, nvector_values(mol->y));
  const struct per_system factors[3] = {mol->scale, per_system_fill(1.0), per_system_fill(1.0)};
  vectors_combine(&iteration->op->lagged, 3, factors,
                  (const double *const[3]){mol->lagged, iteration->lagged, iteration->residual},
                  iteration->residual);
  vectors_combine(&iteration->op->lagged, 2, factors,
                  (const double *const[2]){mol->step.change, iteration->lagged}, iteration->lagged);
  iteration_measure(iteration);
  return true;
}

static bool
converge_accelerated(struct outer_iteration *iteration)
{
  struct mol *mol = iteration->solver;
  mol->error_tolerance = NO_ERROR_TEST;
  iteration_sweep(iteration, SWEEP_FULL);
  if (iteration_is_one_step_away(iteration) && !take_steady_step(mol, true))
    return false;
  for (double before = HUGE_VAL; iteration->steps < MAX_STEADY_STEPS;) {
    const double excess = iteration_excess(iteration);
    if (excess <= 1.0 || !(excess < before))
      return excess <= 1.0;
    if (!take_steady_step(mol, false))
      return false;
    before = iteration_drop_stale_space(iteration) ? HUGE_VAL : excess;
  }
  return false;
}

/* A full sweep of the outer iteration that also stores all intensities. */
static void
sweep_into(struct mol *mol, double *intensities)
{
  const struct per_system ones = per_system_fill(1.0);
  transport_pass(&mol->worker->transport, &(struct pass){.kind = PASS_SOLVE,
                                                         .emission = ones.of,
                                                         .lagged = mol->iteration->lagged,
                                                         .next_lagged = mol->iteration->residual,
                                                         .out = intensities});
  mol->iteration->sweeps++;
  iteration_measure(mol->iteration);
}

/* The root mean square difference between the intensities and a sweep with the lagged unknowns that
 * they imply, in the worst gas. */
static double
swept_residual(struct mol *mol)
{
  find_lagged(mol, mol->per_scale.of, nvector_values(mol->y));
  vectors_scale(&mol->iteration->op->lagged, mol->scale, mol->lagged, mol->iteration->lagged);
  double *swept = nvector_write(mol->swept, 1.0);
  sweep_into(mol, swept);
  const struct per_system factors[2] = {mol->per_scale, per_system_fill(-1.0)};
  vectors_combine(&mol->form, 2, factors, (const double *const[2]){swept, nvector_values(mol->y)},
                  swept);
  const struct per_system norms = root_mean_square(mol, swept);
  double worst = 0.0;
  for (size_t gas = 0; gas < mol->form.width; gas++)
    worst = real_max(worst, norms.of[gas]);
  return worst;
}

/* Error-controlled steps from a uniform intensity. Their tolerance follows the residual down, since
 * the integrator's own noise would otherwise hide the steady state. */
static bool
converge_classic(struct outer_iteration *iteration)
{
  struct mol *mol = iteration->solver;
  double *swept = nvector_write(mol->swept, 1.0);
  sweep_into(mol, swept);
  set_scale(mol, root_mean_square(mol, swept));
  double *start = nvector_write(mol->y, 1.0);
  vectors_scale(&mol->form, per_system_fill(0.0), swept, start);
  plan_add_to_intensities(mol->worker->transport.plan, mol->worker->transport.min_blackbody.of,
                          start);
  vectors_scale(&mol->form, mol->per_scale, start, start);
  if (CVodeReInit(mol->cvode, 0.0, mol->y))
    return false;

  double min = HUGE_VAL;
  for (size_t idle = 0; idle < MAX_IDLE_CHECKS && iteration->steps < MAX_CLASSIC_STEPS; idle++) {
    const double residual = swept_residual(mol);
    const double excess =
        real_max(residual / iteration->op->options->tolerance, iteration_excess(iteration));
    if (excess <= 1.0 || isinf(excess))
      return excess <= 1.0;
    if (excess < min) {
      min = excess;
      idle = 0;
    }
    mol->error_tolerance = clamp(0.1 * residual, 1e-14, CLASSIC_TOLERANCE);
    for (size_t i = 0; i < STEPS_BETWEEN_CHECKS; i++)
      if (!take_step(mol))
        return false;
  }
  return false;
}

const struct iterator mol_classic = {create, converge_classic};
const struct iterator mol_accelerated = {create, converge_accelerated};
