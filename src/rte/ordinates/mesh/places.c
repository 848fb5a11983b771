#include "rte/ordinates/mesh/places.h"

#include <string.h>

#define NO_PLACE UINT32_MAX

bool
place_work_create(struct arena *arena, const struct sweep_cells *cells, struct place_work *work,
                  molrad_error *error)
{
  const size_t count = cells->count + 1;
  return (work->released = arena_alloc(arena, SET_CAPACITY * count, sizeof(uint32_t), error)) &&
         (work->last_visit = arena_alloc(arena, count, sizeof(uint32_t), error)) &&
         (work->next_released = arena_alloc(arena, count, sizeof(uint32_t), error)) &&
         (work->unused = arena_alloc(arena, count, sizeof(uint32_t), error));
}

/* Lists for each visit the cells whose places are free after it. A ghost may have no visit, and
 * then reads any place. */
static void
list_releases(const struct sweep_cells *cells, const struct place_work *work, bool backwards,
              const struct sweep_order *order)
{
  const size_t count = order->visit_count;
  memset(work->released, 0xFF, count * sizeof(uint32_t));
  memset(work->last_visit + cells->own_count, 0,
         (cells->count - cells->own_count) * sizeof(uint32_t));
  for (uint32_t i = 0; i < count; i++)
    work->last_visit[order->cells[backwards ? count - 1 - i : i]] = i + 1;
  for (uint32_t cell = 0; cell < cells->count; cell++) {
    uint32_t last = work->last_visit[cell];
    if (order->places[cell] != NO_PLACE)
      continue;
    if (!last) {
      order->places[cell] = 0;
      continue;
    }
    for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++)
      last = (uint32_t)size_max(last, work->last_visit[cells->neighbours[i]]);
    work->next_released[cell] = work->released[last - 1];
    work->released[last - 1] = cell;
  }
}

bool
places_assign(struct arena *arena, const struct sweep_cells *cells, const struct place_work *work,
              bool backwards, struct sweep_order *order, molrad_error *error)
{
  const size_t count = order->visit_count;
  if (!(order->places = arena_alloc(arena, cells->count + 1, sizeof(uint32_t), error)))
    return false;
  memset(order->places, 0xFF, cells->count * sizeof(uint32_t));
  uint32_t used = 0;
  for (; used < order->cut_cell_count; used++) /* these keep theirs */
    order->places[order->cut_cells[used]] = used;
  list_releases(cells, work, backwards, order);
  for (size_t i = 0, unused = 0; i < count; i++) {
    uint32_t *place = &order->places[order->cells[backwards ? count - 1 - i : i]];
    if (*place == NO_PLACE)
      *place = unused ? work->unused[--unused] : used++;
    for (uint32_t cell = work->released[i]; cell != NO_CELL; cell = work->next_released[cell])
      work->unused[unused++] = order->places[cell];
  }
  order->place_count = used;
  return true;
}
