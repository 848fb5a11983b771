/* The gas of a fine view. Formulas and tables are evaluated at its points, values at the coarse
 * vertices are interpolated, and those in the coarse cells inherited. */
#ifndef MOLRAD_RTE_FINE_MEDIUM_H
#define MOLRAD_RTE_FINE_MEDIUM_H

#include "rte/fine_view.h"

/* Sets the medium and the gas of the view's enclosure, whose walls must be up to date. */
bool fine_medium_update(struct fine_view *view, molrad_error *error);

/* Means by volume, for a view whose points are the cells. */
void average_over_children(const struct fine_view *view, const double *fine, double *coarse);

#endif
