/* What transect.h does on a mesh. */
#ifndef MOLRAD_IO_REPORT_MESH_TRANSECT_H
#define MOLRAD_IO_REPORT_MESH_TRANSECT_H

#include "io/report/transect.h"

/* Moves a line that misses the gas, as on the axis of an annulus, into it. */
void mesh_transect_enter_gas(struct transect *line);

/* Of a side of a plane mesh or a section: a coordinate along which it runs from end to end without
 * turning back, or else ALONG_WALL. */
size_t mesh_side_axis(const struct results *results, size_t side);

/* m, without turning it about an axis. */
double mesh_side_length(const struct results *results, size_t side);

/* Where distances along that side count from, and the way that they first run. */
struct wall_start {
  const double *vertex; /* NULL if memory ran out */
  size_t axis;
  bool forwards;
};

struct wall_start mesh_side_start(const struct results *results, size_t side);

void mesh_transect_gather(const struct transect *line, const double *values, struct bins *bins);

size_t mesh_transect_find_patches(const struct transect *line, struct stretch *stretches,
                                  size_t max);

#endif
