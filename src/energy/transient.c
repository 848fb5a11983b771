/* BDF with Newton-Krylov steps. CVODE takes no algebraic equations, so a free corner is given a
 * heat capacity far too small to matter. */
#include "energy/transient.h"

#include <cvode/cvode.h>
#include <string.h>

#include "energy/steady.h"
#include "linalg/sundials.h"

enum { MIN_STEPS = 50, MAX_STEPS = 100000, MAX_KRYLOV = 15 };

/* When the gas model is fitted anew, free corners jump. To follow that, the step must fall to
 * WALL_LAG, by more tenths than CVODE's own 7. */
enum { MAX_REJECTIONS = 20 };

#define STEP_TOLERANCE 10.0 /* times solver.tolerance: the relative error of one step */
#define INNER_SHARE 1e-2    /* and the radiation's tolerance, which difference quotients magnify */
#define MIN_INNER 1e-10
#define WALL_LAG 1e-9  /* of the duration */
#define GAS_SLACK 1e-2 /* see enclosure_refresh */

struct transient {
  struct balance *balance;
  struct linearisation *linearisation;
  double inner_tolerance;
  double *capacities, *inertia;
  double prepared_for; /* the step's γ; 0 if the linearisation is out of date */
  bool failed;
  molrad_error *error;
};

static bool
evaluate(struct transient *transient, N_Vector temperatures, double slack)
{
  struct balance *balance = transient->balance;
  memcpy(balance->temperatures, N_VGetArrayPointer(temperatures),
         balance->model.count * sizeof(double));
  transient->failed = !balance_impose(balance, slack, transient->error) ||
                      !balance_evaluate(balance, transient->inner_tolerance, transient->error);
  return !transient->failed;
}

/* dT/dt. The gas model is not prepared anew, so that this is smooth within a step. */
static int
temperature_rates(double time, N_Vector temperatures, N_Vector rates, void *context)
{
  (void)time;
  struct transient *transient = context;
  if (!isfinite(N_VL1Norm(temperatures)))
    return 1;
  if (!evaluate(transient, temperatures, HUGE_VAL))
    return -1;
  double *values = N_VGetArrayPointer(rates);
  for (size_t i = 0; i < transient->balance->model.count; i++)
    values[i] = -transient->balance->losses[i] / transient->capacities[i];
  return 0;
}

static int
precondition(double time, N_Vector temperatures, N_Vector rates, N_Vector residual, N_Vector result,
             double gamma, double delta, int side, void *context)
{
  (void)time, (void)temperatures, (void)rates, (void)delta, (void)side;
  struct transient *transient = context;
  const double *known = N_VGetArrayPointer(residual);
  double *rises = N_VGetArrayPointer(result);
  for (size_t i = 0; i < transient->balance->model.count; i++) {
    transient->inertia[i] = transient->capacities[i] / gamma;
    rises[i] = transient->inertia[i] * known[i];
  }
  if (transient->prepared_for != gamma)
    linearisation_prepare(transient->linearisation, transient->inertia);
  transient->prepared_for = gamma;
  linearisation_solve(transient->linearisation, rises, rises);
  return 0;
}

static void *
create_cvode(struct arena *arena, struct transient *transient, N_Vector temperatures,
             double tolerance, double duration)
{
  molrad_error *error = transient->error;
  void *cvode = silent_cvode_create(arena, temperature_rates, temperatures, error);
  SUNLinearSolver krylov =
      cvode ? gmres_create(arena, temperatures, (struct gmres_options){.size = MAX_KRYLOV}, error)
            : NULL;
  if (!krylov)
    return NULL;
  const double relative = STEP_TOLERANCE * tolerance;
  if (SUNLinSol_SPGMRSetPrecType(krylov, SUN_PREC_LEFT) || CVodeSetUserData(cvode, transient) ||
      CVodeSStolerances(cvode, relative, 0.1 * relative * transient->balance->hottest) ||
      !cvode_set_solver(cvode, krylov, error) ||
      CVodeSetPreconditioner(cvode, NULL, precondition) ||
      CVodeSetMaxErrTestFails(cvode, MAX_REJECTIONS) ||
      CVodeSetMaxStep(cvode, duration / MIN_STEPS) || CVodeSetStopTime(cvode, duration)) {
    error_out_of_memory(error);
    return NULL;
  }
  return vector_check_clones(temperatures, error) ? cvode : NULL;
}

/* Solves for the walls' steady state at the gas's initial temperature. */
static bool
start(struct transient *transient, double tolerance, double duration, N_Vector temperatures,
      struct transient_record *record)
{
  struct balance *balance = transient->balance;
  const struct heat_model *model = &balance->model;
  struct steady_record walls = {.converged = true};
  balance->gas_frozen = true;
  if (model->count > model->gas_count &&
      !steady_solve(balance, transient->linearisation, tolerance, 0.0, &walls, transient->error))
    return false;
  balance->gas_frozen = false;
  record->converged = walls.converged;
  memcpy(N_VGetArrayPointer(temperatures), balance->temperatures, model->count * sizeof(double));
  if (!evaluate(transient, temperatures, GAS_SLACK))
    return false;
  memcpy(transient->capacities, model->capacity, model->gas_count * sizeof(double));
  for (size_t i = 0; i < model->space->corner_count; i++)
    if (model->corners[i].role == CORNER_FREE)
      transient->capacities[model->corners[i].unknown] =
          WALL_LAG * duration * (emissive_slope(balance->hottest) + fabs(balance->slopes[i]));
  return true;
}

static bool
march(struct arena *arena, struct transient *transient, double tolerance, double duration,
      struct time_observer observer, struct transient_record *record)
{
  struct balance *balance = transient->balance;
  molrad_error *error = transient->error;
  SUNContext context = silent_context_create(arena, error);
  N_Vector temperatures =
      context ? plain_vector_create(arena, balance->model.count, NULL, context, error) : NULL;
  if (!temperatures || !start(transient, tolerance, duration, temperatures, record) ||
      !observer.see(observer.context, 0.0, error))
    return false;
  void *cvode = create_cvode(arena, transient, temperatures, tolerance, duration);
  for (bool going = true; cvode && going; record->steps++) {
    const int status = CVode(cvode, duration, temperatures, &record->time, CV_ONE_STEP);
    going = status >= 0 && record->time < duration && record->steps + 1 < MAX_STEPS;
    balance->fraction = record->time / duration;
    transient->prepared_for = 0.0;
    if (transient->failed || !evaluate(transient, temperatures, going ? GAS_SLACK : 0.0) ||
        (status >= 0 && !observer.see(observer.context, record->time, error)))
      return false;
    record->converged &= balance->radiation->record.converged;
  }
  record->converged &= record->time >= duration;
  return cvode != NULL;
}

bool
transient_solve(struct balance *balance, struct linearisation *linearisation, double tolerance,
                double duration, struct time_observer observer, struct transient_record *record,
                molrad_error *error)
{
  struct arena work = {0};
  const size_t count = balance->model.count;
  *record = (struct transient_record){0};
  struct transient transient = {balance,
                                linearisation,
                                real_max(INNER_SHARE * tolerance, real_min(tolerance, MIN_INNER)),
                                arena_alloc(&work, count, sizeof(double), error),
                                arena_alloc(&work, count, sizeof(double), error),
                                .error = error};
  const bool solved = transient.capacities && transient.inertia &&
                      march(&work, &transient, tolerance, duration, observer, record);
  arena_release(&work);
  return solved;
}
