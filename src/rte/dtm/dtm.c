#include "rte/dtm/dtm.h"

#include "rte/dtm/dtm_plan.h"
#include "rte/dtm/operator.h"
#include "rte/gas_loop.h"

#define PATH_SHARE 0.25     /* of the memory: the budget of the paths, unless the case gives one */
#define MAX_SPARE_SHARE 0.7 /* of the spare memory: what the paths get at most */

/* Fewer rays than this do not repay a thread. */
enum { MIN_RAYS_PER_THREAD = 1000 };

/* Threads take whole packs if there are enough of them, and else share each pack's rays. */
static bool
divide_work(struct transport_operator *op, molrad_error *error)
{
  const struct solver_options *options = op->options;
  const struct quadrature *quadrature = &options->quadrature;
  struct dtm_plan *plan = op->plan;
  const struct space *space = plan->space;
  size_t wall_faces = 0;
  for (size_t side = 0; side < space->walls->side_count; side++) {
    plan->paths.face_count += space->geometry->sides[side].face_count;
    wall_faces += side_is_surface(space->walls, side) ? space->geometry->sides[side].face_count : 0;
  }
  if (!wall_faces)
    return fail_at(
        &options->blame.method, error,
        "dtm sends its rays from the walls, and here all are symmetry planes; these need "
        "none: mol, sweep");
  const size_t rays = wall_faces * quadrature->count * two_to(space->geometry->shape->axes - 1);
  plan->paths.polar = quadrature->polar;
  plan->paths.azimuthal = quadrature->count / quadrature->polar;
  plan->paths.threads = size_max(1, size_min(options->threads, rays / MIN_RAYS_PER_THREAD));
  const size_t packs = packs_per_rank(op, plan->width);
  const bool shares_rays = plan->paths.threads > 1 && packs < 4 * options->threads;
  plan->threads = shares_rays ? plan->paths.threads : 1;
  op->worker_count = shares_rays ? 1 : size_min(packs, options->threads);
  const size_t unknowns =
      plan->paths.face_count + (op->scatters ? space->geometry->vertex_count : 0);
  op->lagged =
      (struct vector_form){options->simd, unknowns * plan->width, plan->width, plan->threads, NULL};
  op->intensity_count = (double)(rays * plan->width);
  return true;
}

/* The stored paths get a share of the memory that all else leaves, so that is counted first. */
static bool
budget_memory(struct arena *arena, struct transport_operator *op, molrad_error *error)
{
  const struct solver_options *options = op->options;
  struct dtm_plan *plan = op->plan;
  const struct memory_need diffusion = {.bytes = dsa_geometry_bytes(plan->space)};
  if (op->scatters && !(memory_check(options, op->enclosure, diffusion, error) &&
                        dsa_geometry_create(arena, plan->space, &plan->diffusion, error)))
    return false;
  struct memory_need need = {dtm_plan_bytes(plan), plan->paths.threads,
                             .untouched = THREAD_HEAP * (double)(plan->paths.threads - 1)};
  if (!gas_loop_count_memory(op, &need, error) || !gas_loop_check_memory(op, need, error))
    return false;
  plan->paths.budget = real_min(
      options->path_bytes >= 0.0 ? options->path_bytes : PATH_SHARE * ranks_memory(options->ranks),
      MAX_SPARE_SHARE * op->spare_bytes);
  op->spare_bytes -= plan->paths.budget;
  return true;
}

static bool
set_up(struct arena *arena, struct transport_operator *op, struct warnings *warnings,
       molrad_error *error)
{
  const struct solver_options *options = op->options;
  struct dtm_plan *plan = op->plan = arena_alloc(arena, 1, sizeof *plan, error);
  if (!plan)
    return false;
  const enum simd simd = op->gas_count > 1 ? options->simd : SIMD_NONE;
  *plan = (struct dtm_plan){options,
                            op->enclosure,
                            &op->enclosure->space,
                            .simd = simd,
                            .width = simd_lanes(simd),
                            .scatters = op->scatters};
  op->operations = &dtm_operations;
  op->is_nonlinear = options->correction == CORRECTION_GLOBAL;
  if (!divide_work(op, error) || !budget_memory(arena, op, error) ||
      !dtm_plan_create(arena, plan, warnings, error))
    return false;
  op->record = (struct solve_record){.method = method_dtm.name,
                                     .scheme = "linear",
                                     .correction = correction_names[options->correction],
                                     .directions = plan->paths.direction_count};
  return true;
}

static const char *
dtm_lacks(const struct problem *problem)
{
  if (walls_first_periodic(&problem->walls))
    return "take periodic sides";
  if (problem->gas.materials.particle_kinds)
    return "take particles";
  if (problem->walls.has_optics)
    return "take spectral or specular walls, or windows";
  return problem_may_scatter(problem) && field_is_present(&problem->medium[QUANTITY_ASYMMETRY])
             ? "scatter with a medium.asymmetry other than 0"
             : NULL;
}

const char *const correction_names[] = {"global", "local", "none", NULL};

const struct method method_dtm = {
    .name = "dtm",
    .help = "discrete transfer: rays from each wall face, corrected to conserve energy",
    .lacks = dtm_lacks,
    .set_up = set_up,
};
