/* Ever coarser versions of a stiffness matrix, made by joining strongly bonded vertices in pairs,
 * twice for each level (Notay 2010). It depends only on the geometry, so all matrices and threads
 * share it.
 */
#ifndef MOLRAD_LINALG_COARSENING_H
#define MOLRAD_LINALG_COARSENING_H

#include "mesh/stiffness.h"

enum { MAX_LEVELS = 24, COARSEST_ROWS = 40 };

struct level {
  struct sparsity sparsity;
  uint32_t *coarse_rows;  /* what each row, */
  size_t *coarse_entries; /* and each entry, is a part of on the next level */
};

struct coarsening {
  struct level levels[MAX_LEVELS];
  size_t count;
};

bool coarsening_create(struct arena *arena, const struct stiffness *stiffness,
                       struct coarsening *coarsening, molrad_error *error);

#endif
