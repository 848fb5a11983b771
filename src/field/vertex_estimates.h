/* Values at the vertices from means over the cells, exact for a linear field even at a wall. */
#ifndef MOLRAD_FIELD_VERTEX_ESTIMATES_H
#define MOLRAD_FIELD_VERTEX_ESTIMATES_H

#include "field/cell_points.h"

/* Each cell counts by its volume times its weight, which is above 0. */
bool estimate_at_vertices(const struct cell_points *cells, const double *means,
                          const double *weights, double *estimates, molrad_error *error);

#endif
