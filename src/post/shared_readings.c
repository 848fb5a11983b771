#include "post/shared_readings.h"

#include <string.h>

enum { DIV_Q, INCIDENT_RADIATION, TEMPERATURE, VALUE_COUNT };

struct cell_values {
  size_t rank, cell;
  double centre[MAX_AXES], of[VALUE_COUNT];
};

/* Collective. The cell of any rank that holds the position, or else the nearest. */
static struct cell_values
read_cell(const struct enclosure *enclosure, const struct radiation *radiation,
          const double *position)
{
  const struct space *space = &enclosure->space;
  double moved[MAX_AXES];
  memcpy(moved, position, sizeof moved);
  const double distance = geometry_snap_inside(space->geometry, moved).distance;
  const size_t cell = find_cell(space->geometry, position);
  struct cell_values values = {
      ranks_index(space_ranks(space)), cell,
      .of = {radiation->div_q[cell], radiation->incident_radiation[cell],
             medium_state(&enclosure->medium, cell)->of[QUANTITY_TEMPERATURE]}};
  memcpy(values.centre, space->cells->centres[cell], sizeof values.centre);
  (void)ranks_pick(space_ranks(space), distance, &values, sizeof values);
  return values;
}

/* Collective. As cell_stencil does, but the neighbours that give the slope may be other ranks'. */
static void
read_cell_data(const struct enclosure *enclosure, const struct radiation *radiation,
               struct probe_reading *reading)
{
  const struct space *space = &enclosure->space;
  struct cell_values cells[MAX_CORNERS] = {read_cell(enclosure, radiation, reading->position)};
  const bool is_own = cells->rank == space_ranks(space)->index;
  double beyond[2 * MAX_AXES][MAX_AXES] = {0};
  const size_t count = cell_surroundings(space->cells, is_own ? cells->cell : 0, beyond);
  (void)ranks_pick(space_ranks(space), !is_own, beyond, sizeof beyond);
  struct stencil stencil = {.count = 1};
  const double *centres[MAX_CORNERS] = {cells->centre};
  for (size_t i = 0; i < count; i++) {
    struct cell_values *next = &cells[stencil.index[stencil.count] = stencil.count];
    *next = read_cell(enclosure, radiation, beyond[i]);
    centres[stencil.count] = next->centre;
    stencil.count += next->rank != cells->rank || next->cell != cells->cell;
  }
  cell_stencil_weigh(centres, reading->position, &stencil);
  double *const readings[VALUE_COUNT] = {&reading->div_q, &reading->incident_radiation,
                                         &reading->temperature};
  for (size_t k = 0; k < VALUE_COUNT; k++) {
    double values[MAX_CORNERS];
    for (size_t i = 0; i < MAX_CORNERS; i++)
      values[i] = cells[i].of[k];
    *readings[k] = cell_stencil_apply(&stencil, values);
  }
}

bool
shared_readings_gather(struct arena *arena, const struct enclosure *enclosure,
                       const struct radiation *radiation, struct results *results,
                       molrad_error *error)
{
  const char *const *names = enclosure->problem->probe_names;
  const struct probe_reading *own = results->probes;
  for (results->probe_count = 0; names[results->probe_count];)
    results->probe_count++;
  results->probes = arena_alloc(arena, results->probe_count, sizeof *own, error);
  for (size_t i = 0, next = 0; results->probes && i < results->probe_count; i++) {
    struct probe_reading *reading = &results->probes[i];
    const bool is_own = next < enclosure->probe_count && enclosure->probes[next].number == i;
    if (is_own)
      *reading = own[next++];
    (void)ranks_pick(space_ranks(&enclosure->space), !is_own, reading, sizeof *reading);
    if (!reading->on_wall && problem_has_cell_data(enclosure->problem))
      read_cell_data(enclosure, radiation, reading);
    if (!(reading->name = arena_printable(arena, names[i], error)))
      return false;
  }
  return results->probes != NULL;
}
