/* The null-collision method (Galtier et al. 2013): collisions are drawn at the rate of a majorant
 * of σs, and the surplus leave the path unchanged. Where the majorant is too low, signed weights
 * keep the estimate unbiased. */
#include "rte/rays/collisions.h"

/* Collisions in a crossing of the enclosure, to sample what the bounds of a table miss. */
#define MIN_COLLISIONS 0.5

double
uniform_scattering(const struct scene *scene, const struct collider *collider)
{
  return scene->scattering_varies ? 0.0
                                  : scene->problem.medium[QUANTITY_SCATTERING].value +
                                        scattering_in(&scene->fixed, &collider->particles);
}

/* Has only what scatters. */
static struct state
scatterers_at(struct scene *scene, const struct vector *point)
{
  struct state state = {{[QUANTITY_SCATTERING] = scene_field(scene, QUANTITY_SCATTERING, point)}};
  for (size_t kind = 0; kind < scene->problem.gas.materials.particle_kinds; kind++)
    state.of[particle_amount(kind)] =
        scene_field(scene, (enum quantity)particle_amount(kind), point);
  return state;
}

struct free_path
draw_free_path(const struct scene *scene, const struct ray *ray, struct collider *collider)
{
  if (!scene->scatters)
    return (struct free_path){HUGE_VAL, 0.0};
  double thickness = -log(random_fraction(&collider->random));
  const double uniform = uniform_scattering(scene, collider);
  if (!scene->scattering_varies)
    return (struct free_path){uniform > 0.0 ? thickness / uniform : HUGE_VAL, uniform};
  const double min_rate =
      real_max(collider->min_rate, MIN_COLLISIONS / scene_step(scene, &ray->direction, 1.0));
  struct block_walk walk;
  for (block_walk_start(&walk, scene->blocks, ray);; block_walk_next(&walk)) {
    const double rate =
        real_max(scattering_in(&walk.block->range.high, &collider->particles), min_rate);
    if (thickness < rate * (walk.exit - walk.entry))
      return (struct free_path){walk.entry + thickness / rate, rate};
    thickness -= rate * (walk.exit - walk.entry);
  }
}

bool
collide(struct scene *scene, const struct free_path *free_path, const struct vector *point,
        struct collider *collider, double *weight)
{
  double scattering = free_path->rate;
  if (scene->scattering_varies) {
    const struct state state = scatterers_at(scene, point);
    scattering = scattering_in(&state, &collider->particles);
  }
  const double surplus = free_path->rate - scattering;
  const double total = surplus < 0.0 ? scattering - surplus : free_path->rate;
  if (surplus < 0.0)
    collider->min_rate = 2.0 * scattering;
  const bool scatters = random_fraction(&collider->random) * total < scattering;
  *weight *= (scatters || surplus >= 0.0 ? total : -total) / free_path->rate;
  return scatters;
}

double
draw_asymmetry(struct scene *scene, const struct vector *point, struct collider *collider)
{
  const size_t kinds = scene->problem.gas.materials.particle_kinds;
  if (kinds) {
    const struct particle_scattering *particles = &collider->particles;
    const struct state state = scatterers_at(scene, point);
    double left = random_fraction(&collider->random) * scattering_in(&state, particles);
    for (size_t kind = 0; kind < kinds; kind++)
      if ((left -= state.of[particle_amount(kind)] * particles->coefficient[kind]) < 0.0)
        return particles->asymmetry[kind];
  }
  return scene_field(scene, QUANTITY_ASYMMETRY, point);
}
