/* The grid of a slab, cylinder or box: a list of coordinates for each axis. */
#ifndef MOLRAD_MESH_GRID_H
#define MOLRAD_MESH_GRID_H

#include "problem/walls.h"

/* Vertices are numbered with the first axis running fastest. Axes past the last have one point. */
struct grid {
  size_t axes;
  bool cylindrical; /* axis 0 is the radius */
  size_t points[MAX_AXES];
  size_t stride[MAX_AXES];
  const double *coordinates[MAX_AXES]; /* m, rising from 0 */
  double grading[MAX_AXES];            /* 0 where the user gave the points */
  size_t vertex_count, cell_count;
};

bool grid_create(struct arena *arena, const struct settings *settings, const struct walls *walls,
                 struct grid *grid, struct warnings *warnings, molrad_error *error);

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
