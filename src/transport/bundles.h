/* The directions of an octant, arranged for the kernels. A slot is what one vector operation
 * handles: one direction for a pack of gases, or a direction in each lane for a single gas. */
#ifndef MOLRAD_TRANSPORT_BUNDLES_H
#define MOLRAD_TRANSPORT_BUNDLES_H

#include "angles/quadrature.h"

/* A slot is a vector of each of these; see struct level_direction for the last two. */
enum { SLOT_COSINE, SLOT_WEIGHT = MOST_AXES, SLOT_TURNING, SLOT_REACH, SLOT_SIZE };

/* Slots that cross the grid together. In a cylinder they form chains of equal length, one for each
 * level; elsewhere there is one chain. */
struct bundle {
  const double *slots;
  size_t slot_count, chain_length;
};

/* The same directions going up [0] and down [1] along axis 0. In a cylinder, those going down have
 * a starting direction at the head of each chain, and the rest in the opposite order. */
struct bundle_pair {
  struct bundle along[2];
  size_t chain_count;
};

struct bundles {
  struct bundle_pair *pairs;
  size_t count;
};

struct bundling {
  size_t lanes;
  bool directions_in_lanes, cylindrical;
  size_t least_count; /* so that every thread gets a bundle, if there are enough directions */
};

bool bundles_create(struct arena *arena, const struct quadrature *quadrature,
                    const struct bundling *bundling, struct bundles *bundles, molrad_error *error);

#endif
