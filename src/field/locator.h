/* Finds a position among a table's points: on their line or grid, or else in their triangulation.
 */
#ifndef MOLRAD_FIELD_LOCATOR_H
#define MOLRAD_FIELD_LOCATOR_H

#include "base/text.h"
#include "field/delaunay.h"

struct location {
  double position[MAX_AXES];
  struct stencil stencil; /* over the set's points */
  bool inside;            /* else the stencil gives the nearest value */
};

/* It serves one thread at a time. */
struct locator {
  struct point_set set;
  struct delaunay *delaunay; /* NULL for a line or a grid */
  size_t used_count;         /* of the points */
  struct location latest;    /* a cache, for quantities that share the points */
};

/* Of the rows in which `values` is not NaN. Scattered points far denser than the grid are thinned.
 */
struct locator *locator_create(struct arena *arena, const struct point_rows *table,
                               const double *values, const struct grid *grid, molrad_error *error);

const struct location *locator_find(struct locator *locator, const double *position);

/* Such as "linear on a grid of 20 × 30 points". */
void locator_describe(const struct locator *locator, const struct shape *shape, struct text *text);

#endif
