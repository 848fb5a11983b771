/* Divides a mesh's cells evenly among ranks, so that they share few faces. */
#ifndef MOLRAD_MESH_PARTITION_H
#define MOLRAD_MESH_PARTITION_H

#include "mesh/cell_list.h"

/* Whether this build has Scotch, which does it. */
bool partition_is_available(void);

/* Returns each cell's rank. It is the same in every run. */
uint32_t *partition_cells(struct arena *arena, const struct cell_list *cells, size_t rank_count,
                          molrad_error *error);

#endif
