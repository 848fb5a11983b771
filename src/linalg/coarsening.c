#include "linalg/coarsening.h"

#define UNPAIRED UINT32_MAX
#define STRONG 0.25 /* of a row's strongest coupling */

/* Returns the number of groups. A row that has no strong unpaired neighbour joins the group of its
 * strongest one. */
static size_t
pair_up(const struct sparsity *sparsity, const double *weights, uint32_t *groups)
{
  uint32_t count = 0;
  for (size_t row = 0; row < sparsity->rows; row++)
    groups[row] = UNPAIRED;
  for (size_t row = 0; row < sparsity->rows; row++) {
    if (groups[row] != UNPAIRED)
      continue;
    double strongest[2] = {0.0, 0.0}; /* among the paired and the unpaired */
    size_t partner[2] = {row, row};
    for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++) {
      const size_t column = sparsity->columns[entry];
      const bool unpaired = groups[column] == UNPAIRED;
      if (column != row && weights[entry] > (1.0 + 1e-6) * strongest[unpaired]) {
        strongest[unpaired] = weights[entry];
        partner[unpaired] = column;
      }
    }
    if (strongest[1] >= STRONG * strongest[0])
      groups[row] = groups[partner[1]] = count++;
    else
      groups[row] = groups[partner[0]];
  }
  return count;
}

static void
list_coarse_entries(const void *context, struct sparsity_builder *builder)
{
  const struct multigrid_level *level = context;
  const struct sparsity *sparsity = &level->sparsity;
  for (size_t row = 0; row < sparsity->rows; row++)
    for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++)
      sparsity_add(builder, level->coarse_rows[row], level->coarse_rows[sparsity->columns[entry]]);
}

/* Completes a level whose rows are grouped, and returns the weights of the next, or NULL. */
static double *
join_groups(struct arena *arena, struct arena *work, struct multigrid_level *level,
            const double *weights, size_t group_count, struct sparsity *coarse, molrad_error *error)
{
  const struct sparsity *sparsity = &level->sparsity;
  if (!sparsity_create(arena, group_count, list_coarse_entries, level, coarse, error) ||
      !(level->coarse_entries =
            arena_alloc(arena, sparsity_entry_count(sparsity), sizeof(size_t), error)))
    return NULL;
  double *sums = arena_alloc(work, sparsity_entry_count(coarse), sizeof *sums, error);
  for (size_t row = 0; sums && row < sparsity->rows; row++)
    for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++) {
      level->coarse_entries[entry] = sparsity_find(coarse, level->coarse_rows[row],
                                                   level->coarse_rows[sparsity->columns[entry]]);
      sums[level->coarse_entries[entry]] += weights[entry];
    }
  return sums;
}

static const double *
coarsen(struct arena *arena, struct arena *work, struct multigrid_level *level,
        const double *weights, struct sparsity *coarse, molrad_error *error)
{
  const size_t rows = level->sparsity.rows;
  uint32_t *second = arena_alloc(work, rows, sizeof *second, error);
  if (!second || !(level->coarse_rows = arena_alloc(arena, rows, sizeof(uint32_t), error)))
    return NULL;
  struct sparsity pairs;
  const double *pair_weights =
      join_groups(work, work, level, weights,
                  pair_up(&level->sparsity, weights, level->coarse_rows), &pairs, error);
  if (!pair_weights)
    return NULL;
  const size_t count = pair_up(&pairs, pair_weights, second);
  for (size_t row = 0; row < rows; row++)
    level->coarse_rows[row] = second[level->coarse_rows[row]];
  return join_groups(arena, work, level, weights, count, coarse, error);
}

bool
coarsening_create(struct arena *arena, const struct sparsity *sparsity, const double *weights,
                  struct coarsening *coarsening, molrad_error *error)
{
  struct arena work = {0};
  struct multigrid_level *level = coarsening->levels;
  level->sparsity = *sparsity;
  for (coarsening->count = 1;
       weights && level->sparsity.rows > COARSEST_ROWS && coarsening->count < MAX_LEVELS;
       coarsening->count++, level++) {
    weights = coarsen(arena, &work, level, weights, &level[1].sparsity, error);
    if (weights && 2 * level[1].sparsity.rows > level->sparsity.rows)
      break; /* the matrix's graph has many separate components */
  }
  arena_release(&work);
  return weights != NULL;
}
