/* The unknown is (1 - w) θ⁴ + w θ, where θ is the temperature over a scale and w is the share of
 * heat that leaves by other means than radiation. At w = 0 or 1 a gray gas is then linear, and
 * Anderson acceleration is GMRES. A cycle is the steps between two restarts. */
#include "energy/steady.h"

#include <kinsol/kinsol.h>
#include <string.h>

#include "base/memory.h"
#include "linalg/sundials.h"

enum {
  ANDERSON_DEPTH = 30,
  SHORTEST_CYCLE = 3,
  CYCLE_LENGTH = 60,
  MAX_IDLE_EVALUATIONS = 200,
  MAX_EVALUATIONS = 2000
};

#define GAS_SLACK 1e-3 /* see enclosure_refresh */
#define MIN_SHRINK 0.3 /* of a temperature, in one step */
#define MIN_THETA 1e-12
#define MAX_GROWTH 4.0  /* past the scale */
#define STALE_SCALE 2.5 /* a change in the hottest temperature that starts a new cycle */
#define MIN_DAMPING 0.1
#define DIVERGENCE 30.0  /* a rise in the residual that starts one */
#define INNER_SHARE 1e-2 /* of the residual: the tolerance of the radiation */
#define MIN_SINK 1e-3
#define MIN_INNER 1e-10         /* the least tolerance that rounding allows */
#define NET_ROUNDING 1e-12      /* of a sum of losses, relative to all that is emitted */
#define MIN_FLUX 1.0            /* W/m²: what counts as emitted where all is at 0 K */
#define NOTABLE_DEFICIT 1e-4    /* of the heat that passes through */
#define RUNAWAY_TEMPERATURE 1e6 /* K */

struct steady {
  struct balance *balance;
  struct linearisation *linearisation;
  double tolerance, first_fraction, last_fraction;
  struct steady_record *record;
  molrad_error *error;
  bool failed;

  double *linear_shares, *rises;
  double *best;   /* the temperatures after the step from the least residual of a cycle */
  double *plain;  /* the unknowns after the last step, before acceleration */
  double scale;   /* K */
  double damping; /* of the steps, after a cycle has overshot or gained nothing */
  double min_residual;
  double best_residual; /* the record's, where that was found */
  size_t cycle_steps, cycle_length;
  bool reversed;      /* the last cycle ended as acceleration reversed a step */
  bool stale, rising; /* the last cycle drifted from its scale; and which way */
};

static double
unknown_of(double linear_share, double theta)
{
  return theta * (linear_share + (1.0 - linear_share) * theta * theta * theta);
}

static double
slope_of(double linear_share, double theta)
{
  return linear_share + 4.0 * (1.0 - linear_share) * theta * theta * theta;
}

/* Inverts unknown_of by Newton's method, which converges from above. */
static double
theta_of(double linear_share, double unknown)
{
  double theta = real_min(unknown / linear_share, sqrt(sqrt(unknown / (1.0 - linear_share))));
  double step = HUGE_VAL;
  while (step > 1e-9 * theta) {
    step = (unknown_of(linear_share, theta) - unknown) / slope_of(linear_share, theta);
    theta -= step;
  }
  return theta;
}

static double
share_of(double linear, double radiative)
{
  return linear > 0.0 ? linear / (linear + radiative) : 0.0;
}

/* Chooses each w. Conduction is estimated from the enclosure's fundamental mode. */
static void
choose_unknowns(struct steady *steady)
{
  const struct balance *balance = steady->balance;
  const struct heat_model *model = &balance->model;
  const struct space *space = model->space;
  const double per_kelvin = 0.25 * emissive_slope(steady->scale = balance->hottest);
  const double mode = 2.0 * M_PI / balance->bulk.chord;
  double at_walls = 0.0; /* W/K, that walls radiate for the gas */
  for (size_t i = 0; i < space->corner_count; i++) {
    const struct heat_corner *heat = &model->corners[i];
    const double emitting = space->corners[i].state.emissivity * per_kelvin;
    if (heat->role == CORNER_FREE)
      steady->linear_shares[heat->unknown] = share_of(balance->slopes[i], emitting);
    else if (heat->role == CORNER_JOINED)
      at_walls += space->corners[i].area * emitting;
  }
  for (size_t vertex = 0; vertex < model->gas_count; vertex++) {
    const double linear = model->conductivity[vertex] * mode * mode +
                          model->advection_rate[vertex] / space->geometry->volume[vertex];
    const double radiative = 4.0 * balance->absorption[vertex] * balance->bulk.escape * per_kelvin +
                             at_walls / balance->bulk.volume;
    steady->linear_shares[vertex] = share_of(linear, radiative);
  }
}

/* The radiation's tolerance. Adiabatic walls and thick gas amplify its error by about the inverse
 * of the escape probability. */
static double
inner_tolerance(const struct steady *steady)
{
  const struct balance *balance = steady->balance;
  const double wanted = clamp(steady->record->residual, 0.1 * steady->tolerance, 1.0);
  const bool magnifies =
      balance->model.gas_count && rough_scattering(&balance->enclosure->medium.max) > 0.0;
  return real_max(INNER_SHARE * wanted * real_max(balance->bulk.sink_emissivity, MIN_SINK) *
                      (magnifies ? balance->bulk.escape : 1.0),
                  real_min(MIN_INNER, steady->tolerance));
}

static bool
evaluate(struct steady *steady)
{
  struct balance *balance = steady->balance;
  const double done = clamp(log(steady->record->residual) / log(steady->tolerance), 0.0, 1.0);
  balance->fraction =
      real_max(balance->fraction,
               steady->first_fraction + done * (steady->last_fraction - steady->first_fraction));
  steady->failed = !balance_impose(balance, GAS_SLACK, steady->error) ||
                   !balance_evaluate(balance, inner_tolerance(steady), steady->error);
  return !steady->failed;
}

/* Convergence needs a small step, and a small global imbalance relative to the heat flows. */
static void
test_convergence(struct steady *steady, double change, bool at_zero)
{
  const struct balance *balance = steady->balance;
  const struct heat_totals *totals = &balance->totals;
  const struct solve_record *radiation = &balance->radiation->record;
  const double unbalanced =
      real_max(fabs(totals->gas_residual) + fabs(totals->wall_residual) -
                   NET_ROUNDING * real_max(totals->emitted, balance->bulk.area * MIN_FLUX),
               0.0);
  struct steady_record *record = steady->record;
  record->too_cold =
      at_zero && change < steady->tolerance && unbalanced > NOTABLE_DEFICIT * totals->turnover;
  const double passing =
      totals->driving > 0.0 ? real_min(totals->driving, totals->turnover) : totals->turnover;
  record->residual = change;
  if (change < steady->tolerance && unbalanced > 0.0 && !at_zero)
    record->residual = real_max(
        change, real_min(2.0 * unbalanced / (passing + steady->tolerance * totals->emitted),
                         2.0 * steady->tolerance));
  record->converged = record->residual <= steady->tolerance && radiation->converged &&
                      radiation->residual <= real_max(0.1 * steady->tolerance, 2.0 * MIN_INNER);
}

/* Clamps an unknown, as the linearisation holds only near the present temperature. */
static double
limit_step(const struct steady *steady, size_t index, double unknown)
{
  const double share = steady->linear_shares[index];
  const double theta = steady->balance->temperatures[index] / steady->scale;
  return clamp(unknown,
               unknown_of(share, theta > 10.0 * COLDEST_SHARE ? MIN_SHRINK * theta : MIN_THETA),
               unknown_of(share, MAX_GROWTH));
}

/* From the balance as evaluated: the unknowns after one preconditioned step. */
static double
take_step(struct steady *steady, double *next)
{
  const struct balance *balance = steady->balance;
  linearisation_prepare(steady->linearisation, NULL);
  linearisation_solve(steady->linearisation, balance->losses, steady->rises);
  double change = 0.0;
  double largest = 0.0;
  bool at_zero = false; /* against 0 K */
  for (size_t i = 0; i < balance->model.count; i++) {
    const double share = steady->linear_shares[i];
    const double now = unknown_of(share, balance->temperatures[i] / steady->scale);
    const double step = -slope_of(share, warm_temperature(balance, i) / steady->scale) *
                        steady->rises[i] / steady->scale;
    next[i] = is_solved_for(balance, i) ? limit_step(steady, i, now + steady->damping * step) : now;
    change = isfinite(step) ? real_max(change, fabs(real_max(step, -now))) : HUGE_VAL;
    largest = real_max(largest, real_max(now, next[i]));
    at_zero |= now + step < 0.0;
  }
  struct ranks *ranks = space_ranks(balance->model.space);
  ranks_reduce(ranks, COMBINE_MAX, &change, 1);
  ranks_reduce(ranks, COMBINE_MAX, &largest, 1);
  test_convergence(steady, change / real_max(largest, 1e-4), ranks_any(ranks, at_zero));
  return change;
}

static void
find_temperatures(const struct steady *steady, const double *unknowns, double *temperatures)
{
  for (size_t i = 0; i < steady->balance->model.count; i++) {
    temperatures[i] =
        is_solved_for(steady->balance, i)
            ? steady->scale * theta_of(steady->linear_shares[i], limit_step(steady, i, unknowns[i]))
            : steady->balance->temperatures[i];
  }
}

/* The first step is not accelerated, and if it overshoots, later ones are damped. Anderson
 * acceleration diverges once its history is rank-deficient, as on a coarse or symmetric grid, so
 * later cycles restart sooner. */
static bool
cycle_ends(struct steady *steady, double change)
{
  const double drift = steady->balance->hottest / steady->scale;
  const bool is_plain = steady->cycle_steps <= 2;
  const bool drifted = drift > STALE_SCALE || drift * STALE_SCALE < 1.0;
  const bool diverged = !(drifted && is_plain) && !(change <= DIVERGENCE * steady->min_residual);
  steady->stale = drifted && !diverged;
  if ((diverged && is_plain) || (steady->stale && (drift > 1.0) != steady->rising))
    steady->damping = real_max(0.5 * steady->damping, MIN_DAMPING);
  steady->rising = steady->stale ? drift > 1.0 : steady->rising;
  const bool is_full = steady->cycle_steps == steady->cycle_length;
  if (diverged && !is_plain)
    steady->cycle_length = size_max(steady->cycle_steps - 2, SHORTEST_CYCLE);
  else if (is_full)
    steady->cycle_length += steady->cycle_length / 3;
  return steady->record->converged || steady->stale || diverged || is_full;
}

/* In gas that is far too cold, the step grows with temperature. Acceleration then extrapolates the
 * wrong way, to a spurious small residual at 0 K. */
static bool
runs_backwards(const struct steady *steady, const double *unknowns)
{
  for (size_t i = 0; i < steady->balance->model.count; i++) {
    const double share = steady->linear_shares[i];
    const double theta = steady->balance->temperatures[i] / steady->scale;
    if (is_solved_for(steady->balance, i) && theta > 10.0 * COLDEST_SHARE &&
        steady->plain[i] > unknown_of(share, theta) &&
        unknowns[i] < unknown_of(share, MIN_SHRINK * theta))
      return true;
  }
  return false;
}

/* A cycle's first call finds the balance evaluated. Returning -1 ends the cycle. */
static int
fixed_point(N_Vector unknowns, N_Vector result, void *context)
{
  struct steady *steady = context;
  struct balance *balance = steady->balance;
  double *next = N_VGetArrayPointer(result);
  if (steady->cycle_steps++) {
    if (!isfinite(N_VL1Norm(unknowns)))
      return -1;
    if ((steady->reversed = ranks_any(space_ranks(balance->model.space),
                                      runs_backwards(steady, N_VGetArrayPointer(unknowns))))) {
      find_temperatures(steady, steady->plain, steady->best);
      steady->best_residual = steady->record->residual;
      return -1;
    }
    find_temperatures(steady, N_VGetArrayPointer(unknowns), balance->temperatures);
    if (!evaluate(steady))
      return -1;
  }
  const double change = take_step(steady, next);
  memcpy(steady->plain, next, balance->model.count * sizeof *next);
  if (change < steady->min_residual) {
    steady->min_residual = change;
    steady->best_residual = steady->record->residual;
    find_temperatures(steady, next, steady->best);
  }
  return cycle_ends(steady, change) ? -1 : 0;
}

static void *
create_kinsol(struct arena *arena, struct steady *steady, N_Vector unknowns)
{
  const size_t depth = size_min(ANDERSON_DEPTH, (size_t)N_VGetLength(unknowns));
  void *kinsol = silent_kinsol_create(arena, fixed_point, depth, unknowns, steady->error);
  if (!kinsol)
    return NULL;
  if (KINSetNumMaxIters(kinsol, CYCLE_LENGTH) || KINSetUserData(kinsol, steady) ||
      KINSetFuncNormTol(kinsol, 1e-300)) {
    error_out_of_memory(steady->error);
    return NULL;
  }
  return kinsol;
}

/* Restores the residual too, as it sets the radiation's tolerance: that of a diverged step would
 * spoil the accuracy of the best iterate. */
static void
return_to_best(struct steady *steady)
{
  for (size_t i = 0; i < steady->balance->model.count; i++)
    steady->balance->temperatures[i] = steady->best[i];
  steady->record->residual = steady->best_residual;
}

static bool
iterate(struct arena *arena, struct steady *steady)
{
  struct balance *balance = steady->balance;
  const size_t count = balance->model.count;
  SUNContext context = silent_context_create(arena, steady->error);
  N_Vector unknowns = context ? plain_vector_create(arena, count, space_ranks(balance->model.space),
                                                    context, steady->error)
                              : NULL;
  N_Vector ones = unknowns ? vector_clone(unknowns, steady->error) : NULL;
  void *kinsol = ones ? create_kinsol(arena, steady, unknowns) : NULL;
  if (!kinsol)
    return false;
  N_VConst(1.0, ones);
  const size_t last_evaluation = balance->evaluations + MAX_EVALUATIONS;
  double min = HUGE_VAL;
  for (size_t last_gain = balance->evaluations;;) {
    if (!steady->stale && !evaluate(steady))
      return false;
    choose_unknowns(steady);
    for (size_t i = 0; i < count; i++)
      N_VGetArrayPointer(unknowns)[i] =
          unknown_of(steady->linear_shares[i], balance->temperatures[i] / steady->scale);
    steady->cycle_steps = 0;
    steady->reversed = false;
    steady->min_residual = HUGE_VAL;
    if (!memory_check_headroom(0, steady->error)) /* in SUNDIALS 7, KINSol allocates */
      return false;
    (void)KINSol(kinsol, unknowns, KIN_FP, ones, ones);
    steady->failed = steady->failed || !vector_check_clones(unknowns, steady->error);
    if (steady->min_residual < 0.9 * min || steady->stale) {
      min = steady->min_residual;
      last_gain = balance->evaluations;
    } else if (!steady->reversed) {
      steady->damping = real_max(0.5 * steady->damping, MIN_DAMPING);
    }
    if (steady->failed || steady->record->converged ||
        balance->evaluations > last_gain + MAX_IDLE_EVALUATIONS || isinf(steady->min_residual) ||
        balance->evaluations > last_evaluation || balance->hottest > RUNAWAY_TEMPERATURE)
      return !steady->failed;
    if (!steady->stale)
      return_to_best(steady);
  }
}

bool
steady_solve(struct balance *balance, struct linearisation *linearisation, double tolerance,
             double last_fraction, struct steady_record *record, molrad_error *error)
{
  struct arena work = {0};
  const size_t count = balance->model.count;
  *record = (struct steady_record){.residual = 1.0};
  struct steady steady = {balance,
                          linearisation,
                          tolerance,
                          balance->fraction,
                          last_fraction,
                          record,
                          error,
                          .linear_shares = arena_alloc(&work, count, sizeof(double), error),
                          .rises = arena_alloc(&work, count, sizeof(double), error),
                          .best = arena_alloc(&work, count, sizeof(double), error),
                          .plain = arena_alloc(&work, count, sizeof(double), error),
                          .cycle_length = CYCLE_LENGTH,
                          .damping = 1.0,
                          .rising = true};
  bool solved = steady.linear_shares && steady.rises && steady.best && steady.plain &&
                balance_impose(balance, HUGE_VAL, error);
  for (size_t i = 0; solved && i < count; i++)
    if (is_solved_for(balance, i))
      balance->temperatures[i] = warm_temperature(balance, i);
  solved = solved && iterate(&work, &steady);
  record->too_hot = !record->converged && balance->hottest > RUNAWAY_TEMPERATURE;
  arena_release(&work);
  return solved;
}
