/* The grid of a slab, cylinder or box: a list of coordinates for each axis. */
#ifndef MOLRAD_MESH_GRID_H
#define MOLRAD_MESH_GRID_H

#include "base/arena.h"
#include "mesh/shape.h"

/* Vertices are numbered with the first axis running fastest. Axes past the last have one point. */
struct grid {
  size_t axes;
  bool cylindrical; /* axis 0 is the radius */
  size_t points[MAX_AXES];
  size_t stride[MAX_AXES];
  const double *coordinates[MAX_AXES]; /* m, rising from 0 */
  size_t vertex_count, cell_count;
};

/* How the points along one axis are chosen. */
struct grid_axis {
  double length; /* m */
  size_t points;
  double grading;            /* the widest cell over that at a wall */
  const double *coordinates; /* in place of the grading; else NULL */
  bool is_automatic;         /* the case leaves it to the fields */
};

/* Points at even steps of s between two ends, placed in proportion to tanh s. */
struct grid_grading {
  double first, last; /* s; the same for an even grid */
  double first_tanh, last_tanh;
};

struct grid_grading grid_grading_of(double grading, const bool graded[2]);

/* Of the cells, over that of an even grid, at a share of the length. */
double grid_graded_density(const struct grid_grading *grading, double share);

/* Automatic, for fields that are not known. */
struct grid_axis grid_default_axis(size_t axes, const double *lengths, size_t axis);

/* Cells are narrowest at the sides that are `graded`. */
const struct grid *grid_create(struct arena *arena, const struct shape *shape,
                               const struct grid_axis *axes, const bool graded[MAX_SIDES],
                               molrad_error *error);

/* The first (0) or second (1) of the axes that run along a wall normal to `axis`. */
static inline size_t
axis_along_wall(size_t axis, size_t which)
{
  return which + (which >= axis);
}

/* 1 for an axis past the last. */
static inline size_t
grid_cells(const struct grid *grid, size_t axis)
{
  return axis < grid->axes ? grid->points[axis] - 1 : 1;
}

static inline double
grid_length(const struct grid *grid, size_t axis)
{
  return grid->coordinates[axis][grid->points[axis] - 1];
}

static inline double
grid_side_coordinate(const struct grid *grid, size_t side)
{
  return side % 2 ? grid_length(grid, side / 2) : 0.0;
}

/* The weight of a coordinate in areas and volumes: 2πr along a radius, else 1. */
static inline double
grid_metric(const struct grid *grid, size_t axis, double coordinate)
{
  return grid->cylindrical && axis == 0 ? 2.0 * M_PI * coordinate : 1.0;
}

/* A cell's width, with the metric; 1 for an axis past the last. */
double grid_extent(const struct grid *grid, size_t axis, size_t cell);

/* The same for a point, which has half of each cell beside it. */
double grid_point_extent(const struct grid *grid, size_t axis, size_t point);

/* The share of a cell's extent that lies below a coordinate. Fields are linear in this: along a
 * radius, in r². */
double grid_fraction(const struct grid *grid, size_t axis, size_t cell, double coordinate);

/* The cell that holds a coordinate. */
size_t grid_locate(const struct grid *grid, size_t axis, double coordinate);

#endif
