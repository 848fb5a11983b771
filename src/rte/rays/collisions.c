/* The null-collision method (Galtier et al. 2013): collisions are drawn at the rate of a majorant
 * of σs, and the surplus leave the path unchanged. Where the majorant is too low, signed weights
 * keep the estimate unbiased. */
#include "rte/rays/collisions.h"

/* Collisions in a crossing of the enclosure, to sample what the bounds of a table miss. */
#define MIN_COLLISIONS 0.5

struct free_path
draw_free_path(const struct scene *scene, const struct ray *ray, struct collider *collider)
{
  const struct field *field = &scene->problem.medium[QUANTITY_SCATTERING];
  if (!scene->scatters)
    return (struct free_path){HUGE_VAL, 0.0};
  double thickness = -log(random_fraction(&collider->random));
  if (!field_varies(field))
    return (struct free_path){thickness / field->value, field->value};
  const double min_rate =
      real_max(collider->min_rate, MIN_COLLISIONS / scene_step(scene, &ray->direction, 1.0));
  struct block_walk walk;
  for (block_walk_start(&walk, scene->blocks, ray);; block_walk_next(&walk)) {
    const double rate = real_max(walk.block->range.high.of[QUANTITY_SCATTERING], min_rate);
    if (thickness < rate * (walk.exit - walk.entry))
      return (struct free_path){walk.entry + thickness / rate, rate};
    thickness -= rate * (walk.exit - walk.entry);
  }
}

bool
collide(struct scene *scene, const struct free_path *free_path, const struct vector *point,
        struct collider *collider, double *weight)
{
  const double scattering = scene_field(scene, QUANTITY_SCATTERING, point);
  const double surplus = free_path->rate - scattering;
  const double total = surplus < 0.0 ? scattering - surplus : free_path->rate;
  if (surplus < 0.0)
    collider->min_rate = 2.0 * scattering;
  const bool scatters = random_fraction(&collider->random) * total < scattering;
  *weight *= (scatters || surplus >= 0.0 ? total : -total) / free_path->rate;
  return scatters;
}
