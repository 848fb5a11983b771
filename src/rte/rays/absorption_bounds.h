/* About the largest absorption coefficient that a gray gas has within a range of states. Nothing is
 * wrong if it is too low; paths are only noisier. It is filled as it is used, so it serves one
 * thread. */
#ifndef MOLRAD_RTE_RAYS_ABSORPTION_BOUNDS_H
#define MOLRAD_RTE_RAYS_ABSORPTION_BOUNDS_H

#include "rte/rays/medium_bounds.h"
#include "spectral/gray_gases.h"

#define ALL_GASES SIZE_MAX

struct absorption_bounds;

/* `whole` is the range of the whole enclosure. */
struct absorption_bounds *absorption_bounds_create(struct arena *arena, const struct gas *gas,
                                                   const struct state_range *whole,
                                                   molrad_error *error);

/* 1/m. For ALL_GASES it is that of the rough absorption. */
double absorption_bound(struct absorption_bounds *bounds, size_t gas,
                        const struct state_range *range);

#endif
