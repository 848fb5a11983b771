#include "rte/memory_need.h"
#include "rte/ordinates/ordinates.h"
#include "rte/symmetry_planes.h"

#define MOL_BY_DEFAULT_BELOW 1e9 /* bytes */
#define WARM_START_SHARE 0.25    /* of the spare memory, that all packs' couplings may take */
#define MIN_BUSY_SHARE 0.8       /* of the threads' time */

/* Fewer sites × directions do not repay a thread that shares a sweep. */
enum { MIN_WORK_PER_THREAD = 20000 };

static bool
scatters(const struct enclosure *enclosure)
{
  return enclosure->medium.max.of[QUANTITY_SCATTERING] > 0.0;
}

/* A mesh's directions are so easy to share that no thread need wait for the last pack. */
static bool
packs_suit_threads(const struct space *space, size_t packs, size_t threads)
{
  return packs >= threads &&
         (!space->mesh || (double)packs >= MIN_BUSY_SHARE * (double)round_up(packs, threads));
}

/* Threads take whole packs, or else share each pack's directions. */
static bool
plan_job(struct arena *arena, struct ordinates *job, molrad_error *error)
{
  const struct solver_options *options = job->options;
  const struct space *space = &job->enclosure->space;
  const size_t gases = job->gases;
  const size_t work = space->vertex_count * options->quadrature.count * two_to(space->shape->axes);
  const size_t sharing = size_max(1, size_min(options->threads, work / MIN_WORK_PER_THREAD));
  const size_t width = transport_pack_width(space, options->simd, gases);
  job->pack_count = divide_up(gases, width);
  job->packs_per_rank = divide_up(job->pack_count, ranks_count(options->ranks));
  job->worker_count = packs_suit_threads(space, job->packs_per_rank, sharing)
                          ? size_min(job->packs_per_rank, options->threads)
                          : 1;
  job->plan = (struct transport_plan){
      .space = space,
      .scheme = options->scheme,
      .simd = options->simd,
      .directions_in_lanes = gases == 1,
      .width = width,
      .threads = job->worker_count > 1 ? 1 : sharing,
      .progress = options->progress,
      .setup_threads = sharing,
      .scatters = scatters(job->enclosure),
      .scattering_degree = scattering_degree(&job->enclosure->medium, space->shape->axes)};
  const struct memory_need sites = {.bytes = transport_sites_size(space)};
  return memory_check(options, job->enclosure, sites, error) &&
         transport_plan_create(arena, &options->quadrature, &job->plan, error);
}

/* Without scattering, black walls and mirrors that reflect at once leave nothing to iterate on. */
static bool
needs_iteration(const struct ordinates *job, const struct iterator *iterator)
{
  return (iterator == &mol_iterator && job->options->stepping == STEPPING_CLASSIC) ||
         job->plan.lagged || job->plan.scatters || space_reflecting_wall(job->plan.space);
}

static struct memory_need
memory_needed(const struct ordinates *job, const struct iterator *iterator)
{
  const struct transport_plan *plan = &job->plan;
  const double per_worker =
      transport_size(plan) +
      (double)(sizeof(double) * (plan->space->vertex_count + 3 * plan->coupling_count)) +
      (plan->scatters ? diffusion_correction_size(plan) : 0.0) +
      (needs_iteration(job, iterator) ? iterator->size(plan, job->options->stepping) : 0.0);
  const double shared =
      transport_orders_size(plan) + (plan->scatters ? site_shapes_size(plan) : 0.0);
  struct memory_need need = {(double)job->worker_count * per_worker + shared,
                             .threads = job->worker_count * plan->threads};
  if (needs_iteration(job, iterator) && iterator->untouched_size)
    need.untouched =
        (double)job->worker_count * iterator->untouched_size(plan, job->options->stepping);
  if (needs_iteration(job, iterator) && iterator == &mol_iterator)
    need.remedy = "set solver.method to sweep";
  return need;
}

/* All ranks must choose alike. */
static bool
mol_is_small(const struct ordinates *job)
{
  const struct solver_options *options = job->options;
  const struct memory_need need = memory_needed(job, &mol_iterator);
  return need.bytes < real_min(MOL_BY_DEFAULT_BELOW, 0.5 * ranks_memory(options->ranks)) &&
         (options->ranks || memory_to_spare(options, job->enclosure, need) >= 0.0);
}

static bool
choose_method(struct ordinates *job, struct warnings *warnings, molrad_error *error)
{
  const struct solver_options *options = job->options;
  const bool uses_mol =
      options->is_method_fixed
          ? options->method == &method_mol
          : job->plan.space->shape->kind & (SHAPE_SLAB | SHAPE_CYLINDER) && mol_is_small(job);
  job->iterator = uses_mol ? &mol_iterator : &sweep_iterator;
  const struct memory_need need = memory_needed(job, job->iterator);
  if (!memory_check(job->options, job->enclosure, need, error))
    return false;
  job->spare_memory = memory_to_spare(job->options, job->enclosure, need);
  return uses_mol || !options->is_stepping_given ||
         add_warning(warnings, error,
                     "solver.stepping is ignored: the sweep method takes no steps");
}

static bool
check_mesh_suits(const struct ordinates *job, struct warnings *warnings, molrad_error *error)
{
  const struct transport_plan *plan = &job->plan;
  const struct cell_list *cells = plan->mesh ? &plan->space->mesh->cells : NULL;
  for (size_t cell = 0; cells && plan->scheme->needs_tetrahedra && cell < cells->count; cell++)
    if (cells->types[cell] != ELEMENT_TETRAHEDRON)
      return fail(error, MOLRAD_EINPUT,
                  "%s%s needs tetrahedra only, but the mesh has %s; take linear, dmfs or step",
                  job->options->blame.scheme, plan->scheme->name,
                  cell_element(cells, cell)->plural);
  return !plan->inexact_mirror ||
         warn_of_inexact_mirror(&job->options->quadrature, plan->inexact_mirror, warnings, error);
}

static bool
prepare_diffusion(struct arena *arena, struct ordinates *job, molrad_error *error)
{
  struct diffusion_geometry *diffusion = &job->diffusion;
  return stiffness_create(arena, job->plan.space, false, &diffusion->stiffness, error) &&
         coarsening_create(arena, &diffusion->stiffness, &diffusion->coarsening, error) &&
         site_shapes_create(arena, &job->plan, &job->shapes, error);
}

static bool
create_workers(struct arena *arena, struct ordinates *job, molrad_error *error)
{
  const struct space *space = job->plan.space;
  job->workers = arena_alloc(arena, job->worker_count, sizeof *job->workers, error);
  for (size_t i = 0; job->workers && i < job->worker_count; i++) {
    struct worker *worker = &job->workers[i];
    worker->iteration.stepping = job->options->stepping;
    worker->emission = arena_alloc(arena, space->vertex_count, sizeof(double), error);
    worker->incident_flux = arena_alloc(arena, space->wall_point_count, sizeof(double), error);
    worker->at_nodes = arena_alloc(arena, space->wall_node_count, sizeof(double), error);
    if (!worker->emission || !worker->at_nodes || !worker->incident_flux ||
        !iteration_create(arena, &job->plan, &job->diffusion, &job->shapes, &worker->iteration,
                          error))
      return false;
  }
  return job->workers != NULL;
}

void *
ordinates_create(struct arena *arena, const struct solver_options *options,
                 const struct enclosure *enclosure, bool repeated, struct warnings *warnings,
                 molrad_error *error)
{
  struct ordinates *job = arena_alloc(arena, 1, sizeof *job, error);
  if (!job)
    return NULL;
  *job = (struct ordinates){arena, options, enclosure, .gases = enclosure->gas.prepared.total,
                            .repeated = repeated};
  return plan_job(arena, job, error) && check_mesh_suits(job, warnings, error) &&
                 choose_method(job, warnings, error) &&
                 transport_plan_order(arena, &job->plan, error) &&
                 (!job->plan.scatters || prepare_diffusion(arena, job, error)) &&
                 create_workers(arena, job, error)
             ? job
             : NULL;
}

/* Not if the number of gray gases has changed, or the gas scatters in a way that it did not. */
bool
ordinates_still_suit(const void *ordinates)
{
  const struct ordinates *job = ordinates;
  const struct enclosure *enclosure = job->enclosure;
  return job->gases == enclosure->gas.prepared.total &&
         (!scatters(enclosure) ||
          (job->plan.scatters &&
           job->plan.scattering_degree >=
               scattering_degree(&enclosure->medium, enclosure->space.shape->axes)));
}

static bool
make_warm_starts(struct ordinates *job, molrad_error *error)
{
  const double bytes = WARM_START_SHARE * job->spare_memory;
  if (!job->repeated || job->starts ||
      (double)(job->packs_per_rank * job->plan.coupling_count * sizeof(double)) > bytes)
    return true;
  const size_t room = iteration_secant_room(&job->plan, job->packs_per_rank, bytes);
  for (size_t i = 0; i < job->worker_count; i++)
    if (!iteration_keep_secants(job->arena, &job->workers[i].iteration, room, error))
      return false;
  struct warm_start *starts = arena_alloc(job->arena, job->pack_count, sizeof *starts, error);
  for (size_t i = 0; starts && i < job->pack_count; i++)
    if (!warm_start_create(job->arena, &job->workers[0].iteration, &starts[i], error))
      return false;
  job->starts = starts;
  return starts != NULL;
}

bool
ordinates_prepare_iteration(struct ordinates *job, molrad_error *error)
{
  job->iterates = needs_iteration(job, job->iterator);
  for (struct worker *worker = job->workers;
       job->iterates && worker < job->workers + job->worker_count; worker++)
    if (!worker->iterator_state &&
        !(worker->iterator_state = job->iterator->create(job->arena, &worker->iteration, error)))
      return false;
  return !job->iterates || make_warm_starts(job, error);
}
