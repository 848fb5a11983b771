/* Newton's method, since the global correction is not linear, with SUNDIALS's GMRES. */
#include "dtm/exchange.h"

#include <string.h>

#include "dtm/smoothing.h"
#include "solve/nvector.h"
#include "solve/sundials.h"

#define MARGIN 0.1              /* of the tolerance, which the energy imbalance then stays below */
#define ROUNDING 1e-13          /* of the unknowns */
#define SMOOTHED_ROUNDING 1e-11 /* diffusion magnifies it */
#define STALLED 0.99            /* a step that leaves more of the residual */

enum { KRYLOV_SIZE = 30, KRYLOV_RESTARTS = 10, MOST_STEPS = 30 };

struct exchange {
  SUNLinearSolver krylov;
  N_Vector residual, step;
  struct smoothing *smoothing; /* NULL without scattering */
  double *darkness;            /* a source of zeros */
  double *from_gas;            /* what arrives from it alone; NULL unless paths relay */
};

/* What the last transfer makes of the unknowns, less those; without emission if `emits` is 0. */
static void
find_change(const struct courier *courier, const double *unknowns, double emits, double *change)
{
  const struct dtm_plan *plan = courier->plan;
  const double *from_gas = courier->exchange->from_gas;
  const size_t walls = plan->paths.station_count * plan->width;
  for (size_t s = 0, i = 0; s < plan->paths.station_count; s++)
    for (size_t gas = 0; gas < plan->width; gas++, i++)
      change[i] =
          emits * courier->emitted[i] - unknowns[i] +
          plan->reflectivity[s] * (courier->arriving[i] + (from_gas ? emits * from_gas[i] : 0.0));
  /* The mean intensity follows from the loss (Coelho and Carvalho 1997, eq. 12). */
  const double *loss = courier->transfer.tallies->loss;
  for (size_t i = 0; walls + i < courier->form.count; i++) {
    const double albedo = courier->albedo[i];
    change[walls + i] = (1.0 - albedo) * (emits * courier->blackbody[i] - unknowns[walls + i]) -
                        (albedo > 0.0 ? albedo * loss[i] / courier->around[i] : 0.0);
  }
  if (courier->exchange->smoothing)
    smoothing_apply(courier->exchange->smoothing, change);
}

static int
multiply(void *context, N_Vector vector, N_Vector product)
{
  struct courier *courier = context;
  const struct exchange *exchange = courier->exchange;
  double factor = 0.0;
  const double *values = nvector_read(vector, &factor);
  courier_correct(courier, values, courier->unknowns);
  if (courier->plan->scatters)
    courier_transfer(courier, TRANSFER_DEPOSIT, courier_sources(courier, values));
  else
    courier_transfer(courier, exchange->from_gas ? TRANSFER_RELAY : TRANSFER_ARRIVE,
                     exchange->darkness);
  find_change(courier, values, 0.0, nvector_write(product, -factor));
  return progress_advance(courier->plan->options->progress, 0) ? 0 : -1;
}

static bool
create_krylov(struct arena *arena, struct courier *courier, struct exchange *exchange,
              molrad_error *error)
{
  SUNContext context = silent_context_create(arena, error);
  if (!context || !(exchange->residual = nvector_create(arena, courier->form, context, error)) ||
      !(exchange->step = vector_clone(exchange->residual, error)))
    return false;
  const struct gmres_options options = {KRYLOV_SIZE, KRYLOV_RESTARTS, multiply, courier};
  return (exchange->krylov = gmres_create(arena, exchange->residual, options, error)) != NULL;
}

bool
exchange_create(struct arena *arena, struct courier *courier, bool relays, molrad_error *error)
{
  const struct dtm_plan *plan = courier->plan;
  const size_t walls = plan->paths.station_count * plan->width;
  struct exchange *exchange = arena_alloc(arena, 1, sizeof *exchange, error);
  if (!exchange || !create_krylov(arena, courier, exchange, error) ||
      !(exchange->darkness =
            arena_alloc(arena, plan->space->vertex_count * plan->width, sizeof(double), error)) ||
      (plan->scatters && !(exchange->smoothing = smoothing_create(arena, courier, error))))
    return false;
  if (relays && (!(exchange->from_gas = arena_alloc(arena, walls, sizeof(double), error)) ||
                 !(courier->transfer.transmissions =
                       arena_alloc(arena, walls * plan->paths.spoke_count, sizeof(double), error))))
    return false;
  courier->exchange = exchange;
  return true;
}

void
exchange_start(struct courier *courier)
{
  const struct dtm_plan *plan = courier->plan;
  const size_t walls = plan->paths.station_count * plan->width;
  for (size_t i = 0; i < walls; i++)
    courier->unknowns[i] = courier->emitted[i] +
                           plan->reflectivity[i / plan->width] * courier->floor.of[i % plan->width];
  for (size_t i = 0; walls + i < courier->form.count; i++)
    courier->unknowns[walls + i] = (1.0 - courier->albedo[i]) * courier->blackbody[i] +
                                   courier->albedo[i] * courier->floor.of[i % plan->width];
}

static void
send(struct courier *courier, enum transfer_kind kind)
{
  courier_correct(courier, courier->unknowns, courier->unknowns);
  courier_transfer(courier, kind, courier_sources(courier, courier->unknowns));
}

/* The residual is measured against the unknowns' rise above the floor, and never below rounding. */
static double
find_target(const struct courier *courier)
{
  const struct dtm_plan *plan = courier->plan;
  const double tolerance = plan->options->tolerance;
  double size = 0.0;
  double rise = 0.0;
  for (size_t site = 0, i = 0; i < courier->form.count; site++) {
    const bool counts = site >= plan->paths.station_count || plan->paths.stations[site].area > 0.0;
    for (size_t gas = 0; gas < plan->width; gas++, i++) {
      const double above = counts ? courier->unknowns[i] - courier->floor.of[gas] : 0.0;
      size += courier->unknowns[i] * courier->unknowns[i];
      rise += above * above;
    }
  }
  return greater(MARGIN * tolerance * sqrt(rise),
                 lesser(tolerance, plan->scatters ? SMOOTHED_ROUNDING : ROUNDING) * sqrt(size));
}

/* What GMRES reached is always taken: the caller measures the residual itself. */
static void
take_step(struct courier *courier, double target)
{
  const struct exchange *exchange = courier->exchange;
  N_VConst(0.0, exchange->step);
  (void)SUNLinSolSetZeroGuess(exchange->krylov, SUNTRUE);
  (void)SUNLinSolSolve(exchange->krylov, NULL, exchange->step, exchange->residual, 0.5 * target);
  add_into(courier->unknowns, nvector_values(exchange->step), courier->form.count);
}

static struct solve_record
iterate(struct courier *courier, enum transfer_kind kind)
{
  const struct solver_options *options = courier->plan->options;
  const struct exchange *exchange = courier->exchange;
  double before = HUGE_VAL;
  for (size_t steps = 0;; steps++) {
    send(courier, kind);
    find_change(courier, courier->unknowns, 1.0, nvector_write(exchange->residual, 1.0));
    const double norm = sqrt(N_VDotProd(exchange->residual, exchange->residual));
    const double target = find_target(courier);
    if (norm <= target || !(norm < STALLED * before) || steps == MOST_STEPS ||
        !progress_advance(options->progress, 0))
      return (struct solve_record){.converged = norm <= target,
                                   .residual =
                                       norm == 0.0 ? 0.0 : norm / target * options->tolerance};
    take_step(courier, greater(target, MARGIN * options->tolerance * norm));
    before = steps ? norm : HUGE_VAL;
  }
}

struct solve_record
exchange_solve(struct courier *courier)
{
  const struct dtm_plan *plan = courier->plan;
  const struct exchange *exchange = courier->exchange;
  struct solve_record record = {.converged = true};
  const bool relays = plan->iterates && exchange->from_gas;
  if (plan->scatters)
    smoothing_prepare(exchange->smoothing);
  if (relays) {
    const size_t bytes = courier->form.count * sizeof(double);
    memset(courier->leaving, 0, bytes);
    courier_transfer(courier, TRANSFER_ARRIVE, courier->blackbody);
    memcpy(exchange->from_gas, courier->arriving, bytes);
  }
  if (plan->iterates)
    record = iterate(courier, relays ? TRANSFER_RELAY : TRANSFER_TALLY);
  if (relays || !plan->iterates)
    send(courier, TRANSFER_TALLY);
  record.sweeps = courier->passes;
  return record;
}
