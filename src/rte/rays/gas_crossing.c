/* With any constant control coefficient c, the intensity at the near end of a segment is exactly
 *
 *   I(0) = exp(-c L) I(L) + ∫ exp(-c s) (κ B - (κ - c) I(s)) ds,
 *
 * as in residual ratio tracking. The integral is sampled at one point, drawn by exp(-c s), with the
 * latest κ for c. There I(s) is first taken as if the rest of the segment were like that point.
 * Russian roulette decides whether the same estimator corrects that. So no length of the segments
 * biases the result, and the bounds in the blocks only serve to keep its variance low. */
#include "rte/rays/gas_crossing.h"

#include "rte/rays/segments.h"

/* A segment's optical thickness is at most the first plus a share of the depth, up to the last. */
#define FIRST_THICKNESS 0.5
#define GROWTH 0.5
#define LAST_THICKNESS 3.0

#define CORRECTIONS 2.0 /* their probability, over the factor on them */

/* I(0) = emitted + transmitted × I(L) */
struct response {
  double emitted, transmitted;
};

static struct gray_point
sample_gas(struct scene *scene, const struct path_weight *path, const struct vector *point)
{
  struct gas_sample sample = {.state = scene_state(scene, point)};
  sample.source_temperature = sample.state.of[QUANTITY_TEMPERATURE];
  if (!scene->table || path->is_thick)
    return gray_point_of_gas(scene->gas, path->gas, &sample.state);
  struct gray_point gas;
  gas_table_evaluate(scene->table, path->gas, &sample, 1, &gas.intensity, &gas.absorption);
  gas.intensity *= emissive_power(sample.source_temperature) * M_1_PI;
  return gas;
}

/* Of gas that is all like the latest sample. */
static struct response
uniform_response(const struct path_weight *path, double length)
{
  const double extinction = path->latest.absorption + path->removal;
  const double absorbed = absorbed_share(extinction * length);
  const double emitting = path->removal > 0.0 ? path->latest.absorption / extinction : 1.0;
  return (struct response){absorbed * emitting * (path->latest.intensity - path->reference),
                           1.0 - absorbed};
}

/* The distance at which that share of ∫ exp(-c s) ds is reached; `reach` is the whole integral. */
static double
distance_at(double share, double control, double reach)
{
  const double x = share * control * reach;
  return x < 1e-4 ? share * reach * (1.0 + x * (0.5 + x / 3.0)) : -log1p(-x) / control;
}

static struct response
cross_segment(struct scene *scene, struct path_weight *path, const struct ray *ray, double from,
              double length)
{
  /* In a pair, the first correction is of the order of the result, and must not be rare. */
  double min_chance = path->is_paired ? real_min(path->latest.absorption * length, 0.5) : 0.0;
  struct response sum = {0.0, 0.0};
  struct random chances = random_child(path->point.scramble, ~path->key);
  chances = random_child(chances, path->point.index);
  double share = sobol_single(path->point, path->key++);
  double factor = 1.0;
  for (;;) {
    const double control = path->latest.absorption + path->removal;
    const double absorbed = absorbed_share(control * length);
    const double reach = control * length > 1e-100 ? absorbed / control : length;
    const double distance = real_min(distance_at(share, control, reach), length);
    const struct vector point = ray_point(ray, from + distance);
    path->latest = sample_gas(scene, path, &point);
    const double residual = reach * (path->latest.absorption + path->removal - control);
    sum.emitted +=
        factor * reach * path->latest.absorption * (path->latest.intensity - path->reference);
    sum.transmitted += factor * (1.0 - absorbed);
    if (residual == 0.0)
      return sum;
    from += distance;
    length -= distance;
    const double chance = clamp(CORRECTIONS * fabs(factor * residual), min_chance, 1.0);
    const bool is_corrected = random_fraction(&chances) < chance;
    const struct response rest = uniform_response(path, length);
    const double on_rest = -factor * residual * (is_corrected ? 1.0 - 1.0 / chance : 1.0);
    sum.emitted += on_rest * rest.emitted;
    sum.transmitted += on_rest * rest.transmitted;
    if (!is_corrected)
      return sum;
    factor *= -residual / chance;
    min_chance = 0.0;
    share = random_fraction(&chances);
  }
}

static void
apply(struct path_weight *path, struct response response)
{
  path->excess += path->weight * response.emitted;
  path->weight *= response.transmitted;
}

void
cross_gas(struct scene *scene, struct path_weight *path, const struct ray *ray, double distance)
{
  if (scene->uniform) {
    apply(path, uniform_response(path, distance));
    return;
  }
  struct segments segments;
  segments_start(&segments, scene, ray, path->gas, 1.0);
  for (double left = distance; left > 0.0 && fabs(path->weight) > NEGLIGIBLE && !scene->failed;) {
    const double from = segments.at;
    const double expected = path->latest.absorption + path->removal;
    const double thickness = real_min(FIRST_THICKNESS + GROWTH * path->depth, LAST_THICKNESS);
    const double length =
        segments_next(&segments, expected * left > thickness ? thickness / expected : left,
                      expected, path->faint / fabs(path->weight));
    apply(path, cross_segment(scene, path, ray, from, length));
    path->depth += expected * length;
    left -= length;
  }
}
