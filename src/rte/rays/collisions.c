/* Where scattering varies, collisions are drawn at the rate of a majorant, and the surplus leave
 * the path as it is. Where the majorant is too low, weights that may be negative make up for it
 * (the null collisions of Galtier et al. 2013), so the mean is exact for any field. */
#include "rte/rays/collisions.h"

#define MIN_PER_BLOCK 0.25 /* collisions, which find what the majorants have missed */

struct free_flight
draw_free_flight(const struct scene *scene, const struct ray *ray, struct walk *walk)
{
  if (!scene->scatters)
    return (struct free_flight){HUGE_VAL, 0.0};
  const double thickness = -log(random_fraction(&walk->random));
  if (!scene->majorants) {
    const double rate = scene->problem.medium[QUANTITY_SCATTERING].value;
    return (struct free_flight){thickness / rate, rate};
  }
  /* Steps are parts of a diameter, but blocks of a radius. */
  const double reach =
      scene_step(scene, &ray->direction, (scene->axisymmetric ? 2.0 : 1.0) * MAJORANT_BLOCKS);
  const double rate = real_max(scene_majorant(scene, &ray->origin),
                               real_max(walk->min_rate, MIN_PER_BLOCK / reach));
  return thickness < rate * reach ? (struct free_flight){thickness / rate, rate}
                                  : (struct free_flight){reach, 0.0};
}

/* Inverts the distribution of Henyey and Greenstein (1941), in a form that holds at g = 0. */
static double
draw_cosine(double asymmetry, double draw)
{
  const double even = 2.0 * draw - 1.0;
  const double shifted = (even + asymmetry) / (1.0 + asymmetry * even);
  return shifted + 0.5 * asymmetry * (1.0 - shifted * shifted);
}

double
collide(struct scene *scene, const struct free_flight *flight, struct ray *ray, struct walk *walk)
{
  /* All are drawn whatever happens, to keep opposite paths in step. */
  const double choice = random_fraction(&walk->random);
  const double polar = random_fraction(&walk->random);
  const double turn = random_fraction(&walk->random) + (walk->is_opposite ? 0.5 : 0.0);
  if (flight->rate == 0.0)
    return 1.0;
  const double scattering = scene_field(scene, QUANTITY_SCATTERING, &ray->origin);
  const double surplus = flight->rate - scattering;
  const double total = surplus < 0.0 ? scattering - surplus : flight->rate;
  if (surplus < 0.0)
    walk->min_rate = 2.0 * scattering;
  if (choice * total >= scattering)
    return copysign(total / flight->rate, surplus);
  const double cosine = draw_cosine(scene_field(scene, QUANTITY_ASYMMETRY, &ray->origin), polar);
  ray->direction = direction_about(&ray->direction, cosine, turn);
  /* One step of Newton's keeps rounding from growing over many turns. */
  const double stretch = 1.5 - 0.5 * inner_product(ray->direction.of, ray->direction.of);
  for (size_t k = 0; k < 3; k++)
    ray->direction.of[k] *= stretch;
  return total / flight->rate;
}
