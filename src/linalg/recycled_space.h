/* What earlier solves have learnt of a pack's operator A: steps of the coupling, and what A made of
 * them. They serve the next solve as a right preconditioner, which inverts A on the images and
 * leaves all else alone. The residual stays the true one, so if A has changed since, that costs
 * sweeps but no accuracy. */
#ifndef MOLRAD_LINALG_RECYCLED_SPACE_H
#define MOLRAD_LINALG_RECYCLED_SPACE_H

#include "linalg/vectors.h"

enum { MAX_SECANTS = 32 };

/* In each gas the images are orthonormal, or else zero. */
struct secants {
  size_t count, room;
  double *images[MAX_SECANTS];
  double *surpluses[MAX_SECANTS]; /* of each step over its image */
};

bool secants_create(struct arena *arena, const struct vector_form *form, size_t room,
                    struct secants *secants, molrad_error *error);

/* Does nothing if there is no room. */
void secants_add(struct secants *secants, const struct vector_form *form, const double *step,
                 const double *image);

/* Puts the fresh ones before those kept, of which the oldest may go, and empties `fresh`. Both must
 * have the same room. */
void secants_merge(struct secants *kept, struct secants *fresh, const struct vector_form *form);

/* The step that should have this image. The two may be the same array. */
void secants_invert(const struct secants *secants, const struct vector_form *form,
                    const double *image, double *step);

#endif
