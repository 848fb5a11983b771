#include "linalg/sparsity.h"

struct sparsity_builder {
  size_t *ends;
  uint32_t *columns; /* NULL while counting */
};

void
sparsity_add(struct sparsity_builder *builder, size_t row, size_t column)
{
  if (builder->columns)
    builder->columns[builder->ends[row]] = (uint32_t)column;
  builder->ends[row]++;
}

static void
list_with_diagonal(size_t rows, entry_lister *list, const void *context,
                   struct sparsity_builder *builder)
{
  for (size_t row = 0; row < rows; row++)
    sparsity_add(builder, row, row);
  list(context, builder);
}

/* Sorts each row and drops its repeats, in place. `seen` starts zeroed. */
static void
compact(const struct sparsity_builder *builder, size_t *seen, struct sparsity *sparsity)
{
  uint32_t *columns = builder->columns;
  for (size_t row = 0, next = 0, kept = 0; row < sparsity->rows; sparsity->first[++row] = kept)
    for (; next < builder->ends[row]; next++) {
      const uint32_t column = columns[next];
      if (seen[column] == row + 1)
        continue;
      seen[column] = row + 1;
      size_t place = kept++;
      for (; place > sparsity->first[row] && columns[place - 1] > column; place--)
        columns[place] = columns[place - 1];
      columns[place] = column;
    }
}

static bool
build(struct arena *arena, struct arena *work, entry_lister *list, const void *context,
      struct sparsity *sparsity, molrad_error *error)
{
  const size_t rows = sparsity->rows;
  struct sparsity_builder builder = {arena_alloc(work, rows, sizeof(size_t), error), NULL};
  size_t *seen = arena_alloc(work, rows, sizeof *seen, error);
  sparsity->first = arena_alloc(arena, rows + 1, sizeof *sparsity->first, error);
  sparsity->diagonal = arena_alloc(arena, rows, sizeof *sparsity->diagonal, error);
  if (!builder.ends || !seen || !sparsity->first || !sparsity->diagonal)
    return false;
  list_with_diagonal(rows, list, context, &builder);
  size_t total = 0;
  for (size_t row = 0; row < rows; row++) {
    total += builder.ends[row];
    builder.ends[row] = total - builder.ends[row];
  }
  if (!(builder.columns = arena_alloc(work, total, sizeof *builder.columns, error)))
    return false;
  list_with_diagonal(rows, list, context, &builder);
  compact(&builder, seen, sparsity);
  if (!(sparsity->columns = arena_copy(arena, builder.columns,
                                       sparsity_entry_count(sparsity) * sizeof(uint32_t), error)))
    return false;
  for (size_t row = 0; row < rows; row++)
    sparsity->diagonal[row] = sparsity_find(sparsity, row, row);
  return true;
}

bool
sparsity_create(struct arena *arena, size_t rows, entry_lister *list, const void *context,
                struct sparsity *sparsity, molrad_error *error)
{
  struct arena work = {0};
  *sparsity = (struct sparsity){.rows = rows};
  const bool built = build(arena, &work, list, context, sparsity, error);
  arena_release(&work);
  return built;
}

size_t
sparsity_find(const struct sparsity *sparsity, size_t row, size_t column)
{
  size_t entry = sparsity->first[row];
  while (sparsity->columns[entry] < column)
    entry++;
  return entry;
}

void
sparsity_multiply(const struct sparsity *sparsity, const double *values, const double *x,
                  double *product)
{
  for (size_t row = 0; row < sparsity->rows; row++) {
    double sum = 0.0;
    for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++)
      sum += values[entry] * x[sparsity->columns[entry]];
    product[row] = sum;
  }
}
