/* The null-collision method (Galtier et al. 2013): collisions are drawn at the rate of a majorant
 * of σs, and the surplus leave the path unchanged. Where the majorant is too low, signed weights
 * keep the estimate unbiased. */
#include "rte/rays/collisions.h"

#define MIN_PER_BLOCK 0.25 /* collisions, to sample peaks that the majorants miss */

struct free_path
draw_free_path(const struct scene *scene, const struct ray *ray, struct random_walk *walk)
{
  if (!scene->scatters)
    return (struct free_path){HUGE_VAL, 0.0};
  const double thickness = -log(random_fraction(&walk->random));
  if (!scene->majorants) {
    const double rate = scene->problem.medium[QUANTITY_SCATTERING].value;
    return (struct free_path){thickness / rate, rate};
  }
  /* scene_step divides the diameter, but the blocks divide the radius. */
  const double max_distance =
      scene_step(scene, &ray->direction, (scene->axisymmetric ? 2.0 : 1.0) * MAJORANT_BLOCKS);
  const double rate = real_max(scene_majorant(scene, &ray->origin),
                               real_max(walk->min_rate, MIN_PER_BLOCK / max_distance));
  return thickness < rate * max_distance ? (struct free_path){thickness / rate, rate}
                                         : (struct free_path){max_distance, 0.0};
}

/* Inverts the distribution of Henyey and Greenstein (1941), in a form that holds at g = 0. */
static double
draw_hg_cosine(double asymmetry, double draw)
{
  const double even = 2.0 * draw - 1.0;
  const double shifted = (even + asymmetry) / (1.0 + asymmetry * even);
  return shifted + 0.5 * asymmetry * (1.0 - shifted * shifted);
}

double
collide(struct scene *scene, const struct free_path *free_path, struct ray *ray,
        struct random_walk *walk)
{
  /* All three are always drawn, so that antithetic paths stay synchronised. */
  const double choice = random_fraction(&walk->random);
  const double polar = random_fraction(&walk->random);
  const double turn = random_fraction(&walk->random) + (walk->is_antithetic ? 0.5 : 0.0);
  if (free_path->rate == 0.0)
    return 1.0;
  const double scattering = scene_field(scene, QUANTITY_SCATTERING, &ray->origin);
  const double surplus = free_path->rate - scattering;
  const double total = surplus < 0.0 ? scattering - surplus : free_path->rate;
  if (surplus < 0.0)
    walk->min_rate = 2.0 * scattering;
  if (choice * total >= scattering)
    return copysign(total / free_path->rate, surplus);
  const double cosine = draw_hg_cosine(scene_field(scene, QUANTITY_ASYMMETRY, &ray->origin), polar);
  ray->direction = direction_about(&ray->direction, cosine, turn);
  /* Renormalises by one Newton step, so that rounding does not grow over many collisions. */
  const double stretch = 1.5 - 0.5 * inner_product(ray->direction.of, ray->direction.of);
  for (size_t k = 0; k < 3; k++)
    ray->direction.of[k] *= stretch;
  return total / free_path->rate;
}
