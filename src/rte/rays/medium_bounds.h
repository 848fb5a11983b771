/* The range of the gas's state over a box of the shape's coordinates, from the fields as the user
 * gave them. It is read-only, so threads can share it. */
#ifndef MOLRAD_RTE_RAYS_MEDIUM_BOUNDS_H
#define MOLRAD_RTE_RAYS_MEDIUM_BOUNDS_H

#include "problem/medium.h"
#include "rte/rays/field_bounds.h"

/* Without the asymmetry. */
struct state_range {
  struct state low, high;
};

struct medium_bounds;

const struct medium_bounds *medium_bounds_create(struct arena *arena, const struct problem *problem,
                                                 const struct space *space,
                                                 const struct medium *medium, molrad_error *error);

/* `fields` are the calling thread's copy of the problem's medium. Where the box is known to hold no
 * gas, nothing absorbs or scatters. */
struct state_range medium_range(const struct medium_bounds *bounds, const struct field *fields,
                                const struct box *box);

static inline struct box
geometry_box(const struct geometry *geometry)
{
  struct box box = EMPTY_BOX;
  box_include(&box, geometry->low);
  box_include(&box, geometry->high);
  return box;
}

#endif
