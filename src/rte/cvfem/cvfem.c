#include "rte/cvfem/cvfem.h"

#include "rte/cvfem/pack_solver.h"
#include "rte/memory_need.h"
#include "rte/scattering.h"

#define WARM_START_SHARE 0.25 /* of the spare memory, that all packs' couplings may take */

/* Fewer vertices × fans do not repay a thread. */
enum { MIN_WORK_PER_THREAD = 5000 };

enum { USUAL_SWEEPS = 12 }; /* for the progress bar */

struct job {
  const struct solver_options *options;
  const struct enclosure *enclosure;
  size_t gases, pack_count;
  struct cvfem_plan plan;
  struct pack_solver solver;
  struct warm_start *starts; /* of this rank's packs; NULL if they are not kept */
  double *at_nodes;
};

static bool
scatters(const struct enclosure *enclosure)
{
  return enclosure->medium.max.of[QUANTITY_SCATTERING] > 0.0;
}

static size_t
packs_per_rank(const struct job *job)
{
  return divide_up(job->pack_count, ranks_count(job->options->ranks));
}

static bool
warn_of_mirrors(const struct job *job, struct warnings *warnings, molrad_error *error)
{
  const struct mirrors *mirrors = &job->plan.mirrors;
  for (size_t i = 0; i < mirrors->count; i++)
    if (!mirrors->list[i].exact)
      return warn_of_inexact_mirror(&job->options->quadrature, mirrors->list[i].wall, warnings,
                                    error);
  return true;
}

static bool
make_warm_starts(struct arena *arena, struct job *job, double spare, molrad_error *error)
{
  const size_t count = packs_per_rank(job);
  if ((double)count * (double)(job->plan.coupling_count * sizeof(double)) >
      WARM_START_SHARE * spare)
    return true;
  job->starts = arena_alloc(arena, count, sizeof *job->starts, error);
  for (size_t i = 0; job->starts && i < count; i++)
    if (!(job->starts[i].coupling = vectors_alloc(arena, &job->solver.form, error)))
      return false;
  return job->starts != NULL;
}

static void *
create(struct arena *arena, const struct solver_options *options, const struct enclosure *enclosure,
       bool repeated, struct warnings *warnings, molrad_error *error)
{
  const struct space *space = &enclosure->space;
  const size_t gases = enclosure->gas.prepared.total;
  const size_t width = gases == 1 ? 1 : simd_lanes(options->simd);
  struct job *job = arena_alloc(arena, 1, sizeof *job, error);
  if (!job)
    return NULL;
  *job = (struct job){
      options, enclosure, gases, divide_up(gases, width),
      .plan = {(enum closure)options->closure, options->simd, width, scatters(enclosure),
               .scattering_degree =
                   scatters(enclosure) ? scattering_degree(&enclosure->medium, 2) : 0}};
  struct cvfem_plan *plan = &job->plan;
  struct memory_need need = {.bytes = cvfem_plan_size(space, &options->quadrature)};
  if (!memory_check(options, enclosure, need, error) ||
      !cvfem_plan_create(arena, space, &options->quadrature, plan, error))
    return NULL;
  const size_t threads =
      size_max(1, size_min(size_min(options->threads, plan->fan_count),
                           space->vertex_count * plan->fan_count / MIN_WORK_PER_THREAD));
  need = (struct memory_need){pack_solver_size(plan, threads), .threads = threads};
  const double spare = memory_to_spare(options, enclosure, need);
  return memory_check(options, enclosure, need, error) && warn_of_mirrors(job, warnings, error) &&
                 pack_solver_create(arena, plan, threads, &job->solver, error) &&
                 (job->at_nodes =
                      arena_alloc(arena, space->wall_node_count, sizeof(double), error)) &&
                 (!repeated || make_warm_starts(arena, job, spare, error))
             ? job
             : NULL;
}

static bool
still_suits(const void *context)
{
  const struct job *job = context;
  const struct enclosure *enclosure = job->enclosure;
  return job->gases == enclosure->gas.prepared.total &&
         (!scatters(enclosure) ||
          (job->plan.scatters &&
           job->plan.scattering_degree >= scattering_degree(&enclosure->medium, 2)));
}

static void
add_pack(const struct job *job, const struct gas_pack *pack, struct radiation *radiation)
{
  const struct space *space = &job->enclosure->space;
  const struct march *march = &job->solver.march;
  const double *floor = job->solver.floor.of;
  const size_t width = job->plan.width;
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++)
    for (size_t gas = 0, i = vertex * width; gas < width; gas++, i++) {
      radiation->div_q[vertex] +=
          4.0 * M_PI * march->absorption[i] * (march->blackbody[i] - march->mean_intensity[i]);
      radiation->incident_radiation[vertex] += 4.0 * M_PI * (march->mean_intensity[i] + floor[gas]);
      for (size_t axis = 0; axis < 2; axis++)
        radiation->flux[axis][vertex] += march->flux[(2 * vertex + axis) * width + gas];
    }
  double *incident = march->mean_arriving;
  for (size_t point = 0; point < space->wall_point_count; point++)
    for (size_t gas = 0, i = point * width; gas < width; gas++, i++)
      radiation->incident_flux[point] += incident[i] = M_PI * (incident[i] + floor[gas]);
  if (radiation->probe_spectra)
    record_probe_spectra(job->enclosure, pack, simd_lanes(pack->simd), incident, job->at_nodes,
                         radiation->probe_spectra);
}

static void
begin(struct job *job, struct radiation *radiation)
{
  const struct solver_options *options = job->options;
  const struct cvfem_plan *plan = &job->plan;
  const struct space *space = &job->enclosure->space;
  radiation_zero(job->enclosure, radiation);
  radiation->record = (struct solve_record){.method = method_cvfem.name,
                                            .scheme = cvfem_scheme_name(NULL, plan->closure),
                                            .quadrature = options->quadrature.name,
                                            .simd = simd_choices[plan->simd + 1],
                                            .directions = plan->directions.count,
                                            .threads = job->solver.march.thread_count,
                                            .converged = true};
  const bool iterates = plan->scatters || plan->mirrors.count || space_reflecting_wall(space);
  struct progress *progress = job->solver.march.progress = options->progress;
  progress->parts = packs_per_rank(job);
  progress->parts_at_once = 1;
  progress->work_per_part = (double)(plan->fan_count * (iterates ? USUAL_SWEEPS : 1));
}

/* Ranks take the packs in turn, and threads share each pack's directions. */
static bool
solve(void *context, struct radiation *radiation, molrad_error *error)
{
  struct job *job = context;
  const struct solver_options *options = job->options;
  const size_t width = job->plan.width;
  begin(job, radiation);
  for (size_t index = ranks_index(options->ranks), round = 0;
       index < job->pack_count && progress_advance(options->progress, 0);
       index += ranks_count(options->ranks), round++) {
    const struct gas_pack pack = {&job->enclosure->gas, index * width,
                                  width == 1 ? SIMD_NONE : job->plan.simd};
    pack_solver_load(&job->solver, &pack, &job->enclosure->medium, radiation->emission);
    if (!pack_solver_converge(&job->solver, options->tolerance,
                              job->starts ? &job->starts[round] : NULL, &radiation->record, error))
      return false;
    add_pack(job, &pack, radiation);
    progress_finish_part(options->progress);
  }
  return true;
}

const struct method method_cvfem = {
    .name = "cvfem",
    .help = "control-volume finite elements on triangles, in a plane",
    .scheme_names = cvfem_scheme_name,
    .scheme_help = cvfem_scheme_help,
    .convection = CONVECTION_SPCU,
    .lacks = cvfem_lacks,
    .read_options = cvfem_read_options,
    .create = create,
    .still_suits = still_suits,
    .solve = solve,
};
