#include "rte/outer_iteration.h"

#include <string.h>

#include "rte/dsa.h"

/* The rounding error of a sweep, relative to the lagged unknowns. No smaller residual is asked for,
 * unless the tolerance itself is smaller. A preconditioner magnifies it. */
#define SWEEP_ROUNDING 1e-13
#define ACCELERATED_ROUNDING 1e-10

#define RESIDUAL_SLACK 2.0     /* by which the final sweep's residual may exceed GMRES's estimate */
#define STALLED 0.999          /* a cycle that leaves this share of the residual has stalled */
#define MAX_START_DISTANCE 2.0 /* of a warm start from the answer, in units of the answer */
#define MAX_RECYCLED_BYTES 1e9

enum { MAX_SWEEPS = 20000 };

bool
iteration_create(struct arena *arena, const struct transport_operator *op,
                 struct outer_iteration *iteration, molrad_error *error)
{
  *iteration = (struct outer_iteration){.op = op};
  return (iteration->lagged = vectors_alloc(arena, &op->lagged, error)) &&
         (iteration->residual = vectors_alloc(arena, &op->lagged, error)) &&
         (iteration->error = operator_accelerates(op) ? vectors_alloc(arena, &op->lagged, error)
                                                      : iteration->residual) &&
         (iteration->worker = op->operations->create_worker(arena, op, error));
}

bool
iteration_create_solver(struct arena *arena, struct outer_iteration *iteration, molrad_error *error)
{
  const struct transport_operator *op = iteration->op;
  iteration->solver = op->iterator ? op->iterator->create(arena, iteration, error)
                                   : batched_gmres_create(arena, &op->lagged, error);
  return iteration->solver != NULL;
}

size_t
recycling_capacity(const struct transport_operator *op, size_t packs, double bytes)
{
  if (op->tolerance > 0.0)
    return 0;
  /* Merging two spaces takes about capacity² passes over a vector. This holds that to a twentieth
   * of a solve. */
  const double worthwhile = 2.0 * sqrt(op->intensity_count / (double)op->lagged.count);
  /* Each pack and each worker has one vector, and two more for each that is recycled. */
  const double vectors =
      real_min(bytes, MAX_RECYCLED_BYTES) / (double)(2 * packs * op->lagged.count * sizeof(double));
  return (size_t)clamp(
      ranks_reduced(op->lagged.ranks, COMBINE_MIN, real_min(worthwhile, 0.5 * (vectors - 1.0))),
      0.0, MAX_RECYCLED_VECTORS);
}

bool
iteration_enable_recycling(struct arena *arena, struct outer_iteration *iteration, size_t capacity,
                           molrad_error *error)
{
  const struct vector_form *form = &iteration->op->lagged;
  return !capacity || ((iteration->step = vectors_alloc(arena, form, error)) &&
                       recycled_space_create(arena, form, capacity, &iteration->fresh, error));
}

bool
warm_start_create(struct arena *arena, const struct outer_iteration *iteration,
                  struct warm_start *start, molrad_error *error)
{
  const struct vector_form *form = &iteration->op->lagged;
  return (start->lagged = vectors_alloc(arena, form, error)) &&
         (!iteration->op->options->may_extrapolate ||
          (start->change = vectors_alloc(arena, form, error))) &&
         recycled_space_create(arena, form, iteration->fresh.capacity, &start->recycled, error);
}

static bool
is_cancelled(const struct outer_iteration *iteration)
{
  return !progress_advance(iteration->op->options->progress, 0);
}

static void
copy_vector(const struct outer_iteration *iteration, const double *from, double *to)
{
  memcpy(to, from, iteration->op->lagged.count * sizeof *to);
}

static void
apply_sweep(struct outer_iteration *iteration, enum sweep_kind kind, const double *from, double *to)
{
  iteration->has_results = iteration->op->operations->sweep(iteration->worker, kind, from, to);
  iteration->sweeps++;
}

void
iteration_sweep(struct outer_iteration *iteration, enum sweep_kind kind)
{
  apply_sweep(iteration, kind, iteration->lagged, iteration->residual);
  iteration_measure(iteration);
}

/* This is where solver.tolerance gets its meaning. A warm start does not know the residual of the
 * first guess, and estimates it by cold_ratio. */
void
iteration_measure(struct outer_iteration *iteration)
{
  const struct transport_operator *op = iteration->op;
  iteration->lagged_norm = vectors_norm(&op->lagged, iteration->residual);
  vectors_subtract(&op->lagged, iteration->residual, iteration->lagged, iteration->residual);
  if (operator_accelerates(op)) {
    copy_vector(iteration, iteration->residual, iteration->error);
    op->operations->accelerate(iteration->worker, iteration->error);
  }
  iteration->norm = vectors_norm(&op->lagged, iteration->error);
  if (iteration->sweeps == 1)
    iteration->first_norm = iteration->norm;
  const double tolerance = op->options->tolerance;
  const double rounding =
      real_min(tolerance, operator_accelerates(op) ? ACCELERATED_ROUNDING : SWEEP_ROUNDING);
  for (size_t gas = 0; gas < op->lagged.width; gas++) {
    const double scale = iteration->lagged_norm.of[gas];
    const double cold_norm =
        real_max(iteration->first_norm.of[gas], iteration->cold_ratio.of[gas] * scale);
    iteration->target.of[gas] = real_max(tolerance * cold_norm, rounding * scale);
  }
}

double
iteration_excess(const struct outer_iteration *iteration)
{
  double excess = is_cancelled(iteration) ? HUGE_VAL : 0.0;
  for (size_t gas = 0; gas < iteration->op->lagged.width; gas++) {
    if (!isfinite(iteration->norm.of[gas]))
      return HUGE_VAL;
    if (iteration->norm.of[gas] > 0.0)
      excess = real_max(excess, iteration->norm.of[gas] / iteration->target.of[gas]);
  }
  return excess;
}

static void
measure_contraction(struct outer_iteration *iteration, const double *vector, const double *product)
{
  const struct vector_form *form = &iteration->op->lagged;
  const struct per_system before = vectors_norm(form, vector);
  vectors_subtract(form, vector, product, iteration->step);
  const struct per_system after = vectors_norm(form, iteration->step);
  for (size_t gas = 0; gas < form->width; gas++)
    if (before.of[gas] > 0.0)
      iteration->contraction.of[gas] = after.of[gas] / before.of[gas];
}

bool
iteration_multiply(void *outer_iteration, const double *vector, double *product)
{
  struct outer_iteration *iteration = outer_iteration;
  const struct transport_operator *op = iteration->op;
  const double *step = vector;
  if (iteration->kept && iteration->kept->count) {
    recycled_space_invert(iteration->kept, &op->lagged, vector, iteration->step);
    step = iteration->step;
  }
  apply_sweep(iteration, SWEEP_LINEAR, step, product);
  vectors_subtract(&op->lagged, step, product, product);
  if (operator_accelerates(op))
    op->operations->accelerate(iteration->worker, product);
  if (iteration->kept) {
    const bool is_first = iteration->fresh.count == 0;
    recycled_space_add(&iteration->fresh, &op->lagged, step, product);
    if (is_first)
      measure_contraction(iteration, vector, product);
  }
  return !is_cancelled(iteration);
}

void
iteration_find_step(struct outer_iteration *iteration, double *solution)
{
  if (!iteration->kept)
    return;
  recycled_space_invert(iteration->kept, &iteration->op->lagged, solution, solution);
  if (!is_cancelled(iteration))
    recycled_space_merge(iteration->kept, &iteration->fresh, &iteration->op->lagged);
}

bool
iteration_drop_stale_space(struct outer_iteration *iteration)
{
  if (!iteration->kept || iteration_excess(iteration) <= 1.0)
    return false;
  iteration->kept->count = 0;
  iteration->kept = NULL;
  iteration->contraction = per_system_fill(1.0);
  return true;
}

bool
iteration_is_one_step_away(const struct outer_iteration *iteration)
{
  if (!iteration->kept || iteration_excess(iteration) <= 1.0)
    return false;
  for (size_t gas = 0; gas < iteration->op->lagged.width; gas++)
    if (iteration->norm.of[gas] > iteration->target.of[gas] &&
        !(iteration->contraction.of[gas] * iteration->norm.of[gas] <= iteration->target.of[gas]))
      return false;
  return true;
}

/* Overwrites `solution`. */
static void
take_step(struct outer_iteration *iteration, double *solution)
{
  iteration_find_step(iteration, solution);
  add_into(iteration->lagged, solution, iteration->op->lagged.count);
  iteration->has_results = false;
}

/* Returns whether GMRES's own estimate of the residual has reached the target. */
static bool
run_gmres_cycle(struct outer_iteration *iteration)
{
  const struct linear_problem problem = {iteration_multiply, iteration, iteration->error,
                                         iteration->norm, iteration->target};
  double *solution = NULL;
  const bool converged = batched_gmres_cycle(iteration->solver, &problem, &solution);
  if (solution)
    take_step(iteration, solution);
  return converged;
}

/* Returns whether the residual of that sweep is small enough for its results to stand. */
static bool
try_final_sweep(struct outer_iteration *iteration, double allowed_excess)
{
  iteration_sweep(iteration, SWEEP_FINAL);
  return iteration_excess(iteration) <= allowed_excess;
}

/* GMRES's estimate of the residual is checked by a sweep wherever the problem is not quite linear:
 * if F is not affine, or if the residual must fall further than the diffusion equation is solved.
 * The first step of Newton's method may raise the residual without having stalled. */
static bool
converge_by_gmres(struct outer_iteration *iteration)
{
  const struct transport_operator *op = iteration->op;
  iteration_sweep(iteration, SWEEP_FULL);
  if (iteration_is_one_step_away(iteration)) {
    copy_vector(iteration, iteration->error, iteration->step);
    take_step(iteration, iteration->step);
    if (try_final_sweep(iteration, 1.0))
      return true;
  }
  double before = HUGE_VAL;
  for (size_t cycle = 0; iteration->sweeps < MAX_SWEEPS; cycle++) {
    const double excess = iteration_excess(iteration);
    if (excess <= 1.0 || !(excess < STALLED * before))
      return excess <= 1.0;
    const bool is_linear =
        !op->is_nonlinear && (!op->scatters || excess * DIFFUSION_REDUCTION < 1.0);
    if (!run_gmres_cycle(iteration) || !is_linear)
      iteration_sweep(iteration, SWEEP_FULL);
    else if (!iteration->kept || try_final_sweep(iteration, RESIDUAL_SLACK))
      return true;
    const bool may_rise = iteration_drop_stale_space(iteration) || (op->is_nonlinear && !cycle);
    before = may_rise ? HUGE_VAL : excess;
  }
  return false;
}

static void
start_from(struct outer_iteration *iteration, struct warm_start *start)
{
  const bool is_warm = iteration->is_warm = start && start->saved;
  iteration->sweeps = iteration->steps = iteration->fresh.count = 0;
  iteration->has_results = false;
  iteration->kept = start && start->recycled.capacity ? &start->recycled : NULL;
  iteration->cold_ratio = is_warm ? start->cold_ratio : per_system_fill(0.0);
  iteration->contraction = is_warm ? start->contraction : per_system_fill(1.0);
  if (is_warm)
    copy_vector(iteration, start->lagged, iteration->lagged);
  else
    iteration->op->operations->guess(iteration->worker, iteration->lagged);
  for (size_t i = 0; is_warm && start->change && i < iteration->op->lagged.count; i++)
    iteration->lagged[i] += iteration->op->options->extrapolation * start->change[i];
  if (start && !is_warm)
    start->recycled.count = 0;
}

static void
save(const struct outer_iteration *iteration, struct warm_start *start)
{
  for (size_t i = 0; start->change && i < iteration->op->lagged.count; i++)
    start->change[i] = start->saved ? iteration->lagged[i] - start->lagged[i] : 0.0;
  copy_vector(iteration, iteration->lagged, start->lagged);
  start->saved = true;
  start->contraction = iteration->contraction;
  for (size_t gas = 0; gas < iteration->op->lagged.width; gas++) {
    const double scale = iteration->lagged_norm.of[gas];
    start->saved &= isfinite(scale);
    start->cold_ratio.of[gas] =
        real_max(iteration->cold_ratio.of[gas],
                 scale > 0.0 ? real_min(iteration->first_norm.of[gas] / scale, 1.0) : 0.0);
  }
}

/* Whether the first residual, which sets the target, is much larger than the answer in any gas. A
 * warm start is that far off once a flame has gone out, and its target is then too lax. */
static bool
started_too_far(const struct outer_iteration *iteration)
{
  const struct per_system answer = vectors_norm(&iteration->op->lagged, iteration->lagged);
  for (size_t gas = 0; gas < iteration->op->lagged.width; gas++)
    if (iteration->first_norm.of[gas] > MAX_START_DISTANCE * answer.of[gas])
      return true;
  return false;
}

/* After a start that was too far off, the first retry goes on from the answer, which is cheap. That
 * never reaches an answer of zero, so the second retry starts cold. */
static bool
converge(struct outer_iteration *iteration, struct warm_start *start)
{
  const struct iterator *iterator = iteration->op->iterator;
  size_t sweeps = 0;
  size_t steps = 0;
  for (bool is_retry = false;; is_retry = true) {
    start_from(iteration, start);
    const bool converged = iterator ? iterator->converge(iteration) : converge_by_gmres(iteration);
    sweeps += iteration->sweeps;
    steps += iteration->steps;
    if (!start || !start->saved || !started_too_far(iteration)) {
      iteration->sweeps = sweeps;
      iteration->steps = steps;
      return converged;
    }
    copy_vector(iteration, iteration->lagged, start->lagged);
    start->saved = !is_retry;
    if (start->change)
      memset(start->change, 0, iteration->op->lagged.count * sizeof *start->change);
  }
}

static struct solve_record
solve_by_fixed_sweeps(struct outer_iteration *iteration)
{
  start_from(iteration, NULL);
  while (iteration->sweeps + 1 < iteration->op->fixed_sweep_count) {
    iteration_sweep(iteration, SWEEP_FULL);
    add_into(iteration->lagged, iteration->residual, iteration->op->lagged.count);
  }
  apply_sweep(iteration, SWEEP_FINAL, iteration->lagged, iteration->residual);
  return (struct solve_record){.sweeps = iteration->sweeps, .converged = true};
}

struct solve_record
iteration_solve(struct outer_iteration *iteration, struct warm_start *start)
{
  if (iteration->op->fixed_sweep_count)
    return solve_by_fixed_sweeps(iteration);
  const bool converged = converge(iteration, start);
  if (!iteration->has_results)
    iteration_sweep(iteration, SWEEP_FINAL);
  if (start && !is_cancelled(iteration))
    save(iteration, start);
  const double excess = iteration_excess(iteration);
  return (struct solve_record){.steps = iteration->steps,
                               .sweeps = iteration->sweeps,
                               .converged = converged && excess <= RESIDUAL_SLACK,
                               .residual = excess * (iteration->op->tolerance > 0.0
                                                         ? iteration->op->tolerance
                                                         : iteration->op->options->tolerance)};
}
