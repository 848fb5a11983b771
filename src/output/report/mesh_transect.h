/* What transect.h does on a mesh. */
#ifndef MOLRAD_OUTPUT_MESH_TRANSECT_H
#define MOLRAD_OUTPUT_MESH_TRANSECT_H

#include "output/report/transect.h"

/* Moves a line that misses the gas, as on the axis of an annulus, into it. */
void mesh_transect_enter_gas(struct transect *line);

/* Of a side of a plane mesh or a section: a coordinate along which it runs from end to end without
 * turning back, or else ALONG_WALL. */
size_t mesh_side_axis(const struct results *results, size_t side);

/* m, without turning it about an axis. */
double mesh_side_length(const struct results *results, size_t side);

/* The vertex from which distances along that side count, or NULL if memory ran out. */
const double *mesh_side_origin(const struct results *results, size_t side);

void mesh_transect_gather(const struct transect *line, const double *values, struct bins *bins);

size_t mesh_transect_find_patches(const struct transect *line, struct stretch *stretches,
                                  size_t most);

#endif
