/* Our own N_Vector for CVODE. Its speed is bound by memory, so it avoids passes: a vector is a
 * factor times a buffer that several can share. Copying, scaling, and weighting by a constant then
 * touch no element, and CVODE's many work vectors need few buffers. */
#ifndef MOLRAD_LINALG_NVECTOR_H
#define MOLRAD_LINALG_NVECTOR_H

#include "linalg/vector_family.h"
#include "linalg/vectors.h"

/* A vector of zeros, the first of a family. SUNDIALS sees all systems of the form as one. */
N_Vector nvector_create(struct arena *arena, struct vector_form form, SUNContext context,
                        molrad_error *error);

/* The vector is *factor times the returned values. */
const double *nvector_read(N_Vector vector, double *factor);

/* The values themselves. */
const double *nvector_values(N_Vector vector);

/* Makes the vector `factor` times what the caller then stores. If no other vector shares its
 * buffer, that is the one returned. */
double *nvector_write(N_Vector vector, double factor);

#endif
