/* Chooses and turns the directions on a mesh, so that its periodic sides or facing symmetry planes
 * map them onto each other. Otherwise each crossing would blur them. */
#ifndef MOLRAD_RTE_FITTED_DIRECTIONS_H
#define MOLRAD_RTE_FITTED_DIRECTIONS_H

#include "problem/walls.h"
#include "rte/options.h"

/* `may_replace` tells that the options' quadrature is only a default. */
bool fit_directions_to_sides(struct arena *arena, const struct geometry *geometry,
                             const struct walls *walls, bool may_replace,
                             struct solver_options *options, molrad_error *error);

#endif
