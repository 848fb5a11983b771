/* In a subdomain, a ghost stands for a cell of another rank: first one beyond each shared face, and
 * then one for each remote donor of a periodic side. All of these are collective, and do nothing in
 * a whole mesh. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_GHOST_CELLS_H
#define MOLRAD_RTE_ORDINATES_MESH_GHOST_CELLS_H

#include "rte/ordinates/mesh/sweep_cells.h"

size_t ghost_cells_count(const struct space *space);

/* Once the rank's own cells are measured. `numbers` are theirs in the sweep, by the mesh's. */
bool ghost_cells_connect(struct arena *arena, const struct space *space, const uint32_t *numbers,
                         struct sweep_cells *cells, molrad_error *error);

/* These two fill in the ghosts of an array with `size` bytes for each cell, in the sweep's order
 * and in the mesh's. */
static inline void
ghost_cells_fetch(const struct sweep_cells *cells, void *items, size_t size)
{
  halo_fetch(&cells->ghosts, items, (char *)items + cells->own_count * size, size);
}

static inline void
ghost_cells_fetch_in_mesh_order(const struct sweep_cells *cells, void *items, size_t size)
{
  halo_fetch(&cells->mesh_ghosts, items, (char *)items + cells->own_count * size, size);
}

#endif
