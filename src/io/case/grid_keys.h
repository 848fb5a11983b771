/* The `geometry` keys of a slab, cylinder or box. */
#ifndef MOLRAD_IO_CASE_GRID_KEYS_H
#define MOLRAD_IO_CASE_GRID_KEYS_H

#include "io/case/settings.h"
#include "mesh/geometry.h"
#include "problem/walls.h"

bool grid_keys_read(const struct settings *settings, struct grid_axis axes[MAX_AXES],
                    struct warnings *warnings, molrad_error *error);

/* The grid is graded towards the walls, but not towards symmetry planes. */
const struct geometry *grid_keys_build(struct arena *arena, const struct settings *settings,
                                       const struct grid_axis *axes, const struct walls *walls,
                                       molrad_error *error);

#endif
