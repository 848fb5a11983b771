#include "rte/ordinates/operator.h"

#include <string.h>

#include "rte/gas_pack.h"
#include "rte/optical_walls.h"
#include "rte/ordinates/mesh/pipeline/pipeline.h"
#include "rte/ordinates/mesh/single/single_tallies.h"
#include "rte/ordinates/mol.h"
#include "rte/ordinates/wall_reflection.h"

size_t
ordinates_fixed_sweep_count(const struct transport_operator *op)
{
  const struct transport_plan *plan = &((const struct ordinates *)op->plan)->plan;
  if (op->iterator == &mol_classic || plan->has_lagged_symmetry || plan->scatters ||
      space_reflecting_wall(plan->space))
    return 0;
  /* Each sweep multiplies the error by what black, tilted walls reflect. */
  const double allowed = op->options->is_tolerance_given
                             ? real_min(op->options->tolerance, NEGLIGIBLE_MOMENT_ERROR)
                             : NEGLIGIBLE_MOMENT_ERROR;
  if (plan->moment_error <= allowed)
    return 1;
  return op->tolerance == 0.0 && plan->moment_error * plan->moment_error <= allowed ? 2 : 0;
}

static bool
update(struct transport_operator *op, molrad_error *error)
{
  (void)error;
  struct ordinates *shared = op->plan;
  shared->plan.progress = op->options->progress;
  if (shared->coarse)
    shared->coarse->progress = op->options->progress;
  op->fixed_sweep_count = ordinates_fixed_sweep_count(op);
  if (shared->plan.mesh && shared->plan.mesh->pipeline)
    op->record.pipeline = shared->plan.mesh->pipeline->schedule.record;
  return true;
}

static void *
create_worker(struct arena *arena, const struct transport_operator *op, molrad_error *error)
{
  const struct ordinates *shared = op->plan;
  const struct transport_plan *plan = &shared->plan;
  struct ordinates_worker *worker = arena_alloc(arena, 1, sizeof *worker, error);
  if (!worker || !transport_create(arena, plan, &worker->transport, error))
    return NULL;
  worker->op = op;
  if (op->repeated && !op->iterator &&
      !(worker->saved_tallies =
            arena_reserve(arena, plan->threads * plan->counts.tallies, sizeof(double), error)))
    return NULL;
  if (op->scatters &&
      !(worker->dsa = ordinates_dsa_create(arena, &shared->diffusion, &shared->gradients,
                                           &worker->transport, error)))
    return NULL;
  return !plan->gap_count || gap_corrector_create(arena, plan, &op->lagged, &worker->gaps, error)
             ? worker
             : NULL;
}

static void
begin(void *context)
{
  struct ordinates_worker *worker = context;
  transport_begin(&worker->transport);
}

static void
load(void *context, const struct gas_pack *pack, double *emission)
{
  struct ordinates_worker *worker = context;
  struct transport *transport = &worker->transport;
  const struct transport_plan *plan = transport->plan;
  const struct medium *medium = &worker->op->enclosure->medium;
  struct pack_fields fields = {plan->space,       plan->width,
                               plan->threads,     transport->absorption,
                               transport->source, .wall_emission = transport->wall_emission};
  fields.emission = emission;
  transport->min_blackbody = gas_pack_load(pack, medium, &fields);
  if (plan->space->walls->has_optics) {
    optical_walls_emit(worker->op->enclosure, pack, plan->width, transport->wall_emission,
                       &transport->min_blackbody);
    walls_find_reflectivity(transport, pack);
  }
  ranks_reduce(space_ranks(plan->space), COMBINE_MIN, transport->min_blackbody.of, MAX_LANES);
  worker->can_undo = false;
  if (plan->scattering) {
    for (size_t gas = 0; gas < plan->width; gas++)
      transport->particles[gas] = gas_particle_scattering(pack->gas, pack->first + gas);
    scattering_fill_moments(plan->scattering, medium, transport->particles, plan->width,
                            transport->scattering_moments);
  }
  if (worker->dsa)
    ordinates_dsa_prepare(worker->dsa, transport, medium);
  walls_scale_emission(transport);
  plan->type->commit_pack(transport);
}

/* The least blackbody intensity arrives everywhere. */
static void
guess(const void *context, double *lagged)
{
  const struct ordinates_worker *worker = context;
  const struct transport *transport = &worker->transport;
  const struct transport_plan *plan = transport->plan;
  memset(lagged, 0, plan->lagged_count * sizeof *lagged);
  for (size_t point = 0; point < plan->space->wall_point_count; point++)
    for (size_t gas = 0, i = point * plan->width; gas < plan->width; gas++, i++)
      lagged[i] = transport->wall_emission[i] +
                  (transport->wall_reflectivity[i] +
                   (transport->wall_passing ? transport->wall_passing[i] : 0.0)) *
                      transport->min_blackbody.of[gas];
  plan_add_to_lagged(plan, transport->min_blackbody.of, lagged);
}

static void
copy_tallies(const struct ordinates_worker *worker, bool restores)
{
  const struct transport_plan *plan = worker->transport.plan;
  for (size_t i = 0; i < plan->threads; i++) {
    double *live = worker->transport.threads[i].tallies;
    double *saved = worker->saved_tallies + i * plan->counts.tallies;
    memcpy(restores ? live : saved, restores ? saved : live, plan->counts.tallies * sizeof(double));
  }
}

static bool
sweep(void *context, enum sweep_kind kind, const double *lagged, double *next)
{
  struct ordinates_worker *worker = context;
  const bool is_final = kind == SWEEP_FINAL;
  const bool is_saved = worker->can_undo;
  if (is_saved)
    copy_tallies(worker, true);
  worker->can_undo = is_final && worker->saved_tallies && !worker->op->fixed_sweep_count;
  if (worker->can_undo && !is_saved)
    copy_tallies(worker, false);
  const struct per_system ones = per_system_fill(1.0);
  transport_pass(&worker->transport,
                 &(struct pass){.kind = is_final ? PASS_TALLY : PASS_SWEEP,
                                .emission = kind == SWEEP_LINEAR ? NULL : ones.of,
                                .lagged = lagged,
                                .next_lagged = next});
  if (is_final && worker->op->fixed_sweep_count)
    walls_absorb_residual(&worker->transport, lagged, next);
  return is_final;
}

static void
accelerate(void *context, double *residual)
{
  struct ordinates_worker *worker = context;
  const struct transport_plan *plan = worker->transport.plan;
  if (plan->gap_count)
    gap_corrector_apply(&worker->gaps, &worker->transport, residual);
  if (worker->dsa)
    ordinates_dsa_apply(worker->dsa, &worker->transport, residual);
  if (plan->gap_count)
    add_into(residual, worker->gaps.at_gaps, plan->lagged_count);
}

static const double *
tally(void *context, struct radiation *sums)
{
  const struct transport *transport = &((struct ordinates_worker *)context)->transport;
  for (size_t thread = 0; thread < transport->plan->threads; thread++)
    sums->record.converged &= !transport->threads[thread].cycle_failed;
  return transport->threads[0].incident;
}

static void
collect(void *const *workers, size_t count, struct radiation *radiation)
{
  const struct transport *first = &((const struct ordinates_worker *)workers[0])->transport;
  const struct transport_plan *plan = first->plan;
  for (size_t i = 1; i < count * plan->threads; i++) {
    const struct ordinates_worker *worker = workers[i / plan->threads];
    const double *tallies = worker->transport.threads[i % plan->threads].tallies;
    if (plan->is_single)
      single_tallies_add(plan, first->threads[0].tallies, tallies);
    else
      add_into(first->threads[0].tallies, tallies, plan->counts.tallies);
  }
  double *const fields[TALLY_COUNT] = {radiation->div_q, radiation->incident_radiation,
                                       radiation->flux[0], radiation->flux[1], radiation->flux[2]};
  plan->type->sum_at_vertices(first, fields);
  const struct space *space = plan->space;
  const size_t field_count = TALLY_FLUX + space->geometry->shape->axes;
  const double *volume = space->volume;
  if (space_ranks(space) && !space->in_cells) { /* the pack is no longer needed */
    volume = memcpy(first->absorption, volume, space->point_count * sizeof *volume);
    mesh_sum_at_shared_vertices(space->geometry->mesh, first->absorption);
    for (size_t i = 0; i < field_count; i++)
      mesh_sum_at_shared_vertices(space->geometry->mesh, fields[i]);
  }
  for (size_t point = 0; point < space->point_count; point++) {
    const double per_volume = 1.0 / volume[point];
    for (size_t i = 0; i < field_count; i++)
      fields[i][point] *= per_volume;
  }
}

const struct transport_operations ordinates_operations = {
    update, create_worker, begin, load, guess, sweep, accelerate, tally, collect};
