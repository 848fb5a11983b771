/* Cuts a ray into segments, each of which resolves the blocks that it crosses. */
#ifndef MOLRAD_RTE_RAYS_SEGMENTS_H
#define MOLRAD_RTE_RAYS_SEGMENTS_H

#include "rte/rays/scene.h"

struct segments {
  struct scene *scene;
  size_t gas;            /* or ALL_GASES */
  double fineness;       /* segments in a block's width */
  double at, latest;     /* m: the distance covered, and the length of the last segment */
  double pace[MAX_AXES]; /* m of the ray for each m of a coordinate, at least */
  struct block_walk walk;
};

/* The ray must outlive them. */
void segments_start(struct segments *segments, struct scene *scene, const struct ray *ray,
                    size_t gas, double fineness);

/* The length of the segment from `at`, which then moves to its end. It is at most `longest`, and
 * optically thin wherever the gas may be much more opaque than `expected`, in 1/m. It need not
 * resolve blocks whose rough emission along it is known to within `faint`, in W/m². */
double segments_next(struct segments *segments, double longest, double expected, double faint);

#endif
