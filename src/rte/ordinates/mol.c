/* The method of lines: dI/dt = sources - L I for every direction of a pack, as one ODE system that
 * CVODE marches to its steady state. Its unknowns are scaled for each gas. With classic stepping
 * they are the intensities; with accelerated stepping, what is still to be added to one sweep's. */
#include <cvode/cvode.h>

#include "linalg/nvector.h"
#include "linalg/sundials.h"
#include "rte/ordinates/swept_solver.h"

enum {
  CLASSIC_KRYLOV_SIZE = 10,
  CLASSIC_BUFFERS = CLASSIC_KRYLOV_SIZE + 14, /* copies of all intensities that are in use */
  ACCELERATED_BUFFERS = 3,
  CLASSIC_VECTORS = CLASSIC_KRYLOV_SIZE + 22, /* copies that CVODE asks for */
  ACCELERATED_VECTORS = 18,
  MAX_HUGE_STEPS = 50,
  MAX_CLASSIC_STEPS = 100000,
  STEPS_BETWEEN_CHECKS = 10,
  MAX_IDLE_CHECKS = 300,
};

#define HUGE_STEP 1e14     /* times the enclosure's size */
#define NO_ERROR_TEST 1e30 /* an absolute tolerance that every step passes */
#define NEVER_SKIP                                                                                 \
  1e-200 /* CVODE skips a linear solve whose residual is below this share of that */
#define CLASSIC_TOLERANCE 1e-3

struct mol {
  struct iteration *iteration;
  struct vector_form form; /* of the intensities */
  double *coupling;        /* that a vector implies */
  struct by_gas scale, per_scale;
  struct swept_step step; /* with accelerated stepping */
  double error_tolerance;
  double size; /* of the enclosure, which is the pseudo-time to cross it */
  N_Vector y, swept;
  void *cvode;
};

static double
size(const struct transport_plan *plan, enum stepping stepping)
{
  const size_t buffers = stepping == STEPPING_CLASSIC ? CLASSIC_BUFFERS : ACCELERATED_BUFFERS;
  return (double)sizeof(double) *
         ((double)buffers * (double)plan->intensity_count +
          (double)(iteration_krylov_size(plan) + 5) * (double)plan->coupling_count);
}

static double
untouched_size(const struct transport_plan *plan, enum stepping stepping)
{
  const size_t idle = stepping == STEPPING_CLASSIC ? CLASSIC_VECTORS - CLASSIC_BUFFERS
                                                   : ACCELERATED_VECTORS - ACCELERATED_BUFFERS;
  return (double)(idle * sizeof(double)) * (double)plan->intensity_count;
}

static void
find_coupling(struct mol *mol, const double *emission, const double *intensities)
{
  transport_pass(&mol->iteration->transport, &(struct pass){.kind = PASS_REFLECT,
                                                            .emission = emission,
                                                            .new_coupling = mol->coupling,
                                                            .in = intensities});
}

static void
apply(struct mol *mol, const double *emission, const double *intensities, double *rates)
{
  transport_pass(&mol->iteration->transport, &(struct pass){.kind = PASS_APPLY,
                                                            .emission = emission,
                                                            .coupling = mol->coupling,
                                                            .in = intensities,
                                                            .out = rates});
}

static int
classic_derivative(double time, N_Vector y, N_Vector rates, void *state)
{
  (void)time;
  struct mol *mol = state;
  const double *intensities = nvector_values(y);
  find_coupling(mol, mol->per_scale.of, intensities);
  apply(mol, mol->per_scale.of, intensities, nvector_write(rates, 1.0));
  return 0;
}

/* The only source is what the sweep left unreflected. It sets in just after time 0: otherwise CVODE
 * would extrapolate the first slope over the whole step, and GMRES would have to take that back. */
static int
accelerated_derivative(double time, N_Vector y, N_Vector rates, void *state)
{
  struct mol *mol = state;
  if (time == 0.0) {
    N_VConst(0.0, rates);
    return 0;
  }
  const double *intensities = nvector_values(y);
  find_coupling(mol, NULL, intensities);
  vectors_combine(&mol->iteration->form, 2,
                  (const struct by_gas[2]){by_gas_fill(1.0), mol->per_scale},
                  (const double *const[2]){mol->coupling, mol->iteration->residual}, mol->coupling);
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
  find_coupling(state, NULL, values);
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
  const double step = HUGE_STEP * mol->size;
  SUNLinearSolver solver =
      swept_solver_create(arena, mol->iteration, &mol->step, mol->cvode, mol->y->sunctx, error);
  return solver && (mol->step.change = vectors_alloc(arena, &mol->iteration->form, error)) &&
         cvode_set_solver(mol->cvode, solver, error) && !CVodeSetEpsLin(mol->cvode, NEVER_SKIP) &&
         !CVodeSetMaxOrd(mol->cvode, 1) && !CVodeSetInitStep(mol->cvode, step) &&
         !CVodeSetMaxStep(mol->cvode, step) && !CVodeSetMinStep(mol->cvode, step);
}

static bool
configure_classic(struct arena *arena, struct mol *mol, molrad_error *error)
{
  SUNLinearSolver solver =
      gmres_create(arena, mol->y, (struct gmres_options){.size = CLASSIC_KRYLOV_SIZE}, error);
  return solver && (mol->swept = vector_clone(mol->y, error)) &&
         cvode_set_solver(mol->cvode, solver, error) &&
         !CVodeSetJacTimes(mol->cvode, NULL, jacobian_times);
}

static void *
create(struct arena *arena, struct iteration *iteration, molrad_error *error)
{
  const struct transport_plan *plan = iteration->transport.plan;
  struct mol *mol = arena_alloc(arena, 1, sizeof *mol, error);
  SUNContext context = silent_context_create(arena, error);
  if (!mol || !context)
    return NULL;
  mol->iteration = iteration;
  mol->size = space_size(plan->space);
  mol->form = (struct vector_form){plan->simd, plan->intensity_count, plan->width, plan->threads};
  const bool classic = iteration->stepping == STEPPING_CLASSIC;
  if (!(mol->coupling = vectors_alloc(arena, &iteration->form, error)) ||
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
set_scale(struct mol *mol, struct by_gas scale)
{
  mol->scale = scale;
  for (size_t gas = 0; gas < mol->form.width; gas++)
    mol->per_scale.of[gas] = scale.of[gas] > 1e-200 ? 1.0 / scale.of[gas] : 0.0;
}

/* Of each gas. */
static struct by_gas
root_mean_square(const struct mol *mol, const double *intensities)
{
  struct by_gas norms = vectors_norm(&mol->form, intensities);
  for (size_t gas = 0; gas < mol->form.width; gas++)
    norms.of[gas] /= sqrt((double)mol->form.count / (double)mol->form.width);
  return norms;
}

static bool
take_step(struct mol *mol)
{
  double time = 0.0;
  mol->iteration->steps++;
  return CVode(mol->cvode, mol->size, mol->y, &time, CV_ONE_STEP) >= 0;
}

/* Only the steady state matters, so one backward Euler step spans all of pseudo-time. Scaled by its
 * target, every gas is converged at a residual of 1. The new residual is how far the coupling that
 * the step's intensities imply is from the one that they were swept with. */
static bool
take_huge_step(struct mol *mol, bool is_plain)
{
  struct iteration *iteration = mol->iteration;
  set_scale(mol, iteration->target);
  mol->step.per_scale = mol->per_scale;
  mol->step.is_plain = is_plain;
  N_VConst(0.0, mol->y);
  if (CVodeReInit(mol->cvode, 0.0, mol->y) || !take_step(mol))
    return false;
  find_coupling(mol, NULL, nvector_values(mol->y));
  const struct by_gas factors[3] = {mol->scale, by_gas_fill(1.0), by_gas_fill(1.0)};
  vectors_combine(&iteration->form, 3, factors,
                  (const double *const[3]){mol->coupling, iteration->coupling, iteration->residual},
                  iteration->residual);
  vectors_combine(&iteration->form, 2, factors,
                  (const double *const[2]){mol->step.change, iteration->coupling},
                  iteration->coupling);
  iteration_measure(iteration);
  return true;
}

static bool
converge_accelerated(struct mol *mol)
{
  struct iteration *iteration = mol->iteration;
  mol->error_tolerance = NO_ERROR_TEST;
  iteration_sweep(iteration, PASS_SWEEP, NULL);
  if (iteration_is_one_step_away(iteration) && !take_huge_step(mol, true))
    return false;
  for (double before = HUGE_VAL; iteration->steps < MAX_HUGE_STEPS;) {
    const double excess = iteration_excess(iteration);
    if (excess <= 1.0 || !(excess < before))
      return excess <= 1.0;
    if (!take_huge_step(mol, false))
      return false;
    before =
        iteration_excess(iteration) > 1.0 && iteration_drop_secants(iteration) ? HUGE_VAL : excess;
  }
  return false;
}

/* How far the intensities are from what a sweep with their own coupling gives, in the worst gas. */
static double
swept_residual(struct mol *mol)
{
  find_coupling(mol, mol->per_scale.of, nvector_values(mol->y));
  vectors_scale(&mol->iteration->form, mol->scale, mol->coupling, mol->iteration->coupling);
  double *swept = nvector_write(mol->swept, 1.0);
  iteration_sweep(mol->iteration, PASS_SOLVE, swept);
  const struct by_gas factors[2] = {mol->per_scale, by_gas_fill(-1.0)};
  vectors_combine(&mol->form, 2, factors, (const double *const[2]){swept, nvector_values(mol->y)},
                  swept);
  const struct by_gas norms = root_mean_square(mol, swept);
  double worst = 0.0;
  for (size_t gas = 0; gas < mol->form.width; gas++)
    worst = real_max(worst, norms.of[gas]);
  return worst;
}

/* Error-controlled steps from a uniform intensity. Their tolerance follows the residual down, since
 * the integrator's own noise would otherwise hide the steady state. */
static bool
converge_classic(struct mol *mol)
{
  struct iteration *iteration = mol->iteration;
  double *swept = nvector_write(mol->swept, 1.0);
  iteration_sweep(iteration, PASS_SOLVE, swept);
  set_scale(mol, root_mean_square(mol, swept));
  double *start = nvector_write(mol->y, 1.0);
  vectors_scale(&mol->form, by_gas_fill(0.0), swept, start);
  plan_raise_intensities(iteration->transport.plan, iteration->floor.of, start);
  vectors_scale(&mol->form, mol->per_scale, start, start);
  if (CVodeReInit(mol->cvode, 0.0, mol->y))
    return false;

  double min = HUGE_VAL;
  for (size_t idle = 0; idle < MAX_IDLE_CHECKS && iteration->steps < MAX_CLASSIC_STEPS; idle++) {
    const double residual = swept_residual(mol);
    const double excess = real_max(residual / iteration->tolerance, iteration_excess(iteration));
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

static bool
converge(void *state)
{
  struct mol *mol = state;
  return mol->iteration->stepping == STEPPING_CLASSIC ? converge_classic(mol)
                                                      : converge_accelerated(mol);
}

const struct iterator mol_iterator = {
    .name = "mol",
    .size = size,
    .untouched_size = untouched_size,
    .create = create,
    .converge = converge,
};
