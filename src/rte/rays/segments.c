/* Segments do not end at the blocks' faces. So the opposite rays of a pair take the same steps
 * through smooth thick gas, as they must for their first-order terms to cancel. */
#include "rte/rays/segments.h"

#include <float.h>

#define CLEAR 0.2        /* the same as `faint`, for the rough optical thickness */
#define MAX_SURPRISE 0.7 /* the optical thickness that a segment may have beyond that expected */
#define LEEWAY 2.5       /* a bound that is within this factor of what is expected is ignored */
#define LOOSE 8.0        /* a block that needs more segments than this is searched along the ray */
#define SHORTEST 1e-14   /* of the distance covered, so that a segment is not lost in rounding */

void
segments_start(struct segments *segments, struct scene *scene, const struct ray *ray, size_t gas,
               double fineness)
{
  segments->scene = scene;
  segments->gas = gas;
  segments->fineness = fineness;
  segments->at = 0.0;
  segments->latest = HUGE_VAL;
  for (size_t axis = 0; axis < scene->axes; axis++) {
    const double speed = scene->axisymmetric && axis == 0
                             ? vector_radius(&ray->direction)
                             : fabs(ray->direction.of[scene_cartesian_axis(scene, axis)]);
    segments->pace[axis] = speed > 0.0 && axis != scene->mirrors.thin_axis ? 1.0 / speed : HUGE_VAL;
  }
  block_walk_start(&segments->walk, scene->blocks, ray);
}

/* The longest segment that resolves the present block. */
static double
resolving_length(const struct segments *segments)
{
  const struct block_walk *walk = &segments->walk;
  const struct box *box = &walk->block->box;
  double length = HUGE_VAL;
  for (size_t axis = 0; axis < segments->scene->axes; axis++)
    length = real_min(length, (box->high[axis] - box->low[axis]) * segments->pace[axis]);
  return real_max(length, walk->exit - walk->entry) / segments->fineness;
}

/* The longest segment that is thin enough in such gas. */
static double
thin_length(const struct segments *segments, const struct state_range *range, double expected)
{
  const double surplus =
      absorption_bound(segments->scene->absorption_bounds, segments->gas, range) -
      LEEWAY * expected;
  return surplus > 0.0 ? MAX_SURPRISE / surplus : HUGE_VAL;
}

static struct box
bound_segment(const struct segments *segments, double length)
{
  const struct scene *scene = segments->scene;
  const struct block_walk *walk = &segments->walk;
  const double end = segments->at + length;
  const double distances[] = {segments->at, end, clamp(walk->closest, segments->at, end)};
  struct box box = EMPTY_BOX;
  for (size_t i = 0; i < COUNT_OF(distances); i++) {
    const struct vector point = ray_point(walk->ray, distances[i]);
    double coordinates[MAX_AXES];
    scene_coordinates(scene, &point, coordinates);
    box_include(&box, coordinates);
  }
  const size_t thin = scene->mirrors.thin_axis;
  if (thin < MAX_AXES) {
    box.low[thin] = scene->space->geometry->low[thin];
    box.high[thin] = scene->space->geometry->high[thin];
  }
  return box;
}

/* At the edge of opaque gas, a block's bound is far too high for most of it. Bounds along the ray
 * itself reach the edge in steps that halve. `safe` is the length that the block allows. */
static double
search_length(const struct segments *segments, double length, double safe, double expected)
{
  const struct scene *scene = segments->scene;
  length = real_min(length, LOOSE * segments->latest);
  while (length > 2.0 * safe) {
    const struct box box = bound_segment(segments, length);
    const struct state_range range = medium_range(scene->bounds, scene->problem.medium, &box);
    if (length <= thin_length(segments, &range, expected))
      return length;
    length *= 0.5;
  }
  return safe;
}

double
segments_next(struct segments *segments, double longest, double expected, double faint)
{
  struct block_walk *walk = &segments->walk;
  double length = longest;
  struct value_range emission = EMPTY_RANGE;
  struct value_range absorption = EMPTY_RANGE;
  for (;; block_walk_next(walk)) {
    const double entry = walk->entry - segments->at;
    if (walk->exit > segments->at) {
      range_include(&emission, walk->block->emission);
      range_include(&absorption, walk->block->absorption);
      const double even = real_min(faint / (emission.high - emission.low + DBL_MIN),
                                   CLEAR / (absorption.high - absorption.low + DBL_MIN));
      if (even < length)
        length = real_min(length, real_max(real_max(entry, even), resolving_length(segments)));
      const double thin = thin_length(segments, &walk->block->range, expected);
      if (thin < length)
        length = entry > thin             ? entry
                 : LOOSE * thin >= length ? thin
                                          : search_length(segments, length, thin, expected);
    }
    if (segments->at + length <= walk->exit)
      break;
  }
  length = real_min(real_max(length, SHORTEST * segments->at), longest);
  segments->at += length;
  segments->latest = length;
  return length;
}
