/* Convex polygons in space, and the straight cuts that divide them. */
#ifndef MOLRAD_IO_RESULTS_POLYGON_H
#define MOLRAD_IO_RESULTS_POLYGON_H

#include "io/report/scale.h"

/* A cut adds at most one. Any beyond these are left out. */
enum { MAX_POLYGON_CORNERS = 8 };

struct polygon {
  size_t count;
  double corners[MAX_POLYGON_CORNERS][MAX_AXES];
};

struct range polygon_extent(const struct polygon *polygon, size_t axis);

/* Cuts at right angles to `direction`, and returns the part ahead, which has `share` of the area.
 * The polygon keeps the rest. If no such cut leaves two polygons, both are the whole. */
struct polygon polygon_cut(struct polygon *polygon, const double *direction, double share);

/* Whether a point lies in it, or within rounding of its rim, when both are seen along an axis. */
bool polygon_covers(const struct polygon *polygon, size_t axis, const double *point);

#endif
