#include "io/results/polygon.h"

#include "base/vector_algebra.h"

enum { BISECTIONS = 30 };

/* Twice the area vector of the triangle. */
static void
span(const double *origin, const double *a, const double *b, double *vector)
{
  cross_product((const double[]){a[0] - origin[0], a[1] - origin[1], a[2] - origin[2]},
                (const double[]){b[0] - origin[0], b[1] - origin[1], b[2] - origin[2]}, vector);
}

static double
area_of(const struct polygon *polygon)
{
  double area = 0.0;
  for (size_t i = 2; i < polygon->count; i++) {
    double vector[MAX_AXES];
    span(polygon->corners[0], polygon->corners[i - 1], polygon->corners[i], vector);
    area += 0.5 * sqrt(inner_product(vector, vector));
  }
  return area;
}

static void
add_corner(struct polygon *polygon, const double *from, const double *to, double share)
{
  if (polygon->count == MAX_POLYGON_CORNERS)
    return;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    polygon->corners[polygon->count][axis] = from[axis] + share * (to[axis] - from[axis]);
  polygon->count++;
}

/* The part where `sign` times (x · direction − level) is not negative. */
static struct polygon
clip(const struct polygon *whole, const double *direction, double level, double sign)
{
  struct polygon part = {0};
  for (size_t i = 0; i < whole->count; i++) {
    const double *from = whole->corners[i];
    const double *to = whole->corners[(i + 1) % whole->count];
    const double here = sign * (inner_product(from, direction) - level);
    const double there = sign * (inner_product(to, direction) - level);
    if (here >= 0.0)
      add_corner(&part, from, to, 0.0);
    if (here * there < 0.0)
      add_corner(&part, from, to, here / (here - there));
  }
  return part;
}

struct range
polygon_extent(const struct polygon *polygon, size_t axis)
{
  struct range extent = EMPTY_RANGE;
  for (size_t i = 0; i < polygon->count; i++)
    range_include(&extent, polygon->corners[i][axis]);
  return extent;
}

struct polygon
polygon_cut(struct polygon *polygon, const double *direction, double share)
{
  const double area = share * area_of(polygon);
  struct range levels = EMPTY_RANGE;
  for (size_t i = 0; i < polygon->count; i++)
    range_include(&levels, inner_product(polygon->corners[i], direction));
  struct polygon part = {0};
  double level = 0.0;
  for (size_t step = 0; step < BISECTIONS; step++) {
    level = 0.5 * (levels.low + levels.high);
    part = clip(polygon, direction, level, 1.0);
    *(area_of(&part) > area ? &levels.low : &levels.high) = level;
  }
  const struct polygon rest = clip(polygon, direction, level, -1.0);
  if (part.count < 3 || rest.count < 3)
    return *polygon;
  *polygon = rest;
  return part;
}

bool
polygon_covers(const struct polygon *polygon, size_t axis, const double *point)
{
  struct range turns = {0.0, 0.0};
  for (size_t i = 0; i < polygon->count; i++) {
    double vector[MAX_AXES];
    span(point, polygon->corners[i], polygon->corners[(i + 1) % polygon->count], vector);
    range_include(&turns, vector[axis]);
  }
  return real_min(-turns.low, turns.high) <= 1e-6 * range_magnitude(turns);
}
