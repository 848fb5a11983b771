/* Newton's method, since the global correction is not linear, with SUNDIALS's GMRES. */
#include "rte/dtm/exchange.h"

#include <string.h>

#include "linalg/nvector.h"
#include "linalg/sundials.h"
#include "rte/dtm/dsa.h"

#define MARGIN 0.1              /* of the tolerance, which the energy imbalance then stays below */
#define ROUNDING 1e-13          /* of the unknowns */
#define SMOOTHED_ROUNDING 1e-11 /* diffusion magnifies it */
#define STALLED 0.99            /* a step that leaves more of the residual */

enum { KRYLOV_SIZE = 30, KRYLOV_RESTARTS = 10, MAX_STEPS = 30 };

struct exchange {
  SUNLinearSolver krylov;
  N_Vector residual, step;
  struct smoothing *smoothing; /* NULL without scattering */
  double *darkness;            /* a source of zeros */
  double *from_gas;            /* what arrives from it alone; NULL unless paths relay */
};

/* What the last transfer makes of the unknowns, less those; without emission if `emits` is 0. */
static void
find_change(const struct dtm_worker *worker, const double *unknowns, double emits, double *change)
{
  const struct dtm_plan *plan = worker->plan;
  const double *from_gas = worker->exchange->from_gas;
  const size_t walls = plan->paths.face_count * plan->width;
  for (size_t s = 0, i = 0; s < plan->paths.face_count; s++)
    for (size_t gas = 0; gas < plan->width; gas++, i++)
      change[i] =
          emits * worker->emitted[i] - unknowns[i] +
          plan->reflectivity[s] * (worker->arriving[i] + (from_gas ? emits * from_gas[i] : 0.0));
  /* The mean intensity follows from the loss (Coelho and Carvalho 1997, eq. 12). */
  const double *loss = worker->transfer.tallies->loss;
  for (size_t i = 0; walls + i < worker->form.count; i++) {
    const double albedo = worker->albedo[i];
    change[walls + i] = (1.0 - albedo) * (emits * worker->blackbody[i] - unknowns[walls + i]) -
                        (albedo > 0.0 ? albedo * loss[i] / worker->around[i] : 0.0);
  }
  if (worker->exchange->smoothing)
    smoothing_apply(worker->exchange->smoothing, change);
}

static int
multiply(void *context, N_Vector vector, N_Vector product)
{
  struct dtm_worker *worker = context;
  const struct exchange *exchange = worker->exchange;
  double factor = 0.0;
  const double *values = nvector_read(vector, &factor);
  worker_correct(worker, values, worker->unknowns);
  if (worker->plan->scatters)
    worker_transfer(worker, TRANSFER_DEPOSIT, worker_sources(worker, values));
  else
    worker_transfer(worker, exchange->from_gas ? TRANSFER_RELAY : TRANSFER_ARRIVE,
                    exchange->darkness);
  find_change(worker, values, 0.0, nvector_write(product, -factor));
  return progress_advance(worker->plan->options->progress, 0) ? 0 : -1;
}

static bool
create_krylov(struct arena *arena, struct dtm_worker *worker, struct exchange *exchange,
              molrad_error *error)
{
  SUNContext context = silent_context_create(arena, error);
  if (!context || !(exchange->residual = nvector_create(arena, worker->form, context, error)) ||
      !(exchange->step = vector_clone(exchange->residual, error)))
    return false;
  const struct gmres_options options = {KRYLOV_SIZE, KRYLOV_RESTARTS, multiply, worker};
  return (exchange->krylov = gmres_create(arena, exchange->residual, options, error)) != NULL;
}

bool
exchange_create(struct arena *arena, struct dtm_worker *worker, bool relays, molrad_error *error)
{
  const struct dtm_plan *plan = worker->plan;
  const size_t walls = plan->paths.face_count * plan->width;
  struct exchange *exchange = arena_alloc(arena, 1, sizeof *exchange, error);
  if (!exchange || !create_krylov(arena, worker, exchange, error) ||
      !(exchange->darkness =
            arena_alloc(arena, plan->space->vertex_count * plan->width, sizeof(double), error)) ||
      (plan->scatters && !(exchange->smoothing = smoothing_create(arena, worker, error))))
    return false;
  if (relays && (!(exchange->from_gas = arena_alloc(arena, walls, sizeof(double), error)) ||
                 !(worker->transfer.transmissions = arena_alloc(
                       arena, walls * plan->paths.direction_count, sizeof(double), error))))
    return false;
  worker->exchange = exchange;
  return true;
}

void
exchange_start(struct dtm_worker *worker)
{
  const struct dtm_plan *plan = worker->plan;
  const size_t walls = plan->paths.face_count * plan->width;
  for (size_t i = 0; i < walls; i++)
    worker->unknowns[i] = worker->emitted[i] +
                          plan->reflectivity[i / plan->width] * worker->floor.of[i % plan->width];
  for (size_t i = 0; walls + i < worker->form.count; i++)
    worker->unknowns[walls + i] = (1.0 - worker->albedo[i]) * worker->blackbody[i] +
                                  worker->albedo[i] * worker->floor.of[i % plan->width];
}

static void
send(struct dtm_worker *worker, enum transfer_kind kind)
{
  worker_correct(worker, worker->unknowns, worker->unknowns);
  worker_transfer(worker, kind, worker_sources(worker, worker->unknowns));
}

/* The residual is measured against the unknowns' rise above the floor, and never below rounding. */
static double
find_target(const struct dtm_worker *worker)
{
  const struct dtm_plan *plan = worker->plan;
  const double tolerance = plan->options->tolerance;
  double size = 0.0;
  double rise = 0.0;
  for (size_t site = 0, i = 0; i < worker->form.count; site++) {
    const bool counts = site >= plan->paths.face_count || plan->paths.faces[site].area > 0.0;
    for (size_t gas = 0; gas < plan->width; gas++, i++) {
      const double above = counts ? worker->unknowns[i] - worker->floor.of[gas] : 0.0;
      size += worker->unknowns[i] * worker->unknowns[i];
      rise += above * above;
    }
  }
  return real_max(MARGIN * tolerance * sqrt(rise),
                  real_min(tolerance, plan->scatters ? SMOOTHED_ROUNDING : ROUNDING) * sqrt(size));
}

/* What GMRES reached is always taken: the caller measures the residual itself. */
static void
take_step(struct dtm_worker *worker, double target)
{
  const struct exchange *exchange = worker->exchange;
  N_VConst(0.0, exchange->step);
  (void)SUNLinSolSetZeroGuess(exchange->krylov, SUNTRUE);
  (void)SUNLinSolSolve(exchange->krylov, NULL, exchange->step, exchange->residual, 0.5 * target);
  add_into(worker->unknowns, nvector_values(exchange->step), worker->form.count);
}

static struct solve_record
iterate(struct dtm_worker *worker, enum transfer_kind kind)
{
  const struct solver_options *options = worker->plan->options;
  const struct exchange *exchange = worker->exchange;
  double before = HUGE_VAL;
  for (size_t steps = 0;; steps++) {
    send(worker, kind);
    find_change(worker, worker->unknowns, 1.0, nvector_write(exchange->residual, 1.0));
    const double norm = sqrt(N_VDotProd(exchange->residual, exchange->residual));
    const double target = find_target(worker);
    if (norm <= target || !(norm < STALLED * before) || steps == MAX_STEPS ||
        !progress_advance(options->progress, 0))
      return (struct solve_record){.converged = norm <= target,
                                   .residual =
                                       norm == 0.0 ? 0.0 : norm / target * options->tolerance};
    take_step(worker, real_max(target, MARGIN * options->tolerance * norm));
    before = steps ? norm : HUGE_VAL;
  }
}

struct solve_record
exchange_solve(struct dtm_worker *worker)
{
  const struct dtm_plan *plan = worker->plan;
  const struct exchange *exchange = worker->exchange;
  struct solve_record record = {.converged = true};
  const bool relays = plan->iterates && exchange->from_gas;
  if (plan->scatters)
    smoothing_prepare(exchange->smoothing);
  if (relays) {
    const size_t bytes = worker->form.count * sizeof(double);
    memset(worker->leaving, 0, bytes);
    worker_transfer(worker, TRANSFER_ARRIVE, worker->blackbody);
    memcpy(exchange->from_gas, worker->arriving, bytes);
  }
  if (plan->iterates)
    record = iterate(worker, relays ? TRANSFER_RELAY : TRANSFER_TALLY);
  if (relays || !plan->iterates)
    send(worker, TRANSFER_TALLY);
  record.sweeps = worker->passes;
  return record;
}
