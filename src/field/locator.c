#include "field/locator.h"

#include <gsl/gsl_interp.h>
#include <string.h>

/* Triangulating a million points would take a minute, and the grid would see little of them. */
enum { THIN_ABOVE = 100000 };

/* Splits each cell of the grid into bins centred on even steps. Returns the bin, and adds the
 * square of the distance from its centre, in bins. Points outside the enclosure fall into its end
 * bins. */
static size_t
bin_along(const struct grid *grid, size_t axis, size_t per_cell, double coordinate,
          double *distance)
{
  const size_t cell = grid_locate(grid, axis, coordinate);
  const double *ends = &grid->coordinates[axis][cell];
  const double place = (coordinate - ends[0]) / (ends[1] - ends[0]) * (double)per_cell;
  const double step = clamp(round(place), 0.0, (double)per_cell);
  *distance += (place - step) * (place - step);
  return cell * per_cell + (size_t)step;
}

/* Keeps the point nearest the centre of each bin, of which there are about THIN_ABOVE, and at least
 * one for each vertex. */
static bool
thin_points(struct arena *arena, const struct point_set *set, const struct grid *grid,
            size_t *chosen, size_t *count, molrad_error *error)
{
  size_t axes[MAX_AXES] = {0};
  double cells = 1.0;
  for (size_t d = 0; d < set->dimensions; d++) {
    while (set->basis[d][axes[d]] == 0.0)
      axes[d]++;
    cells *= (double)grid_cells(grid, axes[d]);
  }
  const size_t per_cell = (size_t)ceil(pow(THIN_ABOVE / cells, 1.0 / (double)set->dimensions));
  size_t bin_count = 1;
  for (size_t d = 0; d < set->dimensions; d++)
    bin_count *= grid_cells(grid, axes[d]) * per_cell + 1;
  if (bin_count >= set->count)
    return true;
  struct {
    size_t point; /* counted from 1 */
    double distance;
  } *bins = arena_alloc(arena, bin_count, sizeof *bins, error);
  if (!bins)
    return false;
  for (size_t point = 0; point < set->count; point++) {
    size_t bin = 0;
    double distance = 0.0;
    for (size_t d = 0; d < set->dimensions; d++)
      bin = bin * (grid_cells(grid, axes[d]) * per_cell + 1) +
            bin_along(grid, axes[d], per_cell, set->origin[axes[d]] + set->points[point][d],
                      &distance);
    if (!bins[bin].point || distance < bins[bin].distance) {
      bins[bin].point = point + 1;
      bins[bin].distance = distance;
    }
  }
  *count = 0;
  for (size_t bin = 0; bin < bin_count; bin++)
    if (bins[bin].point)
      chosen[(*count)++] = bins[bin].point - 1;
  return true;
}

struct locator *
locator_create(struct arena *arena, const struct point_rows *table, const double *values,
               const struct grid *grid, molrad_error *error)
{
  struct locator *locator = arena_alloc(arena, 1, sizeof *locator, error);
  if (!locator || !point_set_create(arena, table, values, &locator->set, error))
    return NULL;
  const struct point_set *set = &locator->set;
  locator->latest.position[0] = NAN;
  locator->used_count = set->count;
  if (point_set_is_grid(set))
    return locator;
  size_t *chosen = arena_alloc(arena, set->count, sizeof *chosen, error);
  for (size_t point = 0; chosen && point < set->count; point++)
    chosen[point] = point;
  if (!chosen || (grid && !set->oblique &&
                  !thin_points(arena, set, grid, chosen, &locator->used_count, error)))
    return NULL;
  locator->delaunay = delaunay_create(arena, set, chosen, locator->used_count, error);
  return locator->delaunay ? locator : NULL;
}

static bool
locate_on_grid(const struct point_set *set, const double *position, struct stencil *stencil)
{
  *stencil = (struct stencil){1, {0}, {1.0}};
  bool inside = true;
  for (size_t d = 0, stride = 1; d < set->dimensions; stride *= set->level_count[d++]) {
    const double *levels = set->levels[d];
    const double nearest = clamp(position[d], levels[0], levels[set->level_count[d] - 1]);
    const size_t cell = gsl_interp_bsearch(levels, nearest, 0, set->level_count[d] - 1);
    stencil_extend(stencil, cell, stride,
                   (nearest - levels[cell]) / (levels[cell + 1] - levels[cell]));
    inside &= fabs(nearest - position[d]) <= set->rounding;
  }
  return inside;
}

const struct location *
locator_find(struct locator *locator, const double *position)
{
  struct location *found = &locator->latest;
  if (found->position[0] == position[0] && found->position[1] == position[1] &&
      found->position[2] == position[2])
    return found;
  memcpy(found->position, position, sizeof found->position);
  double projected[MAX_AXES];
  const double distance = point_set_project(&locator->set, position, projected);
  found->inside =
      (locator->delaunay ? delaunay_locate(locator->delaunay, projected, &found->stencil)
                         : locate_on_grid(&locator->set, projected, &found->stencil)) &&
      distance <= locator->set.rounding;
  return found;
}

void
locator_describe(const struct locator *locator, const struct shape *shape, struct text *text)
{
  const struct point_set *set = &locator->set;
  if (locator->delaunay)
    text_append(text, "a triangulation of %zu", locator->used_count);
  else
    for (size_t d = 0; d < size_max(set->dimensions, 1); d++)
      text_append(text, "%s%zu",
                  d                     ? " × "
                  : set->dimensions > 1 ? "a grid of "
                  : set->dimensions     ? "a line of "
                                        : "",
                  set->level_count[d]);
  if (locator->used_count < set->count)
    text_append(text, " of the %zu", set->count);
  text_append(text, set->count > 1 ? " points" : " point");
  for (size_t axis = 0; axis < shape->axes; axis++)
    if (!set->oblique && set->basis[0][axis] + set->basis[1][axis] + set->basis[2][axis] == 0.0)
      text_append(text, ", uniform along %s", shape->coordinates[axis]);
}
