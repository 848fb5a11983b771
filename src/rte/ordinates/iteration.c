#include "rte/ordinates/iteration.h"

#include <string.h>

/* The rounding error of a sweep, relative to the coupling. Only a tolerance below this asks for a
 * residual below it. */
#define SWEEP_ROUNDING 1e-13

#define CORRECTED_ROUNDING 1e-10 /* the diffusion correction magnifies it */

#define FARTHEST_START 2.0 /* from the answer, in units of it */

#define KRYLOV_BYTES 1e9
enum { MIN_KRYLOV_SIZE = 10 };

size_t
iteration_krylov_size(const struct transport_plan *plan)
{
  return (size_t)clamp(KRYLOV_BYTES / (double)(plan->coupling_count * sizeof(double)),
                       MIN_KRYLOV_SIZE, MAX_KRYLOV_SIZE);
}

bool
iteration_create(struct arena *arena, const struct transport_plan *plan,
                 const struct diffusion_geometry *geometry, const struct site_shapes *shapes,
                 struct iteration *iteration, molrad_error *error)
{
  iteration->form =
      (struct vector_form){plan->simd, plan->coupling_count, plan->width, plan->threads};
  iteration->coupling = vectors_alloc(arena, &iteration->form, error);
  iteration->residual = vectors_alloc(arena, &iteration->form, error);
  iteration->error =
      plan->scattering ? vectors_alloc(arena, &iteration->form, error) : iteration->residual;
  return iteration->coupling && iteration->residual && iteration->error &&
         transport_create(arena, plan, &iteration->transport, error) &&
         (!plan->scattering || (iteration->correction = diffusion_correction_create(
                                    arena, geometry, shapes, &iteration->transport, error)));
}

size_t
iteration_secant_room(const struct transport_plan *plan, size_t packs, double bytes)
{
  /* Merging takes about room² passes over a coupling. This holds it to a twentieth of a solve. */
  const double worthwhile =
      2.0 * sqrt((double)plan->intensity_count / (double)plan->coupling_count);
  /* A pack has its coupling and two for each secant. So has a worker, and its tallies besides. */
  const double doubles = real_min(bytes, KRYLOV_BYTES) / (double)(packs * sizeof(double)) -
                         (double)(plan->threads * plan->room.tallies);
  const double fitting = 0.25 * doubles / (double)plan->coupling_count - 0.5;
  return (size_t)clamp(real_min(worthwhile, fitting), 0.0, MAX_SECANTS);
}

bool
iteration_keep_secants(struct arena *arena, struct iteration *iteration, size_t room,
                       molrad_error *error)
{
  const struct transport_plan *plan = iteration->transport.plan;
  return !room || ((iteration->step = vectors_alloc(arena, &iteration->form, error)) &&
                   (iteration->tallies = arena_alloc(arena, plan->threads * plan->room.tallies,
                                                     sizeof(double), error)) &&
                   secants_create(arena, &iteration->form, room, &iteration->fresh, error));
}

bool
warm_start_create(struct arena *arena, const struct iteration *iteration, struct warm_start *start,
                  molrad_error *error)
{
  return (start->coupling = vectors_alloc(arena, &iteration->form, error)) &&
         secants_create(arena, &iteration->form, iteration->fresh.room, &start->secants, error);
}

static void
start_cold(struct iteration *iteration)
{
  const struct transport *transport = &iteration->transport;
  const struct transport_plan *plan = transport->plan;
  memset(iteration->coupling, 0, plan->coupling_count * sizeof *iteration->coupling);
  for (size_t point = 0; point < plan->space->wall_point_count; point++)
    for (size_t gas = 0, i = point * plan->width; gas < plan->width; gas++, i++)
      iteration->coupling[i] = transport->wall_emission[i] +
                               transport->wall_reflectivity[point] * iteration->floor.of[gas];
  plan_raise_coupling(plan, iteration->floor.of, iteration->coupling);
  iteration->cold_share = by_gas_fill(0.0);
  iteration->contraction = by_gas_fill(1.0);
  if (iteration->kept)
    iteration->kept->count = 0;
}

static void
resume(struct iteration *iteration, const struct warm_start *start)
{
  memcpy(iteration->coupling, start->coupling, iteration->form.count * sizeof(double));
  iteration->cold_share = start->cold_share;
  iteration->contraction = start->contraction;
}

void
iteration_start(struct iteration *iteration, struct warm_start *start)
{
  iteration->sweeps = iteration->steps = 0;
  iteration->kept = start && start->secants.room ? &start->secants : NULL;
  iteration->is_tallied = false;
  if (start && start->saved)
    resume(iteration, start);
  else
    start_cold(iteration);
}

void
iteration_save(const struct iteration *iteration, struct warm_start *start)
{
  memcpy(start->coupling, iteration->coupling, iteration->form.count * sizeof(double));
  start->saved = true;
  start->contraction = iteration->contraction;
  for (size_t gas = 0; gas < iteration->form.width; gas++) {
    const double size = iteration->size.of[gas];
    start->saved &= isfinite(size);
    start->cold_share.of[gas] =
        real_max(iteration->cold_share.of[gas],
                 size > 0.0 ? real_min(iteration->first_norm.of[gas] / size, 1.0) : 0.0);
  }
}

static void
correct(const struct iteration *iteration, double *residual)
{
  if (iteration->correction)
    diffusion_correction_apply(iteration->correction, residual);
}

static void
measure_contraction(struct iteration *iteration, const double *vector, const double *product)
{
  const struct by_gas before = vectors_norm(&iteration->form, vector);
  vectors_subtract(&iteration->form, vector, product, iteration->step);
  const struct by_gas after = vectors_norm(&iteration->form, iteration->step);
  for (size_t gas = 0; gas < iteration->form.width; gas++)
    if (before.of[gas] > 0.0)
      iteration->contraction.of[gas] = after.of[gas] / before.of[gas];
}

void
iteration_multiply(struct iteration *iteration, const double *vector, double *product)
{
  const struct vector_form *form = &iteration->form;
  const double *step = vector;
  if (iteration->kept && iteration->kept->count) {
    secants_invert(iteration->kept, form, vector, iteration->step);
    step = iteration->step;
  }
  transport_pass(&iteration->transport,
                 &(struct pass){.kind = PASS_SWEEP, .coupling = step, .new_coupling = product});
  iteration->sweeps++;
  vectors_subtract(form, step, product, product);
  correct(iteration, product);
  if (!iteration->kept)
    return;
  const bool is_first = iteration->fresh.count == 0;
  secants_add(&iteration->fresh, form, step, product);
  if (is_first)
    measure_contraction(iteration, vector, product);
}

void
iteration_find_step(struct iteration *iteration, double *solution)
{
  if (!iteration->kept)
    return;
  secants_invert(iteration->kept, &iteration->form, solution, solution);
  if (progress_advance(iteration->transport.plan->progress, 0))
    secants_merge(iteration->kept, &iteration->fresh, &iteration->form);
  else
    iteration->fresh.count = 0;
}

bool
iteration_drop_secants(struct iteration *iteration)
{
  if (!iteration->kept)
    return false;
  iteration->kept->count = 0;
  iteration->kept = NULL;
  iteration->contraction = by_gas_fill(1.0);
  return true;
}

bool
iteration_is_one_step_away(const struct iteration *iteration)
{
  if (!iteration->kept || iteration_excess(iteration) <= 1.0)
    return false;
  for (size_t gas = 0; gas < iteration->form.width; gas++)
    if (iteration->norm.of[gas] > iteration->target.of[gas] &&
        !(iteration->contraction.of[gas] * iteration->norm.of[gas] <= iteration->target.of[gas]))
      return false;
  return true;
}

void
iteration_sweep(struct iteration *iteration, enum pass_kind kind, double *intensities)
{
  const struct by_gas whole = by_gas_fill(1.0);
  transport_pass(&iteration->transport, &(struct pass){.kind = kind,
                                                       .emission = whole.of,
                                                       .coupling = iteration->coupling,
                                                       .new_coupling = iteration->residual,
                                                       .out = intensities});
  iteration->sweeps++;
  iteration_measure(iteration);
}

void
iteration_measure(struct iteration *iteration)
{
  const struct vector_form *form = &iteration->form;
  const struct by_gas size = iteration->size = vectors_norm(form, iteration->residual);
  vectors_subtract(form, iteration->residual, iteration->coupling, iteration->residual);
  if (iteration->correction) {
    memcpy(iteration->error, iteration->residual, form->count * sizeof(double));
    correct(iteration, iteration->error);
  }
  iteration->norm = vectors_norm(form, iteration->error);
  if (iteration->sweeps == 1)
    iteration->first_norm = iteration->norm;
  for (size_t gas = 0; gas < form->width; gas++)
    iteration->target.of[gas] =
        real_max(iteration->tolerance * real_max(iteration->first_norm.of[gas],
                                                 iteration->cold_share.of[gas] * size.of[gas]),
                 real_min(iteration->tolerance,
                          iteration->correction ? CORRECTED_ROUNDING : SWEEP_ROUNDING) *
                     size.of[gas]);
}

static void
take_tallies_back(struct iteration *iteration)
{
  const struct transport *transport = &iteration->transport;
  const size_t count = transport->plan->room.tallies;
  for (size_t i = 0; i < transport->plan->threads; i++)
    memcpy(transport->threads[i].tallies, iteration->tallies + i * count, count * sizeof(double));
}

bool
iteration_try_finish(struct iteration *iteration, double allowed_excess)
{
  const struct transport *transport = &iteration->transport;
  const size_t count = transport->plan->room.tallies;
  for (size_t i = 0; i < transport->plan->threads; i++)
    memcpy(iteration->tallies + i * count, transport->threads[i].tallies, count * sizeof(double));
  iteration_sweep(iteration, PASS_TALLY, NULL);
  iteration->is_tallied = iteration_excess(iteration) <= allowed_excess;
  if (!iteration->is_tallied)
    take_tallies_back(iteration);
  return iteration->is_tallied;
}

bool
started_too_far(const struct vector_form *form, struct by_gas first_norm, const double *answer)
{
  const struct by_gas size = vectors_norm(form, answer);
  for (size_t gas = 0; gas < form->width; gas++)
    if (first_norm.of[gas] > FARTHEST_START * size.of[gas])
      return true;
  return false;
}

/* The first retry goes on from the answer, which is cheap. That never reaches an answer of zero, so
 * the second starts cold. */
bool
iteration_converge(struct iteration *iteration, const struct iterator *iterator, void *state,
                   struct warm_start *start)
{
  size_t sweeps = 0;
  size_t steps = 0;
  for (bool is_retry = false;; is_retry = true) {
    iteration_start(iteration, start);
    const bool finished = iterator->converge(state);
    sweeps += iteration->sweeps;
    steps += iteration->steps;
    if (!start || !start->saved ||
        !started_too_far(&iteration->form, iteration->first_norm, iteration->coupling)) {
      iteration->sweeps = sweeps;
      iteration->steps = steps;
      return finished;
    }
    if (iteration->is_tallied)
      take_tallies_back(iteration);
    memcpy(start->coupling, iteration->coupling, iteration->form.count * sizeof(double));
    start->saved = !is_retry;
  }
}

void
iteration_finish(struct iteration *iteration)
{
  if (!iteration->is_tallied)
    iteration_sweep(iteration, PASS_TALLY, NULL);
}

void
iteration_solve_black(struct iteration *iteration)
{
  iteration_start(iteration, NULL);
  if (iteration->transport.plan->tilt > NEGLIGIBLE_TILT) {
    iteration_sweep(iteration, PASS_SWEEP, NULL);
    add_into(iteration->coupling, iteration->residual, iteration->form.count);
  }
  iteration_sweep(iteration, PASS_TALLY, NULL);
  transport_absorb_residual(&iteration->transport, iteration->residual);
}

double
iteration_excess(const struct iteration *iteration)
{
  double excess = progress_advance(iteration->transport.plan->progress, 0) ? 0.0 : HUGE_VAL;
  for (size_t gas = 0; gas < iteration->form.width; gas++) {
    if (!isfinite(iteration->norm.of[gas]))
      return HUGE_VAL;
    if (iteration->norm.of[gas] > 0.0)
      excess = real_max(excess, iteration->norm.of[gas] / iteration->target.of[gas]);
  }
  return excess;
}
