#include "diffusion/pattern.h"

struct pattern_builder {
  size_t *ends;
  uint32_t *columns; /* NULL while counting */
};

void
pattern_add(struct pattern_builder *builder, size_t row, size_t column)
{
  if (builder->columns)
    builder->columns[builder->ends[row]] = (uint32_t)column;
  builder->ends[row]++;
}

static void
list_with_diagonal(size_t rows, entry_lister *list, const void *context,
                   struct pattern_builder *builder)
{
  for (size_t row = 0; row < rows; row++)
    pattern_add(builder, row, row);
  list(context, builder);
}

/* Sorts each row and drops its repeats, in place. `seen` starts zeroed. */
static void
compact(const struct pattern_builder *builder, size_t *seen, struct pattern *pattern)
{
  uint32_t *columns = builder->columns;
  for (size_t row = 0, next = 0, kept = 0; row < pattern->rows; pattern->first[++row] = kept)
    for (; next < builder->ends[row]; next++) {
      const uint32_t column = columns[next];
      if (seen[column] == row + 1)
        continue;
      seen[column] = row + 1;
      size_t place = kept++;
      for (; place > pattern->first[row] && columns[place - 1] > column; place--)
        columns[place] = columns[place - 1];
      columns[place] = column;
    }
}

static bool
build(struct arena *arena, struct arena *work, entry_lister *list, const void *context,
      struct pattern *pattern, molrad_error *error)
{
  const size_t rows = pattern->rows;
  struct pattern_builder builder = {arena_alloc(work, rows, sizeof(size_t), error), NULL};
  size_t *seen = arena_alloc(work, rows, sizeof *seen, error);
  pattern->first = arena_alloc(arena, rows + 1, sizeof *pattern->first, error);
  pattern->diagonal = arena_alloc(arena, rows, sizeof *pattern->diagonal, error);
  if (!builder.ends || !seen || !pattern->first || !pattern->diagonal)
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
  compact(&builder, seen, pattern);
  if (!(pattern->columns =
            arena_copy(arena, builder.columns, pattern_size(pattern) * sizeof(uint32_t), error)))
    return false;
  for (size_t row = 0; row < rows; row++)
    pattern->diagonal[row] = pattern_find(pattern, row, row);
  return true;
}

bool
pattern_create(struct arena *arena, size_t rows, entry_lister *list, const void *context,
               struct pattern *pattern, molrad_error *error)
{
  struct arena work = {0};
  *pattern = (struct pattern){.rows = rows};
  const bool built = build(arena, &work, list, context, pattern, error);
  arena_release(&work);
  return built;
}

size_t
pattern_find(const struct pattern *pattern, size_t row, size_t column)
{
  size_t entry = pattern->first[row];
  while (pattern->columns[entry] < column)
    entry++;
  return entry;
}

void
pattern_multiply(const struct pattern *pattern, const double *values, const double *x,
                 double *product)
{
  for (size_t row = 0; row < pattern->rows; row++) {
    double sum = 0.0;
    for (size_t entry = pattern->first[row]; entry < pattern->first[row + 1]; entry++)
      sum += values[entry] * x[pattern->columns[entry]];
    product[row] = sum;
  }
}
