/* Linear interpolation on the Delaunay triangulation of points in two or three dimensions. */
#ifndef MOLRAD_FIELD_DELAUNAY_H
#define MOLRAD_FIELD_DELAUNAY_H

#include "field/point_set.h"
#include "mesh/stencil.h"

struct delaunay;

/* Of the `count` points of the set that `chosen` lists. */
struct delaunay *delaunay_create(struct arena *arena, const struct point_set *set,
                                 const size_t *chosen, size_t count, molrad_error *error);

/* Shares the triangulation, for another thread. */
struct delaunay *delaunay_copy(struct arena *arena, const struct delaunay *delaunay,
                               molrad_error *error);

/* A stencil over the set's points. Outside their hull it gives the nearest value, and this returns
 * false. Each search starts where the last one ended, so it serves one thread at a time. */
bool delaunay_locate(struct delaunay *delaunay, const double *position, struct stencil *stencil);

#endif
