/* Where a path scatters, and into which direction. */
#ifndef MOLRAD_RTE_RAYS_COLLISIONS_H
#define MOLRAD_RTE_RAYS_COLLISIONS_H

#include "rte/rays/random.h"
#include "rte/rays/scene.h"

/* A straight piece of a path, unless a wall comes first. */
struct free_flight {
  double length; /* infinite where nothing scatters */
  double rate;   /* 1/m, of the collisions that it was drawn for; 0 if it ends without one */
};

/* Given the same random numbers, opposite rays stay opposite if one of them `is_opposite`. */
struct walk {
  struct random random;
  bool is_opposite;
  double min_rate; /* 1/m; it rises where a majorant proves too low, or the weights would explode */
};

struct free_flight draw_free_flight(const struct scene *scene, const struct ray *ray,
                                    struct walk *walk);

/* Ends a flight at the ray's origin, and returns a factor for all that the path finds from there
 * on, which is 1 unless the rate was too low. */
double collide(struct scene *scene, const struct free_flight *flight, struct ray *ray,
               struct walk *walk);

#endif
