/* Follows one random path backwards, in one gray gas, through gas, scattering and reflections. */
#ifndef MOLRAD_RTE_RAYS_RANDOM_WALK_H
#define MOLRAD_RTE_RAYS_RANDOM_WALK_H

#include "rte/rays/random.h"
#include "rte/rays/scene.h"

struct path_start {
  size_t gas;
  struct gray_point local;  /* the gas where the path starts */
  double reference;         /* an intensity, which is subtracted from every source */
  double jitter;            /* offsets the segments' samples; antithetic rays share it */
  bool is_averaged;         /* over a whole wall, which allows longer segments */
  struct random collisions; /* antithetic rays share this stream too */
  bool is_antithetic;
};

/* The random numbers and the collision budget that a batch's paths share. */
struct path_supply {
  struct random random;
  size_t collisions_left; /* at 0, paths are cut short and their estimates are void */
};

/* An estimate of the intensity that arrives against the ray, less the reference. In this
 * net-exchange form (Joseph et al. 2009), what is in equilibrium with the start adds no noise. */
double path_excess(struct scene *scene, const struct path_start *start, struct ray ray,
                   struct path_supply *supply);

#endif
