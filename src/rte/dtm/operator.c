#include "rte/dtm/operator.h"

#include <string.h>

#include "rte/dtm/dsa.h"
#include "rte/dtm/wall_reflection.h"

/* Whether the budget of the paths also holds their transmissivities, so that sweeps from wall to
 * wall need not cross the gas. */
static bool
can_relay(const struct transport_operator *op)
{
  const struct dtm_paths *paths = &((const struct dtm_plan *)op->plan)->paths;
  const double bytes = (double)(paths->face_count * paths->direction_count) *
                       (double)(op->worker_count * op->lagged.width * sizeof(double));
  return !op->scatters && paths->all_kept && paths->bytes + bytes <= paths->budget;
}

static bool
update(struct transport_operator *op, molrad_error *error)
{
  struct dtm_plan *plan = op->plan;
  if (op->scattering_degree)
    return fail_at(&op->options->blame.method, error,
                   "dtm does not scatter with an asymmetry other than 0; these do: mol, sweep");
  const bool reflects = dtm_find_reflectivity(plan);
  op->fixed_sweep_count = reflects || op->scatters ? 0 : 1;
  plan->separates_gas = reflects && !op->scatters;
  /* With relaying, only two sweeps cross the gas and report their work. */
  const bool relays = reflects && can_relay(op);
  op->work_per_sweep = (double)plan->paths.face_count * (relays ? 2.0 / USUAL_SWEEPS : 1.0);
  return true;
}

static void *
create_worker(struct arena *arena, const struct transport_operator *op, molrad_error *error)
{
  const struct dtm_plan *plan = op->plan;
  const size_t rays = plan->paths.face_count * plan->paths.direction_count;
  struct dtm_worker *worker = arena_alloc(arena, 1, sizeof *worker, error);
  if (!worker || !worker_create(arena, plan, worker, error))
    return NULL;
  if (can_relay(op) &&
      !(worker->transmissions = arena_reserve(arena, rays * plan->width, sizeof(double), error)))
    return NULL;
  worker->diffusion = (struct dsa_solver){&plan->diffusion, plan->space, .width = plan->width};
  return !op->scatters || dsa_solver_create(arena, &worker->diffusion, error) ? worker : NULL;
}

static void
load(void *context, const struct gas_pack *pack, double *emission)
{
  struct dtm_worker *worker = context;
  const struct dtm_plan *plan = worker->plan;
  worker_load(worker, pack, emission);
  worker->has_full_sweep = false;
  if (plan->scatters)
    dsa_solver_prepare(&worker->diffusion, &plan->enclosure->medium, worker->absorption);
  worker->transfer.transmissions = plan->separates_gas ? worker->transmissions : NULL;
  if (plan->separates_gas) {
    const size_t bytes = plan->paths.face_count * plan->width * sizeof(double);
    memset(worker->leaving, 0, bytes);
    worker_transfer(worker, TRANSFER_WALL_FLUX, worker->blackbody);
    memcpy(worker->from_gas, worker->arriving, bytes);
  }
}

/* The least blackbody intensity arrives everywhere. */
static void
guess(const void *context, double *lagged)
{
  const struct dtm_worker *worker = context;
  const struct dtm_plan *plan = worker->plan;
  const size_t walls = plan->paths.face_count * plan->width;
  for (size_t i = 0; i < walls; i++)
    lagged[i] = worker->emitted[i] +
                plan->reflectivity[i / plan->width] * worker->min_blackbody.of[i % plan->width];
  for (size_t i = 0; plan->scatters && i < plan->space->geometry->vertex_count * plan->width; i++)
    lagged[walls + i] = (1.0 - worker->albedo[i]) * worker->blackbody[i] +
                        worker->albedo[i] * worker->min_blackbody.of[i % plan->width];
}

/* S = (1 - ω) I_b + ω Ī, where the mean intensity Ī follows from the tally of β (S - Ī) (Coelho and
 * Carvalho 1997, eq. 12). */
static void
update_sources(const struct dtm_worker *worker, bool emits, const double *source, double *next)
{
  const double *loss = worker->transfer.tallies->loss;
  for (size_t i = 0; i < worker->plan->space->geometry->vertex_count * worker->plan->width; i++) {
    const double albedo = worker->albedo[i];
    next[i] = (emits ? (1.0 - albedo) * worker->blackbody[i] : 0.0) +
              (albedo > 0.0 ? albedo * (source[i] - loss[i] / worker->vertex_extinction[i]) : 0.0);
  }
}

static bool
sweep(void *context, enum sweep_kind kind, const double *lagged, double *next)
{
  struct dtm_worker *worker = context;
  const struct dtm_plan *plan = worker->plan;
  const size_t walls = plan->paths.face_count * plan->width;
  const bool emits = kind != SWEEP_LINEAR;
  const double *source = plan->scatters        ? lagged + walls
                         : plan->separates_gas ? worker->zeros
                                               : worker->blackbody;
  /* A final sweep need not repeat the transfer of a full one with the same radiosities. */
  const bool repeats = kind == SWEEP_FINAL && worker->has_full_sweep &&
                       memcmp(worker->radiosities, lagged, walls * sizeof *lagged) == 0;
  worker->has_full_sweep = kind == SWEEP_FULL && plan->separates_gas;
  if (emits)
    memcpy(worker->radiosities, lagged, walls * sizeof *lagged);
  dtm_correct_radiosities(worker, lagged);
  const enum transfer_kind between_walls =
      worker->transmissions ? TRANSFER_WALL_TO_WALL : TRANSFER_WALL_FLUX;
  const enum transfer_kind transfer = plan->separates_gas ? between_walls
                                      : emits             ? TRANSFER_TALLY
                                                          : TRANSFER_GAS_LOSS;
  if (!repeats)
    worker_transfer(worker, transfer, source);
  dtm_reflect(worker, emits, next);
  if (plan->scatters)
    update_sources(worker, emits, source, next + walls);
  if (plan->separates_gas && kind == SWEEP_FINAL)
    worker_transfer(worker, TRANSFER_TALLY, worker->blackbody);
  return worker->transfer.kind == TRANSFER_TALLY;
}

const struct transport_operations dtm_operations = {.update = update,
                                                    .create_worker = create_worker,
                                                    .load = load,
                                                    .guess = guess,
                                                    .sweep = sweep,
                                                    .accelerate = dtm_accelerate,
                                                    .tally = dtm_tally};
