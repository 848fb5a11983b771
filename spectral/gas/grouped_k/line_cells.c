#include "spectral/gas/grouped_k/line_cells.h"

#include <stdlib.h>

/* Of the enclosure: takes the line off the faces and edges that it may run along. */
#define SIDESTEP 1e-8
#define CRACK 1e-11 /* of the line's length: the gap that rounding may leave between two cells */

struct line_search {
  struct arena *arena;
  const struct space *space;
  const struct medium *medium;
  size_t axis;
  struct line_cells found;
  molrad_error *error;
};

static bool
add_crossing(void *context, const struct mesh_point ends[2])
{
  struct line_search *search = context;
  const struct cell_list *cells = &search->space->geometry->mesh->cells;
  const bool in_cells = search->space->in_cells;
  const uint32_t *corners = cell_corners(cells, ends->index);
  struct line_cell cell = {{ends[0].position[search->axis], ends[1].position[search->axis]},
                           .bounds = {HUGE_VAL, -HUGE_VAL}};
  for (size_t i = 0; i < (in_cells ? cell_corner_count(cells, ends->index) : ends->count); i++) {
    const size_t vertex = corners[in_cells ? i : ends->corners[i]];
    cell.bounds[0] = real_min(cell.bounds[0], cells->vertices[vertex][search->axis]);
    cell.bounds[1] = real_max(cell.bounds[1], cells->vertices[vertex][search->axis]);
    for (size_t k = 0; !in_cells && k < 2 * QUANTITY_COUNT; k++)
      cell.states[k % 2].of[k / 2] +=
          ends[k % 2].weights[i] * medium_state(search->medium, vertex)->of[k / 2];
  }
  if (in_cells)
    cell.states[0] = cell.states[1] = *medium_state(search->medium, ends->index);
  struct line_cells *found = &search->found;
  if (!(found->list =
            arena_grow(search->arena, found->list, found->count, sizeof cell, search->error)))
    return false;
  found->list[found->count++] = cell;
  return true;
}

static int
compare_ends(const void *first, const void *second)
{
  const double *a = ((const struct line_cell *)first)->ends;
  const double *b = ((const struct line_cell *)second)->ends;
  return a[0] != b[0] ? (a[0] > b[0]) - (a[0] < b[0]) : (a[1] > b[1]) - (a[1] < b[1]);
}

bool
line_cells_find(struct arena *arena, const struct space *space, const struct medium *medium,
                const double *position, size_t axis, struct line_cells *cells, molrad_error *error)
{
  static const double slants[MAX_AXES] = {1.0, 0.6180339887, 0.4142135624}; /* along no face */
  const struct geometry *geometry = space->geometry;
  struct line_search search = {arena, space, medium, axis, .error = error};
  double through[MAX_AXES];
  for (size_t k = 0; k < MAX_AXES; k++)
    through[k] = position[k] + SIDESTEP * slants[k] * (geometry->high[k] - geometry->low[k]);
  if (!mesh_cross_line(geometry->search, through, axis, add_crossing, &search))
    return false;
  cells->count = search.found.count;
  if (!(cells->list = ranks_gather_all(arena, geometry_ranks(geometry), search.found.list,
                                       &cells->count, sizeof *cells->list, error)))
    return false;
  qsort(cells->list, cells->count, sizeof *cells->list, compare_ends);
  const double crack = CRACK * (geometry->high[axis] - geometry->low[axis]);
  for (size_t i = 0; i < cells->count; i++) {
    cells->list[i].ends[0] -= i ? 0.0 : crack;
    cells->list[i].ends[1] =
        real_max(cells->list[i].ends[1] + crack, i ? cells->list[i - 1].ends[1] : -HUGE_VAL);
  }
  return true;
}

const struct line_cell *
line_cells_locate(const struct line_cells *cells, double coordinate)
{
  size_t begun = 0; /* how many begin at the coordinate or below it */
  for (size_t end = cells->count; begun < end;) {
    const size_t middle = (begun + end) / 2;
    if (cells->list[middle].ends[0] <= coordinate)
      begun = middle + 1;
    else
      end = middle;
  }
  return begun && coordinate <= cells->list[begun - 1].ends[1] ? &cells->list[begun - 1] : NULL;
}

struct state
line_cell_state(const struct line_cell *cell, double coordinate)
{
  const double share =
      clamp((coordinate - cell->ends[0]) / (cell->ends[1] - cell->ends[0]), 0.0, 1.0);
  struct state state;
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    state.of[q] = cell->states[0].of[q] + share * (cell->states[1].of[q] - cell->states[0].of[q]);
  return state;
}
