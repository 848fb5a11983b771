#include "rte/ordinates/grid/spacing.h"

static struct spacing
cell_spacing(const struct grid *grid, size_t axis, size_t cell, bool downward)
{
  const double *ends = &grid->coordinates[axis][cell];
  struct spacing spacing = {.curvature = 2.0 / (ends[0] + ends[1]),
                            .extent = grid_extent(grid, axis, cell),
                            .width = ends[1] - ends[0],
                            .radius = {ends[downward], ends[!downward]}};

  spacing.near = grid_metric(grid, axis, ends[downward]) / spacing.extent;
  return spacing;
}

/* Çayan (2006) gives the three-point scheme a central difference next to the wall. A two-point
 * upwind difference there keeps its order, and lets one sweep invert it. */
static struct spacing
vertex_spacing(const struct grid *grid, size_t axis, size_t position, bool downward,
               size_t upwind_count)
{
  const size_t last = grid->points[axis] - 1;
  const size_t point = downward ? last - position : position;
  const double *here = &grid->coordinates[axis][point];
  const ptrdiff_t back = downward ? 1 : -1;
  const bool on_axis = grid->cylindrical && axis == 0 && point == 0;
  struct spacing spacing = {.curvature = 1.0 / (point ? *here : here[1]),
                            .extent = grid_point_extent(grid, axis, point),
                            .held = position == 0 && !on_axis,
                            .on_axis = on_axis};
  const double first = fabs(here[position ? back : -back] - *here);
  spacing.near = 1.0 / first;
  if (position >= 2 && upwind_count >= 2) {
    const double second = fabs(here[2 * back] - *here);
    spacing.near = second / (first * (second - first));
    spacing.far = -first / (second * (second - first));
  }
  return spacing;
}

const struct spacing *
spacings_create(struct arena *arena, const struct space *space, const struct scheme *scheme,
                size_t axis, bool downward, molrad_error *error)
{
  const struct grid *grid = space->geometry->grid;
  const size_t count = space_unknowns_along(space, axis);
  struct spacing *spacings = arena_alloc(arena, count, sizeof *spacings, error);
  for (size_t i = 0; spacings && i < count; i++) {
    if (axis >= grid->axes)
      spacings[i] = (struct spacing){.extent = 1.0};
    else if (scheme->placement == AT_VERTICES)
      spacings[i] = vertex_spacing(grid, axis, i, downward, scheme->upwind_count);
    else
      spacings[i] = cell_spacing(grid, axis, downward ? count - 1 - i : i, downward);
  }
  return spacings;
}
