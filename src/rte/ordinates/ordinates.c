#include "rte/ordinates/ordinates.h"

#include "rte/gas_loop.h"
#include "rte/ordinates/increments.h"
#include "rte/ordinates/mol.h"
#include "rte/ordinates/operator.h"
#include "rte/symmetry_planes.h"

#define MOL_BY_DEFAULT_BELOW 1e9 /* bytes */
#define MIN_BUSY_SHARE 0.8       /* of the threads' time */

/* The default for a problem of at least LARGE_PROBLEM cells × directions × gray gases. It leaves an
 * error of some tenths of a per cent. A smaller problem or a slab takes milliseconds in any case.
 */
#define LOOSE_TOLERANCE 1e-2
#define MIN_LOOSE_TOLERANCE 1e-3
#define LARGE_PROBLEM 5e5

/* A coarse quadrature has a quarter of the steps in each angle. It is S4 unless the fine one has
 * many directions in an octant, and for very few there is none. */
enum { COARSENING = 4, MANY_DIRECTIONS = 20, FEW_DIRECTIONS = 9 };

/* Fewer cells × directions do not repay a thread that shares a sweep. */
enum { MIN_WORK_PER_THREAD = 20000 };

/* On a mesh, threads share one pack's directions so well that none need wait for the last pack. */
static bool
packs_suit_threads(const struct space *space, size_t packs, size_t threads)
{
  return packs >= threads && (!space->geometry->mesh ||
                              (double)packs >= MIN_BUSY_SHARE * (double)round_up(packs, threads));
}

/* 0 unless the problem is to be solved by increments.h. An energy balance sets its own tolerances,
 * and mol keeps that of the case. */
static double
choose_loose_tolerance(const struct transport_operator *op)
{
  const struct solver_options *options = op->options;
  const struct geometry *geometry = op->enclosure->space.geometry;
  if (op->scatters || problem_needs_balance(op->enclosure->problem) || options->is_stepping_given ||
      (options->is_method_fixed && options->method == &method_mol))
    return 0.0;
  const double size =
      geometry_total_cells(geometry) * (double)op->gas_count *
      (double)quadrature_direction_count(&options->quadrature, geometry->shape->axes);
  const double tolerance = options->is_tolerance_given                          ? options->tolerance
                           : size < LARGE_PROBLEM || geometry->shape->axes == 1 ? 0.0
                           : options->accuracy > 0.0
                               ? real_min(options->accuracy / 3.0, LOOSE_TOLERANCE)
                               : LOOSE_TOLERANCE;
  return tolerance >= MIN_LOOSE_TOLERANCE ? tolerance : 0.0;
}

static bool
suits_single_precision(const struct transport_operator *op)
{
  const struct space *space = &op->enclosure->space;
  return op->tolerance > 0.0 && !op->is_very_thick && op->options->simd != SIMD_NONE &&
         space->geometry->mesh && space->geometry->shape->axes == 3 &&
         space->placement == AT_CELL_CORNERS && !space->has_directional_walls;
}

/* Threads take whole packs, or else share each pack's directions. A subdomain has one thread. */
static bool
create_plan(struct arena *arena, struct transport_operator *op, enum plan_use use,
            molrad_error *error)
{
  const struct solver_options *options = op->options;
  const struct space *space = &op->enclosure->space;
  struct ordinates *shared = op->plan;
  struct transport_plan *plan = &shared->plan;
  const size_t work = size_max(space->geometry->vertex_count, space->geometry->cell_count) *
                      options->quadrature.count * two_to(space->geometry->shape->axes);
  const size_t threads = space_ranks(space) ? 1 : options->threads;
  const size_t sharing = size_max(1, size_min(threads, work / MIN_WORK_PER_THREAD));
  const bool is_single = use == PLAN_TO_SOLVE && suits_single_precision(op);
  const size_t width = op->gas_count == 1 ? 1 : is_single ? MAX_LANES : simd_lanes(options->simd);
  const size_t packs = packs_per_rank(op, width);
  op->worker_count = packs_suit_threads(space, packs, sharing) ? size_min(packs, threads) : 1;
  *plan = (struct transport_plan){.space = space,
                                  .scheme = options->scheme,
                                  .simd = options->simd,
                                  .directions_in_lanes = op->gas_count == 1,
                                  .width = width,
                                  .threads = op->worker_count > 1 ? 1 : sharing,
                                  .progress = options->progress,
                                  .setup_threads = sharing,
                                  .scatters = op->scatters,
                                  .scattering_degree = op->scattering_degree,
                                  .use = use,
                                  .is_single = is_single};
  const struct memory_need geometry = {.bytes = transport_plan_bytes(space) +
                                                (op->scatters ? dsa_geometry_bytes(space) : 0.0)};
  if (!memory_check(options, op->enclosure, geometry, error) ||
      !transport_plan_create(arena, &options->quadrature, plan, error))
    return false;
  op->lagged = (struct vector_form){plan->simd, plan->lagged_count, width, plan->threads,
                                    space_ranks(space)};
  op->has_narrow_gap = plan->gap_count > 0;
  op->intensity_count = (double)plan->intensity_count;
  op->work_per_sweep = op->intensity_count / (double)(plan->unknowns_per_cell * plan->lanes);
  return !op->scatters || dsa_geometry_create(arena, space, &shared->diffusion, error);
}

/* Coupled patches that lag keep each direction's intensity, which no other quadrature can take. */
static bool
create_coarse_plan(struct arena *arena, const struct transport_operator *op, molrad_error *error)
{
  struct ordinates *shared = op->plan;
  const struct transport_plan *fine = &shared->plan;
  const struct quadrature *quadrature = &op->options->quadrature;
  const struct shape *shape = fine->space->geometry->shape;
  const size_t levels =
      quadrature->polar ? quadrature->polar : (size_t)sqrt((double)quadrature->count);
  const size_t polar = size_max(levels / COARSENING, 2);
  const size_t azimuthal = size_max(quadrature->count / levels / COARSENING, 2);
  if (op->tolerance == 0.0 || fine->has_lagged_symmetry || shape->axes == 1 ||
      quadrature->count < FEW_DIRECTIONS ||
      (!op->repeated && !space_reflecting_wall(fine->space) &&
       fine->moment_error <= NEGLIGIBLE_MOMENT_ERROR))
    return true;
  struct quadrature coarse;
  const char *name = quadrature->count < MANY_DIRECTIONS
                         ? "S4"
                         : arena_format(arena, error, "%zux%zu", polar, azimuthal);
  if (!name || !quadrature_create(arena, name, &coarse, error) ||
      !(shared->coarse = arena_alloc(arena, 1, sizeof *shared->coarse, error)))
    return false;
  quadrature_fit_to_shape(&coarse, shape);
  *shared->coarse = (struct transport_plan){fine->space,      fine->scheme,
                                            fine->simd,       fine->directions_in_lanes,
                                            fine->width,      fine->threads,
                                            fine->progress,   fine->setup_threads,
                                            .use = fine->use, .is_single = fine->is_single,
                                            .finer = fine};
  return transport_plan_create(arena, &coarse, shared->coarse, error);
}

/* The part of the plan that takes long or is large, and so waits for the check of memory. Coarse
 * sweeps use the work space of the fine ones. */
static bool
complete_plan(struct arena *arena, struct ordinates *shared, molrad_error *error)
{
  struct transport_plan *plan = &shared->plan;
  const struct transport_plan *coarse = shared->coarse;
  if (!transport_plan_order(arena, plan, error) ||
      (coarse && !transport_plan_order(arena, shared->coarse, error)))
    return false;
  if (coarse) {
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      plan->counts.faces[axis] = size_max(plan->counts.faces[axis], coarse->counts.faces[axis]);
    plan->counts.edges = size_max(plan->counts.edges, coarse->counts.edges);
    plan->counts.intensities = size_max(plan->counts.intensities, coarse->counts.intensities);
    plan->symmetry_count = size_max(plan->symmetry_count, coarse->symmetry_count);
  }
  return !plan->scatters || cell_gradients_create(arena, plan, &shared->gradients, error);
}

static bool
check_mesh_suits(const struct transport_operator *op, struct warnings *warnings,
                 molrad_error *error)
{
  const struct transport_plan *plan = &((const struct ordinates *)op->plan)->plan;
  const struct cell_list *cells = plan->mesh ? &plan->space->geometry->mesh->cells : NULL;
  for (size_t cell = 0; cells && plan->scheme->needs_tetrahedra && cell < cells->count; cell++)
    if (cells->types[cell] != ELEMENT_TETRAHEDRON)
      return fail_at(&op->options->blame.scheme, error,
                     "%s needs tetrahedra only, but the mesh has %s; take linear, dmfs or step",
                     plan->scheme->name, cell_element(cells, cell)->plural);
  return !plan->inexact_symmetry_plane ||
         warn_of_inexact_symmetry_plane(&op->options->quadrature, plan->inexact_symmetry_plane,
                                        warnings, error);
}

/* Sets the operator up for mol or for sweep, and counts the memory that is still to be taken. */
static bool
choose_method(struct transport_operator *op, bool uses_mol, struct memory_need *need,
              molrad_error *error)
{
  const struct solver_options *options = op->options;
  op->iterator = op->tolerance > 0.0                     ? &incremental_sweeps
                 : !uses_mol                             ? NULL
                 : options->stepping == STEPPING_CLASSIC ? &mol_classic
                                                         : &mol_accelerated;
  op->fixed_sweep_count = ordinates_fixed_sweep_count(op);
  op->record =
      (struct solve_record){.method = (uses_mol ? &method_mol : &method_sweep)->name,
                            .stepping = uses_mol ? stepping_names[options->stepping] : NULL,
                            .scheme = options->scheme->name,
                            .is_single = ((const struct ordinates *)op->plan)->plan.is_single,
                            .directions = quadrature_direction_count(
                                &options->quadrature, op->enclosure->space.geometry->shape->axes)};
  struct arena dry_run = {.is_dry_run = true};
  const bool counted = complete_plan(&dry_run, op->plan, error);
  *need = (struct memory_need){.bytes = arena_bytes(&dry_run)};
  arena_release(&dry_run);
  if (uses_mol && !op->fixed_sweep_count) {
    need->remedy = "set solver.method to sweep";
    need->untouched = (double)op->worker_count * mol_untouched_bytes(op);
    need->bytes -= need->untouched;
  }
  return counted && gas_loop_count_memory(op, need, error);
}

/* All ranks must choose alike, so they go by the least memory that any of them has. */
static bool
mol_is_small(const struct transport_operator *op, struct memory_need need)
{
  const struct solver_options *options = op->options;
  return need.bytes < real_min(MOL_BY_DEFAULT_BELOW, 0.5 * ranks_memory(options->ranks)) &&
         (options->ranks || memory_to_spare(options, op->enclosure, need) >= 0.0);
}

/* Unless the case names a method, small slabs and cylinders get mol, and all else sweep. */
bool
ordinates_set_up(struct arena *arena, struct transport_operator *op, enum plan_use use,
                 struct warnings *warnings, molrad_error *error)
{
  const struct solver_options *options = op->options;
  op->tolerance = choose_loose_tolerance(op);
  op->operations = &ordinates_operations;
  if (!(op->plan = arena_alloc(arena, 1, sizeof(struct ordinates), error)) ||
      !create_plan(arena, op, use, error))
    return false;
  if (op->has_narrow_gap && op->tolerance > 0.0) { /* it needs GMRES with its preconditioner */
    op->tolerance = 0.0;
    if (((const struct ordinates *)op->plan)->plan.is_single && !create_plan(arena, op, use, error))
      return false;
  }
  const bool prefers_mol =
      op->tolerance > 0.0 ? false
      : options->is_method_fixed
          ? options->method == &method_mol
          : (op->enclosure->space.geometry->shape->kind & (SHAPE_SLAB | SHAPE_CYLINDER)) != 0;
  struct memory_need need;
  if (!create_coarse_plan(arena, op, error) || !check_mesh_suits(op, warnings, error) ||
      !choose_method(op, prefers_mol, &need, error))
    return false;
  if (prefers_mol && !options->is_method_fixed && !mol_is_small(op, need) &&
      !choose_method(op, false, &need, error))
    return false;
  return gas_loop_check_memory(op, need, error) &&
         (op->iterator || !options->is_stepping_given ||
          add_warning(warnings, error,
                      "solver.stepping is ignored: the sweep method takes no steps")) &&
         complete_plan(arena, op->plan, error);
}

static bool
set_up(struct arena *arena, struct transport_operator *op, struct warnings *warnings,
       molrad_error *error)
{
  return ordinates_set_up(arena, op, PLAN_TO_SOLVE, warnings, error);
}

const struct method method_mol = {
    .name = "mol",
    .help = "the method of lines: all intensities as one ODE system on CVODE",
    .scheme_names = scheme_name,
    .scheme_help = scheme_help,
    .set_up = set_up,
};

const struct method method_sweep = {
    .name = "sweep",
    .help = "upwind sweeps, with GMRES on what walls and gas send back",
    .scheme_names = scheme_name,
    .scheme_help = scheme_help,
    .set_up = set_up,
};
