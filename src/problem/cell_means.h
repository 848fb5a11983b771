/* Keeps the integrals of fields that the vertices do not resolve, by taking their means over the
 * cells. */
#ifndef MOLRAD_PROBLEM_CELL_MEANS_H
#define MOLRAD_PROBLEM_CELL_MEANS_H

#include "problem/field_survey.h"

/* Sets the problem's cell_states and energy.source_in_cells, where they are needed. `grid_scale` is
 * that of an automatic grid, and 0 for the user's own grid or mesh. With `like`, which may be
 * NULL, they are set where that problem has them. */
bool cell_means_create(struct arena *arena, const struct field_survey *survey, double grid_scale,
                       const struct problem *like, struct problem *problem, molrad_error *error);

#endif
