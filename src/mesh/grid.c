#include "mesh/grid.h"

#include <gsl/gsl_interp.h>

/* By number of axes; doc/validation.md gives the accuracy that they reach. */
static const struct {
  double cells, grading;
} defaults[MAX_AXES + 1] = {[1] = {200, 20}, [2] = {1200, 4}, [3] = {14000, 3}};

/* Long axes get more cells, but fewer than in proportion: their fields vary more slowly. The count
 * is even, so that the middle is a grid point. */
struct grid_axis
grid_default_axis(size_t axes, const double *lengths, size_t axis)
{
  double product = 1.0;
  for (size_t other = 0; other < axes; other++)
    product *= sqrt(clamp(lengths[other] / lengths[axis], 0.02, 50.0));
  const double points =
      2.0 * round(0.5 * pow(defaults[axes].cells / product, 1.0 / (double)axes)) + 1.0;
  return (struct grid_axis){lengths[axis], (size_t)points, defaults[axes].grading, NULL, true};
}

/* Cell widths follow the slope of tanh, which is `grading` times less at the graded ends. */
struct grid_grading
grid_grading_of(double grading, const bool graded[2])
{
  const double stretch = acosh(sqrt(grading));
  const double first = graded[0] ? -stretch : 0.0;
  const double last = graded[1] ? stretch : 0.0;
  return (struct grid_grading){first, last, tanh(first), tanh(last)};
}

double
grid_graded_density(const struct grid_grading *grading, double share)
{
  const double rise = grading->last_tanh - grading->first_tanh;
  const double here = grading->first_tanh + share * rise;
  return rise > 0.0 ? rise / ((grading->last - grading->first) * (1.0 - here * here)) : 1.0;
}

static void
space_points(double *coordinates, size_t count, double length, struct grid_grading grading)
{
  for (size_t i = 1; i + 1 < count; i++) {
    const double along = (double)i / (double)(count - 1);
    const double here = tanh(grading.first + along * (grading.last - grading.first));
    coordinates[i] = grading.first == grading.last ? length * (double)i / (double)(count - 1)
                                                   : length * (here - grading.first_tanh) /
                                                         (grading.last_tanh - grading.first_tanh);
  }
}

const struct grid *
grid_create(struct arena *arena, const struct shape *shape, const struct grid_axis *axes,
            const bool graded[MAX_SIDES], molrad_error *error)
{
  struct grid grid = {shape->axes, shape->kind == SHAPE_CYLINDER, .vertex_count = 1,
                      .cell_count = 1};
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    const struct grid_axis own =
        axis < grid.axes ? axes[axis] : (struct grid_axis){.points = 1, .grading = 1.0};
    double *coordinates = arena_alloc(arena, own.points, sizeof *coordinates, error);
    if (!coordinates)
      return NULL;
    for (size_t i = 1; own.coordinates && i < own.points; i++)
      coordinates[i] = own.coordinates[i];
    if (!own.coordinates)
      space_points(coordinates, own.points, own.length,
                   grid_grading_of(own.grading, graded + 2 * axis));
    coordinates[own.points - 1] = own.length;
    grid.points[axis] = own.points;
    grid.coordinates[axis] = coordinates;
    grid.stride[axis] = grid.vertex_count;
    grid.vertex_count *= own.points;
    grid.cell_count *= grid_cells(&grid, axis);
  }
  return arena_copy(arena, &grid, sizeof grid, error);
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
