#include "linalg/schwarz.h"

#include <string.h>

#include "base/constants.h"

enum { MAX_ITERATIONS = 2000 };

bool
shared_rows_create(struct arena *arena, struct shared_rows *rows, molrad_error *error)
{
  double **const vectors[] = {&rows->shares, &rows->residual, &rows->preconditioned, &rows->step,
                              &rows->image};
  for (size_t i = 0; i < COUNT_OF(vectors); i++)
    if (!(*vectors[i] = arena_reserve(arena, rows->sparsity->rows, sizeof(double), error)))
      return false;
  if (arena->is_dry_run)
    return true;
  for (size_t row = 0; row < rows->sparsity->rows; row++)
    rows->shares[row] = 1.0;
  rows->sum(rows->context, rows->shares);
  for (size_t row = 0; row < rows->sparsity->rows; row++)
    rows->shares[row] = 1.0 / rows->shares[row];
  return true;
}

void
schwarz_complete_diagonal(const struct shared_rows *rows, double *matrix, double *added)
{
  const struct sparsity *sparsity = rows->sparsity;
  for (size_t row = 0; row < sparsity->rows; row++)
    added[row] = matrix[sparsity->diagonal[row]];
  rows->sum(rows->context, added);
  for (size_t row = 0; row < sparsity->rows; row++) {
    added[row] -= matrix[sparsity->diagonal[row]];
    matrix[sparsity->diagonal[row]] += added[row];
  }
}

static double
dot(const struct shared_rows *rows, const double *a, const double *b)
{
  double sum = 0.0;
  for (size_t row = 0; row < rows->sparsity->rows; row++)
    sum += rows->shares[row] * a[row] * b[row];
  return ranks_reduced(rows->ranks, COMBINE_SUM, sum);
}

void
schwarz_solve(const struct shared_rows *rows, struct multigrid *multigrid, const double *added,
              const double *rhs, double reduction, double *x)
{
  const size_t count = rows->sparsity->rows;
  memset(x, 0, count * sizeof *x);
  memcpy(rows->residual, rhs, count * sizeof *rhs);
  rows->sum(rows->context, rows->residual);
  double first = 0.0;
  double square = 0.0; /* of the last step, in the matrix's norm */
  for (size_t i = 0; i < MAX_ITERATIONS; i++) {
    multigrid_cycle(multigrid, rows->residual, rows->preconditioned);
    rows->sum(rows->context, rows->preconditioned);
    const double left = dot(rows, rows->preconditioned, rows->residual);
    first = i ? first : left;
    if (!(left > reduction * reduction * first))
      return;
    const double overlap = i ? dot(rows, rows->preconditioned, rows->image) / square : 0.0;
    for (size_t row = 0; row < count; row++)
      rows->step[row] = rows->preconditioned[row] - (i ? overlap * rows->step[row] : 0.0);
    multigrid_multiply(multigrid, rows->step, rows->image);
    for (size_t row = 0; row < count; row++)
      rows->image[row] -= added[row] * rows->step[row];
    rows->sum(rows->context, rows->image);
    if (!((square = dot(rows, rows->step, rows->image)) > 0.0))
      return;
    const double length = left / square;
    for (size_t row = 0; row < count; row++) {
      x[row] += length * rows->step[row];
      rows->residual[row] -= length * rows->image[row];
    }
  }
}
