/* A recycled Krylov space: vectors u from earlier solves with a matrix A, and their images A u. It
 * serves the next solve as a right preconditioner, which inverts A on the images and is the
 * identity on their orthogonal complement. The residual stays the true one, so if A has changed
 * since, that costs iterations but no accuracy. */
#ifndef MOLRAD_LINALG_RECYCLED_SPACE_H
#define MOLRAD_LINALG_RECYCLED_SPACE_H

#include "linalg/vectors.h"

enum { MAX_RECYCLED_VECTORS = 32 };

/* In each system the images are orthonormal, or else zero. */
struct recycled_space {
  size_t count, capacity;
  double *images[MAX_RECYCLED_VECTORS];
  double *differences[MAX_RECYCLED_VECTORS]; /* u - A u */
};

bool recycled_space_create(struct arena *arena, const struct vector_form *form, size_t capacity,
                           struct recycled_space *space, molrad_error *error);

/* Does nothing if the space is full. */
void recycled_space_add(struct recycled_space *space, const struct vector_form *form,
                        const double *step, const double *image);

/* Puts the fresh vectors before the kept ones, of which the oldest may be dropped, and empties
 * `fresh`. Both must have the same capacity. */
void recycled_space_merge(struct recycled_space *kept, struct recycled_space *fresh,
                          const struct vector_form *form);

/* Applies the preconditioner: finds the u that should have this image. The two may be the same
 * array. */
void recycled_space_invert(const struct recycled_space *space, const struct vector_form *form,
                           const double *image, double *step);

#endif
