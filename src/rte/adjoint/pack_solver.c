#include "rte/adjoint/pack_solver.h"

#include <string.h>

#include "rte/gas_loop.h"
#include "rte/ordinates/ordinates.h"

/* Unless the case sets one. Where the gas scatters, a detector of div q is the small difference of
 * what is emitted and absorbed, and keeps the solver's own. */
#define USUAL_TOLERANCE 1e-4
#define OF_LOOSE_TOLERANCE 0.3 /* since a residual of GMRES understates the error */
#define COARSE_TOLERANCE 0.02  /* as the coarse directions err by more than that */

/* The method's worker of either iteration. */
struct sweeping {
  struct ordinates_worker ordinates;
  const double *first_moments;
  enum pass_kind final_kind;
  bool has_sources; /* in the gas; the walls have theirs in any case */
};

static void *
create_forward(struct arena *arena, const struct transport_operator *op, molrad_error *error)
{
  const struct ordinates_worker *worker = ordinates_operations.create_worker(arena, op, error);
  return worker ? arena_copy(arena, &(struct sweeping){*worker, NULL, PASS_SWEEP, true},
                             sizeof(struct sweeping), error)
                : NULL;
}

/* It borrows the forward worker's DSA. */
static void *
create_adjoint(struct arena *arena, const struct transport_operator *op, molrad_error *error)
{
  const struct transport_plan *plan = &((const struct ordinates *)op->plan)->plan;
  struct sweeping *worker = arena_alloc(arena, 1, sizeof *worker, error);
  if (!worker || !transport_create(arena, plan, &worker->ordinates.transport, error) ||
      (plan->gap_count &&
       !gap_corrector_create(arena, plan, &op->lagged, &worker->ordinates.gaps, error)))
    return NULL;
  worker->ordinates.op = op;
  return worker;
}

static void
guess(const void *worker, double *lagged)
{
  ordinates_operations.guess(worker, lagged);
}

static void
accelerate(void *worker, double *residual)
{
  ordinates_operations.accelerate(worker, residual);
}

static bool
sweep(void *context, enum sweep_kind kind, const double *lagged, double *next)
{
  struct sweeping *worker = context;
  struct transport *transport = &worker->ordinates.transport;
  const struct transport_plan *plan = transport->plan;
  const struct per_system ones = per_system_fill(1.0);
  const bool emits = kind != SWEEP_LINEAR;
  transport_pass(transport, &(struct pass){kind == SWEEP_FINAL ? worker->final_kind : PASS_SWEEP,
                                           emits && worker->has_sources ? ones.of : NULL, lagged,
                                           .next_lagged = next});
  if (emits && !worker->has_sources)
    add_into(next, transport->wall_emission, plan->space->wall_point_count * plan->width);
  if (emits && worker->first_moments && plan->scattering)
    add_into(next + plan->scattering->offset, worker->first_moments, plan->counts.moments);
  return kind == SWEEP_FINAL;
}

static const struct transport_operations forward_operations = {
    .create_worker = create_forward, .guess = guess, .sweep = sweep, .accelerate = accelerate};
static const struct transport_operations adjoint_operations = {
    .create_worker = create_adjoint, .guess = guess, .sweep = sweep, .accelerate = accelerate};

/* Only about an axis do the adjoint's directions differ. */
static bool
create_adjoint_plans(struct arena *arena, struct adjoint_operators *operators, molrad_error *error)
{
  const struct ordinates *forward = operators->forward.plan;
  struct transport_operator *op = &operators->adjoint;
  *op = operators->forward;
  if (op->enclosure->space.geometry->shape->axisymmetric
          ? !ordinates_set_up(arena, op, PLAN_OF_ADJOINT, &(struct warnings){.arena = arena}, error)
          : !(op->plan = arena_copy(arena, forward, sizeof *forward, error)))
    return false;
  struct ordinates *own = op->plan;
  if (!adjoint_plan_complete(arena, &forward->plan, &own->plan, error))
    return false;
  if (!own->coarse)
    return true;
  if (!(own->coarse = arena_copy(arena, own->coarse, sizeof *own->coarse, error)) ||
      !adjoint_plan_complete(arena, forward->coarse, own->coarse, error))
    return false;
  own->plan.counts.records = size_max(own->plan.counts.records, own->coarse->counts.records);
  return true;
}

bool
adjoint_operators_create(struct arena *arena, const struct enclosure *enclosure,
                         const struct solver_options *options, bool is_in_gas,
                         struct adjoint_operators *operators, molrad_error *error)
{
  struct solver_options *own = &operators->options;
  *own = *options;
  own->method = &method_sweep;
  own->is_method_fixed = true;
  own->is_stepping_given = false;
  struct transport_operator *forward = &operators->forward;
  *forward = operator_of_enclosure(enclosure);
  forward->options = own;
  if (!ordinates_set_up(arena, forward, PLAN_TO_RECORD, &(struct warnings){.arena = arena},
                        error) ||
      !create_adjoint_plans(arena, operators, error))
    return false;
  if (forward->tolerance > 0.0)
    own->tolerance = ((const struct ordinates *)forward->plan)->coarse
                         ? COARSE_TOLERANCE
                         : OF_LOOSE_TOLERANCE * forward->tolerance;
  else if (!own->is_tolerance_given && !(is_in_gas && forward->scatters))
    own->tolerance = USUAL_TOLERANCE;
  forward->operations = &forward_operations;
  operators->adjoint.operations = &adjoint_operations;
  forward->iterator = operators->adjoint.iterator = NULL;
  forward->tolerance = operators->adjoint.tolerance = 0.0;
  const size_t cells = enclosure->space.geometry->mesh ? enclosure->space.geometry->cell_count : 0;
  uint32_t *places = arena_alloc(arena, cells + 1, sizeof *places, error);
  for (uint32_t cell = 0; places && cell < cells; cell++)
    places[cell] = cell;
  return (operators->own_places = places) != NULL;
}

static struct transport *
transport_of(const struct outer_iteration *iteration)
{
  return &((struct sweeping *)iteration->worker)->ordinates.transport;
}

static bool
create_iteration(struct arena *arena, const struct transport_operator *op,
                 struct outer_iteration *iteration, molrad_error *error)
{
  return iteration_create(arena, op, iteration, error) &&
         (op->fixed_sweep_count || iteration_create_solver(arena, iteration, error));
}

bool
pack_solver_create(struct arena *arena, const struct adjoint_operators *operators,
                   struct pack_solver *solver, molrad_error *error)
{
  if (!create_iteration(arena, &operators->forward, &solver->forward, error) ||
      !create_iteration(arena, &operators->adjoint, &solver->adjoint, error))
    return false;
  const struct transport *forward = transport_of(&solver->forward);
  struct transport *adjoint = transport_of(&solver->adjoint);
  adjoint->absorption = forward->absorption;
  adjoint->source = forward->source;
  adjoint->pack = forward->pack;
  adjoint->wall_reflectivity = forward->wall_reflectivity;
  adjoint->wall_absorptance = forward->wall_absorptance;
  adjoint->wall_specular = forward->wall_specular;
  adjoint->wall_passing = forward->wall_passing;
  adjoint->scattering_moments = forward->scattering_moments;
  adjoint->adjoint = &solver->pack;
  ((struct sweeping *)solver->adjoint.worker)->ordinates.dsa =
      ((struct sweeping *)solver->forward.worker)->ordinates.dsa;
  solver->wall_sources = adjoint->wall_emission;

  const struct transport_plan *plan = forward->plan;
  const struct space *space = plan->space;
  const size_t size = plan->width * sizeof(double);
  struct adjoint_pack *pack = &solver->pack;
  *pack = (struct adjoint_pack){forward, .own_places = operators->own_places};
  return (pack->by_source = arena_reserve(arena, space->point_count, size, error)) &&
         (pack->by_absorption = arena_reserve(arena, space->point_count, size, error)) &&
         (solver->incident = arena_reserve(arena, space->wall_point_count, size, error)) &&
         (plan->mesh || (pack->work = arena_reserve(arena, GRID_WORK_ARRAYS * grid_array_size(plan),
                                                    sizeof(double), error)));
}

void
pack_solver_load(struct pack_solver *solver, const struct gas_pack *pack, double *emission)
{
  struct transport *forward = transport_of(&solver->forward);
  const size_t bytes = forward->plan->space->point_count * forward->plan->width * sizeof(double);
  if (!forward->used)
    transport_begin(forward);
  ordinates_operations.load(solver->forward.worker, pack, emission);
  memset(solver->pack.by_source, 0, bytes);
  memset(solver->pack.by_absorption, 0, bytes);
}

static const struct ordinates *
plans_of(const struct outer_iteration *iteration)
{
  return iteration->op->plan;
}

/* Returns the number of sweeps. */
static size_t
converge(struct pack_solver *solver, struct outer_iteration *iteration,
         const struct transport_plan *plan)
{
  struct transport *transport = transport_of(iteration);
  transport->plan = plan;
  const struct solve_record record = iteration_solve(iteration, NULL);
  transport->plan = &plans_of(iteration)->plan;
  solver->has_failed |= !record.converged;
  for (size_t thread = 0; thread < plan->threads; thread++)
    solver->has_failed |= transport->threads[thread].cycle_failed;
  return record.sweeps;
}

/* The adjoint's last sweep repeats the forward one, which must find the scattered sources and the
 * intensities at symmetry planes in place. A sweep along a gap overwrites those. */
void
pack_solver_solve_forward(struct pack_solver *solver, bool by_absorption, bool by_emissivity)
{
  struct outer_iteration *iteration = &solver->forward;
  const struct ordinates *plans = plans_of(iteration);
  const bool is_coarse = plans->coarse && !by_emissivity;
  const bool iterates = by_emissivity || (by_absorption && iteration->op->fixed_sweep_count != 1);
  if (iterates)
    (void)converge(solver, iteration, is_coarse ? plans->coarse : &plans->plan);
  else
    guess(iteration->worker, iteration->lagged);
  const bool stays_coarse = plans->coarse && solver->may_stay_coarse;
  const bool is_in_place = iterates && is_coarse == stays_coarse;
  if (by_absorption && (plans->plan.gap_count || (plans->plan.symmetry_count && !is_in_place))) {
    transport_of(iteration)->plan = stays_coarse ? plans->coarse : &plans->plan;
    (void)sweep(iteration->worker, SWEEP_FULL, iteration->lagged, iteration->residual);
    transport_of(iteration)->plan = &plans->plan;
  }
  solver->pack.forward_lagged = by_absorption ? iteration->lagged : NULL;
}

static bool
is_zero(const double *values, size_t count)
{
  while (count && values[count - 1] == 0.0)
    count--;
  return !count;
}

/* The coarse directions give a guess. The fine ones tally it, and leave a residual at the walls,
 * which is the source of a second coarse solve. */
static size_t
converge_on_two_levels(struct pack_solver *solver)
{
  struct outer_iteration *iteration = &solver->adjoint;
  struct sweeping *worker = iteration->worker;
  const struct transport *transport = transport_of(iteration);
  const size_t count = transport->plan->space->wall_point_count * transport->plan->width;
  worker->final_kind = PASS_SWEEP;
  const size_t sweeps = converge(solver, iteration, plans_of(iteration)->coarse);
  worker->final_kind = PASS_TALLY;
  (void)sweep(worker, SWEEP_FINAL, iteration->lagged, iteration->residual);
  memcpy(solver->incident, transport->threads[0].incident, count * sizeof(double));
  for (size_t i = 0; i < count; i++)
    solver->wall_sources[i] = iteration->residual[i] - iteration->lagged[i];
  worker->has_sources = false;
  return sweeps + 1 + converge(solver, iteration, plans_of(iteration)->coarse);
}

void
pack_solver_solve_adjoint(struct pack_solver *solver, const double *first_moments)
{
  struct outer_iteration *iteration = &solver->adjoint;
  struct sweeping *worker = iteration->worker;
  struct transport *transport = transport_of(iteration);
  const struct transport_plan *plan = transport->plan;
  const size_t count = plan->space->wall_point_count * plan->width;
  memset(solver->incident, 0, count * sizeof(double));
  if (!plan->scattering && is_zero(solver->wall_sources, count) &&
      is_zero(solver->pack.share.of, plan->width))
    return; /* the rays have done all */
  for (size_t thread = 0; thread < plan->threads; thread++)
    memset(transport->threads[thread].tallies, 0, plan->counts.tallies * sizeof(double));
  plan->type->commit_pack(transport);
  worker->first_moments = first_moments;
  worker->final_kind = PASS_TALLY;
  worker->has_sources = true;
  const struct transport_plan *coarse = plans_of(iteration)->coarse;
  const size_t sweeps = coarse && !solver->may_stay_coarse
                            ? converge_on_two_levels(solver)
                            : converge(solver, iteration, coarse ? coarse : plan);
  solver->most_sweeps = size_max(solver->most_sweeps, sweeps);
  add_into(solver->incident, transport->threads[0].incident, count);
  adjoint_plan_differentiate(transport);
}
