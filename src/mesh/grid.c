#include "mesh/grid.h"

#include <gsl/gsl_interp.h>
#include <string.h>

#include "base/size_limits.h"

#define END_ROUNDING 1e-6    /* of the length: how far a typed grid may miss the enclosure's ends */
#define NARROWEST_CELL 1e-12 /* of the length */

/* By number of axes; doc/validation.md gives the accuracy that they reach. */
static const struct {
  double cells, grading;
} defaults[MAX_AXES + 1] = {[1] = {200, 20}, [2] = {1200, 4}, [3] = {14000, 3}};

static bool
read_lengths(const struct settings *settings, double *lengths, molrad_error *error)
{
  const struct geometry_settings *geometry = &settings->geometry;
  const struct shape *shape = settings->shape;
  if (shape->kind == SHAPE_BOX) {
    if (!setting_require(&geometry->size, error))
      return false;
    if (geometry->size.count != shape->axes)
      return fail_at(&geometry->size, error, "expected 2 or 3 lengths, not %zu",
                     geometry->size.count);
    if (shape->axes == 2 && geometry->grid_z.given)
      return fail_at(&geometry->grid_z, error, "a box with two lengths has no grid along z");
    memcpy(lengths, geometry->size.list, shape->axes * sizeof *lengths);
    return true;
  }
  lengths[0] = geometry->radius.number;
  lengths[shape->axes - 1] = geometry->length.number;
  return (shape->kind == SHAPE_SLAB || setting_require(&geometry->radius, error)) &&
         setting_require(&geometry->length, error);
}

static bool
check_one_per_axis(const struct setting *setting, const struct shape *shape, molrad_error *error)
{
  if (!setting->given || setting->count == 1 || setting->count == shape->axes)
    return true;
  setting_error(setting, error, "there are %zu values; expected one for each coordinate",
                setting->count);
  shape_append_coordinates(shape, error);
  return false;
}

static double
value_for_axis(const struct setting *setting, size_t axis, double fallback)
{
  return setting->given ? setting->list[setting->count > 1 ? axis : 0] : fallback;
}

/* Long axes get more cells, but fewer than in proportion: their fields vary more slowly. The count
 * is even, so that the middle is a grid point. */
static double
default_points(size_t axes, const double *lengths, size_t axis)
{
  double product = 1.0;
  for (size_t other = 0; other < axes; other++)
    product *= sqrt(clamp(lengths[other] / lengths[axis], 0.02, 50.0));
  return 2.0 * round(0.5 * pow(defaults[axes].cells / product, 1.0 / (double)axes)) + 1.0;
}

/* Cell widths follow the slope of tanh, which is `grading` times less at the graded ends. */
static void
space_points(double *coordinates, size_t count, double length, double grading, const bool graded[2])
{
  const double stretch = acosh(sqrt(grading));
  const double first = graded[0] ? -stretch : 0.0;
  const double last = graded[1] ? stretch : 0.0;
  for (size_t i = 1; i + 1 < count; i++) {
    const double along = (double)i / (double)(count - 1);
    coordinates[i] = first == last ? length * (double)i / (double)(count - 1)
                                   : length * (tanh(first + along * (last - first)) - tanh(first)) /
                                         (tanh(last) - tanh(first));
  }
}

static const struct setting *
own_grid(const struct settings *settings, size_t axis)
{
  const struct geometry_settings *geometry = &settings->geometry;
  const char name = settings->shape->coordinates[axis][0];
  return name == 'x'   ? &geometry->grid_x
         : name == 'y' ? &geometry->grid_y
         : name == 'z' ? &geometry->grid_z
                       : &geometry->grid_r;
}

static bool
copy_own_points(const struct setting *own, double length, double *coordinates, molrad_error *error)
{
  if (fabs(own->list[0]) > END_ROUNDING * length ||
      fabs(own->list[own->count - 1] - length) > END_ROUNDING * length)
    return fail_at(own, error, "the points run from %g to %g m; expected 0 to %g m", own->list[0],
                   own->list[own->count - 1], length);
  for (size_t i = 1; i < own->count; i++) {
    coordinates[i] = i + 1 < own->count ? own->list[i] : length;
    if (coordinates[i] - coordinates[i - 1] < NARROWEST_CELL * length)
      return fail_at(own, error, "the points must rise, but %g m follows %g m", own->list[i],
                     own->list[i - 1]);
  }
  return true;
}

static bool
create_axis(struct arena *arena, const struct settings *settings, const struct walls *walls,
            const double *lengths, size_t axis, struct grid *grid, molrad_error *error)
{
  const struct geometry_settings *geometry = &settings->geometry;
  const struct setting *own = own_grid(settings, axis);
  const size_t count = own->given
                           ? own->count
                           : (size_t)value_for_axis(&geometry->points, axis,
                                                    default_points(grid->axes, lengths, axis));
  if (count < 2)
    return fail_at(own, error, "expected at least the two ends, 0 and %g m", lengths[axis]);
  double *coordinates = arena_alloc(arena, count, sizeof *coordinates, error);
  if (!coordinates)
    return false;
  grid->points[axis] = count;
  grid->coordinates[axis] = coordinates;
  coordinates[count - 1] = lengths[axis];
  if (own->given)
    return copy_own_points(own, lengths[axis], coordinates, error);
  grid->grading[axis] = value_for_axis(&geometry->grading, axis,
                                       geometry->points.given ? 1.0 : defaults[grid->axes].grading);
  const bool graded[2] = {side_is_surface(walls, 2 * axis), side_is_surface(walls, 2 * axis + 1)};
  space_points(coordinates, count, lengths[axis], grid->grading[axis], graded);
  return true;
}

bool
grid_create(struct arena *arena, const struct settings *settings, const struct walls *walls,
            struct grid *grid, struct warnings *warnings, molrad_error *error)
{
  static const double origin = 0.0;
  const struct geometry_settings *geometry = &settings->geometry;
  const struct shape *shape = settings->shape;
  *grid = (struct grid){.axes = shape->axes,
                        .cylindrical = shape->kind == SHAPE_CYLINDER,
                        .points = {1, 1, 1},
                        .coordinates = {&origin, &origin, &origin},
                        .vertex_count = 1,
                        .cell_count = 1};
  double lengths[MAX_AXES] = {0};
  if (!read_lengths(settings, lengths, error) ||
      !check_one_per_axis(&geometry->points, shape, error) ||
      !check_one_per_axis(&geometry->grading, shape, error))
    return false;
  bool all_own = true;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    if (axis < grid->axes && !create_axis(arena, settings, walls, lengths, axis, grid, error))
      return false;
    all_own &= axis >= grid->axes || own_grid(settings, axis)->given;
    grid->stride[axis] = grid->vertex_count;
    grid->vertex_count *= grid->points[axis];
    grid->cell_count *= grid_cells(grid, axis);
  }
  if (grid->vertex_count > MAX_GRID_POINTS)
    return fail_at(&geometry->points, error, "the grid has %zu points; the limit is %d",
                   grid->vertex_count, MAX_GRID_POINTS);
  return !all_own ||
         (setting_ignored(&geometry->points, warnings, error, "geometry.grid gives every point") &&
          setting_ignored(&geometry->grading, warnings, error, "geometry.grid gives every point"));
}

static double
extent_between(const struct grid *grid, size_t axis, double low, double high)
{
  return (high - low) * grid_metric(grid, axis, 0.5 * (low + high));
}

double
grid_extent(const struct grid *grid, size_t axis, size_t cell)
{
  const double *ends = &grid->coordinates[axis][cell];
  return axis < grid->axes ? extent_between(grid, axis, ends[0], ends[1]) : 1.0;
}

double
grid_point_extent(const struct grid *grid, size_t axis, size_t point)
{
  return 0.5 * ((point ? grid_extent(grid, axis, point - 1) : 0.0) +
                (point < grid_cells(grid, axis) ? grid_extent(grid, axis, point) : 0.0));
}

double
grid_fraction(const struct grid *grid, size_t axis, size_t cell, double coordinate)
{
  return extent_between(grid, axis, grid->coordinates[axis][cell], coordinate) /
         grid_extent(grid, axis, cell);
}

size_t
grid_locate(const struct grid *grid, size_t axis, double coordinate)
{
  return gsl_interp_bsearch(grid->coordinates[axis], coordinate, 0, grid->points[axis] - 1);
}
