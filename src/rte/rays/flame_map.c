#include "rte/rays/flame_map.h"

#define FAINT 1e-3         /* of the strongest absorption: the tail of a flame */
#define LONGEST_SPAN 0.125 /* of a feature's length: a shorter segment resolves it */

enum { BINS_PER_FEATURE = 8, MAX_BINS = 1 << 16 };

/* Integrals of a density f over the volume. */
struct spread {
  double sum, squares;
};

/* The density is taken to fill the volume (∫f)²/∫f², in the enclosure's own shape. */
static double
width_of(struct spread spread, const struct space *space, double narrowest)
{
  const double share = spread.sum / spread.squares * spread.sum / space->geometry->total_volume;
  const size_t dimensions = space->geometry->shape->axes + space->geometry->shape->axisymmetric;
  return isnormal(spread.squares) ? narrowest * pow(share, 1.0 / (double)dimensions) : narrowest;
}

static void
find_lengths(const struct medium *medium, double narrowest, struct flame_map *map)
{
  const struct space *space = map->space;
  struct state sums = {0};
  struct spread emitting = {0};
  struct spread absorbing = {0};
  for (size_t point = 0; !medium->uniform && point < space->point_count; point++) {
    const struct state *state = medium_state(medium, point);
    const double volume = space->volume[point];
    const double absorption = rough_absorption(state);
    const double emission = absorption * emissive_power(state->of[QUANTITY_TEMPERATURE]);
    map->strongest = real_max(map->strongest, absorption);
    absorbing.sum += absorption * volume;
    absorbing.squares += absorption * absorption * volume;
    emitting.sum += emission * volume;
    emitting.squares += emission * emission * volume;
    for (size_t q = 0; q < QUANTITY_COUNT; q++)
      sums.of[q] += emission * volume * state->of[q];
  }
  map->emitter = medium->mean;
  for (size_t q = 0; isnormal(emitting.squares) && q < QUANTITY_COUNT; q++)
    map->emitter.of[q] = sums.of[q] / emitting.sum;
  map->emitter_length = width_of(emitting, space, narrowest);
  map->feature_length = real_min(map->emitter_length, width_of(absorbing, space, narrowest));
}

static size_t
bin_at(const struct flame_map *map, size_t axis, double coordinate)
{
  const struct geometry *geometry = map->space->geometry;
  const double share =
      (coordinate - geometry->low[axis]) / (geometry->high[axis] - geometry->low[axis]);
  return size_min((size_t)(clamp(share, 0.0, 1.0) * (double)map->bins[axis]), map->bins[axis] - 1);
}

const struct flame_map *
flame_map_create(struct arena *arena, const struct space *space, const struct medium *medium,
                 double narrowest, molrad_error *error)
{
  struct flame_map *map = arena_alloc(arena, 1, sizeof *map, error);
  if (!map)
    return NULL;
  map->space = space;
  find_lengths(medium, narrowest, map);
  const size_t axes = size_min(space->geometry->shape->axes, MAX_AXES);
  for (size_t axis = 0; axis < axes; axis++) {
    const double features =
        (space->geometry->high[axis] - space->geometry->low[axis]) / map->feature_length;
    map->bins[axis] = (size_t)clamp(BINS_PER_FEATURE * features, 1.0, MAX_BINS);
    if (!(map->peaks[axis] = arena_alloc(arena, map->bins[axis], sizeof(double), error)))
      return NULL;
  }
  for (size_t point = 0; !medium->uniform && point < space->point_count; point++) {
    const double absorption = rough_absorption(medium_state(medium, point));
    double position[MAX_AXES];
    space_point(space, point, position);
    for (size_t axis = 0; axis < axes; axis++) {
      double *peak = &map->peaks[axis][bin_at(map, axis, position[axis])];
      *peak = real_max(*peak, absorption);
    }
  }
  return map;
}

struct span_of_axis {
  double low, high;
};

/* A radius is least where the ray passes the axis. */
static struct span_of_axis
radii_between(const struct ray *ray, double from, double to)
{
  const double *origin = ray->origin.of;
  const double *direction = ray->direction.of;
  const double across = direction[0] * direction[0] + direction[1] * direction[1];
  const double nearest = -(origin[0] * direction[0] + origin[1] * direction[1]) / (across + 1e-300);
  const struct vector points[] = {ray_point(ray, clamp(nearest, from, to)), ray_point(ray, from),
                                  ray_point(ray, to)};
  return (struct span_of_axis){vector_radius(&points[0]),
                               real_max(vector_radius(&points[1]), vector_radius(&points[2]))};
}

bool
flame_map_may_hide(const struct flame_map *map, const struct ray *ray, double from, double to,
                   double seen)
{
  const struct shape *shape = map->space->geometry->shape;
  const double longest = LONGEST_SPAN * map->feature_length;
  const double min = real_max(seen, FAINT * map->strongest);
  if (to - from <= longest || map->strongest <= min)
    return false;
  bool is_long = false;
  for (size_t axis = 0; axis < size_min(shape->axes, MAX_AXES); axis++) {
    const size_t along = shape->axisymmetric ? 2 : axis;
    const double start = ray->origin.of[along] + from * ray->direction.of[along];
    const double end = ray->origin.of[along] + to * ray->direction.of[along];
    const struct span_of_axis span =
        shape->axisymmetric && axis == 0
            ? radii_between(ray, from, to)
            : (struct span_of_axis){real_min(start, end), real_max(start, end)};
    is_long |= span.high - span.low > longest;
    const size_t last = bin_at(map, axis, span.high);
    size_t bin = bin_at(map, axis, span.low);
    while (bin <= last && map->peaks[axis][bin] <= min)
      bin++;
    if (bin > last)
      return false;
  }
  return is_long;
}
