/* Where a path scatters. */
#ifndef MOLRAD_RTE_RAYS_COLLISIONS_H
#define MOLRAD_RTE_RAYS_COLLISIONS_H

#include "rte/rays/random.h"
#include "rte/rays/scene.h"

/* The free path to the next collision, unless a wall comes first. */
struct free_path {
  double length; /* infinite where nothing scatters */
  double rate;   /* 1/m, of the collisions that it was drawn for */
};

struct collider {
  struct random random;
  struct particle_scattering particles; /* in the path's gray gas */
  double min_rate; /* 1/m; it rises where a majorant proves too low, or the weights would explode */
};

/* 1/m: σ if it is the same everywhere, and else 0. */
double uniform_scattering(const struct scene *scene, const struct collider *collider);

struct free_path draw_free_path(const struct scene *scene, const struct ray *ray,
                                struct collider *collider);

/* Whether the collision at that point scatters, or is a null one. It leaves the path's weight as it
 * is, unless the majorant was too low. */
bool collide(struct scene *scene, const struct free_path *free_path, const struct vector *point,
             struct collider *collider, double *weight);

/* That of one of the scatterers at the point, drawn by its share. */
double draw_asymmetry(struct scene *scene, const struct vector *point, struct collider *collider);

#endif
