/* Where in an enclosure the gas absorbs and emits, as far as the solver's vertices show it. Paths
 * need it so as not to step over a small flame. It is read-only, so threads can share it. */
#ifndef MOLRAD_RTE_RAYS_FLAME_MAP_H
#define MOLRAD_RTE_RAYS_FLAME_MAP_H

#include "problem/medium.h"
#include "rte/rays/ray.h"

struct flame_map {
  const struct space *space;
  struct state emitter;  /* the emission-weighted mean state */
  double emitter_length; /* m: about the width of that gas */
  double feature_length; /* m: the same, or the width of the gas that absorbs most, if less */
  double strongest;      /* 1/m: the largest rough absorption */

  /* For each coordinate, the largest rough absorption in each of its equal bins. */
  double *peaks[MAX_AXES];
  size_t bins[MAX_AXES];
};

/* `narrowest` is the shortest side of the enclosure's bounds. */
const struct flame_map *flame_map_create(struct arena *arena, const struct space *space,
                                         const struct medium *medium, double narrowest,
                                         molrad_error *error);

/* Whether a segment of a ray is too long to resolve a feature, and may cross gas whose rough
 * absorption is above `seen`. */
bool flame_map_may_hide(const struct flame_map *map, const struct ray *ray, double from, double to,
                        double seen);

#endif
