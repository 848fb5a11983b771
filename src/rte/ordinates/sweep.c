/* The sweep method: GMRES on the coupling alone. Every gas of the pack has a Krylov space of its
 * own, which a library's GMRES cannot offer, so a pack needs no more sweeps than its slowest gas.
 */
#include <string.h>

#include "rte/ordinates/iteration.h"

enum { KRYLOV_SIZE = MAX_KRYLOV_SIZE, MAX_SWEEPS = 20000 };

/* A cycle that leaves more of the residual than this has stalled. */
#define STALLED 0.999

/* One gas's least-squares problem, kept triangular by Givens rotations. */
struct projection {
  size_t size;
  bool done;
  double triangle[KRYLOV_SIZE][KRYLOV_SIZE]; /* by column */
  double cosine[KRYLOV_SIZE], sine[KRYLOV_SIZE];
  double residual[KRYLOV_SIZE + 1];
};

struct gmres {
  struct iteration *iteration;
  size_t size;
  double *basis[KRYLOV_SIZE + 1];
  struct projection projections[MAX_LANES];
};

static double
size(const struct transport_plan *plan, enum stepping stepping)
{
  (void)stepping;
  return (double)(iteration_krylov_size(plan) + 1) *
         (double)(plan->coupling_count * sizeof(double));
}

static void *
create(struct arena *arena, struct iteration *iteration, molrad_error *error)
{
  struct gmres *gmres = arena_alloc(arena, 1, sizeof *gmres, error);
  if (!gmres)
    return NULL;
  gmres->iteration = iteration;
  gmres->size = iteration_krylov_size(iteration->transport.plan);
  for (size_t i = 0; i <= gmres->size; i++)
    if (!(gmres->basis[i] = vectors_alloc(arena, &iteration->form, error)))
      return NULL;
  return gmres;
}

/* Adds a column of the Hessenberg matrix. */
static void
extend_projection(struct projection *p, const struct by_gas *column, size_t gas, double target)
{
  const size_t k = p->size;
  double *h = p->triangle[k];
  h[0] = column[0].of[gas];
  for (size_t i = 0; i < k; i++) {
    const double next = column[i + 1].of[gas];
    h[i + 1] = p->cosine[i] * next - p->sine[i] * h[i];
    h[i] = p->cosine[i] * h[i] + p->sine[i] * next;
  }
  const double length = hypot(h[k], column[k + 1].of[gas]);
  p->done = !(length > 0.0);
  if (p->done)
    return;
  p->cosine[k] = h[k] / length;
  p->sine[k] = column[k + 1].of[gas] / length;
  h[k] = length;
  p->residual[k + 1] = -p->sine[k] * p->residual[k];
  p->residual[k] *= p->cosine[k];
  p->done = fabs(p->residual[++p->size]) <= target;
}

/* Gases that are done get zeros. Returns whether any is not. */
static bool
normalise(struct gmres *gmres, struct by_gas norm, const double *vector, double *unit)
{
  bool any_active = false;
  for (size_t gas = 0; gas < gmres->iteration->form.width; gas++) {
    const bool active = !gmres->projections[gas].done;
    norm.of[gas] = active ? 1.0 / norm.of[gas] : 0.0;
    any_active |= active;
  }
  vectors_scale(&gmres->iteration->form, norm, vector, unit);
  return any_active;
}

/* Finds basis vector k + 1 from the product with vector k, by Gram-Schmidt done twice. */
static bool
arnoldi_step(struct gmres *gmres, size_t k)
{
  struct iteration *iteration = gmres->iteration;
  const struct vector_form *form = &iteration->form;
  const double *const *basis = (const double *const *)gmres->basis;
  double *next = gmres->basis[k + 1];
  iteration_multiply(iteration, basis[k], next);

  struct by_gas column[KRYLOV_SIZE + 1] = {0};
  for (size_t round = 0; round < 2; round++) {
    struct by_gas factors[KRYLOV_SIZE + 1];
    vectors_dot(form, k + 1, next, basis, factors);
    for (size_t i = 0; i <= k; i++)
      for (size_t gas = 0; gas < form->width; gas++) {
        column[i].of[gas] += factors[i].of[gas];
        factors[i].of[gas] *= -1.0;
      }
    factors[k + 1] = by_gas_fill(1.0);
    vectors_combine(form, k + 2, factors, basis, next);
  }
  column[k + 1] = vectors_norm(form, next);
  for (size_t gas = 0; gas < form->width; gas++)
    if (!gmres->projections[gas].done)
      extend_projection(&gmres->projections[gas], column, gas, iteration->target.of[gas]);
  return normalise(gmres, column[k + 1], next, next);
}

/* Overwrites the Krylov space's solution. */
static void
advance(struct iteration *iteration, double *solution)
{
  iteration_find_step(iteration, solution);
  add_into(iteration->coupling, solution, iteration->form.count);
}

static void
correct_coupling(struct gmres *gmres, size_t count)
{
  struct iteration *iteration = gmres->iteration;
  struct by_gas factors[KRYLOV_SIZE + 1] = {0};
  for (size_t gas = 0; gas < iteration->form.width; gas++) {
    const struct projection *p = &gmres->projections[gas];
    for (size_t i = p->size; i--;) {
      double rest = p->residual[i];
      for (size_t j = i + 1; j < p->size; j++)
        rest -= p->triangle[j][i] * factors[j].of[gas];
      factors[i].of[gas] = rest / p->triangle[i][i];
    }
  }
  if (count == 0)
    return;
  double *step = gmres->basis[count];
  vectors_combine(&iteration->form, count, factors, (const double *const *)gmres->basis, step);
  advance(iteration, step);
}

/* Returns whether every gas is done. */
static bool
run_cycle(struct gmres *gmres)
{
  const struct iteration *iteration = gmres->iteration;
  for (size_t gas = 0; gas < iteration->form.width; gas++) {
    struct projection *p = &gmres->projections[gas];
    p->size = 0;
    p->residual[0] = iteration->norm.of[gas];
    p->done = !(p->residual[0] > iteration->target.of[gas]);
  }
  bool active = normalise(gmres, iteration->norm, iteration->error, gmres->basis[0]);
  size_t count = 0;
  while (active && count < gmres->size)
    active = arnoldi_step(gmres, count++);
  correct_coupling(gmres, count);
  return !active;
}

/* Returns whether that has finished the solve. */
static bool
take_plain_step(struct gmres *gmres)
{
  struct iteration *iteration = gmres->iteration;
  double *step = gmres->basis[0];
  memcpy(step, iteration->error, iteration->form.count * sizeof *step);
  advance(iteration, step);
  return iteration_try_finish(iteration, 1.0);
}

/* GMRES's own estimate of the residual holds only as far as the diffusion correction is linear. */
static bool
converge(void *state)
{
  struct gmres *gmres = state;
  struct iteration *iteration = gmres->iteration;
  iteration_sweep(iteration, PASS_SWEEP, NULL);
  if (iteration_is_one_step_away(iteration) && take_plain_step(gmres))
    return true;
  for (double before = HUGE_VAL; iteration->sweeps < MAX_SWEEPS;) {
    const double excess = iteration_excess(iteration);
    if (!(excess < STALLED * before))
      return false;
    const bool is_trusted = !iteration->correction || excess * DIFFUSION_REDUCTION < 1.0;
    if (!run_cycle(gmres) || !is_trusted)
      iteration_sweep(iteration, PASS_SWEEP, NULL);
    else if (!iteration->kept || iteration_try_finish(iteration, RESIDUAL_SLACK))
      return true;
    before =
        iteration_excess(iteration) > 1.0 && iteration_drop_secants(iteration) ? HUGE_VAL : excess;
  }
  return false;
}

const struct iterator sweep_iterator = {
    .name = "sweep",
    .size = size,
    .create = create,
    .converge = converge,
};
