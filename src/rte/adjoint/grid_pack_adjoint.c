/* The transpose of how a grid's cells get their κ and their source from the points of the gas:
 * grid/cell_data.c, and the loading of a cell in grid/linear.c, taken backwards. */
#include <string.h>

#include "rte/adjoint/adjoint_plan.h"
#include "rte/ordinates/grid/cell_data.h"

#define ABSORPTION_STEP                                                                            \
  1e-6 /* of the extinction, or in clear gas of one over the grid's length                         \
        */

void
grid_step_absorption(struct transport *transport)
{
  const struct transport_plan *plan = transport->plan;
  const struct geometry *geometry = plan->space->geometry;
  const double *absorption =
      plan->space->in_cells ? cell_array(transport, CELL_ABSORPTION) : transport->absorption;
  const double least = 1.0 / geometry_length(geometry);
  for (size_t cell = 0, i = 0; cell < geometry->vertex_count; cell++)
    for (size_t gas = 0; gas < plan->width; gas++, i++) {
      const double scattering =
          plan->scattering
              ? transport
                    ->scattering_moments[cell * (plan->scattering->degree + 1) * plan->width + gas]
              : 0.0;
      transport->adjoint->work[i] =
          absorption[i] + ABSORPTION_STEP * (absorption[i] + scattering + least);
    }
}

/* One gas in one cell. */
struct grid_cell {
  const struct transport *transport;
  size_t index, gas, count;
  size_t corners[MAX_CORNERS]; /* places in arrays over the vertices and gases */
  double volume, by_absorption, by_emission[MAX_CORNERS];
};

static void
follow_corners(const struct grid_cell *cell)
{
  const struct transport *transport = cell->transport;
  const struct adjoint_pack *pack = transport->adjoint;
  const double absorption = transport->absorption[cell->corners[0]];
  double by_absorption = cell->by_absorption;
  for (size_t i = 0; i < cell->count; i++) {
    const size_t place = cell->corners[i];
    const double emitted = pack->on_div_q ? 4.0 * M_PI * pack->share.of[cell->gas] * cell->volume /
                                                (double)cell->count *
                                                pack->on_div_q[place / transport->plan->width]
                                          : 0.0;
    pack->by_source[place] += absorption * (cell->by_emission[i] + emitted);
    by_absorption += emitted * transport->source[place];
  }
  for (size_t i = 0; i < cell->count; i++)
    pack->by_absorption[cell->corners[i]] += by_absorption / (double)cell->count;
}

/* Adds the derivatives by the source at the vertices to `by_vertices`. */
static void
follow_cell_data(const struct grid_cell *cell, double length, double *by_vertices)
{
  const struct transport *transport = cell->transport;
  const struct adjoint_pack *pack = transport->adjoint;
  const size_t own = cell->index * transport->plan->width + cell->gas;
  const double *at_vertices = cell_array(transport, VERTEX_SOURCE);
  const double absorption = transport->absorption[own];
  const double mean = cell_array(transport, CELL_SOURCE)[cell->corners[0]];
  double smooth = 0.0;
  double by_emission = 0.0;
  size_t lowest = cell->corners[0];
  for (size_t i = 0; i < cell->count; i++) {
    smooth += at_vertices[cell->corners[i]] / (double)cell->count;
    by_emission += cell->by_emission[i];
    lowest = at_vertices[cell->corners[i]] < at_vertices[lowest] ? cell->corners[i] : lowest;
  }
  const double fall = smooth - at_vertices[lowest];
  const double scale = fall > mean ? mean / fall : 1.0;
  double by_scale = 0.0;
  for (size_t i = 0; i < cell->count; i++) {
    by_scale += absorption * cell->by_emission[i] * (at_vertices[cell->corners[i]] - smooth);
    by_vertices[cell->corners[i]] +=
        absorption * scale * (cell->by_emission[i] - by_emission / (double)cell->count);
  }
  const double flattening = fall > mean ? by_scale / fall : 0.0;
  by_vertices[lowest] += flattening * scale;

  const double whole = 4.0 * M_PI * pack->share.of[cell->gas] * cell->volume;
  const double emitted = pack->on_div_q ? whole * pack->on_div_q[cell->index] : 0.0;
  const double by_mean = absorption * (by_emission + emitted) + flattening;
  const double by_reabsorbed =
      (pack->on_div_q ? whole * pack->on_incident[cell->index] : 0.0) - by_mean;
  const double thickness = 0.75 * absorption * length;
  const double kept = 1.0 / sqrt(1.0 + thickness * thickness);
  pack->by_source[own] += by_mean + (1.0 - kept) * by_reabsorbed;
  pack->by_absorption[own] += cell->by_absorption + emitted * mean +
                              by_reabsorbed * (transport->source[own] - smooth) * 0.75 * length *
                                  thickness * kept * kept * kept;
  for (size_t i = 0; i < cell->count; i++)
    by_vertices[cell->corners[i]] -=
        ((1.0 - kept) * by_reabsorbed + flattening * scale) / (double)cell->count;
}

/* One line of cells along an axis: the values before they were interpolated, and the derivatives by
 * those after it, which are turned in place into those by the former. */
struct grid_line {
  const struct grid *grid;
  size_t axis, step;
  const double *weights, *source;
  double *by_weights, *by_source;
};

/* Where the source is flat, the limiter has no derivative, and both its slopes count alike. */
static void
follow_extrapolation(const struct grid_line *line, size_t end, double by_end)
{
  const size_t own = end ? grid_cells(line->grid, line->axis) - 1 : 0;
  const size_t cells[3] = {own, end ? own - 1 : 1, end ? own - 2 : 2};
  double spans[2];
  double slopes[2];
  for (size_t i = 0; i < 2; i++) {
    spans[i] = (grid_extent(line->grid, line->axis, cells[i]) +
                grid_extent(line->grid, line->axis, cells[i + 1])) /
               grid_extent(line->grid, line->axis, own);
    slopes[i] =
        (line->source[cells[i] * line->step] - line->source[cells[i + 1] * line->step]) / spans[i];
  }
  const bool is_flat = slopes[0] == 0.0 && slopes[1] == 0.0;
  const size_t taken = fabs(slopes[0]) < fabs(slopes[1]) ? 0 : 1;
  if (!is_flat && slopes[0] * slopes[1] <= 0.0)
    return;
  if (line->source[own * line->step] + slopes[taken] < 0.0) {
    line->by_source[own * line->step] -= by_end;
    return;
  }
  for (size_t i = 0; i < 2; i++) {
    const double part = (is_flat ? 0.5 : (double)(i == taken)) * by_end / spans[i];
    line->by_source[cells[i] * line->step] += part;
    line->by_source[cells[i + 1] * line->step] -= part;
  }
}

static void
follow_line(const struct transport_plan *plan, const struct grid_line *line)
{
  const size_t count = grid_cells(line->grid, line->axis);
  const size_t step = line->step;
  double *by_source = line->by_source;
  double *by_weights = line->by_weights;
  const double by_ends[2] = {by_source[0], by_source[count * step]};
  double below = grid_extent(line->grid, line->axis, 0);
  for (size_t point = 1, i = step; point < count; point++, i += step) {
    const double above = grid_extent(line->grid, line->axis, point);
    const double sum = line->weights[i - step] * above + line->weights[i] * below;
    const double fraction = line->weights[i - step] * above / sum;
    const double by_fraction = by_source[i] * (line->source[i - step] - line->source[i]) / sum;
    const double by_sum = by_weights[i] / (below + above);
    by_source[i - step] += fraction * by_source[i];
    by_source[i] *= 1.0 - fraction;
    by_weights[i - step] += above * (by_sum + (1.0 - fraction) * by_fraction);
    by_weights[i] = below * (by_sum - fraction * by_fraction);
    below = above;
  }
  by_weights[(count - 1) * step] += by_weights[count * step];
  by_source[(count - 1) * step] += by_ends[1];
  by_weights[count * step] = by_source[count * step] = 0.0;
  for (size_t end = 0; count > 2 && end < 2; end++)
    if (is_extrapolated(plan, 2 * line->axis + end))
      follow_extrapolation(line, end, by_ends[end]);
}

/* The work arrays begin with the derivatives by the source at the vertices, and zeros. */
static void
follow_interpolation(const struct transport *transport)
{
  const struct transport_plan *plan = transport->plan;
  const struct adjoint_pack *pack = transport->adjoint;
  const struct grid *grid = plan->space->geometry->grid;
  const size_t width = plan->width;
  double *by_source = pack->work;
  double *by_weights = by_source + grid_array_size(plan);
  double *weights = by_weights + grid_array_size(plan);
  double *source = weights + grid_array_size(plan);
  for (size_t axis = grid->axes; axis--;) {
    cell_data_interpolate(transport, axis, weights, source);
    const size_t step = grid->stride[axis] * width;
    for (size_t start = 0; start < grid->vertex_count * width; start += step * grid->points[axis])
      for (size_t i = start; i < start + step; i++)
        follow_line(plan, &(struct grid_line){grid, axis, step, weights + i, source + i,
                                              by_weights + i, by_source + i});
  }
  for (size_t cell = 0; cell < grid->cell_count; cell++) {
    const size_t first = first_vertex_of(grid, cell) * width;
    add_into(pack->by_source + cell * width, by_source + first, width);
    add_into(pack->by_absorption + cell * width, by_weights + first, width);
  }
}

void
grid_pack_differentiate(const struct transport *transport)
{
  const struct transport_plan *plan = transport->plan;
  const struct grid *grid = plan->space->geometry->grid;
  const size_t width = plan->width;
  struct grid_cell cell = {transport, .count = plan->unknowns_per_cell};
  if (plan->space->in_cells)
    memset(transport->adjoint->work, 0, 2 * grid_array_size(plan) * sizeof(double));
  for (cell.index = 0; cell.index < grid->cell_count; cell.index++) {
    const size_t first = first_vertex_of(grid, cell.index);
    const double length = plan->space->in_cells ? longest_side(grid, first) : 0.0;
    cell.volume = 1.0;
    for (size_t axis = 0; transport->adjoint->on_div_q && axis < grid->axes; axis++)
      cell.volume *= grid_extent(grid, axis, first / grid->stride[axis] % grid->points[axis]);
    for (cell.gas = 0; cell.gas < width; cell.gas++) {
      const double *tallies =
          transport->threads[0].tallies + first * (BY_EMISSION + cell.count) * width + cell.gas;
      cell.by_absorption = tallies[BY_ABSORPTION * width];
      for (size_t i = 0; i < cell.count; i++) {
        cell.corners[i] = cell_corner_vertex(grid, first, i) * width + cell.gas;
        cell.by_emission[i] = tallies[(BY_EMISSION + i) * width];
      }
      if (plan->space->in_cells)
        follow_cell_data(&cell, length, transport->adjoint->work);
      else
        follow_corners(&cell);
    }
  }
  if (plan->space->in_cells)
    follow_interpolation(transport);
}
