/* Where a path scatters, and into which direction. */
#ifndef MOLRAD_RTE_RAYS_COLLISIONS_H
#define MOLRAD_RTE_RAYS_COLLISIONS_H

#include "rte/rays/random.h"
#include "rte/rays/scene.h"

/* The free path to the next collision, unless a wall comes first. */
struct free_path {
  double length; /* infinite where nothing scatters */
  double rate;   /* 1/m, of the collisions that it was drawn for; 0 if it ends without one */
};

/* Given the same random numbers, opposite rays stay opposite if one of them `is_antithetic`. */
struct random_walk {
  struct random random;
  bool is_antithetic;
  double min_rate; /* 1/m; it rises where a majorant proves too low, or the weights would explode */
};

struct free_path draw_free_path(const struct scene *scene, const struct ray *ray,
                                struct random_walk *walk);

/* Scatters the ray at its origin, or not in a null collision. Returns the factor on the path's
 * weight, which is 1 unless the majorant was too low. */
double collide(struct scene *scene, const struct free_path *free_path, struct ray *ray,
               struct random_walk *walk);

#endif
