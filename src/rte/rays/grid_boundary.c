#include "rte/rays/grid_boundary.h"

/* The Cartesian axis of a straight coordinate. */
static size_t
cartesian_axis(const struct grid *grid, size_t axis)
{
  return grid->cylindrical ? 2 : axis;
}

struct hit
grid_wall_point(const struct grid *grid, size_t side, const struct vector *point)
{
  const double *p = point->of;
  const double radius = grid->cylindrical ? vector_radius(point) : 0.0;
  const double cylindrical[MAX_AXES] = {radius, p[2]};
  struct hit hit = {.side = side, .normal.origin = *point};
  for (size_t axis = 0; axis < size_min(grid->axes, MAX_AXES); axis++)
    hit.coordinates[axis] =
        clamp(grid->cylindrical ? cylindrical[axis] : p[axis], 0.0, grid_length(grid, axis));
  hit.coordinates[side / 2] = grid_side_coordinate(grid, side);
  if (grid->cylindrical && side == 1)
    hit.normal.direction = (struct vector){{-p[0] / radius, -p[1] / radius, 0.0}};
  else
    hit.normal.direction.of[cartesian_axis(grid, side / 2)] = side % 2 ? -1.0 : 1.0;
  return hit;
}

struct hit
grid_boundary_hit(const struct grid *grid, const struct ray *ray, double farthest,
                  double max_distance)
{
  const double *p = ray->origin.of;
  const double *d = ray->direction.of;
  double nearest = farthest;
  size_t nearest_side = 1;
  const double across = d[0] * d[0] + d[1] * d[1];
  if (grid->cylindrical && across > 0.0) {
    const double outward = p[0] * d[0] + p[1] * d[1];
    const double gap = grid_length(grid, 0) * grid_length(grid, 0) - p[0] * p[0] - p[1] * p[1];
    nearest = (sqrt(outward * outward + across * real_max(gap, 0.0)) - outward) / across;
  }
  for (size_t axis = grid->cylindrical; axis < grid->axes; axis++) {
    const size_t k = cartesian_axis(grid, axis);
    const size_t side = 2 * axis + (d[k] > 0.0);
    const double distance = (grid_side_coordinate(grid, side) - p[k]) / d[k];
    if (d[k] != 0.0 && distance < nearest) {
      nearest = real_max(distance, 0.0);
      nearest_side = side;
    }
  }
  if (nearest > max_distance)
    return (struct hit){.distance = nearest};
  const struct vector point = ray_point(ray, nearest);
  struct hit hit = grid_wall_point(grid, nearest_side, &point);
  hit.distance = nearest;
  return hit;
}

struct hit
grid_boundary_entry(const struct grid *grid, const struct ray *ray)
{
  const struct hit miss = {.distance = HUGE_VAL};
  const double *p = ray->origin.of;
  const double *d = ray->direction.of;
  double entry = -HUGE_VAL;
  double exit = HUGE_VAL;
  size_t side = 1;
  if (grid->cylindrical) {
    const double across = d[0] * d[0] + d[1] * d[1];
    const double outward = p[0] * d[0] + p[1] * d[1];
    const double gap = grid_length(grid, 0) * grid_length(grid, 0) - p[0] * p[0] - p[1] * p[1];
    const double discriminant = outward * outward + across * gap;
    if (across > 0.0 ? discriminant <= 0.0 : gap <= 0.0)
      return miss;
    entry = across > 0.0 ? (-outward - sqrt(discriminant)) / across : entry;
    exit = across > 0.0 ? (-outward + sqrt(discriminant)) / across : exit;
  }
  for (size_t axis = grid->cylindrical; axis < grid->axes; axis++) {
    const size_t k = cartesian_axis(grid, axis);
    if (d[k] == 0.0) {
      exit = p[k] < 0.0 || p[k] > grid_length(grid, axis) ? -HUGE_VAL : exit;
      continue;
    }
    const size_t near = 2 * axis + (d[k] < 0.0);
    const double distance = (grid_side_coordinate(grid, near) - p[k]) / d[k];
    side = distance > entry ? near : side;
    entry = real_max(entry, distance);
    exit = real_min(exit, distance + grid_length(grid, axis) / fabs(d[k]));
  }
  if (!(entry >= 0.0 && entry < exit))
    return miss;
  const struct vector point = ray_point(ray, entry);
  struct hit hit = grid_wall_point(grid, side, &point);
  hit.distance = entry;
  return hit;
}
