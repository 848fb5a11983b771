#include "energy/solvability.h"

#define CANCELLING 1e-6 /* of the sum of the heat flows' magnitudes */

/* The prescribed heat flows in W, and whether a wall fixes the temperature level. */
struct heat_budget {
  double released, withdrawn, turnover;
  bool anchored;
  bool radiates_freely; /* a wall takes whatever radiation reaches it */
};

static bool
depends_on_temperature(const struct wall_cooling *cooling, bool *depends, double *flux,
                       molrad_error *error)
{
  static const double samples[] = {300.0, 1000.0, 3000.0}; /* K */
  double first = 0.0;
  double slope = 0.0;
  *depends = false;
  for (size_t i = 0; i < COUNT_OF(samples) && !*depends; i++) {
    if (!wall_cooling_flux(cooling, samples[i], flux, &slope, error))
      return false;
    first = i ? first : *flux;
    *depends = slope != 0.0 || *flux != first;
  }
  return true;
}

static bool
add_corner_to_budget(const struct balance *balance, const struct wall *wall, size_t index,
                     struct heat_budget *budget, molrad_error *error)
{
  const struct heat_corner *heat = &balance->model.corners[index];
  const struct wall_corner *corner = &balance->model.space->corners[index];
  const bool coupled = corner->state.emissivity > 0.0 || heat->role == CORNER_FIXING ||
                       heat->role == CORNER_JOINED || heat->film > 0.0;
  budget->anchored |=
      corner_faces_surroundings(corner) || (heat->film > 0.0 && !balance->model.gas_count);
  if (!wall_is_thermal(wall)) {
    budget->anchored |= coupled;
    return true;
  }
  bool depends = false;
  double flux = 0.0;
  if (!depends_on_temperature(&heat->cooling, &depends, &flux, error))
    return false;
  if (!coupled && !depends && flux != 0.0)
    return fail_at(
        &wall->heat_flux->origin, error,
        "there is no steady state: with an emissivity of 0 and no conduction, no heat "
        "can cross the wall at %s",
        shape_describe_point(balance->model.space->geometry->shape, heat->cooling.position).text);
  budget->anchored |= coupled && depends;
  budget->radiates_freely |= heat->conduction_only && corner->state.emissivity > 0.0;
  budget->withdrawn += corner->area * flux;
  budget->turnover += corner->area * fabs(flux);
  return true;
}

static const struct origin *
origin_to_blame(const struct balance *balance)
{
  const struct walls *walls = balance->model.space->walls;
  if (balance->model.gas_count && balance->enclosure->problem->energy.heat_source.given)
    return &balance->enclosure->problem->energy.heat_source.origin;
  for (const struct wall *wall = walls->list; wall < walls->list + walls->count; wall++)
    if (wall_is_thermal(wall))
      return &(wall->heat_flux ? wall->heat_flux : wall->heat_transfer_coefficient)->origin;
  return &balance->enclosure->problem->energy.origin;
}

static bool
refuse(const struct balance *balance, const struct heat_budget *budget, molrad_error *error)
{
  static const char remedy[] = "give a wall a temperature or a coolant";
  const struct origin *origin = origin_to_blame(balance);
  const char *per = shape_per_extent(balance->model.space->geometry->shape);
  if (fabs(budget->released - budget->withdrawn) <= CANCELLING * budget->turnover)
    return fail_at(origin, error,
                   "there is no single steady state: no wall ties the temperature to a level; %s",
                   remedy);
  if (budget->withdrawn == 0.0)
    return fail_at(
        origin, error,
        "there is no steady state: a heat source of %.6g W%s lies inside adiabatic walls; %s",
        budget->released, per, remedy);
  return fail_at(origin, error,
                 "there is no steady state: the heat source gives %.6g W%s, but the walls' heat "
                 "fluxes take %.6g W%s at any temperature; %s",
                 budget->released, per, budget->withdrawn, per, remedy);
}

bool
check_solvable(const struct balance *balance, bool transient, molrad_error *error)
{
  const struct heat_model *model = &balance->model;
  const struct space *space = model->space;
  const bool gas_is_solved = model->gas_count && !transient;
  const bool gas_is_coupled = balance->bulk.planck_mean > 0.0 || model->conducts;
  struct heat_budget budget = {
      .anchored =
          !gas_is_solved &&
          (gas_is_coupled || ranks_all(space_ranks(space), model->count == model->gas_count))};
  for (size_t vertex = 0; gas_is_solved && vertex < model->gas_count; vertex++) {
    budget.released += model->source[vertex];
    budget.turnover += fabs(model->source[vertex]);
  }
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count; face++)
    for (size_t i = 0; i < face->corner_count; i++)
      if (!add_corner_to_budget(balance, &space->walls->list[face->wall], face->first_corner + i,
                                &budget, error))
        return false;
  struct ranks *ranks = space_ranks(space);
  budget.anchored = ranks_any(ranks, budget.anchored);
  budget.radiates_freely = ranks_any(ranks, budget.radiates_freely);
  ranks_reduce(ranks, COMBINE_SUM, &budget.withdrawn, 1);
  ranks_reduce(ranks, COMBINE_SUM, &budget.turnover, 1);
  return budget.anchored || (budget.radiates_freely && budget.turnover > 0.0) ||
         refuse(balance, &budget, error);
}

/* Where the coldest or the hottest of the unknowns lies. */
static struct point_text
locate_extreme(const struct balance *balance, double sign)
{
  const struct heat_model *model = &balance->model;
  size_t extreme = model->count - 1;
  for (size_t i = 0; i < model->count; i++)
    if (is_solved_for(balance, i) &&
        (!is_solved_for(balance, extreme) ||
         sign * balance->temperatures[i] > sign * balance->temperatures[extreme]))
      extreme = i;
  size_t vertex = extreme;
  for (size_t i = 0; extreme >= model->gas_count && i < model->space->corner_count; i++)
    if (model->corners[i].role == CORNER_FREE && model->corners[i].unknown == extreme)
      vertex = model->space->corners[i].vertex;
  double position[MAX_AXES] = {0};
  if (model->count)
    geometry_vertex(model->space->geometry, vertex, position);
  (void)ranks_pick(space_ranks(model->space),
                   model->count ? -sign * balance->temperatures[extreme] : HUGE_VAL, position,
                   sizeof position);
  return shape_describe_point(balance->model.space->geometry->shape, position);
}

static bool
check_sources_are_drained(const struct balance *balance, molrad_error *error)
{
  const struct heat_model *model = &balance->model;
  for (size_t vertex = 0; vertex < model->gas_count; vertex++) {
    if (model->source[vertex] == 0.0 || !is_clear(balance, vertex) ||
        model->conductivity[vertex] > 0.0 || model->advection_rate[vertex] > 0.0)
      continue;
    double position[MAX_AXES];
    geometry_vertex(model->space->geometry, vertex, position);
    return fail_at(&balance->enclosure->problem->energy.heat_source.origin, error,
                   "there is no steady state: at %s the gas neither absorbs, conducts nor flows, "
                   "so it cannot pass this heat on",
                   shape_describe_point(balance->model.space->geometry->shape, position).text);
  }
  return true;
}

/* Whether there is a heat sink. Without one, a temperature reaches 0 K only by numerical error. */
static bool
draws_heat(const struct heat_model *model)
{
  bool draws = false;
  for (size_t vertex = 0; vertex < model->gas_count; vertex++)
    draws |= model->source[vertex] < 0.0;
  for (size_t i = 0; i < model->space->corner_count; i++)
    draws |= model->corners[i].cooling.formula || model->corners[i].cooling.flux > 0.0;
  return ranks_any(space_ranks(model->space), draws);
}

bool
check_bounded(const struct balance *balance, const struct steady_record *record,
              molrad_error *error)
{
  if (!check_sources_are_drained(balance, error))
    return false;
  if (record->too_cold && draws_heat(&balance->model))
    return fail_at(
        origin_to_blame(balance), error,
        "there is no steady state: near %s, more heat is drawn than arrives, even at 0 K",
        locate_extreme(balance, -1.0).text);
  if (record->too_hot)
    return fail_at(origin_to_blame(balance), error,
                   "there is no steady state: near %s, the temperature rises without bound, as "
                   "nothing carries the heat away",
                   locate_extreme(balance, 1.0).text);
  return space_follow_temperatures(balance->model.space, error);
}
