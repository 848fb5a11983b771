/* The outer iteration for a loose tolerance. The first sweep gives the results for the first guess.
 * Each later sweep carries only a step of the lagged unknowns, and adds its response to the
 * results, so none is wasted. Anderson's method (1965) chooses the steps.
 *
 * Where there is a coarse quadrature, it finds the first guess and carries the last, small steps.
 * That is a defect correction, which mostly needs one sweep of the fine directions. */
#ifndef MOLRAD_RTE_ORDINATES_INCREMENTS_H
#define MOLRAD_RTE_ORDINATES_INCREMENTS_H

#include "rte/outer_iteration.h"

extern const struct iterator incremental_sweeps;

#endif
