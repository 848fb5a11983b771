#include "problem/problem.h"

bool
problem_needs_balance(const struct problem *problem)
{
  bool needed = problem->energy.is_solved;
  for (size_t i = 0; i < problem->walls.count; i++)
    needed |= wall_is_thermal(&problem->walls.list[i]);
  return needed;
}

bool
problem_is_tabulated(const struct problem *problem)
{
  bool tabulated = false;
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    tabulated |= problem->medium[q].source.tabulated;
  return tabulated;
}

bool
problem_has_cell_data(const struct problem *problem)
{
  bool found = false;
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    found |= problem->medium[q].source.in_cells != NULL;
  return found;
}

struct state
problem_state_at(const struct problem *problem, const double *point)
{
  struct state state;
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    state.of[q] = field_value(&problem->medium[q], point);
  return state;
}

bool
problem_copy(struct arena *arena, const struct problem *problem, struct problem *copy,
             molrad_error *error)
{
  *copy = *problem;
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    if (!field_own_source(arena, &copy->medium[q], error))
      return false;
  return walls_copy(arena, &problem->walls, &copy->walls, error);
}

bool
problem_place_probe(const struct problem *problem, const struct wall *wall, struct probe *probe,
                    molrad_error *error)
{
  if (!field_at(&problem->medium[QUANTITY_TEMPERATURE], probe->position, &probe->temperature,
                error))
    return false;
  if (!wall)
    return true;
  struct wall_state state;
  if (!(probe->wall = wall_at(&problem->walls, wall->side, probe->position, error)) ||
      !wall_state_at(probe->wall, probe->position, &state, error))
    return false;
  if (probe->wall->type == WALL_PERIODIC)
    return fail(error, MOLRAD_EINPUT,
                "%.80s is periodic, so there is no wall to read; take a point of the gas, or "
                "walls.csv for the flux that crosses it",
                probe->wall->name);
  if (wall_is_surface(probe->wall))
    probe->temperature = state.temperature;
  probe->emissivity = state.emissivity;
  probe->stencil = geometry_side_stencil(problem->geometry, wall->side, probe->position);
  return true;
}

static bool
place_copies(struct arena *arena, const struct problem *problem, struct probe **probes,
             size_t count, molrad_error *error)
{
  struct probe *copies = arena_alloc(arena, count, sizeof *copies, error);
  for (size_t i = 0; copies && i < count; i++) {
    copies[i] = (*probes)[i];
    if (copies[i].half_angle == 0.0 &&
        !problem_place_probe(problem, copies[i].wall, &copies[i], error))
      return false;
  }
  return (*probes = copies) != NULL;
}

bool
problem_place_probes_anew(struct arena *arena, struct problem *problem, molrad_error *error)
{
  struct observation *copies =
      arena_alloc(arena, problem->observation_count, sizeof *copies, error);
  for (size_t i = 0; copies && i < problem->observation_count; i++) {
    copies[i] = problem->observations[i];
    if (!place_copies(arena, problem, &copies[i].points, copies[i].count, error))
      return false;
  }
  return (problem->observations = copies) &&
         place_copies(arena, problem, &problem->probes, problem->probe_count, error);
}
