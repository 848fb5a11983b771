/* Sets of directions. All are symmetric in the coordinate planes, so one octant describes them. */
#ifndef MOLRAD_RTE_QUADRATURE_QUADRATURE_H
#define MOLRAD_RTE_QUADRATURE_QUADRATURE_H

#include "base/arena.h"
#include "mesh/shape.h"

struct ordinate {
  double cosine[MAX_AXES]; /* never negative */
  double weight;           /* sr */
};

struct quadrature {
  const char *name;
  struct ordinate *ordinates;
  size_t count;
  size_t polar;      /* the P of PxA or CAPxA, else 0 */
  bool lacks_levels; /* as it is stretched along x or y */

  /* If it is turned to suit a mesh's sides; else 0. */
  size_t azimuth_step;              /* PxA suits the sector if A is a multiple of this */
  double frame[MAX_AXES][MAX_AXES]; /* the unit vectors that the ordinates' cosines refer to */
};

/* A name_list of the named sets and then the patterns PxA, CAPxA, EWn and RGn; `table` is unused.
 */
const char *quadrature_name(const void *table, size_t index);

/* The first octant of a set, as unit vectors whose weights sum to π/2. They are sorted into levels
 * of equal z, along which x falls. If the name is at fault, the cause is appended to the message
 * that the caller has begun in `error`. */
bool quadrature_create(struct arena *arena, const char *name, struct quadrature *quadrature,
                       molrad_error *error);

/* False if it has no levels, or some directions are perpendicular to z, which a slab or a cylinder
 * cannot take. */
bool quadrature_has_levels(const struct quadrature *quadrature);

/* The distinct directions in 2^axes octants. */
size_t quadrature_direction_count(const struct quadrature *quadrature, size_t axes);

/* Makes the weights of 2^axes octants sum to 4π. */
void quadrature_fold(struct quadrature *quadrature, size_t axes);

/* Reduces the set to a grid of `axes` axes, where z is the slab's axis or the cylinder's second.
 * Afterwards the weights of 2^axes octants sum to 4π, and Σ w |Ω·n| is exactly π on every wall. */
void quadrature_fit_to_grid(struct quadrature *quadrature, size_t axes, bool cylindrical);

/* Whichever of those two discrete ordinates need on this shape. */
void quadrature_fit_to_shape(struct quadrature *quadrature, const struct shape *shape);

/* Lays its z axis along the unit vector `axis`, and its x axis along `start`. */
void quadrature_turn(struct quadrature *quadrature, const double *axis, const double *start);

/* Makes a folded set symmetric under the turn from one of `sectors` equal sectors about a unit
 * `axis` to the next, and about the plane of `axis` and `start`. PxA and CAPxA with a suitable A
 * are laid about the axis, in equal steps. Any other set is replaced by such a one if
 * `may_replace`, and else stays. */
bool quadrature_fit_to_sector(struct arena *arena, struct quadrature *quadrature, size_t axes,
                              const double *axis, const double *start, size_t sectors,
                              bool may_replace, molrad_error *error);

#endif
