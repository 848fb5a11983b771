/* The angle sets of a mesh: directions that are near each other, and are swept together. They do
 * not depend on the vector width or the threads, so neither do the results. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_DIRECTION_SETS_H
#define MOLRAD_RTE_ORDINATES_MESH_DIRECTION_SETS_H

#include <stdint.h>

#include "base/machine.h"
#include "rte/quadrature/directions.h"

/* Some of a set's directions, with a bit for each. */
typedef uint8_t direction_mask;

enum { SET_CAPACITY = 8 };

/* Its arrays are 0 past the last direction. */
struct direction_set {
  _Alignas(SET_CAPACITY * sizeof(double)) double cosines[MAX_AXES][SET_CAPACITY];
  double weights[SET_CAPACITY];
  size_t count, directions[SET_CAPACITY];
  bool mirrors_last; /* its directions are the opposites of those of the set before, one by one */
  size_t chain;      /* about an axis, the sets of a level follow each other and need the last */
};

struct direction_sets {
  struct direction_set *list;
  size_t count, chain_count;
};

bool direction_sets_create(struct arena *arena, const struct directions *directions, size_t axes,
                           bool axisymmetric, struct direction_sets *sets, molrad_error *error);

#endif
