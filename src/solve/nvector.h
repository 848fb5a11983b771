/* Our own N_Vector for CVODE. Its speed is bound by memory, so it avoids passes: a vector is a
 * factor times a buffer that several can share. Copying, scaling, and weighting by a constant then
 * touch no element, and CVODE's many work vectors need few buffers. */
#ifndef MOLRAD_SOLVE_NVECTOR_H
#define MOLRAD_SOLVE_NVECTOR_H

#include <sundials/sundials_nvector.h>

#include "solve/vectors.h"

/* A vector of zeros. It and its clones live in the arena and serve one thread. To SUNDIALS, all
 * gases of the form are one system. */
N_Vector nvector_create(struct arena *arena, struct vector_form form, SUNContext context,
                        molrad_error *error);

/* Only vectors that stem from one nvector_create may meet in an operation. */
N_Vector nvector_clone(N_Vector original, molrad_error *error);

/* SUNDIALS crashes if a clone fails, so none does for want of its values. This tells whether all
 * that stem from one nvector_create have theirs, and must pass before any is read or written. */
bool nvector_check(N_Vector vector, molrad_error *error);

/* The vector is *factor times the returned values. */
const double *nvector_read(N_Vector vector, double *factor);

/* The values themselves. */
const double *nvector_values(N_Vector vector);

/* Makes the vector `factor` times what the caller then stores. If no other vector shares its
 * buffer, that is the one returned. */
double *nvector_write(N_Vector vector, double factor);

#endif
