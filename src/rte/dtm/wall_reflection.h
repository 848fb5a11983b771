/* Diffuse reflection at gray walls, and the corrections that make the rays conserve energy. */
#ifndef MOLRAD_RTE_DTM_WALL_REFLECTION_H
#define MOLRAD_RTE_DTM_WALL_REFLECTION_H

#include "rte/dtm/worker.h"

/* Follows the walls' states, and returns whether any face reflects. */
bool dtm_find_reflectivity(struct dtm_plan *plan);

/* Sets worker->leaving. The global correction is not linear, so this applies its derivative at
 * worker->radiosities. It is homogeneous of degree 1, so at that point this is the correction
 * itself. */
void dtm_correct_radiosities(struct dtm_worker *worker, const double *radiosities);

/* The new radiosities over π, from what has arrived in the last transfer. */
void dtm_reflect(const struct dtm_worker *worker, bool emits, double *radiosities);

#endif
