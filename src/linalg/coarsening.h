/* The levels of an aggregation multigrid, made by joining strongly coupled rows in pairs, twice for
 * each level (Notay 2010). Matrices with one sparsity pattern and their threads can share them. */
#ifndef MOLRAD_LINALG_COARSENING_H
#define MOLRAD_LINALG_COARSENING_H

#include "linalg/sparsity.h"

enum { MAX_LEVELS = 24, COARSEST_ROWS = 40 };

struct multigrid_level {
  struct sparsity sparsity;
  uint32_t *coarse_rows;  /* the row of the next level that each row belongs to */
  size_t *coarse_entries; /* likewise for each entry */
};

struct coarsening {
  struct multigrid_level levels[MAX_LEVELS];
  size_t count;
};

/* `weights` gives the strength of each off-diagonal entry, such as a conductance. */
bool coarsening_create(struct arena *arena, const struct sparsity *sparsity, const double *weights,
                       struct coarsening *coarsening, molrad_error *error);

#endif
