/* Where a square sparse matrix has entries. Its values are an array in the same order. */
#ifndef MOLRAD_DIFFUSION_PATTERN_H
#define MOLRAD_DIFFUSION_PATTERN_H

#include <stdint.h>

#include "base/arena.h"

/* Columns rise along a row, and every row has its diagonal. */
struct pattern {
  size_t rows;
  size_t *first; /* entry of each row, and past the last */
  size_t *diagonal;
  uint32_t *columns;
};

/* Collects entries in any order, with repeats. The caller names them all twice: they are first
 * counted, and then stored. */
struct pattern_builder;
typedef void entry_lister(const void *context, struct pattern_builder *builder);

void pattern_add(struct pattern_builder *builder, size_t row, size_t column);

bool pattern_create(struct arena *arena, size_t rows, entry_lister *list, const void *context,
                    struct pattern *pattern, molrad_error *error);

static inline size_t
pattern_size(const struct pattern *pattern)
{
  return pattern->first[pattern->rows];
}

/* The entry must exist. */
size_t pattern_find(const struct pattern *pattern, size_t row, size_t column);

void pattern_multiply(const struct pattern *pattern, const double *values, const double *x,
                      double *product);

#endif
