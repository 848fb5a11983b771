#include "rte/cvfem/pack_solver.h"

#include <string.h>

#include "linalg/nvector.h"
#include "linalg/sundials.h"
#include "rte/gas_pack.h"
#include "rte/scattering.h"

#define ROUNDING 1e-13           /* of a sweep, relative to the coupling */
#define CORRECTED_ROUNDING 1e-10 /* the acceleration magnifies it */
#define STALLED 0.99             /* a round that leaves more of the residual than this */
#define AIM 0.25 /* of the target, which keeps the energy's imbalance below the tolerance */
#define CORRECTED_AIM 0.01 /* as the acceleration hides some of that imbalance */

enum { KRYLOV_SIZE = MAX_KRYLOV_SIZE, KRYLOV_RESTARTS = 4, MAX_SWEEPS = 20000 };

static const struct pack_loader *const loaders[SIMD_COUNT] = {BY_WIDTH(pack_loader)};
static const struct march_kernel *const kernels[SIMD_COUNT] = {BY_WIDTH(march_kernel)};

double
pack_solver_size(const struct cvfem_plan *plan, size_t threads)
{
  const size_t per_vertex =
      threads * (5 + plan->harmonics.count) + plan->harmonics.count + (plan->scatters ? 40 : 14);
  return (double)sizeof(double) *
         ((double)(plan->volumes.space->vertex_count * per_vertex * simd_lanes(plan->simd)) +
          (double)plan->coupling_count * (KRYLOV_SIZE + 6));
}

struct array {
  double **values;
  size_t count;
};

static bool
allocate(struct arena *arena, const struct array *arrays, size_t count, molrad_error *error)
{
  for (size_t i = 0; i < count; i++)
    if (!(*arrays[i].values = arena_alloc(arena, arrays[i].count, sizeof(double), error)))
      return false;
  return true;
}

static bool
create_marcher(struct arena *arena, const struct cvfem_plan *plan, struct marcher *marcher,
               molrad_error *error)
{
  const struct space *space = plan->volumes.space;
  const size_t lanes = simd_lanes(plan->simd);
  const size_t field = space->vertex_count * lanes;
  const size_t exits = plan->volumes.max_faces + MAX_LANES; /* threads share no cache line */
  const struct array arrays[] = {{&marcher->inflow, field},
                                 {&marcher->intensity, field},
                                 {&marcher->moments, field * plan->harmonics.count},
                                 {&marcher->flux, 2 * field},
                                 {&marcher->arriving, space->wall_point_count * lanes},
                                 {&marcher->closures, 2 * exits * lanes},
                                 {&marcher->wall_outflow, space->vertex_count}};
  return allocate(arena, arrays, COUNT_OF(arrays), error) &&
         (marcher->exits = arena_alloc(arena, exits, sizeof *marcher->exits, error));
}

bool
pack_solver_create(struct arena *arena, const struct cvfem_plan *plan, size_t threads,
                   struct pack_solver *solver, molrad_error *error)
{
  *solver = (struct pack_solver){arena,
                                 {plan, .thread_count = threads},
                                 .form = {plan->simd, plan->coupling_count, plan->width, threads}};
  struct march *march = &solver->march;
  const size_t lanes = simd_lanes(plan->simd);
  const size_t vertices = plan->volumes.space->vertex_count;
  const size_t points = plan->volumes.space->wall_point_count;
  const struct array arrays[] = {{&march->absorption, vertices * plan->width},
                                 {&march->blackbody, vertices * plan->width},
                                 {&march->wall_emission, points * plan->width},
                                 {&march->reflectivity, points},
                                 {&march->strengths, vertices * (plan->scattering_degree + 1)},
                                 {&march->extinction, vertices * lanes},
                                 {&march->sources, vertices * plan->harmonics.count * lanes},
                                 {&march->gradients, 2 * plan->volumes.edge_count * lanes},
                                 {&march->mean_intensity, vertices * plan->width},
                                 {&march->flux, 2 * vertices * plan->width},
                                 {&march->mean_arriving, points * plan->width}};
  if (!allocate(arena, arrays, COUNT_OF(arrays), error) ||
      !(solver->coupling = vectors_alloc(arena, &solver->form, error)) ||
      !(solver->residual = vectors_alloc(arena, &solver->form, error)) ||
      !(march->marchers = arena_alloc(arena, threads, sizeof *march->marchers, error)))
    return false;
  for (size_t i = 0; i < threads; i++)
    if (!create_marcher(arena, plan, &march->marchers[i], error))
      return false;
  return !plan->scatters || (solver->acceleration = acceleration_create(arena, march, error));
}

/* With the tilt t, a wall sends back t ε I_b + (1 - t ε) of the mean that arrives. That conserves
 * energy and rests in equilibrium, whichever way the wall faces. */
static void
load_walls(struct pack_solver *solver)
{
  const struct march *march = &solver->march;
  const struct cvfem_plan *plan = march->plan;
  const struct space *space = plan->volumes.space;
  double *emissivity = memset(march->reflectivity, 0, space->wall_point_count * sizeof(double));
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count; c++)
    emissivity[c->point] += c->share * c->state.emissivity;
  for (size_t point = 0; point < space->wall_point_count; point++) {
    double *emission = march->wall_emission + point * plan->width;
    for (size_t gas = 0; gas < plan->width; gas++)
      emission[gas] =
          plan->tilt[point] * (emission[gas] - emissivity[point] * solver->floor.of[gas]);
    const double reflectivity = 1.0 - plan->tilt[point] * emissivity[point];
    march->reflectivity[point] = fabs(reflectivity) > ROUNDING ? reflectivity : 0.0;
  }
  for (size_t i = 0; i < plan->volumes.rim_count; i++)
    if (rim_is_mirror(&plan->volumes, &plan->volumes.rims[i]))
      march->reflectivity[plan->volumes.rims[i].point] = 0.0;
}

void
pack_solver_load(struct pack_solver *solver, const struct gas_pack *pack,
                 const struct medium *medium, double *emission)
{
  const struct march *march = &solver->march;
  const struct cvfem_plan *plan = march->plan;
  const struct space *space = plan->volumes.space;
  struct pack_fields fields = {space,
                               simd_lanes(pack->simd),
                               march->thread_count,
                               march->absorption,
                               march->blackbody,
                               .wall_emission = march->wall_emission};
  fields.emission = emission;
  solver->floor = loaders[pack->simd]->load(pack, medium, &fields);
  const size_t degrees = plan->scattering_degree + 1;
  memset(march->strengths, 0, space->vertex_count * degrees * sizeof(double));
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++) {
    for (size_t gas = 0; gas < plan->width; gas++)
      march->blackbody[vertex * plan->width + gas] -= solver->floor.of[gas];
    if (plan->scatters)
      scattering_add_strengths(medium_state(medium, vertex), plan->scattering_degree, 1.0,
                               march->strengths + vertex * degrees);
  }
  load_walls(solver);
  if (solver->acceleration)
    diffusion_estimate_prepare(&solver->acceleration->estimate, medium, march->absorption);
}

/* False once the job is cancelled. */
static bool
sweep(struct pack_solver *solver, bool emits, const double *coupling, double *next)
{
  kernels[solver->form.simd]->run(&solver->march, emits, coupling, next);
  solver->sweeps++;
  return progress_advance(solver->march.progress, 0);
}

static int
multiply(void *context, N_Vector vector, N_Vector product)
{
  struct pack_solver *solver = context;
  double factor = 0.0;
  const double *coupling = nvector_read(vector, &factor);
  if (!sweep(solver, false, coupling, solver->residual))
    return -1;
  double *difference = nvector_write(product, factor);
  vectors_subtract(&solver->form, coupling, solver->residual, difference);
  if (solver->acceleration)
    acceleration_apply(solver->acceleration, difference);
  return 0;
}

static bool
create_krylov(struct pack_solver *solver, molrad_error *error)
{
  SUNContext context = silent_context_create(solver->arena, error);
  if (!context || !(solver->known = nvector_create(solver->arena, solver->form, context, error)) ||
      !(solver->correction = vector_clone(solver->known, error)))
    return false;
  const struct gmres_options options = {KRYLOV_SIZE, KRYLOV_RESTARTS, multiply, solver};
  return (solver->krylov = gmres_create(solver->arena, solver->known, options, error)) != NULL;
}

/* Each gas is counted in units of its own target, so that the faint ones converge too. */
static void
correct(struct pack_solver *solver, struct by_gas target)
{
  struct by_gas scale = {0};
  for (size_t gas = 0; gas < solver->form.width; gas++)
    scale.of[gas] = isnormal(target.of[gas]) ? 1.0 / target.of[gas] : 0.0;
  vectors_scale(&solver->form, scale, solver->residual, nvector_write(solver->known, 1.0));
  N_VConst(0.0, solver->correction);
  (void)SUNLinSolSetZeroGuess(solver->krylov, SUNTRUE);
  (void)SUNLinSolSolve(solver->krylov, NULL, solver->correction, solver->known,
                       solver->acceleration ? CORRECTED_AIM : AIM);
  vectors_combine(&solver->form, 2, (const struct by_gas[]){by_gas_fill(1.0), target},
                  (const double *const[]){solver->coupling, nvector_values(solver->correction)},
                  solver->coupling);
}

/* The residual is measured against the first of a cold start. A warm start knows that only as a
 * share of the coupling's size. */
struct standing {
  struct by_gas first, size, target;
  double excess; /* the greatest ratio of residual to target */
};

static void
measure(struct pack_solver *solver, double tolerance, const struct by_gas *cold_share,
        struct standing *standing)
{
  const bool swept = sweep(solver, true, solver->coupling, solver->residual);
  standing->size = vectors_norm(&solver->form, solver->residual);
  vectors_subtract(&solver->form, solver->residual, solver->coupling, solver->residual);
  if (solver->acceleration)
    acceleration_apply(solver->acceleration, solver->residual);
  const double rounding = solver->acceleration ? CORRECTED_ROUNDING : ROUNDING;
  const struct by_gas norm = vectors_norm(&solver->form, solver->residual);
  standing->excess = swept ? 0.0 : HUGE_VAL;
  for (size_t gas = 0; gas < solver->form.width; gas++) {
    const double size = standing->size.of[gas];
    if (solver->sweeps == 1)
      standing->first.of[gas] = real_max(norm.of[gas], cold_share->of[gas] * size);
    standing->target.of[gas] =
        real_max(tolerance * standing->first.of[gas], real_min(tolerance, rounding) * size);
    if (!isfinite(norm.of[gas]))
      standing->excess = HUGE_VAL;
    else if (isnormal(standing->target.of[gas]))
      standing->excess = real_max(standing->excess, norm.of[gas] / standing->target.of[gas]);
  }
}

static void
save(const struct pack_solver *solver, const struct standing *standing, struct warm_start *start)
{
  memcpy(start->coupling, solver->coupling, solver->form.count * sizeof(double));
  start->saved = isfinite(standing->excess);
  for (size_t gas = 0; gas < solver->form.width; gas++) {
    const double size = standing->size.of[gas];
    start->cold_share.of[gas] = size > 0.0 ? real_min(standing->first.of[gas] / size, 1.0) : 0.0;
  }
}

/* From a cold start if `start` is NULL. */
static bool
converge_from(struct pack_solver *solver, double tolerance, const struct warm_start *start,
              struct standing *standing, molrad_error *error)
{
  const struct by_gas cold_share = start ? start->cold_share : by_gas_fill(0.0);
  if (start)
    memcpy(solver->coupling, start->coupling, solver->form.count * sizeof(double));
  else
    memset(solver->coupling, 0, solver->form.count * sizeof(double));
  solver->sweeps = 0;
  measure(solver, tolerance, &cold_share, standing);
  for (double before = HUGE_VAL; standing->excess > 1.0 && standing->excess < STALLED * before &&
                                 solver->sweeps < MAX_SWEEPS;) {
    if (!solver->krylov && !create_krylov(solver, error))
      return false;
    before = standing->excess;
    correct(solver, standing->target);
    measure(solver, tolerance, &cold_share, standing);
  }
  return true;
}

bool
pack_solver_converge(struct pack_solver *solver, double tolerance, struct warm_start *start,
                     struct solve_record *record, molrad_error *error)
{
  const bool warm = start && start->saved;
  struct standing standing = {0};
  if (!converge_from(solver, tolerance, warm ? start : NULL, &standing, error))
    return false;
  if (warm && started_too_far(&solver->form, standing.first, solver->coupling)) {
    const size_t spent = solver->sweeps;
    if (!converge_from(solver, tolerance, NULL, &standing, error))
      return false;
    solver->sweeps += spent;
  }
  if (start)
    save(solver, &standing, start);
  solve_record_merge(record, &(struct solve_record){.sweeps = solver->sweeps,
                                                    .converged = standing.excess <= 1.0,
                                                    .residual = standing.excess * tolerance});
  return true;
}
