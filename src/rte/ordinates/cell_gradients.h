/* What diffusion synthetic acceleration needs to know of the cells' shapes. */
#ifndef MOLRAD_RTE_ORDINATES_CELL_GRADIENTS_H
#define MOLRAD_RTE_ORDINATES_CELL_GRADIENTS_H

#include "rte/ordinates/plan.h"

/* In 1/m, for the cells and corners of the scattering plan. They are 0 for gaps in its numbering,
 * and for a scheme whose unknowns are at the vertices. */
struct cell_gradients {
  double *gradients; /* by cell, corner and axis: the weight of a value in the mean gradient */
  double *surface_per_volume; /* an estimate if the cell is skewed */
};

/* A dry run only counts the memory. */
bool cell_gradients_create(struct arena *arena, const struct transport_plan *plan,
                           struct cell_gradients *shapes, molrad_error *error);

#endif
