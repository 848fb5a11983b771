/* Ever coarser versions of a network, made by joining strongly bonded vertices in pairs, twice for
 * each level (Notay 2010). It depends only on the geometry, so all matrices and threads share it.
 */
#ifndef MOLRAD_DIFFUSION_COARSENING_H
#define MOLRAD_DIFFUSION_COARSENING_H

#include "diffusion/network.h"

enum { MOST_LEVELS = 24, COARSEST_ROWS = 40 };

struct level {
  struct pattern pattern;
  uint32_t *coarse_rows;  /* what each row, */
  size_t *coarse_entries; /* and each entry, is a part of on the next level */
};

struct coarsening {
  struct level levels[MOST_LEVELS];
  size_t count;
};

bool coarsening_create(struct arena *arena, const struct network *network,
                       struct coarsening *coarsening, molrad_error *error);

#endif
