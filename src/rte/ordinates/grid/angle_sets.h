/* The directions of an octant, arranged for the kernels. A slot is what one vector operation
 * handles: one direction for a pack of gases, or a direction in each lane for a single gas. */
#ifndef MOLRAD_RTE_ORDINATES_GRID_ANGLE_SETS_H
#define MOLRAD_RTE_ORDINATES_GRID_ANGLE_SETS_H

#include "base/machine.h"
#include "rte/quadrature/quadrature.h"

/* A slot is a vector of each of these: the cosines μ, the weight w, the products w μ, and the two
 * coefficients of struct level_direction. */
enum {
  SLOT_COSINE,
  SLOT_WEIGHT = SLOT_COSINE + MAX_AXES,
  SLOT_FLUX_WEIGHT,
  SLOT_TURNING = SLOT_FLUX_WEIGHT + MAX_AXES,
  SLOT_REACH,
  SLOT_SIZE
};

struct slot_link {
  size_t chain;
  size_t image; /* the slot going up along axis 0 that a mirror turns into this one */
};

/* Slots that cross the grid together. In a cylinder, the directions of a level form a chain in
 * which each needs the one before it. The chains take turns, so that the processor can overlap
 * them. */
struct bundle {
  double *slots;
  struct slot_link *links;
  size_t slot_count;
  double *harmonics; /* with scattering: a vector of each for every slot, going up along all axes */
  double weight[MAX_LANES]; /* of all slots */
};

/* The same directions going up [0] and down [1] along axis 0. In a cylinder, those going down begin
 * with each chain's starting direction. */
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
  size_t min_count; /* so that every thread gets a bundle, if there are enough directions */
};

bool bundles_create(struct arena *arena, const struct quadrature *quadrature,
                    const struct bundling *bundling, struct bundles *bundles, molrad_error *error);

#endif
