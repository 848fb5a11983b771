#include "rte/gas_loop.h"

#include <string.h>

#include "rte/method.h"
#include "rte/optical_walls.h"
#include "rte/outer_iteration.h"
#include "rte/scattering.h"

#define WARM_START_SHARE 0.25 /* of the spare memory, for the warm starts of all packs */

/* The optical thickness from which div q is too small a part of the emission for single precision.
 */
#define VERY_THICK 200.0

struct gas_worker {
  struct outer_iteration iteration;
  struct radiation sums; /* over its packs */
  double *at_nodes;      /* one gas's incident flux */
};

struct gas_loop {
  struct arena *arena;
  struct transport_operator op;
  size_t pack_count;
  struct gas_worker *workers;
  void **method_workers;     /* the method's part of each */
  struct warm_start *starts; /* of each pack; NULL if they are not kept */
  double *probe_spectra;
};

size_t
packs_per_rank(const struct transport_operator *op, size_t width)
{
  return divide_up(divide_up(op->gas_count, width), ranks_count(op->options->ranks));
}

static bool
create_worker(struct arena *arena, const struct transport_operator *op, struct gas_worker *worker,
              molrad_error *error)
{
  const struct space *space = &op->enclosure->space;
  return radiation_create_sums(arena, space, !op->operations->collect, &worker->sums, error) &&
         (worker->at_nodes =
              arena_reserve(arena, space->geometry->wall_node_count, sizeof(double), error)) &&
         iteration_create(arena, op, &worker->iteration, error);
}

bool
gas_loop_count_memory(const struct transport_operator *op, struct memory_need *need,
                      molrad_error *error)
{
  struct arena dry_run = {.is_dry_run = true};
  struct gas_worker worker = {0};
  const bool counted =
      create_worker(&dry_run, op, &worker, error) &&
      (op->fixed_sweep_count || iteration_create_solver(&dry_run, &worker.iteration, error));
  need->bytes += (double)op->worker_count * arena_bytes(&dry_run);
  need->threads = size_max(need->threads, op->worker_count * op->lagged.threads);
  arena_release(&dry_run);
  return counted;
}

bool
gas_loop_check_memory(struct transport_operator *op, struct memory_need need, molrad_error *error)
{
  op->spare_bytes = memory_to_spare(op->options, op->enclosure, need);
  return op->spare_bytes >= 0.0 || memory_check(op->options, op->enclosure, need, error);
}

struct transport_operator
operator_of_enclosure(const struct enclosure *enclosure)
{
  const bool scatters = rough_scattering(&enclosure->medium.max) > 0.0;
  return (struct transport_operator){
      .enclosure = enclosure,
      .scatters = scatters,
      .is_very_thick =
          rough_absorption(&enclosure->medium.max) * geometry_length(enclosure->space.geometry) >
          VERY_THICK,
      .gas_count = enclosure->gas.prepared.total,
      .scattering_degree =
          scatters ? scattering_degree(&enclosure->medium, enclosure->gas.reference.materials,
                                       enclosure->space.geometry->shape->axes)
                   : 0};
}

struct gas_loop *
gas_loop_create(struct arena *arena, const struct solver_options *options,
                const struct enclosure *enclosure, bool repeated, struct warnings *warnings,
                molrad_error *error)
{
  struct gas_loop *loop = arena_alloc(arena, 1, sizeof *loop, error);
  if (!loop)
    return NULL;
  *loop = (struct gas_loop){arena, .op = operator_of_enclosure(enclosure)};
  struct transport_operator *op = &loop->op;
  op->options = options;
  op->repeated = repeated;
  if (!options->method->set_up(arena, op, warnings, error) ||
      !(loop->workers = arena_alloc(arena, op->worker_count, sizeof *loop->workers, error)) ||
      !(loop->method_workers = arena_alloc(arena, op->worker_count, sizeof(void *), error)))
    return NULL;
  loop->pack_count = divide_up(op->gas_count, op->lagged.width);
  for (size_t i = 0; i < op->worker_count; i++) {
    if (!create_worker(arena, op, &loop->workers[i], error))
      return NULL;
    loop->method_workers[i] = loop->workers[i].iteration.worker;
  }
  return loop;
}

bool
gas_loop_still_suits(const struct gas_loop *loop)
{
  const struct transport_operator now = operator_of_enclosure(loop->op.enclosure);
  return now.gas_count == loop->op.gas_count && (loop->op.scatters || !now.scatters) &&
         (!loop->op.record.is_single || !now.is_very_thick) &&
         now.scattering_degree <= loop->op.scattering_degree;
}

static bool
create_warm_starts(struct gas_loop *loop, molrad_error *error)
{
  const struct transport_operator *op = &loop->op;
  const double bytes = WARM_START_SHARE * op->spare_bytes;
  const size_t packs = packs_per_rank(op, op->lagged.width);
  if (!op->repeated || loop->starts ||
      ranks_any(op->lagged.ranks, (double)((op->options->may_extrapolate ? 2 : 1) * packs *
                                           op->lagged.count * sizeof(double)) > bytes))
    return true;
  const size_t capacity = recycling_capacity(op, packs, bytes);
  for (size_t i = 0; i < op->worker_count; i++)
    if (!iteration_enable_recycling(loop->arena, &loop->workers[i].iteration, capacity, error))
      return false;
  struct warm_start *starts = arena_alloc(loop->arena, loop->pack_count, sizeof *starts, error);
  for (size_t i = 0; starts && i < loop->pack_count; i++)
    if (!warm_start_create(loop->arena, &loop->workers->iteration, &starts[i], error))
      return false;
  loop->starts = starts;
  return starts != NULL;
}

/* Walls may begin to reflect in any solve, so this memory is taken when it is first needed. */
static bool
prepare_to_iterate(struct gas_loop *loop, molrad_error *error)
{
  for (size_t i = 0; i < loop->op.worker_count; i++)
    if (!loop->workers[i].iteration.solver &&
        !iteration_create_solver(loop->arena, &loop->workers[i].iteration, error))
      return false;
  return create_warm_starts(loop, error);
}

/* `incident` has `width` fluxes at each wall point. */
static void
record_probe_spectra(const struct enclosure *enclosure, const struct gas_pack *pack, size_t width,
                     const double *incident, double *at_nodes, double *probe_spectra)
{
  const struct space *space = &enclosure->space;
  const size_t total = enclosure->gas.prepared.total;
  for (size_t gas = 0; gas < size_min(width, total - pack->first); gas++) {
    memset(at_nodes, 0, space->geometry->wall_node_count * sizeof *at_nodes);
    for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count;
         c++)
      at_nodes[c->node] += c->node_share * incident[c->point * width + gas];
    for (size_t i = 0; i < enclosure->probe_count; i++)
      if (enclosure->probes[i].wall)
        probe_spectra[i * total + pack->first + gas] =
            stencil_apply(&enclosure->probes[i].stencil, at_nodes);
  }
}

static void
solve_pack(const struct gas_loop *loop, struct gas_worker *worker, size_t index)
{
  const struct transport_operator *op = &loop->op;
  const size_t width = op->lagged.width;
  const struct gas_pack pack = {&op->enclosure->gas, index * width,
                                width == 1 ? SIMD_NONE : op->lagged.simd};
  op->operations->load(worker->iteration.worker, &pack, worker->sums.emission);
  const struct solve_record record =
      iteration_solve(&worker->iteration, loop->starts ? &loop->starts[index] : NULL);
  solve_record_merge(&worker->sums.record, &record);
  const double *incident = op->operations->tally(worker->iteration.worker, &worker->sums);
  for (size_t point = 0; point < op->enclosure->space.wall_point_count; point++)
    for (size_t gas = 0; gas < width; gas++)
      worker->sums.incident_flux[point] += incident[point * width + gas];
  if (worker->sums.spectral_flux)
    optical_walls_tally(op->enclosure, &pack, width, incident, &worker->sums);
  if (loop->probe_spectra)
    record_probe_spectra(op->enclosure, &pack, width, incident, worker->at_nodes,
                         loop->probe_spectra);
}

/* Each worker has fixed packs, so that a run repeats to the last digit. Every other round assigns
 * them in reverse, since the later packs are optically thicker and need fewer sweeps. */
static void
solve_share(void *context, size_t index)
{
  const struct gas_loop *loop = context;
  const struct solver_options *options = loop->op.options;
  const size_t count = loop->op.worker_count * ranks_count(options->ranks);
  const size_t place = index * ranks_count(options->ranks) + ranks_index(options->ranks);
  struct gas_worker *worker = &loop->workers[index];
  radiation_zero(loop->op.enclosure, &worker->sums);
  if (loop->op.operations->begin)
    loop->op.operations->begin(worker->iteration.worker);
  for (size_t round = 0; round * count < loop->pack_count; round++) {
    const size_t pack = round * count + (round % 2 ? count - 1 - place : place);
    if (pack >= loop->pack_count || !progress_advance(options->progress, 0))
      return;
    solve_pack(loop, worker, pack);
    progress_finish_part(options->progress);
  }
}

bool
gas_loop_solve(struct gas_loop *loop, struct radiation *radiation, molrad_error *error)
{
  struct transport_operator *op = &loop->op;
  if ((op->operations->update && !op->operations->update(op, error)) ||
      (!op->fixed_sweep_count && !prepare_to_iterate(loop, error)))
    return false;
  struct progress *progress = op->options->progress;
  progress->parts = packs_per_rank(op, op->lagged.width);
  progress->parts_at_once = op->worker_count;
  progress->work_per_part =
      op->work_per_sweep * (double)(op->fixed_sweep_count ? op->fixed_sweep_count
                                    : op->tolerance > 0.0 ? USUAL_LOOSE_SWEEPS
                                                          : USUAL_SWEEPS);
  radiation_zero(op->enclosure, radiation);
  loop->probe_spectra = radiation->probe_spectra;
  if (!progress_check(progress, error) || !ranks_barrier(op->lagged.ranks, error))
    return false;
  progress->in_step = op->lagged.ranks;
  in_parallel(op->worker_count, solve_share, loop);
  progress_agree(progress);
  progress->in_step = NULL;

  radiation->record = op->record;
  radiation->record.quadrature = op->options->quadrature.name;
  radiation->record.simd = simd_choices[op->lagged.simd + 1];
  radiation->record.threads = op->worker_count * op->lagged.threads;
  radiation->record.tolerance = op->tolerance > 0.0 ? op->tolerance : op->options->tolerance;
  radiation->record.converged = true;
  for (size_t i = 0; i < op->worker_count; i++)
    radiation_add(op->enclosure, &loop->workers[i].sums, radiation);
  if (op->operations->collect)
    op->operations->collect(loop->method_workers, op->worker_count, radiation);
  return ranks_barrier(op->lagged.ranks, error);
}
