/* Finds the parts of the walls whose temperature is not the ambient one. */
#ifndef MOLRAD_RTE_RAYS_WALL_SOURCES_H
#define MOLRAD_RTE_RAYS_WALL_SOURCES_H

#include "rte/rays/sources.h"

/* K: the median temperature of the walls that emit, by area; 0 if none does. */
double ambient_temperature(const struct space *space);

/* Adds them in small pieces, and gives their mean temperature by power. */
bool wall_sources_add(struct arena *arena, struct scene *scene, struct source_list *pieces,
                      double *temperature, molrad_error *error);

#endif
