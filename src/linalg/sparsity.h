/* Where a square sparse matrix has entries. Its values are an array in the same order. */
#ifndef MOLRAD_LINALG_SPARSITY_H
#define MOLRAD_LINALG_SPARSITY_H

#include <stdint.h>

#include "base/arena.h"

/* Columns rise along a row, and every row has its diagonal. */
struct sparsity {
  size_t rows;
  size_t *first; /* entry of each row, and past the last */
  size_t *diagonal;
  uint32_t *columns;
};

/* Collects entries in any order, with repeats. The caller names them all twice: they are first
 * counted, and then stored. */
struct sparsity_builder;
typedef void entry_lister(const void *context, struct sparsity_builder *builder);

void sparsity_add(struct sparsity_builder *builder, size_t row, size_t column);

bool sparsity_create(struct arena *arena, size_t rows, entry_lister *list, const void *context,
                     struct sparsity *sparsity, molrad_error *error);

static inline size_t
sparsity_entry_count(const struct sparsity *sparsity)
{
  return sparsity->first[sparsity->rows];
}

/* The entry must exist. */
size_t sparsity_find(const struct sparsity *sparsity, size_t row, size_t column);

void sparsity_multiply(const struct sparsity *sparsity, const double *values, const double *x,
                       double *product);

#endif
