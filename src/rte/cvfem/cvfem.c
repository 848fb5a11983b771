#include "rte/cvfem/cvfem.h"

#include <string.h>

#include "rte/cvfem/dsa.h"
#include "rte/cvfem/wall_reflection.h"
#include "rte/gas_loop.h"
#include "rte/gas_pack.h"
#include "rte/scattering.h"

/* Fewer vertices × polar sets do not repay a thread. */
enum { MIN_WORK_PER_THREAD = 5000 };

static const struct cvfem_kernel *const kernels[SIMD_COUNT] = {BY_WIDTH(cvfem_kernel)};

struct cvfem_worker {
  const struct transport_operator *op;
  struct cvfem_sweep sweep;
  struct per_system
      min_blackbody; /* the least blackbody intensity, which is subtracted from all intensities */
  struct dsa_solver diffusion; /* only with scattering */
};

struct work_array {
  double **values;
  size_t count;
};

static bool
allocate(struct arena *arena, const struct work_array *arrays, size_t count, molrad_error *error)
{
  for (size_t i = 0; i < count; i++)
    if (!(*arrays[i].values = arena_reserve(arena, arrays[i].count, sizeof(double), error)))
      return false;
  return true;
}

static bool
create_workspace(struct arena *arena, const struct cvfem_plan *plan, struct sweep_workspace *work,
                 molrad_error *error)
{
  const struct space *space = plan->volumes.space;
  const size_t lanes = simd_lanes(plan->simd);
  const size_t field = space->geometry->vertex_count * lanes;
  const size_t exits = plan->volumes.max_faces + MAX_LANES; /* threads share no cache line */
  const struct work_array arrays[] = {{&work->inflow, field},
                                      {&work->intensity, field},
                                      {&work->moments, field * plan->harmonics.count},
                                      {&work->flux, 2 * field},
                                      {&work->arriving, space->wall_point_count * lanes},
                                      {&work->closures, 2 * exits * lanes},
                                      {&work->wall_outflow, space->geometry->vertex_count}};
  return allocate(arena, arrays, COUNT_OF(arrays), error) &&
         (work->exits = arena_alloc(arena, exits, sizeof *work->exits, error));
}

static void *
create_worker(struct arena *arena, const struct transport_operator *op, molrad_error *error)
{
  const struct cvfem_plan *plan = op->plan;
  const size_t threads = op->lagged.threads;
  struct cvfem_worker *worker = arena_alloc(arena, 1, sizeof *worker, error);
  if (!worker)
    return NULL;
  *worker =
      (struct cvfem_worker){op,
                            {plan, .thread_count = threads},
                            .diffusion = {&plan->diffusion, plan->volumes.space, plan->width,
                                          .is_first_order = plan->closure != CLOSURE_DIFFUSION}};
  struct cvfem_sweep *sweep = &worker->sweep;
  const size_t lanes = simd_lanes(plan->simd);
  const size_t vertices = plan->volumes.space->geometry->vertex_count;
  const size_t points = plan->volumes.space->wall_point_count;
  const struct work_array arrays[] = {
      {&sweep->absorption, vertices * plan->width},
      {&sweep->blackbody, vertices * plan->width},
      {&sweep->wall_emission, points * plan->width},
      {&sweep->reflectivity, points},
      {&sweep->scattering_moments, vertices * (plan->scattering_degree + 1)},
      {&sweep->extinction, vertices * lanes},
      {&sweep->sources, vertices * plan->harmonics.count * lanes},
      {&sweep->gradients, 2 * plan->volumes.edge_count * lanes},
      {&sweep->mean_intensity, vertices * plan->width},
      {&sweep->flux, 2 * vertices * plan->width},
      {&sweep->mean_arriving, points * plan->width}};
  if (!allocate(arena, arrays, COUNT_OF(arrays), error) ||
      !(sweep->workspaces = arena_alloc(arena, threads, sizeof *sweep->workspaces, error)))
    return NULL;
  for (size_t i = 0; i < threads; i++)
    if (!create_workspace(arena, plan, &sweep->workspaces[i], error))
      return NULL;
  return !plan->scatters || dsa_solver_create(arena, &worker->diffusion, error) ? worker : NULL;
}

static void
load(void *context, const struct gas_pack *pack, double *emission)
{
  struct cvfem_worker *worker = context;
  struct cvfem_sweep *sweep = &worker->sweep;
  const struct cvfem_plan *plan = sweep->plan;
  const struct space *space = plan->volumes.space;
  const struct medium *medium = &worker->op->enclosure->medium;
  struct pack_fields fields = {space,
                               plan->width,
                               sweep->thread_count,
                               sweep->absorption,
                               sweep->blackbody,
                               .wall_emission = sweep->wall_emission};
  fields.emission = emission;
  worker->min_blackbody = gas_pack_load(pack, medium, &fields);
  sweep->progress = worker->op->options->progress;
  const size_t degrees = plan->scattering_degree + 1;
  memset(sweep->scattering_moments, 0, space->geometry->vertex_count * degrees * sizeof(double));
  for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++) {
    for (size_t gas = 0; gas < plan->width; gas++)
      sweep->blackbody[vertex * plan->width + gas] -= worker->min_blackbody.of[gas];
    if (plan->scatters)
      scattering_add_moments(medium_state(medium, vertex), plan->scattering_degree, 1.0,
                             sweep->scattering_moments + vertex * degrees);
  }
  cvfem_load_walls(sweep, &worker->min_blackbody);
  if (plan->scatters)
    dsa_solver_prepare(&worker->diffusion, medium, sweep->absorption);
}

static void
guess(const void *context, double *lagged)
{
  memset(lagged, 0, ((const struct cvfem_worker *)context)->op->lagged.count * sizeof *lagged);
}

static bool
run_sweep(void *context, enum sweep_kind kind, const double *lagged, double *next)
{
  const struct cvfem_sweep *sweep = &((struct cvfem_worker *)context)->sweep;
  kernels[sweep->plan->simd]->run(sweep, kind != SWEEP_LINEAR, lagged, next);
  return kind != SWEEP_LINEAR;
}

static void
accelerate(void *context, double *residual)
{
  struct cvfem_worker *worker = context;
  cvfem_accelerate(&worker->sweep, &worker->diffusion, residual);
}

static const double *
tally(void *context, struct radiation *sums)
{
  const struct cvfem_worker *worker = context;
  const struct cvfem_sweep *sweep = &worker->sweep;
  const struct space *space = sweep->plan->volumes.space;
  const double *min_blackbody = worker->min_blackbody.of;
  const size_t width = sweep->plan->width;
  for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++)
    for (size_t gas = 0, i = vertex * width; gas < width; gas++, i++) {
      sums->div_q[vertex] +=
          4.0 * M_PI * sweep->absorption[i] * (sweep->blackbody[i] - sweep->mean_intensity[i]);
      sums->incident_radiation[vertex] +=
          4.0 * M_PI * (sweep->mean_intensity[i] + min_blackbody[gas]);
      for (size_t axis = 0; axis < 2; axis++)
        sums->flux[axis][vertex] += sweep->flux[(2 * vertex + axis) * width + gas];
    }
  double *incident = sweep->mean_arriving;
  for (size_t i = 0; i < space->wall_point_count * width; i++)
    incident[i] = M_PI * (incident[i] + min_blackbody[i % width]);
  return incident;
}

static const struct transport_operations operations = {.create_worker = create_worker,
                                                       .load = load,
                                                       .guess = guess,
                                                       .sweep = run_sweep,
                                                       .accelerate = accelerate,
                                                       .tally = tally};

static bool
warn_of_symmetry_planes(const struct transport_operator *op, struct warnings *warnings,
                        molrad_error *error)
{
  const struct symmetry_planes *symmetry_planes =
      &((const struct cvfem_plan *)op->plan)->symmetry_planes;
  for (size_t i = 0; i < symmetry_planes->count; i++)
    if (!symmetry_planes->list[i].exact)
      return warn_of_inexact_symmetry_plane(&op->options->quadrature, symmetry_planes->list[i].wall,
                                            warnings, error);
  return true;
}

/* There is one worker, whose threads share each pack's directions. It always iterates, since cycles
 * and slanted walls may need that even if all walls are black. If nothing does, the first sweep
 * leaves no residual. */
static bool
set_up(struct arena *arena, struct transport_operator *op, struct warnings *warnings,
       molrad_error *error)
{
  const struct solver_options *options = op->options;
  const struct space *space = &op->enclosure->space;
  struct cvfem_plan *plan = op->plan = arena_alloc(arena, 1, sizeof *plan, error);
  if (!plan)
    return false;
  *plan = (struct cvfem_plan){(enum closure)options->closure, options->simd,
                              op->gas_count == 1 ? 1 : simd_lanes(options->simd), op->scatters,
                              .scattering_degree = op->scattering_degree};
  const struct memory_need geometry = {.bytes = cvfem_plan_bytes(space, &options->quadrature) +
                                                (op->scatters ? dsa_geometry_bytes(space) : 0.0)};
  if (!memory_check(options, op->enclosure, geometry, error) ||
      !cvfem_plan_create(arena, space, &options->quadrature, plan, error))
    return false;
  const size_t work = space->geometry->vertex_count * plan->polar_set_count;
  const size_t threads = size_max(
      1, size_min(size_min(options->threads, plan->polar_set_count), work / MIN_WORK_PER_THREAD));
  op->operations = &operations;
  op->lagged = (struct vector_form){plan->simd, plan->lagged_count, plan->width, threads, NULL};
  op->worker_count = 1;
  op->intensity_count = (double)(work * simd_lanes(plan->simd));
  op->work_per_sweep = (double)plan->polar_set_count;
  op->record = (struct solve_record){.method = method_cvfem.name,
                                     .scheme = cvfem_scheme_name(NULL, plan->closure),
                                     .directions = plan->directions.count};
  struct memory_need need = {0};
  return gas_loop_count_memory(op, &need, error) && gas_loop_check_memory(op, need, error) &&
         warn_of_symmetry_planes(op, warnings, error);
}

static const char *
cvfem_lacks(const struct problem *problem)
{
  const struct shape *shape = problem->geometry->shape;
  if (walls_first_periodic(&problem->walls))
    return "take periodic sides";
  if (problem->gas.materials.particle_kinds)
    return "take particles";
  if (problem->walls.has_optics)
    return "take spectral or specular walls, or windows";
  return shape_is_plane(shape) ? NULL
         : shape->axisymmetric ? "run on an axisymmetric enclosure"
         : shape->axes == 1    ? "run on a slab"
                               : "run in three dimensions";
}

const struct method method_cvfem = {
    .name = "cvfem",
    .help = "control-volume finite elements on triangles, in a plane",
    .scheme_names = cvfem_scheme_name,
    .scheme_help = cvfem_scheme_help,
    .lacks = cvfem_lacks,
    .set_up = set_up,
};
