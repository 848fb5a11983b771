#include "rte/enclosure.h"

#include "problem/solved_probes.h"
#include "spectral/model_choice.h"

/* Its tables reach a little past the temperatures, which may then stray by the slack. */
static bool
prepare_gas(struct enclosure *enclosure, double slack, molrad_error *error)
{
  const struct gas_reference reference = gas_reference_of(&enclosure->space, &enclosure->medium);
  struct gas_reference wider = reference;
  wider.min.of[QUANTITY_TEMPERATURE] *= 1.0 - 3.0 * slack;
  wider.max.of[QUANTITY_TEMPERATURE] *= 1.0 + 3.0 * slack;
  struct arena arena = {0};
  struct gas gas;
  if (!gas_prepare_chosen(&arena, &enclosure->problem->gas, &enclosure->medium, wider, &gas,
                          error)) {
    arena_release(&arena);
    return false;
  }
  arena_release(enclosure->gas_arena);
  *enclosure->gas_arena = arena;
  enclosure->gas = gas;
  enclosure->gas_reference = reference;
  enclosure->gas_preparations++;
  return true;
}

void
enclosure_place_probes(const struct enclosure *enclosure, struct probe *probes, size_t count)
{
  for (size_t i = 0; i < count; i++)
    if (!probes[i].wall)
      probes[i].stencil = space_stencil(&enclosure->space, probes[i].position);
}

bool
enclosure_load_medium(struct arena *arena, struct enclosure *enclosure, molrad_error *error)
{
  const struct problem *problem = enclosure->problem;
  struct space *space = &enclosure->space;
  if ((problem->cell_states || problem_has_cell_data(problem)) &&
      !space_need_cells(arena, space, error))
    return false;
  space_set_points(space, problem_is_in_cells(problem));
  enclosure_place_probes(enclosure, enclosure->probes, enclosure->probe_count);
  for (size_t i = 0; i < problem->observation_count; i++)
    enclosure_place_probes(enclosure, problem->observations[i].points,
                           problem->observations[i].count);
  arena_release(enclosure->medium_arena);
  return medium_create(enclosure->medium_arena, problem, space, &enclosure->medium, error);
}

bool
enclosure_create(struct arena *arena, const struct problem *problem, const struct enclosure *like,
                 enum placement placement, struct progress *progress, struct enclosure *enclosure,
                 molrad_error *error)
{
  *enclosure = (struct enclosure){
      problem, .space = {problem->geometry, &problem->walls, .placement = placement},
      .probes = problem->probes, .probe_count = problem->probe_count};
  if (like) {
    enclosure->gas = like->gas;
    enclosure->gas_preparations = like->gas_preparations;
  }
  return space_build(arena, &enclosure->space, progress, error) &&
         (enclosure->medium_arena = arena_nest(arena, error)) &&
         enclosure_load_medium(arena, enclosure, error) &&
         (enclosure->gas_arena = arena_nest(arena, error)) &&
         (like || prepare_gas(enclosure, 0.0, error)) && enclosure_update_probes(enclosure, error);
}

double
enclosure_least_flux(const struct enclosure *enclosure)
{
  const struct space *space = &enclosure->space;
  const struct medium *medium = &enclosure->medium;
  if (medium->min.of[QUANTITY_EXTRA_EMISSION] < 0.0)
    return 0.0;
  double lowest = rough_absorption(&medium->max) > 0.0 ? medium->coldest : HUGE_VAL;
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count;
       c++) {
    if (c->state.emissivity > 0.0)
      lowest = real_min(lowest, c->state.temperature);
    if (corner_faces_surroundings(c))
      lowest = real_min(lowest, c->optics->surroundings);
  }
  ranks_reduce(space_ranks(space), COMBINE_MIN, &lowest, 1);
  return isfinite(lowest) ? emissive_power(lowest) : 0.0;
}

static bool
has_strayed(double now, double before, double slack)
{
  return fabs(now - before) > slack * before;
}

static bool
gas_is_stale(const struct enclosure *enclosure, double slack)
{
  const struct gas_reference now = gas_reference_of_states(&enclosure->medium);
  const struct gas_reference *before = &enclosure->gas_reference;
  const bool by_temperature = enclosure->gas.model->refers_to_temperatures;
  bool stale = by_temperature &&
               has_strayed(space_hottest_wall(&enclosure->space), before->hottest_wall, slack);
  for (size_t q = by_temperature ? QUANTITY_TEMPERATURE : QUANTITY_PRESSURE; q <= QUANTITY_SOOT;
       q++) {
    const double allowed = q == QUANTITY_TEMPERATURE ? slack : 0.0;
    stale |= has_strayed(now.mean.of[q], before->mean.of[q], allowed) ||
             has_strayed(now.min.of[q], before->min.of[q], allowed) ||
             has_strayed(now.max.of[q], before->max.of[q], allowed);
  }
  return stale || has_several_temperatures(&now.max) != has_several_temperatures(&before->max);
}

bool
enclosure_refresh(struct enclosure *enclosure, double slack, bool may_regroup, molrad_error *error)
{
  medium_summarise(&enclosure->medium, &enclosure->space);
  (void)space_follow_temperatures(&enclosure->space, NULL);
  struct gas *gas = &enclosure->gas;
  bool suits = true;
  if (model_groups(gas->model)) {
    const struct gas_reference reference = gas_reference_of(&enclosure->space, &enclosure->medium);
    if (!gas->model->follow(&reference, may_regroup, &gas->prepared, &suits, error))
      return false;
  } else {
    suits = isinf(slack) || !gas_is_stale(enclosure, slack);
  }
  return suits || prepare_gas(enclosure, isinf(slack) ? 0.0 : slack, error);
}

bool
enclosure_restart(struct enclosure *enclosure, molrad_error *error)
{
  medium_summarise(&enclosure->medium, &enclosure->space);
  (void)space_follow_temperatures(&enclosure->space, NULL);
  enclosure->gas_preparations = 0;
  return prepare_gas(enclosure, 0.0, error);
}

bool
enclosure_update_probes(const struct enclosure *enclosure, molrad_error *error)
{
  bool updated = probes_follow_solution(&enclosure->space, &enclosure->medium, enclosure->probes,
                                        enclosure->probe_count, error);
  for (size_t i = 0; updated && i < enclosure->problem->observation_count; i++)
    updated = probes_follow_solution(&enclosure->space, &enclosure->medium,
                                     enclosure->problem->observations[i].points,
                                     enclosure->problem->observations[i].count, error);
  return updated;
}
