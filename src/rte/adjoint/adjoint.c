/* The loop over packs of gray gases. Each is solved forward if its κ or a wall's emissivity depends
 * on the temperature, and then as an adjoint, whose last sweep gives the derivatives. */
#include "rte/adjoint/adjoint.h"

#include <string.h>

#include "rte/adjoint/first_flight.h"
#include "rte/adjoint/gas_slopes.h"
#include "rte/adjoint/pack_solver.h"
#include "rte/gas_loop.h"
#include "rte/optical_walls.h"
#include "rte/ordinates/grid/cell_data.h"
#include "rte/ordinates/mesh/mesh_plan.h"

/* The optical thickness of the probe's cell, between which the ordinates take over from the rays.
 * In thicker gas the adjoint dies out before it forms streaks, and the scheme's own diffusion limit
 * matters. */
#define THIN_CELL 0.25
#define THICK_CELL 0.75

/* The rays' segments, for each cell and direction of a sweep. */
#define SEGMENTS_PER_INTENSITY 0.25
#define MAX_SEGMENTS_PER_CELL 32.0 /* beyond the first FEW_SEGMENTS */
#define FEW_SEGMENTS 4e5
#define MIN_SEGMENTS 6e4

struct adjoint_worker {
  struct pack_solver solver;
  struct gas_slopes slopes;
  struct first_flight flight;
  struct derivatives sums; /* over its packs */
};

struct adjoint_job {
  const struct adjoint_request *request;
  const struct space *space;
  struct adjoint_operators operators;
  struct varied_enclosure varied;
  double *on_div_q, *on_incident; /* see struct adjoint_pack */
  double *point_areas;            /* m², of each wall point, times its half moment */

  struct fan fan; /* it has no rays unless they are used, and only then is the rest set */
  const struct cell_points *cells;
  size_t *plan_cells;
  size_t probe_cell;

  struct adjoint_worker *workers;
};

bool
derivatives_create(struct arena *arena, const struct space *space, struct derivatives *derivatives,
                   molrad_error *error)
{
  *derivatives = (struct derivatives){.record.converged = true};
  return (derivatives->by_gas = arena_reserve(arena, space->point_count, sizeof(double), error)) &&
         (derivatives->by_wall =
              arena_reserve(arena, space->corner_count, sizeof(double), error)) &&
         (derivatives->by_emissivity =
              arena_reserve(arena, space->corner_count, sizeof(double), error));
}

static const struct transport_plan *
plan_of(const struct adjoint_job *job)
{
  return &((const struct ordinates *)job->operators.forward.plan)->plan;
}

static bool
weigh_points(struct arena *arena, struct adjoint_job *job, molrad_error *error)
{
  const struct space *space = job->space;
  const struct detector *detector = job->request->detector;
  const double *moments = plan_of(job)->wall_moments;
  if (!(job->point_areas = arena_alloc(arena, space->wall_point_count, sizeof(double), error)))
    return false;
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count; c++)
    job->point_areas[c->point] += c->area * (moments ? moments[c->point] : 1.0);
  if (!detector->div_q)
    return true;
  if (!(job->on_div_q = arena_alloc(arena, space->point_count, sizeof(double), error)) ||
      !(job->on_incident = arena_alloc(arena, space->point_count, sizeof(double), error)))
    return false;
  for (size_t point = 0; point < space->point_count; point++) {
    job->on_div_q[point] = detector->div_q[point] / space->volume[point];
    job->on_incident[point] = detector->incident_radiation[point] / space->volume[point];
  }
  return true;
}

static bool
list_plan_cells(struct arena *arena, struct adjoint_job *job, molrad_error *error)
{
  const struct transport_plan *plan = plan_of(job);
  const struct geometry *geometry = job->space->geometry;
  job->plan_cells = arena_alloc(arena, geometry->cell_count, sizeof *job->plan_cells, error);
  for (size_t cell = 0; job->plan_cells && cell < geometry->cell_count; cell++)
    if (plan->mesh)
      job->plan_cells[plan->mesh->cells.mesh_cells[cell]] = cell;
    else
      job->plan_cells[cell] = first_vertex_of(geometry->grid, cell);
  return job->plan_cells != NULL;
}

/* A slab's ordinates draw no streaks. */
static bool
trace_fan(struct arena *arena, struct adjoint_job *job, molrad_error *error)
{
  const struct geometry *geometry = job->space->geometry;
  const struct viewpoint *viewpoint = &job->request->detector->viewpoint;
  const bool is_needed = viewpoint->kind == VIEW_OF_RADIOMETER;
  const bool helps =
      viewpoint->kind != NO_VIEWPOINT && job->request->may_use_rays && geometry->shape->axes > 1;
  const double cells = (double)geometry->cell_count;
  const double segments =
      clamp(SEGMENTS_PER_INTENSITY * cells * (double)job->operators.forward.record.directions,
            MIN_SEGMENTS, FEW_SEGMENTS + MAX_SEGMENTS_PER_CELL * cells);
  if ((is_needed || helps) && !job->space->has_directional_walls &&
      !fan_create(arena, job->space, viewpoint, segments, job->request->options->progress,
                  &job->fan, error))
    return false;
  if (!job->fan.count)
    return !is_needed || fail(error, MOLRAD_EINPUT,
                              "too many of the radiometer's rays never reach a wall, between "
                              "symmetry planes or periodic sides");
  job->probe_cell = find_cell(geometry, viewpoint->position);
  return (job->cells =
              job->space->cells ? job->space->cells : cell_points_create(arena, geometry, error)) &&
         (!plan_of(job)->scattering || list_plan_cells(arena, job, error));
}

static bool
create_flight(struct arena *arena, const struct adjoint_job *job, struct first_flight *flight,
              molrad_error *error)
{
  const struct transport_plan *plan = plan_of(job);
  const struct geometry *geometry = job->space->geometry;
  const size_t size = plan->width * sizeof(double);
  *flight = (struct first_flight){&job->fan, job->cells, .plan_cells = job->plan_cells};
  return (flight->arriving = arena_reserve(arena, job->space->wall_point_count, size, error)) &&
         (flight->moments =
              arena_reserve(arena, plan->counts.moments + 1, sizeof(double), error)) &&
         (flight->in_cells = arena_reserve(arena, 2 * geometry->cell_count, size, error)) &&
         (flight->at_nodes = arena_reserve(arena, 2 * geometry->wall_node_count, size, error)) &&
         (flight->steps =
              arena_reserve(arena, FLIGHT_STEP_VECTORS * job->fan.max_points, size, error));
}

static bool
create_worker(struct arena *arena, const struct adjoint_job *job, struct adjoint_worker *worker,
              molrad_error *error)
{
  const struct transport_plan *plan = plan_of(job);
  worker->slopes = (struct gas_slopes){plan->width, .threads = plan->threads};
  if (!pack_solver_create(arena, &job->operators, &worker->solver, error))
    return false;
  worker->solver.may_stay_coarse = job->fan.count > 0;
  worker->solver.pack.on_div_q = job->on_div_q;
  worker->solver.pack.on_incident = job->on_incident;
  return gas_slopes_create(arena, job->space, &worker->slopes, error) &&
         derivatives_create(arena, job->space, &worker->sums, error) &&
         (!job->fan.count || create_flight(arena, job, &worker->flight, error));
}

/* Fewer packs are solved at once if the memory asks for that. */
static bool
create_workers(struct arena *arena, struct adjoint_job *job, molrad_error *error)
{
  struct transport_operator *op = &job->operators.forward;
  struct arena dry_run = {.is_dry_run = true};
  const bool counted = create_worker(&dry_run, job, &(struct adjoint_worker){0}, error);
  const double bytes = arena_bytes(&dry_run);
  arena_release(&dry_run);
  struct memory_need need = {0};
  for (;; op->worker_count--) {
    need = (struct memory_need){(double)op->worker_count * bytes,
                                .threads = op->worker_count * op->lagged.threads};
    if (op->worker_count == 1 || memory_to_spare(op->options, op->enclosure, need) >= 0.0)
      break;
  }
  if (!counted || !memory_check(op->options, op->enclosure, need, error) ||
      !(job->workers = arena_alloc(arena, op->worker_count, sizeof *job->workers, error)))
    return false;
  for (size_t i = 0; i < op->worker_count; i++)
    if (!create_worker(arena, job, &job->workers[i], error))
      return false;
  return true;
}

/* Of the detector, in one gas. */
static double
share_of_ordinates(const struct adjoint_job *job, const struct adjoint_worker *worker, size_t gas)
{
  if (!job->fan.count || job->request->detector->viewpoint.kind == VIEW_OF_RADIOMETER)
    return job->fan.count ? 0.0 : 1.0;
  const struct transport *forward = worker->solver.pack.forward;
  const struct transport_plan *plan = forward->plan;
  const struct stencil around =
      job->space->in_cells ? (struct stencil){1, {job->probe_cell}, {1.0}} : job->fan.origin;
  double extinction =
      plan->scattering
          ? forward->scattering_moments[job->plan_cells[job->probe_cell] *
                                            (plan->scattering->degree + 1) * plan->width +
                                        gas]
          : 0.0;
  for (size_t i = 0; i < around.count; i++)
    extinction += around.weight[i] * worker->slopes.absorption[around.index[i] * plan->width + gas];
  const double thickness = extinction * cell_width(job->cells, job->probe_cell);
  return clamp((thickness - THIN_CELL) / (THICK_CELL - THIN_CELL), 0.0, 1.0);
}

/* Gives the walls the ordinates' share of the detector, and returns its whole weight on them. */
static struct per_system
detect_at_walls(const struct adjoint_job *job, const struct gas_pack *pack,
                struct pack_solver *solver)
{
  const struct detector *detector = job->request->detector;
  const size_t width = plan_of(job)->width;
  struct per_system total = {0};
  memset(solver->wall_sources, 0, job->space->wall_point_count * width * sizeof(double));
  for (size_t i = 0; i < job->space->corner_count; i++) {
    const struct wall_corner *corner = &job->space->corners[i];
    const double spectral = detector->spectral_net_flux[i];
    for (size_t gas = 0; (spectral != 0.0 || detector->incident_flux[i] != 0.0) && gas < width;
         gas++) {
      const double weight =
          detector->incident_flux[i] + spectral * corner_surface(corner, pack, gas).emissivity;
      total.of[gas] += weight;
      solver->wall_sources[corner->point * width + gas] +=
          solver->pack.share.of[gas] * weight / job->point_areas[corner->point];
    }
  }
  return total;
}

/* The rays' share of a probe's div q is Σ weight × κ (4π S - G), with their own G. */
static void
fly_rays(const struct adjoint_job *job, struct adjoint_worker *worker, struct per_system on_walls)
{
  static const struct first_flight_kernel *const kernels[SIMD_COUNT] = {
      BY_WIDTH(first_flight_kernel)};
  const struct detector *detector = job->request->detector;
  struct pack_solver *solver = &worker->solver;
  const struct adjoint_pack *pack = &solver->pack;
  struct first_flight *flight = &worker->flight;
  const size_t width = plan_of(job)->width;
  const size_t values = detector->div_q ? job->space->point_count * width : 0;
  flight->pack = pack;
  flight->lagged = solver->forward.lagged;
  flight->absorption = worker->slopes.absorption;
  flight->weight = detector->viewpoint.kind == VIEW_OF_RADIOMETER ? per_system_fill(1.0) : on_walls;
  for (size_t i = 0; i < values; i++)
    flight->weight.of[i % width] += detector->incident_radiation[i / width] -
                                    detector->div_q[i / width] * flight->absorption[i];
  for (size_t gas = 0; gas < width; gas++)
    flight->weight.of[gas] *= 1.0 - pack->share.of[gas];
  kernels[simd_of_gases(plan_of(job))]->run(flight);
  for (size_t i = 0; i < values; i++) {
    const double weight = (1.0 - pack->share.of[i % width]) * detector->div_q[i / width];
    pack->by_source[i] += 4.0 * M_PI * weight * flight->absorption[i];
    pack->by_absorption[i] +=
        weight * (4.0 * M_PI * pack->forward->source[i] - flight->detected.of[i % width]);
  }
  for (size_t i = 0; i < job->space->wall_point_count * width; i++)
    solver->wall_sources[i] += pack->forward->wall_reflectivity[i] * flight->arriving[i] * M_1_PI;
}

static void
add_gas_derivatives(const struct adjoint_job *job, struct adjoint_worker *worker)
{
  const struct adjoint_pack *pack = &worker->solver.pack;
  const struct gas_slopes *slopes = &worker->slopes;
  for (size_t point = 0, i = 0; point < job->space->point_count; point++)
    for (size_t gas = 0; gas < slopes->width; gas++, i++) {
      worker->sums.by_gas[point] += pack->by_source[i] * slopes->source_slope[i];
      if (slopes->absorption_slope[i] != 0.0)
        worker->sums.by_gas[point] += pack->by_absorption[i] * slopes->absorption_slope[i];
    }
}

/* A wall sends out ε I_b + (1 - ε) H/π, which counts by the adjoint's incident flux. */
static void
add_wall_derivatives(const struct adjoint_job *job, const struct gas_pack *pack,
                     struct adjoint_worker *worker)
{
  const struct gas_slopes *slopes = &worker->slopes;
  const struct pack_solver *solver = &worker->solver;
  const double *incident = solver->pack.forward->threads[0].incident;
  for (size_t index = 0, i = 0; index < job->space->corner_count; index++) {
    const struct wall_corner *corner = &job->space->corners[index];
    for (size_t gas = 0; gas < slopes->width; gas++, i++) {
      const size_t at = corner->point * slopes->width + gas;
      const double importance =
          corner->area *
          (solver->incident[at] + (job->fan.count ? worker->flight.arriving[at] : 0.0));
      const double by_blackbody =
          corner_surface(corner, pack, gas).emissivity *
          (importance - M_PI * job->request->detector->spectral_net_flux[index]);
      worker->sums.by_wall[index] += by_blackbody * slopes->wall_slope[i];
      worker->sums.by_gas[corner->beside] += by_blackbody * slopes->gas_slope[i];
      if (job->request->wants_emissivity)
        worker->sums.by_emissivity[index] +=
            importance * (slopes->blackbody[i] - incident[at] * M_1_PI);
    }
  }
}

static void
solve_pack(const struct adjoint_job *job, struct adjoint_worker *worker, size_t index)
{
  const struct transport_plan *plan = plan_of(job);
  const struct gas_pack pack = {&job->request->enclosure->gas, index * plan->width,
                                simd_of_gases(plan)};
  struct pack_solver *solver = &worker->solver;
  gas_slopes_find(&job->varied, &pack, &worker->slopes);
  pack_solver_load(solver, &pack, worker->slopes.emission);
  pack_solver_solve_forward(solver, worker->slopes.absorption_varies,
                            job->request->wants_emissivity);
  for (size_t gas = 0; gas < plan->width; gas++)
    solver->pack.share.of[gas] = share_of_ordinates(job, worker, gas);
  const struct per_system on_walls = detect_at_walls(job, &pack, solver);
  if (job->fan.count)
    fly_rays(job, worker, on_walls);
  pack_solver_solve_adjoint(solver, job->fan.count ? worker->flight.moments : NULL);
  add_gas_derivatives(job, worker);
  add_wall_derivatives(job, &pack, worker);
}

static void
solve_share(void *context, size_t index)
{
  const struct adjoint_job *job = context;
  const struct transport_operator *op = &job->operators.forward;
  for (size_t pack = index; pack < divide_up(op->gas_count, op->lagged.width) &&
                            progress_advance(op->options->progress, 0);
       pack += op->worker_count) {
    solve_pack(job, &job->workers[index], pack);
    progress_finish_part(op->options->progress);
  }
}

static bool
solve_packs(struct adjoint_job *job, struct derivatives *derivatives, molrad_error *error)
{
  const struct transport_operator *op = &job->operators.forward;
  struct progress *progress = op->options->progress;
  progress->parts = divide_up(op->gas_count, op->lagged.width);
  progress->parts_at_once = op->worker_count;
  progress->work_per_part = op->work_per_sweep * USUAL_SWEEPS;
  in_parallel(op->worker_count, solve_share, job);
  struct adjoint_record *record = &derivatives->record;
  record->directions = op->record.directions;
  record->rays = job->fan.count;
  for (const struct adjoint_worker *w = job->workers; w < job->workers + op->worker_count; w++) {
    add_into(derivatives->by_gas, w->sums.by_gas, job->space->point_count);
    add_into(derivatives->by_wall, w->sums.by_wall, job->space->corner_count);
    add_into(derivatives->by_emissivity, w->sums.by_emissivity, job->space->corner_count);
    record->sweeps = size_max(record->sweeps, w->solver.most_sweeps);
    record->converged &= !w->solver.has_failed;
  }
  return progress_check(progress, error);
}

bool
adjoint_solve(struct arena *arena, const struct adjoint_request *request,
              struct derivatives *derivatives, molrad_error *error)
{
  struct adjoint_job job = {request, .space = &request->enclosure->space};
  struct arena work = {0};
  const bool done =
      derivatives_create(arena, job.space, derivatives, error) &&
      adjoint_operators_create(&work, request->enclosure, request->options,
                               request->detector->div_q != NULL, &job.operators, error) &&
      varied_enclosure_create(&work, request->enclosure, &job.varied, error) &&
      weigh_points(&work, &job, error) && trace_fan(&work, &job, error) &&
      create_workers(&work, &job, error) && solve_packs(&job, derivatives, error);
  arena_release(&work);
  return done;
}
