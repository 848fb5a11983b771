/* The normals about which a mesh's specular walls reflect. A facet's own normal errs by half the
 * angle to the next, which would spoil a curved mirror in the first order of the cells' size. */
#ifndef MOLRAD_PROBLEM_SMOOTH_NORMALS_H
#define MOLRAD_PROBLEM_SMOOTH_NORMALS_H

#include "problem/space.h"

/* Sets the space's `smooth_normals`, if it is a mesh with specular walls. */
bool smooth_normals_find(struct arena *arena, struct space *space, molrad_error *error);

/* At a point of a boundary face: a unit vector out of the gas, in the shape's coordinates. */
void smooth_normal_at(const struct space *space, size_t boundary_face, const double *position,
                      double normal[MAX_AXES]);

#endif
