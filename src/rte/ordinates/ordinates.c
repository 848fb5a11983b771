#include "rte/ordinates/ordinates.h"

#include <string.h>

#include "rte/gas_pack.h"

enum { USUAL_SWEEPS = 12 }; /* for the progress bar */

static const struct pack_loader *const loaders[SIMD_COUNT] = {BY_WIDTH(pack_loader)};

static void
solve_pack(const struct ordinates *job, struct worker *worker, size_t index)
{
  const struct transport_plan *plan = &job->plan;
  struct iteration *iteration = &worker->iteration;
  const struct gas_pack pack = {&job->enclosure->gas, index * plan->width,
                                plan->directions_in_lanes ? SIMD_NONE : plan->simd};
  struct transport *transport = &iteration->transport;
  iteration->floor = loaders[pack.simd]->load(
      &pack, &job->enclosure->medium,
      &(struct pack_fields){plan->space, plan->width, plan->threads, transport->absorption,
                            transport->source, transport->wall_emission, worker->emission});
  if (iteration->correction)
    diffusion_correction_prepare(iteration->correction, &job->enclosure->medium);
  transport_commit_pack(transport);
  struct warm_start *start = job->iterates && job->starts ? &job->starts[index] : NULL;
  const bool finished =
      !job->iterates || iteration_converge(iteration, job->iterator, worker->iterator_state, start);
  if (job->iterates)
    iteration_finish(iteration);
  else
    iteration_solve_black(iteration);
  if (start && progress_advance(plan->progress, 0))
    iteration_save(iteration, start);

  const double *incident = transport_incident(&iteration->transport);
  for (size_t point = 0; point < plan->space->wall_point_count; point++)
    for (size_t gas = 0; gas < plan->width; gas++)
      worker->incident_flux[point] += incident[point * plan->width + gas];
  if (job->probe_spectra)
    record_probe_spectra(job->enclosure, &pack, plan->width, incident, worker->at_nodes,
                         job->probe_spectra);
  const double excess = job->iterates ? iteration_excess(iteration) : 0.0;
  solve_record_merge(&worker->record,
                     &(struct solve_record){.steps = iteration->steps,
                                            .sweeps = iteration->sweeps,
                                            .converged = finished && excess <= RESIDUAL_SLACK &&
                                                         !transport_is_stuck(&iteration->transport),
                                            .residual = excess * iteration->tolerance});
}

static void
announce_work(const struct ordinates *job)
{
  const struct transport_plan *plan = &job->plan;
  const size_t per_pass = plan->intensity_count / (plan->site_size * plan->lanes);
  plan->progress->parts = job->packs_per_rank;
  plan->progress->parts_at_once = job->worker_count;
  const size_t black_sweeps = plan->tilt > NEGLIGIBLE_TILT ? 2 : 1;
  plan->progress->work_per_part =
      (double)(per_pass * (job->iterates ? USUAL_SWEEPS : black_sweeps));
}

static void
start_worker(const struct ordinates *job, struct worker *worker)
{
  const struct space *space = job->plan.space;
  worker->iteration.tolerance = job->options->tolerance;
  worker->record = (struct solve_record){.converged = true};
  memset(worker->emission, 0, space->vertex_count * sizeof(double));
  memset(worker->incident_flux, 0, space->wall_point_count * sizeof(double));
  transport_begin(&worker->iteration.transport, &job->enclosure->medium);
}

/* Packs are dealt out, not taken on demand, so that a run repeats to the last digit. The deal goes
 * back and forth, since the later packs are the thicker ones and need fewer sweeps. */
static void
solve_share(void *context, size_t worker)
{
  const struct ordinates *job = context;
  const struct ranks *ranks = job->options->ranks;
  const size_t count = job->worker_count * ranks_count(ranks);
  const size_t seat = worker * ranks_count(ranks) + ranks_index(ranks);
  start_worker(job, &job->workers[worker]);
  for (size_t round = 0; round * count < job->pack_count; round++) {
    const size_t pack = round * count + (round % 2 ? count - 1 - seat : seat);
    if (pack >= job->pack_count || !progress_advance(job->plan.progress, 0))
      return;
    solve_pack(job, &job->workers[worker], pack);
    progress_finish_part(job->plan.progress);
  }
}

static void
collect(const struct ordinates *job, struct radiation *radiation)
{
  const struct space *space = job->plan.space;
  radiation->record = (struct solve_record){
      .method = job->iterator->name,
      .stepping = job->iterator == &mol_iterator ? stepping_names[job->options->stepping] : NULL,
      .scheme = job->plan.scheme->name,
      .quadrature = job->options->quadrature.name,
      .simd = simd_choices[job->plan.simd + 1],
      .directions = quadrature_direction_count(&job->options->quadrature, space->shape->axes),
      .threads = job->worker_count * job->plan.threads,
      .converged = true};
  struct transport *first = &job->workers[0].iteration.transport;
  for (const struct worker *worker = job->workers; worker < job->workers + job->worker_count;
       worker++) {
    solve_record_merge(&radiation->record, &worker->record);
    add_into(radiation->emission, worker->emission, space->vertex_count);
    add_into(radiation->incident_flux, worker->incident_flux, space->wall_point_count);
    transport_gather_tallies(first, &worker->iteration.transport);
  }
  double *const fields[TALLY_SIZE] = {radiation->div_q, radiation->incident_radiation,
                                      radiation->flux[0], radiation->flux[1], radiation->flux[2]};
  transport_finish_tallies(first, fields);
}

static bool
solve(void *ordinates, struct radiation *radiation, molrad_error *error)
{
  struct ordinates *job = ordinates;
  if (!ordinates_prepare_iteration(job, error))
    return false;
  radiation_clear(job->enclosure, radiation);
  job->probe_spectra = radiation->probe_spectra;
  job->plan.progress = job->options->progress;
  announce_work(job);
  in_parallel(job->worker_count, solve_share, job);
  collect(job, radiation);
  return true;
}

const struct method method_mol = {
    .name = "mol",
    .help = "the method of lines: all intensities as one ODE system on CVODE",
    .scheme_names = scheme_name,
    .scheme_help = scheme_help,
    .read_options = ordinates_read_options,
    .create = ordinates_create,
    .still_suits = ordinates_still_suit,
    .solve = solve,
};

const struct method method_sweep = {
    .name = "sweep",
    .help = "upwind sweeps, with GMRES on what walls and gas send back",
    .scheme_names = scheme_name,
    .scheme_help = scheme_help,
    .read_options = ordinates_read_options,
    .create = ordinates_create,
    .still_suits = ordinates_still_suit,
    .solve = solve,
};
