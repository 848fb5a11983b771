/* Discrete transfer for all gray gases. Threads take whole packs if there are enough of them, and
 * else share each pack's rays. */
#include <string.h>

#include "rte/dtm/exchange.h"

#define WARM_START_SHARE 0.25 /* of the spare memory, that all packs' unknowns may take */

enum { USUAL_PASSES = 12 }; /* for the progress bar */

struct warm_pack {
  double *unknowns;
  bool saved;
};

struct job {
  struct arena *arena;
  struct dtm_plan plan;
  size_t gases, pack_count, packs_per_rank, worker_count;
  struct dtm_worker *workers;
  struct warm_pack *starts; /* NULL if they are not kept */
  double *probe_spectra;
};

static bool
make_warm_starts(struct job *job, molrad_error *error)
{
  const struct vector_form *form = &job->workers->form;
  if ((double)job->packs_per_rank * (double)(form->count * sizeof(double)) >
      WARM_START_SHARE * job->plan.spare_memory)
    return true;
  job->starts = arena_alloc(job->arena, job->pack_count, sizeof *job->starts, error);
  for (size_t i = 0; job->starts && i < job->pack_count; i++)
    if (!(job->starts[i].unknowns = vectors_alloc(job->arena, form, error)))
      return false;
  return job->starts != NULL;
}

static void *
create(struct arena *arena, const struct solver_options *options, const struct enclosure *enclosure,
       bool repeated, struct warnings *warnings, molrad_error *error)
{
  struct job *job = arena_alloc(arena, 1, sizeof *job, error);
  if (!job)
    return NULL;
  *job = (struct job){
      arena, {options, .enclosure = enclosure}, .gases = enclosure->gas.prepared.total};
  struct dtm_plan *plan = &job->plan;
  if (!dtm_plan_create(arena, plan, warnings, error))
    return NULL;
  job->pack_count = divide_up(job->gases, plan->width);
  job->packs_per_rank = divide_up(job->pack_count, ranks_count(options->ranks));
  const bool shares_rays = plan->paths.threads > 1 && job->packs_per_rank < 4 * options->threads;
  job->worker_count = shares_rays ? 1 : size_min(job->packs_per_rank, options->threads);
  plan->threads = shares_rays ? plan->paths.threads : 1;
  if (!(job->workers = arena_alloc(arena, job->worker_count, sizeof *job->workers, error)))
    return NULL;
  for (size_t i = 0; i < job->worker_count; i++)
    if (!worker_create(arena, plan, &job->workers[i], error))
      return NULL;
  return !repeated || make_warm_starts(job, error) ? job : NULL;
}

static bool
still_suits(const void *context)
{
  const struct job *job = context;
  const struct enclosure *enclosure = job->plan.enclosure;
  return job->gases == enclosure->gas.prepared.total &&
         (job->plan.scatters || enclosure->medium.max.of[QUANTITY_SCATTERING] == 0.0);
}

/* Returns whether iterations can go by the paths' transmissions, within the paths' budget. */
static bool
can_relay(const struct job *job)
{
  const struct dtm_paths *paths = &job->plan.paths;
  const double bytes = (double)(paths->face_count * paths->direction_count) *
                       (double)(job->worker_count * job->plan.width * sizeof(double));
  return !job->plan.scatters && paths->all_kept && paths->bytes + bytes <= paths->budget;
}

static void
solve_pack(const struct job *job, struct dtm_worker *worker, size_t index)
{
  const struct dtm_plan *plan = &job->plan;
  const struct gas_pack pack = {&plan->enclosure->gas, index * plan->width, plan->simd};
  const size_t bytes = worker->form.count * sizeof(double);
  struct warm_pack *start = plan->iterates && job->starts ? &job->starts[index] : NULL;
  worker_load(worker, &pack);
  if (start && start->saved)
    memcpy(worker->unknowns, start->unknowns, bytes);
  else
    exchange_start(worker);
  const struct solve_record record = exchange_solve(worker);
  if (start) {
    memcpy(start->unknowns, worker->unknowns, bytes);
    start->saved = record.converged;
  }
  solve_record_merge(&worker->sums.record, &record);
  worker_tally(worker, worker_sources(worker, worker->unknowns));
  if (job->probe_spectra)
    record_probe_spectra(plan->enclosure, &pack, plan->width, worker->at_points, worker->work,
                         job->probe_spectra);
}

/* Packs are dealt out, not taken on demand, so that a run repeats to the last digit. */
static void
solve_share(void *context, size_t part)
{
  const struct job *job = context;
  const struct solver_options *options = job->plan.options;
  const size_t ranks = ranks_count(options->ranks);
  struct dtm_worker *worker = &job->workers[part];
  radiation_zero(job->plan.enclosure, &worker->sums);
  for (size_t pack = part * ranks + ranks_index(options->ranks);
       pack < job->pack_count && progress_advance(options->progress, 0);
       pack += job->worker_count * ranks) {
    solve_pack(job, worker, pack);
    progress_finish_part(options->progress);
  }
}

static void
collect(const struct job *job, struct radiation *radiation)
{
  const struct dtm_plan *plan = &job->plan;
  const struct space *space = plan->space;
  for (size_t i = 0; i < job->worker_count; i++)
    radiation_add(plan->enclosure, &job->workers[i].sums, radiation);
  for (size_t vertex = 0; space->shape->axisymmetric && vertex < space->vertex_count; vertex++) {
    double position[MAX_AXES];
    space_vertex_position(space, vertex, position);
    radiation->flux[0][vertex] = position[0] > 0.0 ? radiation->flux[0][vertex] : 0.0;
  }
  struct solve_record *record = &radiation->record;
  record->method = method_dtm.name;
  record->scheme = "linear";
  record->correction = correction_names[plan->options->correction];
  record->quadrature = plan->options->quadrature.name;
  record->simd = simd_choices[plan->options->simd + 1];
  record->directions = plan->paths.direction_count;
  record->threads = job->worker_count * plan->threads;
}

static bool
solve(void *context, struct radiation *radiation, molrad_error *error)
{
  struct job *job = context;
  struct dtm_plan *plan = &job->plan;
  const struct medium *medium = &plan->enclosure->medium;
  if (plan->scatters &&
      (medium->min.of[QUANTITY_ASYMMETRY] != 0.0 || medium->max.of[QUANTITY_ASYMMETRY] != 0.0))
    return fail_at(&plan->options->settings->solver.method, error,
                   "dtm does not scatter with an asymmetry other than 0; these do: mol, sweep");
  dtm_plan_update_walls(plan);
  for (size_t i = 0; plan->iterates && i < job->worker_count; i++)
    if (!job->workers[i].exchange &&
        !exchange_create(job->arena, &job->workers[i], can_relay(job), error))
      return false;
  struct progress *progress = plan->options->progress;
  const size_t passes = !plan->iterates ? 1 : can_relay(job) ? 2 : USUAL_PASSES;
  progress->parts = job->packs_per_rank;
  progress->parts_at_once = job->worker_count;
  progress->work_per_part = (double)(plan->paths.face_count * passes);
  radiation_zero(plan->enclosure, radiation);
  job->probe_spectra = radiation->probe_spectra;
  in_parallel(job->worker_count, solve_share, job);
  collect(job, radiation);
  return true;
}

const struct method method_dtm = {
    .name = "dtm",
    .help = "discrete transfer: rays from each wall face, corrected to conserve energy",
    .lacks = dtm_lacks,
    .read_options = dtm_read_options,
    .create = create,
    .still_suits = still_suits,
    .solve = solve,
};
