/* Angle sets for a solid whose faces do not lie along the axes. Octants then mean nothing, and
 * round clusters of directions agree on more faces, so that fewer sets and visits will do. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_DIRECTION_CLUSTERS_H
#define MOLRAD_RTE_ORDINATES_MESH_DIRECTION_CLUSTERS_H

#include "rte/ordinates/mesh/direction_sets.h"
#include "rte/ordinates/mesh/sweep_cells.h"

/* Replaces the sets of the octants by clusters, if those promise fewer visits. */
void direction_sets_fit_to_faces(const struct directions *directions,
                                 const struct sweep_cells *cells, struct direction_sets *sets);

#endif
