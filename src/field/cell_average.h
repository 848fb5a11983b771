/* A scheme with unknowns in cells takes one absorption coefficient for each, so a vertex radiates
 * with that of the cells around it. */
#ifndef MOLRAD_FIELD_CELL_AVERAGE_H
#define MOLRAD_FIELD_CELL_AVERAGE_H

#include "mesh/geometry.h"

/* Replaces each vertex's value by the mean, over its cells, of their corners' means. `work` holds
 * two values for each vertex. */
void average_over_cells(const struct geometry *geometry, double *values, double *work);

#endif
