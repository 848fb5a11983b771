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

#define FOR_EACH_BIT(index, mask)                                                                  \
  for (size_t bits_##index = (mask), (index) = 0;                                                  \
       bits_##index && ((index) = (size_t)__builtin_ctzl(bits_##index), true);                     \
       bits_##index &= bits_##index - 1)

/* Its arrays are 0 past the last direction. */
struct direction_set {
  _Alignas(SET_CAPACITY * sizeof(double)) double cosines[MAX_AXES][SET_CAPACITY];
  double weights[SET_CAPACITY];
  size_t count, directions[SET_CAPACITY];
  bool mirrors_last; /* its directions are the opposites of those of the set before, one by one */
  size_t chain; /* the sets of one chain need each other, as those of a level about an axis do */
};

/* When a direction is swept. */
struct sweep_turn {
  size_t chain, place;
};

struct direction_sets {
  struct direction_set *list;
  size_t count, chain_count;
  size_t *sequence;         /* in which they are swept; NULL for that of the list */
  struct sweep_turn *turns; /* of each direction, if there is a sequence */
};

/* Whether every second set mirrors the one before. */
static inline bool
direction_sets_are_paired(const struct direction_sets *sets)
{
  return sets->count > 1 && sets->list[1].mirrors_last;
}

/* For a schedule over several ranks. The first sets of successive pairs are made to oppose each
 * other, so that they start on different ranks. Sets that follow a sequence are no longer paired.
 */
void direction_sets_arrange_for_ranks(struct direction_sets *sets);

bool direction_sets_create(struct arena *arena, const struct directions *directions, size_t axes,
                           bool axisymmetric, struct direction_sets *sets, molrad_error *error);

/* Appends a set and its mirror image. The list must have room. */
void direction_sets_add_pair(const struct directions *directions, const size_t *members,
                             size_t count, struct direction_sets *sets);

/* For a product set about the unit `axis` of a sector. Each crossing of a side turns a direction
 * towards `outward`, so the sets have one azimuth each, and follow each other in that order. */
bool direction_sets_create_for_sector(struct arena *arena, const struct directions *directions,
                                      const double *axis, const double *outward,
                                      struct direction_sets *sets, molrad_error *error);

#endif
