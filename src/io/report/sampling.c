#include "io/report/sampling.h"

#define INSET 1e-8 /* of the enclosure: how far a wall's vertices may miss its bounds */

struct axis_samples
samples_along(const struct results *results, size_t axis, struct range range, size_t count)
{
  const struct grid *grid = results->geometry->grid;
  return grid ? (struct axis_samples){range, grid->points[axis], grid->coordinates[axis]}
              : (struct axis_samples){range, count, NULL};
}

double
sample_coordinate(const struct axis_samples *samples, size_t index)
{
  const struct range range = samples->range;
  return samples->coordinates
             ? samples->coordinates[index]
             : range.low + (range.high - range.low) * (double)index / (double)(samples->count - 1);
}

double
sample_field(const struct results *results, const double *values, const double position[MAX_AXES])
{
  const struct geometry *geometry = results->geometry;
  double bounded[MAX_AXES], inset[MAX_AXES];
  bool on_bounds = false;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    const double low = geometry->low[axis], high = geometry->high[axis];
    bounded[axis] = clamp(position[axis], low, high);
    inset[axis] = clamp(position[axis], low + INSET * (high - low), high - INSET * (high - low));
    on_bounds |= inset[axis] != bounded[axis];
  }
  struct stencil stencil = geometry_locate(geometry, bounded);
  if (!stencil.count && on_bounds)
    stencil = geometry_locate(geometry, inset);
  return stencil.count ? stencil_apply(&stencil, values) : NAN;
}
