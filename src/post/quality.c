#include "post/quality.h"

#include <string.h>

#define WORRYING_MISMATCH 0.05 /* between the gas's loss and the walls' gain, of the exchange */
#define NOISE 1e-10            /* an energy imbalance that rounding explains */
#define LEADING_SHARE 0.3      /* of the exchange, that makes a wall a leading source */
#define MIN_DIRECTIONS 3.0     /* that should reach such a wall from across the enclosure */
#define BLURRING 10.0    /* transport scattering thickness of the enclosure that ends ray effects */
#define JUMP_SHARE 0.6   /* of a field's range, within one cell */
#define NARROW_CELL 2e-3 /* of the length: a jump across it is resolved */
enum { MIN_CELLS = 8 };  /* with fewer, a smooth field looks like a jump */

/* Half of all that the gas's points and the walls' faces gain or lose. */
static double
exchanged_power(const struct results *results)
{
  const struct result_table *tables[] = {results_gas_table(results), &results->wall_faces};
  static const char *const columns[][2] = {{"volume", "div_q"}, {"area", "net_flux"}};
  double sum = 0.0;
  for (size_t t = 0; t < 2; t++) {
    const double *size = result_table_values(tables[t], columns[t][0]);
    const double *density = result_table_values(tables[t], columns[t][1]);
    for (size_t row = 0; row < tables[t]->row_count; row++)
      sum += size[row] * fabs(density[row]);
  }
  return 0.5 * sum;
}

/* In thick gas the energy imbalance hides this, as it is measured against all that is emitted. */
static bool
warn_of_mismatch(const struct solver_options *options, double exchange, struct results *results,
                 molrad_error *error)
{
  double absorbed = 0.0;
  for (size_t wall = 0; wall < results->wall_count; wall++)
    absorbed += results->walls[wall].net_power;
  if (!(fabs(results->gas_loss - absorbed) > WORRYING_MISMATCH * exchange) ||
      results->energy_imbalance < NOISE || !results->record.converged)
    return true;
  return add_warning(&results->warnings, error,
                     "the gas loses %.3g W, but the walls gain %.3g W; %s", results->gas_loss,
                     absorbed,
                     options->leak ? options->leak
                     : options->placement == AT_VERTICES
                         ? "the upwind schemes lose energy in thick cells, and linear does not"
                         : "lower solver.tolerance, unless next to nothing absorbs");
}

/* The mean is of the transmission, as a dense cloud does nothing for the clear gas around it. */
static bool
scattering_blurs_rays(const struct enclosure *enclosure)
{
  const struct space *space = &enclosure->space;
  const double span = geometry_length(space->geometry);
  double clear = 0.0;
  for (size_t point = 0; point < space->point_count; point++) {
    const double *of = medium_state(&enclosure->medium, point)->of;
    clear += space->volume[point] *
             exp(-span * of[QUANTITY_SCATTERING] * (1.0 - of[QUANTITY_ASYMMETRY]));
  }
  return clear < exp(-BLURRING) * space->geometry->total_volume;
}

static bool
warn_of_ray_effects(const struct solver_options *options, const struct enclosure *enclosure,
                    double exchange, struct results *results, molrad_error *error)
{
  const struct space *space = &enclosure->space;
  const double span = geometry_length(space->geometry);
  const double count = (double)options->quadrature.count;
  const char *solved_as = results->record.solved_as;
  const bool plane =
      solved_as ? strcmp(solved_as, "plane") == 0 : shape_is_plane(space->geometry->shape);
  const double per_direction =
      (solved_as ? results->record.flat_scale : 1.0) *
      (plane ? span * M_PI_2 / sqrt(2.0 * count) : span * span * M_PI_2 / count);
  for (size_t i = 0; space->geometry->shape->axes > 1 && i < results->wall_count; i++) {
    const struct wall_totals *wall = &results->walls[i];
    if (wall->is_surface && -wall->net_power > LEADING_SHARE * exchange &&
        wall->area < MIN_DIRECTIONS * per_direction &&
        -wall->net_power > NOISE * wall->area * wall->peak_incident_flux)
      return scattering_blurs_rays(enclosure) ||
             add_warning(&results->warnings, error,
                         "%.200s is a leading source, but too small for the directions of %s, so "
                         "fluxes far from it can be far off; try a larger solver.quadrature",
                         wall->name, options->quadrature.name);
  }
  return true;
}

/* Only the fields that the user gave are searched for jumps. */
static enum quantity
first_given(const struct medium *medium)
{
  return medium->temperature_is_solved ? QUANTITY_PRESSURE : QUANTITY_TEMPERATURE;
}

/* Infinite for a quantity that hardly varies. */
static double
min_jump_of(const struct medium *medium, enum quantity q)
{
  const double jump = JUMP_SHARE * (medium->max.of[q] - medium->min.of[q]);
  return jump > 0.1 * (q == QUANTITY_ASYMMETRY ? 1.0 : medium->max.of[q]) ? jump : HUGE_VAL;
}

/* The grid point after which a quantity jumps along an axis, or vertex_count. */
static size_t
find_jump_along_axis(const struct enclosure *enclosure, enum quantity q, size_t axis)
{
  const struct grid *grid = enclosure->space.geometry->grid;
  const struct medium *medium = &enclosure->medium;
  const double min_jump = min_jump_of(medium, q);
  const size_t stride = grid->stride[axis];
  const bool matters = isfinite(min_jump) && grid_cells(grid, axis) >= MIN_CELLS;
  for (size_t vertex = 0; matters && vertex + stride < grid->vertex_count; vertex++) {
    if (fabs(medium->states[vertex + stride].of[q] - medium->states[vertex].of[q]) < min_jump)
      continue;
    const size_t cell = vertex / stride % grid->points[axis];
    const double *ends = &grid->coordinates[axis][cell];
    if (cell < grid_cells(grid, axis) && ends[1] - ends[0] > NARROW_CELL * grid_length(grid, axis))
      return vertex;
  }
  return grid->vertex_count;
}

/* Whether a quantity jumps between two corners of a cell. A very narrow cell resolves the jump, and
 * across a very wide one a smooth field changes as much. */
static bool
jumps_in_cell(const struct enclosure *enclosure, enum quantity q, const size_t *corners,
              size_t count, double min_jump)
{
  const struct geometry *geometry = enclosure->space.geometry;
  const struct state *states = enclosure->medium.states;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (size_t i = 0; i < count; i++) {
    low = real_min(low, states[corners[i]].of[q]);
    high = real_max(high, states[corners[i]].of[q]);
  }
  if (high - low < min_jump)
    return false;
  double gap = HUGE_VAL;
  for (size_t i = 1; i < count; i++)
    for (size_t j = 0; j < i; j++) {
      if (fabs(states[corners[i]].of[q] - states[corners[j]].of[q]) < min_jump)
        continue;
      double a[MAX_AXES], b[MAX_AXES];
      geometry_vertex(geometry, corners[i], a);
      geometry_vertex(geometry, corners[j], b);
      gap = real_min(gap, hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]));
    }
  for (size_t axis = 0; axis < geometry->shape->axes; axis++)
    if (gap * MIN_CELLS > geometry->high[axis] - geometry->low[axis])
      return false;
  return gap > NARROW_CELL * geometry_length(geometry);
}

/* The first vertex of a cell in which a quantity jumps, or vertex_count. */
static size_t
find_jump_in_cells(const struct enclosure *enclosure, enum quantity q)
{
  const struct geometry *geometry = enclosure->space.geometry;
  const double min_jump = min_jump_of(&enclosure->medium, q);
  for (size_t cell = 0; isfinite(min_jump) && cell < geometry->cell_count; cell++) {
    size_t corners[MAX_CELL_CORNERS];
    const size_t count = geometry_cell(geometry, cell, corners);
    if (jumps_in_cell(enclosure, q, corners, count, min_jump))
      return corners[0];
  }
  return geometry->vertex_count;
}

/* A grid is refined one axis at a time, so its warning names the axis. */
static bool
warn_of_jumps(const struct enclosure *enclosure, struct warnings *warnings, molrad_error *error)
{
  const struct geometry *geometry = enclosure->space.geometry;
  const struct grid *grid = geometry->grid;
  for (enum quantity q = first_given(&enclosure->medium); q < QUANTITY_COUNT; q++)
    for (size_t axis = 0; axis < (grid ? grid->axes : 1); axis++) {
      const size_t vertex =
          grid ? find_jump_along_axis(enclosure, q, axis) : find_jump_in_cells(enclosure, q);
      if (vertex == geometry->vertex_count)
        continue;
      double position[MAX_AXES];
      geometry_vertex(geometry, vertex, position);
      const char *name = enclosure->problem->medium[q].origin.name;
      const struct point_text place = shape_describe_point(geometry->shape, position);
      return grid ? add_warning(
                        warnings, error,
                        "%s jumps within one cell after %s, and is smeared over that cell; with "
                        "geometry.grid.%s, put a point close on each side of the jump",
                        name, place.text, geometry->shape->coordinates[axis])
                  : add_warning(warnings, error,
                                "%s jumps within one cell near %s, and is smeared over that cell; "
                                "refine the mesh at the jump",
                                name, place.text);
    }
  return true;
}

bool
warn_of_quality(const struct solver_options *options, const struct enclosure *enclosure,
                struct results *results, molrad_error *error)
{
  const double exchange = exchanged_power(results);
  return warn_of_mismatch(options, exchange, results, error) &&
         warn_of_ray_effects(options, enclosure, exchange, results, error) &&
         (enclosure->space.in_cells || enclosure->medium.holds_means ||
          warn_of_jumps(enclosure, &results->warnings, error));
}
