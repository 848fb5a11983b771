#include "field/cell_average.h"

#include <string.h>

static void
average_along(const struct grid *grid, size_t axis, const double *values, double *averages)
{
  const size_t stride = grid->stride[axis];
  for (size_t vertex = 0; vertex < grid->vertex_count; vertex++) {
    const size_t point = vertex / stride % grid->points[axis];
    const double below = point ? grid_extent(grid, axis, point - 1) : 0.0;
    const double above = point < grid_cells(grid, axis) ? grid_extent(grid, axis, point) : 0.0;
    const double beside = (below > 0.0 ? below * values[vertex - stride] : 0.0) +
                          (above > 0.0 ? above * values[vertex + stride] : 0.0);
    averages[vertex] = 0.5 * (values[vertex] + beside / (below + above));
  }
}

static void
average_in_mesh(const struct cell_list *cells, double *values, double *sums, double *counts)
{
  for (size_t cell = 0; cell < cells->count; cell++) {
    const uint32_t *corners = cell_corners(cells, cell);
    const size_t count = cell_corner_count(cells, cell);
    double mean = 0.0;
    for (size_t i = 0; i < count; i++)
      mean += values[corners[i]] / (double)count;
    for (size_t i = 0; i < count; i++) {
      sums[corners[i]] += mean;
      counts[corners[i]] += 1.0;
    }
  }
  for (size_t vertex = 0; vertex < cells->vertex_count; vertex++)
    values[vertex] = sums[vertex] / counts[vertex];
}

void
average_over_cells(const struct geometry *geometry, double *values, double *work)
{
  const size_t count = geometry->vertex_count;
  if (geometry->mesh)
    average_in_mesh(&geometry->mesh->cells, values, memset(work, 0, 2 * count * sizeof *work),
                    work + count);
  for (size_t axis = 0; !geometry->mesh && axis < geometry->grid->axes; axis++)
    average_along(geometry->grid, axis, memcpy(work, values, count * sizeof *work), values);
}
