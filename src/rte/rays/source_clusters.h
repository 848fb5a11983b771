/* Gathers many small sources into a few boxes. */
#ifndef MOLRAD_RTE_RAYS_SOURCE_CLUSTERS_H
#define MOLRAD_RTE_RAYS_SOURCE_CLUSTERS_H

#include "rte/rays/sources.h"

/* Adds at most `max_count` to `clusters`, or one for each kind. The pieces must come kind by kind,
 * and are reordered within each. */
bool cluster_sources(struct arena *arena, const struct geometry *geometry,
                     const struct source_list *pieces, size_t max_count,
                     struct source_list *clusters, molrad_error *error);

#endif
