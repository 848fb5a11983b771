/* Intersects rays with the exact walls of a slab, a cylinder or a box. */
#ifndef MOLRAD_RTE_RAYS_GRID_BOUNDARY_H
#define MOLRAD_RTE_RAYS_GRID_BOUNDARY_H

#include "mesh/grid.h"
#include "rte/rays/ray.h"

/* A ray that meets no wall goes as far as `farthest`. Of a hit beyond `max_distance`, only the
 * distance is set. */
struct hit grid_boundary_hit(const struct grid *grid, const struct ray *ray, double farthest,
                             double max_distance);

/* Where a ray from outside meets the walls; infinitely far if it does not. */
struct hit grid_boundary_entry(const struct grid *grid, const struct ray *ray);

/* For a point that lies on the side, but for rounding. */
struct hit grid_wall_point(const struct grid *grid, size_t side, const struct vector *point);

#endif
