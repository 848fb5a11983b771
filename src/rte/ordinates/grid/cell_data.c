#include "rte/ordinates/grid/cell_data.h"

#include <string.h>

#define TINY_ABSORPTION 1e-100 /* 1/m: gives clear gas a mean source too */

static double
minmod(double a, double b)
{
  return a * b > 0.0 ? (fabs(a) < fabs(b) ? a : b) : 0.0;
}

/* Turns one line of values from the cells along an axis into those at its points, in place. Between
 * two cells, the weights are κ over the width: second order, and the source of the one that absorbs
 * where the other is clear. A surface gets a limited extrapolation. */
static void
interpolate_line(const struct grid *grid, size_t axis, const bool is_surface[2], size_t step,
                 double *absorption, double *source)
{
  const size_t count = grid_cells(grid, axis);
  const size_t inner = size_min(count - 1, 1);
  double ends[2] = {source[0], source[(count - 1) * step]};
  for (size_t end = 0; count > 2 && end < 2; end++) {
    const size_t own = end ? count - 1 : 0;
    const size_t next = end ? own - inner : inner;
    const size_t third = 2 * next - own;
    const double h[3] = {grid_extent(grid, axis, own), grid_extent(grid, axis, next),
                         grid_extent(grid, axis, third)};
    const double slope = minmod((source[own * step] - source[next * step]) / (h[0] + h[1]),
                                (source[next * step] - source[third * step]) / (h[1] + h[2]));
    if (is_surface[end])
      ends[end] = real_max(ends[end] + slope * h[0], 0.0);
  }
  source[count * step] = ends[1];
  absorption[count * step] = absorption[(count - 1) * step];
  double above = grid_extent(grid, axis, count - 1);
  for (size_t point = count - 1; point > 0; point--) {
    const double below = grid_extent(grid, axis, point - 1);
    const double weights[2] = {absorption[(point - 1) * step] * above,
                               absorption[point * step] * below};
    source[point * step] += weights[0] / (weights[0] + weights[1]) *
                            (source[(point - 1) * step] - source[point * step]);
    absorption[point * step] = (weights[0] + weights[1]) / (below + above);
    above = below;
  }
  source[0] = ends[0];
}

void
cell_data_interpolate(const struct transport *transport, size_t axes, double *weights,
                      double *source)
{
  const struct transport_plan *plan = transport->plan;
  const struct grid *grid = plan->space->geometry->grid;
  const size_t width = plan->width;
  for (size_t cell = 0; cell < grid->cell_count; cell++)
    memcpy(source + first_vertex_of(grid, cell) * width, transport->source + cell * width,
           width * sizeof *source);
  const double *absorption = cell_array(transport, CELL_ABSORPTION);
  for (size_t i = 0; i < grid->vertex_count * width; i++)
    weights[i] = absorption[i] + TINY_ABSORPTION;
  for (size_t axis = 0; axis < axes; axis++) {
    const bool is_surface[2] = {is_extrapolated(plan, 2 * axis),
                                is_extrapolated(plan, 2 * axis + 1)};
    const size_t step = grid->stride[axis] * width;
    for (size_t start = 0; start < grid->vertex_count * width; start += step * grid->points[axis])
      for (size_t i = start; i < start + step; i++)
        interpolate_line(grid, axis, is_surface, step, weights + i, source + i);
  }
}

double
longest_side(const struct grid *grid, size_t first_vertex)
{
  double length = 0.0;
  for (size_t axis = 0; axis < grid->axes; axis++) {
    const double *ends =
        &grid->coordinates[axis][first_vertex / grid->stride[axis] % grid->points[axis]];
    length = real_max(length, ends[1] - ends[0]);
  }
  return length;
}

/* A cell keeps the share 1/√(1 + (3τ/4)²) of its departure from the continuous source. In thick gas
 * that is 4/(3τ), by which neighbouring cells exchange what diffusion would. */
static void
blend_sources(const struct transport *transport)
{
  const struct transport_plan *plan = transport->plan;
  const struct grid *grid = plan->space->geometry->grid;
  const double *at_vertices = cell_array(transport, VERTEX_SOURCE);
  double *means = cell_array(transport, CELL_SOURCE);
  double *reabsorbed = cell_array(transport, CELL_REABSORBED);
  const size_t width = plan->width;
  for (size_t cell = 0; cell < grid->cell_count; cell++) {
    const size_t first = first_vertex_of(grid, cell);
    const double length = longest_side(grid, first);
    double smooth[MAX_LANES] = {0};
    for (size_t corner = 0; corner < two_to(grid->axes); corner++)
      add_into(smooth, at_vertices + cell_corner_vertex(grid, first, corner) * width, width);
    for (size_t gas = 0; gas < width; gas++) {
      const double own = transport->source[cell * width + gas];
      const double thickness = 0.75 * transport->absorption[cell * width + gas] * length;
      reabsorbed[first * width + gas] = (1.0 - 1.0 / sqrt(1.0 + thickness * thickness)) *
                                        (own - smooth[gas] / (double)two_to(grid->axes));
      means[first * width + gas] = own - reabsorbed[first * width + gas];
    }
  }
}

void
cell_data_commit(const struct transport *transport)
{
  const struct transport_plan *plan = transport->plan;
  const struct grid *grid = plan->space->geometry->grid;
  const size_t width = plan->width;
  double *absorption = cell_array(transport, CELL_ABSORPTION);
  for (size_t cell = 0; cell < grid->cell_count; cell++)
    memcpy(absorption + first_vertex_of(grid, cell) * width, transport->absorption + cell * width,
           width * sizeof *absorption);
  const bool has_slopes = plan->space->placement != IN_CELLS;
  cell_data_interpolate(transport, has_slopes ? grid->axes : 0, cell_array(transport, CELL_SOURCE),
                        cell_array(transport, VERTEX_SOURCE));
  if (has_slopes)
    blend_sources(transport);
}
