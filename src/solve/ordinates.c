#include "solve/ordinates.h"

#include <string.h>

#include "solve/pack.h"

#define MOL_BY_DEFAULT_BELOW 1e9 /* bytes */

/* The last sweep may find a residual this much above the one that the method reckoned with. */
#define RESIDUAL_SLACK 2.0

/* Fewer sites × directions do not repay a thread that shares a sweep. */
enum { LEAST_WORK_PER_THREAD = 20000 };

enum { USUAL_SWEEPS = 12 }; /* for the progress bar */

static const struct pack_loader *const loaders[SIMD_COUNT] = {BY_WIDTH(pack_loader)};

struct worker {
  struct iteration iteration;
  void *method_state; /* NULL if one sweep is the solution */
  double *emission, *incident_flux;
  double *at_nodes; /* one gas's incident flux */
  struct solve_record record;
};

struct job {
  const struct solver_options *options;
  const struct enclosure *enclosure;
  const struct method *method;
  struct transport_plan plan;
  size_t pack_count, packs_per_rank, worker_count;
  struct worker *workers;
  double *probe_spectra;
};

/* Threads take whole packs if there are enough of them, and else share each pack's directions. */
static bool
plan_job(struct arena *arena, struct job *job, molrad_error *error)
{
  const struct solver_options *options = job->options;
  const struct space *space = &job->enclosure->space;
  const size_t gases = job->enclosure->gas.prepared.total;
  const size_t work = space->vertex_count * options->quadrature.count * two_to(space->shape->axes);
  const size_t sharing = more(1, fewer(options->threads, work / LEAST_WORK_PER_THREAD));
  job->pack_count = divide_up(gases, simd_lanes(options->simd));
  job->packs_per_rank = divide_up(job->pack_count, ranks_count(options->ranks));
  job->worker_count =
      job->packs_per_rank >= sharing ? fewer(job->packs_per_rank, options->threads) : 1;
  job->plan = (struct transport_plan){.space = space,
                                      .scheme = options->scheme,
                                      .simd = options->simd,
                                      .directions_in_lanes = gases == 1,
                                      .threads = job->worker_count > 1 ? 1 : sharing,
                                      .progress = options->progress,
                                      .setup_threads = sharing};
  return transport_plan_create(arena, &options->quadrature, &job->plan, error);
}

/* Black walls and mirrors that reflect at once leave nothing to iterate on. */
static bool
needs_iteration(const struct job *job, const struct method *method)
{
  return (method == &method_mol && job->options->stepping == STEPPING_CLASSIC) ||
         job->plan.lagged || space_reflecting_wall(job->plan.space);
}

static double
memory_needed(const struct job *job, const struct method *method)
{
  return (double)job->worker_count *
         (transport_size(&job->plan) +
          (needs_iteration(job, method) ? method->size(&job->plan, job->options->stepping) : 0.0));
}

static bool
choose_method(struct job *job, struct warnings *warnings, molrad_error *error)
{
  const struct settings *settings = job->options->settings;
  const double available = ranks_memory(job->options->ranks);
  job->method = job->options->method;
  if (!job->method)
    job->method =
        settings->shape->kind & (SHAPE_SLAB | SHAPE_CYLINDER) &&
                memory_needed(job, &method_mol) < lesser(MOL_BY_DEFAULT_BELOW, 0.5 * available)
            ? &method_mol
            : &method_sweep;
  const double needed = memory_needed(job, job->method);
  if (needed > available)
    return fail_at(job->plan.mesh ? &settings->geometry.shape : &settings->geometry.points, error,
                   "the solve needs about %.3g GB of memory, and %.3g GB are available; %slower "
                   "%s, solver.quadrature or solver.threads",
                   needed / 1e9, available / 1e9,
                   job->method == &method_mol ? "set solver.method to sweep, or " : "",
                   job->plan.mesh ? "the number of cells" : "geometry.points");
  return job->method == &method_mol || setting_ignored(&settings->solver.stepping, warnings, error,
                                                       "the sweep method takes no steps");
}

static bool
check_mesh_suits(const struct job *job, struct warnings *warnings, molrad_error *error)
{
  const struct transport_plan *plan = &job->plan;
  const struct cell_list *cells = plan->mesh ? &plan->space->mesh->cells : NULL;
  for (size_t cell = 0; cells && plan->scheme->needs_tetrahedra && cell < cells->count; cell++)
    if (cells->types[cell] != ELEMENT_TETRAHEDRON)
      return fail_at(&job->options->settings->solver.scheme, error,
                     "%s needs tetrahedra only, but the mesh has %s; take linear, dmfs or step",
                     plan->scheme->name, cell_element(cells, cell)->plural);
  return !plan->inexact_mirror ||
         add_warning(warnings, error,
                     "%s is not symmetric about the plane %.200s, so reflections there go into the "
                     "nearest directions; more directions blur them less",
                     job->options->quadrature.name, plan->inexact_mirror->name);
}

static bool
create_workers(struct arena *arena, struct job *job, molrad_error *error)
{
  const struct space *space = job->plan.space;
  const bool iterates = needs_iteration(job, job->method);
  job->workers = arena_alloc(arena, job->worker_count, sizeof *job->workers, error);
  for (size_t i = 0; job->workers && i < job->worker_count; i++) {
    struct worker *worker = &job->workers[i];
    worker->iteration.tolerance = job->options->tolerance;
    worker->iteration.stepping = job->options->stepping;
    worker->record.converged = true;
    worker->emission = arena_alloc(arena, space->vertex_count, sizeof(double), error);
    worker->incident_flux = arena_alloc(arena, space->wall_point_count, sizeof(double), error);
    worker->at_nodes = arena_alloc(arena, space->wall_node_count, sizeof(double), error);
    if (!worker->emission || !worker->at_nodes || !worker->incident_flux ||
        !iteration_create(arena, &job->plan, &worker->iteration, error) ||
        (iterates &&
         !(worker->method_state = job->method->create(arena, &worker->iteration, error))))
      return false;
  }
  return job->workers != NULL;
}

static void
merge_record(struct solve_record *record, const struct solve_record *other)
{
  record->steps = more(record->steps, other->steps);
  record->sweeps = more(record->sweeps, other->sweeps);
  record->residual = greater(record->residual, other->residual);
  record->converged &= other->converged;
}

static void
record_spectra(const struct job *job, struct worker *worker, size_t first)
{
  const struct enclosure *enclosure = job->enclosure;
  const struct space *space = &enclosure->space;
  const size_t total = enclosure->gas.prepared.total;
  const size_t width = job->plan.width;
  const double *incident = transport_incident(&worker->iteration.transport);
  for (size_t gas = 0; gas < fewer(width, total - first); gas++) {
    memset(worker->at_nodes, 0, space->wall_node_count * sizeof *worker->at_nodes);
    for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count;
         c++)
      worker->at_nodes[c->node] += c->node_share * incident[c->point * width + gas];
    for (size_t i = 0; i < enclosure->probe_count; i++)
      if (enclosure->probes[i].wall)
        job->probe_spectra[i * total + first + gas] =
            stencil_apply(&enclosure->probes[i].stencil, worker->at_nodes);
  }
}

static void
solve_pack(const struct job *job, struct worker *worker, size_t index)
{
  const struct transport_plan *plan = &job->plan;
  struct iteration *iteration = &worker->iteration;
  const struct gas_pack pack = {&job->enclosure->gas, index * plan->width,
                                plan->directions_in_lanes ? SIMD_NONE : plan->simd};
  loaders[pack.simd]->load(&pack, &job->enclosure->medium, iteration, worker->emission);
  iteration_start(iteration);
  const bool finished = !worker->method_state || job->method->converge(worker->method_state);
  if (worker->method_state)
    iteration_sweep(iteration, PASS_TALLY, NULL);
  else
    iteration_solve_black(iteration);

  const double *incident = transport_incident(&iteration->transport);
  for (size_t point = 0; point < plan->space->wall_point_count; point++)
    for (size_t gas = 0; gas < plan->width; gas++)
      worker->incident_flux[point] += incident[point * plan->width + gas];
  if (job->probe_spectra)
    record_spectra(job, worker, pack.first);
  const double excess = worker->method_state ? iteration_excess(iteration) : 0.0;
  merge_record(&worker->record,
               &(struct solve_record){.steps = iteration->steps,
                                      .sweeps = iteration->sweeps,
                                      .converged = finished && excess <= RESIDUAL_SLACK &&
                                                   !transport_is_stuck(&iteration->transport),
                                      .residual = excess * iteration->tolerance});
}

static void
announce_work(const struct job *job)
{
  const struct transport_plan *plan = &job->plan;
  const size_t per_pass = plan->intensity_count / (plan->site_size * plan->lanes);
  plan->progress->parts = job->packs_per_rank;
  plan->progress->parts_at_once = job->worker_count;
  const size_t black_sweeps = plan->tilt > NEGLIGIBLE_TILT ? 2 : 1;
  plan->progress->work_per_part =
      (double)(per_pass * (job->workers[0].method_state ? USUAL_SWEEPS : black_sweeps));
}

/* Packs are dealt out, not taken on demand, so that a run repeats to the last digit. The deal goes
 * back and forth, since the later packs are the thicker ones and need fewer sweeps. */
static void
solve_share(void *context, size_t worker)
{
  const struct job *job = context;
  const struct ranks *ranks = job->options->ranks;
  const size_t count = job->worker_count * ranks_count(ranks);
  const size_t seat = worker * ranks_count(ranks) + ranks_index(ranks);
  for (size_t round = 0; round * count < job->pack_count; round++) {
    const size_t pack = round * count + (round % 2 ? count - 1 - seat : seat);
    if (pack >= job->pack_count || !progress_advance(job->plan.progress, 0))
      return;
    solve_pack(job, &job->workers[worker], pack);
    progress_finish_part(job->plan.progress);
  }
}

static bool
allocate_radiation(struct arena *arena, const struct enclosure *enclosure,
                   struct radiation *radiation, molrad_error *error)
{
  const struct space *space = &enclosure->space;
  if (enclosure->gas.model->band_of && enclosure->probe_count &&
      !(radiation->probe_spectra = arena_alloc(
            arena, enclosure->probe_count * enclosure->gas.prepared.total, sizeof(double), error)))
    return false;
  double **const fields[] = {
      &radiation->div_q,   &radiation->emission, &radiation->incident_radiation,
      &radiation->flux[0], &radiation->flux[1],  &radiation->flux[2]};
  for (size_t i = 0; i < COUNT_OF(fields) - MOST_AXES + space->shape->axes; i++)
    if (!(*fields[i] = arena_alloc(arena, space->vertex_count, sizeof(double), error)))
      return false;
  radiation->incident_flux = arena_alloc(arena, space->wall_point_count, sizeof(double), error);
  return radiation->incident_flux != NULL;
}

static void
collect(const struct job *job, struct radiation *radiation)
{
  const struct space *space = job->plan.space;
  radiation->record = (struct solve_record){
      .method = job->method->name,
      .stepping = job->method == &method_mol ? stepping_names[job->options->stepping] : NULL,
      .scheme = job->plan.scheme->name,
      .quadrature = job->options->quadrature.name,
      .simd = simd_choices[job->plan.simd + 1],
      .directions = quadrature_direction_count(&job->options->quadrature, space->shape->axes),
      .threads = job->worker_count * job->plan.threads,
      .converged = true};
  struct transport *first = &job->workers[0].iteration.transport;
  for (const struct worker *worker = job->workers; worker < job->workers + job->worker_count;
       worker++) {
    merge_record(&radiation->record, &worker->record);
    add_into(radiation->emission, worker->emission, space->vertex_count);
    add_into(radiation->incident_flux, worker->incident_flux, space->wall_point_count);
    transport_gather_tallies(first, &worker->iteration.transport);
  }
  double *const fields[TALLY_SIZE] = {radiation->div_q, radiation->incident_radiation,
                                      radiation->flux[0], radiation->flux[1], radiation->flux[2]};
  transport_finish_tallies(first, fields);
}

bool
ordinates_solve(struct arena *arena, const struct solver_options *options,
                const struct enclosure *enclosure, struct radiation *radiation,
                struct warnings *warnings, molrad_error *error)
{
  struct arena work = {0};
  struct job job = {.options = options, .enclosure = enclosure};
  *radiation = (struct radiation){0};
  const bool ready = plan_job(&work, &job, error) && check_mesh_suits(&job, warnings, error) &&
                     choose_method(&job, warnings, error) &&
                     allocate_radiation(arena, enclosure, radiation, error) &&
                     create_workers(&work, &job, error);
  if (ready) {
    job.probe_spectra = radiation->probe_spectra;
    announce_work(&job);
    in_parallel(job.worker_count, solve_share, &job);
    collect(&job, radiation);
  }
  arena_release(&work);
  return ready && progress_check(options->progress, error) &&
         radiation_sum_over_ranks(options->ranks, enclosure, radiation, error);
}
