#include "linalg/batched_gmres.h"

#include "base/constants.h"

#define MAX_BASIS_BYTES 1e9
enum { MIN_KRYLOV_DIMENSION = 10 };

/* One system's least-squares problem, kept triangular by Givens rotations. */
struct projection {
  size_t dimension;
  bool done;
  double triangle[MAX_KRYLOV_DIMENSION][MAX_KRYLOV_DIMENSION]; /* by column */
  double cosine[MAX_KRYLOV_DIMENSION], sine[MAX_KRYLOV_DIMENSION];
  double residual[MAX_KRYLOV_DIMENSION + 1];
};

struct batched_gmres {
  struct vector_form form;
  size_t dimension;
  double *basis[MAX_KRYLOV_DIMENSION + 1];
  struct projection projections[MAX_LANES];
};

size_t
krylov_dimension(const struct vector_form *form)
{
  const double count = ranks_reduced(form->ranks, COMBINE_MAX, (double)form->count);
  return (size_t)clamp(MAX_BASIS_BYTES / (count * (double)sizeof(double)), MIN_KRYLOV_DIMENSION,
                       MAX_KRYLOV_DIMENSION);
}

struct batched_gmres *
batched_gmres_create(struct arena *arena, const struct vector_form *form, molrad_error *error)
{
  struct batched_gmres *gmres = arena_alloc(arena, 1, sizeof *gmres, error);
  if (!gmres)
    return NULL;
  gmres->form = *form;
  gmres->dimension = krylov_dimension(form);
  for (size_t i = 0; i <= gmres->dimension; i++)
    if (!(gmres->basis[i] = vectors_alloc(arena, form, error)))
      return NULL;
  return gmres;
}

/* Adds a column of the Hessenberg matrix. */
static void
extend_projection(struct projection *p, const struct per_system *column, size_t system,
                  double target)
{
  const size_t k = p->dimension;
  double *h = p->triangle[k];
  h[0] = column[0].of[system];
  for (size_t i = 0; i < k; i++) {
    const double next = column[i + 1].of[system];
    h[i + 1] = p->cosine[i] * next - p->sine[i] * h[i];
    h[i] = p->cosine[i] * h[i] + p->sine[i] * next;
  }
  const double length = hypot(h[k], column[k + 1].of[system]);
  p->done = !(length > 0.0);
  if (p->done)
    return;
  p->cosine[k] = h[k] / length;
  p->sine[k] = column[k + 1].of[system] / length;
  h[k] = length;
  p->residual[k + 1] = -p->sine[k] * p->residual[k];
  p->residual[k] *= p->cosine[k];
  p->done = fabs(p->residual[++p->dimension]) <= target;
}

/* Systems that are done get zeros. Returns whether any is not. */
static bool
normalise(struct batched_gmres *gmres, struct per_system norm, const double *vector, double *unit)
{
  bool any_active = false;
  for (size_t system = 0; system < gmres->form.width; system++) {
    const bool active = !gmres->projections[system].done;
    norm.of[system] = active ? 1.0 / norm.of[system] : 0.0;
    any_active |= active;
  }
  vectors_scale(&gmres->form, norm, vector, unit);
  return any_active;
}

/* Turns the product with basis vector k into vector k + 1, by Gram-Schmidt done twice. */
static bool
arnoldi_step(struct batched_gmres *gmres, size_t k, const struct per_system *target)
{
  const struct vector_form *form = &gmres->form;
  const double *const *basis = (const double *const *)gmres->basis;
  double *next = gmres->basis[k + 1];
  struct per_system column[MAX_KRYLOV_DIMENSION + 1] = {0};
  for (size_t round = 0; round < 2; round++) {
    struct per_system factors[MAX_KRYLOV_DIMENSION + 1];
    vectors_dot(form, k + 1, next, basis, factors);
    for (size_t i = 0; i <= k; i++)
      for (size_t system = 0; system < form->width; system++) {
        column[i].of[system] += factors[i].of[system];
        factors[i].of[system] *= -1.0;
      }
    factors[k + 1] = per_system_fill(1.0);
    vectors_combine(form, k + 2, factors, basis, next);
  }
  column[k + 1] = vectors_norm(form, next);
  for (size_t system = 0; system < form->width; system++)
    if (!gmres->projections[system].done)
      extend_projection(&gmres->projections[system], column, system, target->of[system]);
  return normalise(gmres, column[k + 1], next, next);
}

/* By back substitution. The result takes the place of basis vector `count`. */
static double *
form_solution(struct batched_gmres *gmres, size_t count)
{
  struct per_system factors[MAX_KRYLOV_DIMENSION + 1] = {0};
  for (size_t system = 0; system < gmres->form.width; system++) {
    const struct projection *p = &gmres->projections[system];
    for (size_t i = p->dimension; i--;) {
      double rest = p->residual[i];
      for (size_t j = i + 1; j < p->dimension; j++)
        rest -= p->triangle[j][i] * factors[j].of[system];
      factors[i].of[system] = rest / p->triangle[i][i];
    }
  }
  vectors_combine(&gmres->form, count, factors, (const double *const *)gmres->basis,
                  gmres->basis[count]);
  return gmres->basis[count];
}

bool
batched_gmres_cycle(struct batched_gmres *gmres, const struct linear_problem *problem,
                    double **solution)
{
  for (size_t system = 0; system < gmres->form.width; system++) {
    struct projection *p = &gmres->projections[system];
    p->dimension = 0;
    p->residual[0] = problem->rhs_norm.of[system];
    p->done = !(p->residual[0] > problem->target.of[system]);
  }
  bool active = normalise(gmres, problem->rhs_norm, problem->rhs, gmres->basis[0]);
  size_t count = 0;
  while (active && count < gmres->dimension &&
         problem->multiply(problem->context, gmres->basis[count], gmres->basis[count + 1]))
    active = arnoldi_step(gmres, count++, &problem->target);
  *solution = count ? form_solution(gmres, count) : NULL;
  return !active;
}
