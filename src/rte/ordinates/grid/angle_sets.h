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
  SLOT_REDISTRIBUTION = SLOT_FLUX_WEIGHT + MAX_AXES,
  SLOT_DIAMOND_WEIGHT,
  SLOT_STRIDE
};

struct slot_link {
  size_t chain;
  size_t image;   /* the slot going up along axis 0 of which this is the mirror image */
  size_t partner; /* of a cylinder's adjoint: the forward slot that it is the transpose of */
};

/* An angle set: the slots that are swept through the grid together. In a cylinder, the directions
 * of a level form a chain, in which each needs the one before it. The slots of several chains are
 * interleaved, so that the processor can overlap them. */
struct angle_set {
  double *slots;
  struct slot_link *links;
  size_t slot_count;
  double *harmonics; /* with scattering: a vector of each for every slot, going up along all axes */
  double weight[MAX_LANES]; /* of all slots */
};

/* The same directions going up [0] and down [1] along axis 0. In a cylinder, those going down begin
 * with each chain's starting direction. In its adjoint, those going up have the closing ones. */
struct angle_set_pair {
  struct angle_set along[2];
  size_t chain_count;
  size_t slot_count; /* of the larger */
};

struct angle_sets {
  struct angle_set_pair *pairs;
  size_t count;
};

struct angle_set_options {
  size_t lanes;
  bool directions_in_lanes, cylindrical;
  bool has_closing; /* directions: it is the adjoint in a cylinder */
  size_t max_slots; /* in the mean of the sets; 0 for as many as suit the cache */
  size_t min_count; /* so that every thread gets an angle set, if there are enough directions */
};

bool angle_sets_create(struct arena *arena, const struct quadrature *quadrature,
                       const struct angle_set_options *options, struct angle_sets *angle_sets,
                       molrad_error *error);

#endif
