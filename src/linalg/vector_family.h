/* An N_Vector and its clones, whose values live in one arena and serve one thread. */
#ifndef MOLRAD_LINALG_VECTOR_FAMILY_H
#define MOLRAD_LINALG_VECTOR_FAMILY_H

#include <sundials/sundials_nvector.h>

#include "base/arena.h"
#include "base/ranks.h"

/* Makes the `content` of one more vector. */
typedef void *content_maker(struct arena *arena, void *kind, molrad_error *error);

/* The first vector. It and its clones share `ops`, which the caller fills, but for cloning and
 * destroying. */
N_Vector vector_family_create(struct arena *arena, content_maker *make, void *kind,
                              SUNContext context, molrad_error *error);

/* An array of `count` values. With ranks, it is this rank's part of a vector, and only those sums
 * and extremes that KINSOL's fixed point iteration needs are taken over all. */
N_Vector plain_vector_create(struct arena *arena, size_t count, struct ranks *ranks,
                             SUNContext context, molrad_error *error);

/* Only vectors of one family may meet in an operation. */
N_Vector vector_clone(N_Vector original, molrad_error *error);

/* Fails if memory ran out for a clone in this family. SUNDIALS was then given a stand-in that
 * shares the first vector's values, and must not go on to solve. */
bool vector_check_clones(N_Vector vector, molrad_error *error);

#endif
