#include "linalg/multigrid.h"

#include <lapacke.h>
#include <string.h>

enum { OUTER_DIRECTIONS = 8, INNER_DIRECTIONS = 2, PATIENCE = 60, MAX_CYCLES = 200 };

#define INNER_REDUCTION 0.25

struct level_work {
  double *rhs, *solution; /* of a coarse level */
  double *residual;
  double *steps[OUTER_DIRECTIONS], *images[OUTER_DIRECTIONS]; /* and the matrix times each */
};

struct multigrid {
  const struct coarsening *coarsening;
  double *matrices[MAX_LEVELS], *per_diagonal[MAX_LEVELS];
  struct level_work *work;
  bool factored; /* the coarsest level */
  double dense[COARSEST_ROWS * COARSEST_ROWS];
  lapack_int pivots[COARSEST_ROWS];
};

static struct level_work *
create_work(struct arena *arena, const struct coarsening *coarsening, molrad_error *error)
{
  struct level_work *work = arena_alloc(arena, coarsening->count, sizeof *work, error);
  for (size_t level = 0; work && level < coarsening->count; level++) {
    const size_t rows = coarsening->levels[level].sparsity.rows;
    const size_t directions = level ? INNER_DIRECTIONS : OUTER_DIRECTIONS;
    double *storage = arena_reserve(arena, (3 + 2 * directions) * rows, sizeof *storage, error);
    if (!storage)
      return NULL;
    work[level] = (struct level_work){storage, storage + rows, .residual = storage + 2 * rows};
    for (size_t i = 0; i < directions; i++) {
      work[level].steps[i] = storage + (3 + 2 * i) * rows;
      work[level].images[i] = storage + (4 + 2 * i) * rows;
    }
  }
  return work;
}

struct multigrid *
multigrid_create(struct arena *arena, const struct coarsening *coarsening,
                 const struct multigrid *sibling, molrad_error *error)
{
  struct multigrid *multigrid = arena_alloc(arena, 1, sizeof *multigrid, error);
  if (!multigrid ||
      !(multigrid->work = sibling ? sibling->work : create_work(arena, coarsening, error)))
    return NULL;
  multigrid->coarsening = coarsening;
  for (size_t level = 0; level < coarsening->count; level++) {
    const struct sparsity *sparsity = &coarsening->levels[level].sparsity;
    if (!(multigrid->matrices[level] =
              arena_reserve(arena, sparsity_entry_count(sparsity), sizeof(double), error)) ||
        !(multigrid->per_diagonal[level] =
              arena_reserve(arena, sparsity->rows, sizeof(double), error)))
      return NULL;
  }
  return multigrid;
}

double *
multigrid_matrix(struct multigrid *multigrid)
{
  const size_t size = sparsity_entry_count(&multigrid->coarsening->levels[0].sparsity);
  return memset(multigrid->matrices[0], 0, size * sizeof(double));
}

static bool
factor(struct multigrid *multigrid, const struct sparsity *sparsity, const double *matrix)
{
  const lapack_int rows = (lapack_int)sparsity->rows;
  memset(multigrid->dense, 0, sizeof multigrid->dense);
  for (size_t row = 0; row < sparsity->rows; row++)
    for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++)
      multigrid->dense[sparsity->columns[entry] * sparsity->rows + row] = matrix[entry];
  return LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, rows, rows, multigrid->dense, rows,
                             multigrid->pivots) == 0;
}

void
multigrid_prepare(struct multigrid *multigrid)
{
  const struct coarsening *coarsening = multigrid->coarsening;
  for (size_t index = 0; index < coarsening->count; index++) {
    const struct multigrid_level *level = &coarsening->levels[index];
    const double *matrix = multigrid->matrices[index];
    for (size_t row = 0; row < level->sparsity.rows; row++) {
      const double diagonal = matrix[level->sparsity.diagonal[row]];
      multigrid->per_diagonal[index][row] = diagonal > 0.0 ? 1.0 / diagonal : 0.0;
    }
    if (index + 1 == coarsening->count) {
      multigrid->factored =
          level->sparsity.rows <= COARSEST_ROWS && factor(multigrid, &level->sparsity, matrix);
      return;
    }
    double *coarse = multigrid->matrices[index + 1];
    memset(coarse, 0, sparsity_entry_count(&level[1].sparsity) * sizeof *coarse);
    for (size_t entry = 0; entry < sparsity_entry_count(&level->sparsity); entry++)
      coarse[level->coarse_entries[entry]] += matrix[entry];
  }
}

static inline double
partial_product(const struct sparsity *sparsity, const double *matrix, size_t entry, size_t end,
                const double *x)
{
  double sum = 0.0;
  for (; entry < end; entry++)
    sum += matrix[entry] * x[sparsity->columns[entry]];
  return sum;
}

static size_t iterate(struct multigrid *multigrid, size_t level, const double *rhs,
                      double reduction, double *x);

/* Gauss-Seidel forwards, the coarse correction, and Gauss-Seidel backwards. */
static void
cycle(struct multigrid *multigrid, size_t index, const double *rhs, double *x)
{
  const struct multigrid_level *level = &multigrid->coarsening->levels[index];
  const struct sparsity *sparsity = &level->sparsity;
  const double *matrix = multigrid->matrices[index];
  const double *per_diagonal = multigrid->per_diagonal[index];
  const bool coarsest = index + 1 == multigrid->coarsening->count;
  if (coarsest && multigrid->factored) {
    const lapack_int rows = (lapack_int)sparsity->rows;
    memcpy(x, rhs, sparsity->rows * sizeof *x);
    (void)LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', rows, 1, multigrid->dense, rows,
                              multigrid->pivots, x, rows);
    return;
  }
  for (size_t row = 0; row < sparsity->rows; row++)
    x[row] = per_diagonal[row] * (rhs[row] - partial_product(sparsity, matrix, sparsity->first[row],
                                                             sparsity->diagonal[row], x));
  if (!coarsest) {
    const struct level_work *coarse = &multigrid->work[index + 1];
    memset(coarse->rhs, 0, level[1].sparsity.rows * sizeof *coarse->rhs);
    for (size_t row = 0; row < sparsity->rows; row++)
      coarse->rhs[level->coarse_rows[row]] -= partial_product(
          sparsity, matrix, sparsity->diagonal[row] + 1, sparsity->first[row + 1], x);
    (void)iterate(multigrid, index + 1, coarse->rhs, INNER_REDUCTION, coarse->solution);
    for (size_t row = 0; row < sparsity->rows; row++)
      x[row] += coarse->solution[level->coarse_rows[row]];
  }
  for (size_t row = sparsity->rows; row--;)
    x[row] +=
        per_diagonal[row] * (rhs[row] - partial_product(sparsity, matrix, sparsity->first[row],
                                                        sparsity->first[row + 1], x));
}

static double
dot(size_t count, const double *a, const double *b)
{
  double sum = 0.0;
#pragma omp simd reduction(+ : sum)
  for (size_t i = 0; i < count; i++)
    sum += a[i] * b[i];
  return sum;
}

static double
weighted_dot(size_t count, const double *weights, const double *a, const double *b)
{
  double sum = 0.0;
#pragma omp simd reduction(+ : sum)
  for (size_t i = 0; i < count; i++)
    sum += weights[i] * a[i] * b[i];
  return sum;
}

static void
add_multiple(size_t count, double factor, const double *restrict x, double *restrict sum)
{
#pragma omp simd
  for (size_t i = 0; i < count; i++)
    sum[i] += factor * x[i];
}

/* Flexible conjugate gradients, which scale up the short steps that aggregation gives. They need a
 * matrix whose symmetric part is positive definite. Where convection spoils that, the residual's
 * norm is minimised instead, as in GCR. */
struct krylov_state {
  const struct level_work *work;
  const double *weights;
  size_t rows, kept;
  bool minimises;
  double squares[OUTER_DIRECTIONS];
};

static double
project(const struct krylov_state *search, size_t direction, const double *vector)
{
  return search->minimises
             ? weighted_dot(search->rows, search->weights, search->work->images[direction], vector)
             : dot(search->rows, search->work->steps[direction], vector);
}

/* Moves x along the newest search direction. Returns false if that has broken down. */
static bool
advance(struct krylov_state *search, double *x)
{
  const struct level_work *work = search->work;
  const size_t k = search->kept;
  for (size_t i = 0; i < k; i++) {
    const double overlap = project(search, i, work->images[k]) / search->squares[i];
    add_multiple(search->rows, -overlap, work->steps[i], work->steps[k]);
    add_multiple(search->rows, -overlap, work->images[i], work->images[k]);
  }
  search->squares[k] = project(search, k, work->images[k]);
  if (!(search->squares[k] > 0.0))
    return false;
  const double length = project(search, k, work->residual) / search->squares[k];
  add_multiple(search->rows, length, work->steps[k], x);
  add_multiple(search->rows, -length, work->images[k], work->residual);
  search->kept = (k + 1) % OUTER_DIRECTIONS;
  return true;
}

static size_t
iterate(struct multigrid *multigrid, size_t level, const double *rhs, double reduction, double *x)
{
  const struct sparsity *sparsity = &multigrid->coarsening->levels[level].sparsity;
  const struct level_work *work = &multigrid->work[level];
  struct krylov_state search = {work, multigrid->per_diagonal[level], .rows = sparsity->rows};
  memset(x, 0, search.rows * sizeof *x);
  memcpy(work->residual, rhs, search.rows * sizeof *rhs);
  double left = weighted_dot(search.rows, search.weights, rhs, rhs);
  const double target = reduction * reduction * left;
  size_t count = 0;
  for (; left > target && count < (level ? INNER_DIRECTIONS : MAX_CYCLES); count++) {
    cycle(multigrid, level, work->residual, work->steps[search.kept]);
    sparsity_multiply(sparsity, multigrid->matrices[level], work->steps[search.kept],
                      work->images[search.kept]);
    const bool advanced = advance(&search, x);
    if (!advanced && search.minimises)
      break;
    if (!search.minimises && (!advanced || count == PATIENCE)) {
      search.minimises = true;
      search.kept = 0;
    }
    left = weighted_dot(search.rows, search.weights, work->residual, work->residual);
  }
  return count;
}

size_t
multigrid_solve(struct multigrid *multigrid, const double *rhs, double reduction, double *x)
{
  return iterate(multigrid, 0, rhs, reduction, x);
}

void
multigrid_cycle(struct multigrid *multigrid, const double *rhs, double *x)
{
  cycle(multigrid, 0, rhs, x);
}

void
multigrid_multiply(const struct multigrid *multigrid, const double *x, double *product)
{
  sparsity_multiply(&multigrid->coarsening->levels->sparsity, multigrid->matrices[0], x, product);
}
