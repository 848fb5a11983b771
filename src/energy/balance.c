#include "energy/balance.h"

#include <string.h>

#include "energy/baffles.h"
#include "field/cell_average.h"

/* A cell-centred scheme leaves a chequerboard mode of the vertices undamped. Diffusing σT⁴ with
 * this share of κh² damps it, conserves energy, and errs less than the scheme does. */
#define CHEQUERBOARD_DAMPING 0.03

#define DEFAULT_GUESS 1000.0 /* K */

static double
default_guess(const struct space *space)
{
  const double hottest_wall = space_hottest_wall(space);
  return hottest_wall > 0.0 ? hottest_wall : DEFAULT_GUESS;
}

/* An earlier solve has left its temperatures in the enclosure. */
static void
choose_start(struct balance *balance)
{
  const struct heat_model *model = &balance->model;
  const struct space *space = model->space;
  const struct medium *medium = &balance->enclosure->medium;
  const bool given = medium->max.of[QUANTITY_TEMPERATURE] > 0.0 ||
                     balance->enclosure->problem->medium[QUANTITY_TEMPERATURE].given;
  const double guess = default_guess(space);
  for (size_t vertex = 0; vertex < model->gas_count; vertex++)
    balance->temperatures[vertex] = is_fixed(model, vertex) ? model->fixed_value[vertex]
                                    : given ? medium_state(medium, vertex)->of[QUANTITY_TEMPERATURE]
                                            : guess;
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count; face++)
    for (size_t i = face->first_corner; i < face->first_corner + face->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[i];
      const double beside = medium_state(medium, corner->beside)->of[QUANTITY_TEMPERATURE];
      /* An emissivity that rises with T can give a second, unstable solution below the first. */
      const bool starts_hot = space->walls->list[face->wall].emissivity_formula != NULL;
      if (model->corners[i].role == CORNER_FREE)
        balance->temperatures[model->corners[i].unknown] =
            corner->state.temperature > 0.0 ? corner->state.temperature
            : beside > 0.0 && !starts_hot   ? beside
                                            : real_max(beside, guess);
    }
}

bool
balance_create(struct arena *arena, struct balance *balance, struct warnings *warnings,
               molrad_error *error)
{
  const struct space *space = &balance->enclosure->space;
  const struct heat_model *model = &balance->model;
  if (!heat_model_create(arena, &balance->enclosure->problem->energy, space, &balance->model,
                         warnings, error) ||
      !(balance->temperatures = arena_alloc(arena, model->count, sizeof(double), error)) ||
      !(balance->losses = arena_alloc(arena, model->count, sizeof(double), error)) ||
      !(balance->absorption = arena_alloc(arena, model->gas_count, sizeof(double), error)) ||
      !(balance->work = arena_alloc(arena, 2 * model->gas_count, sizeof(double), error)) ||
      !(balance->slopes = arena_alloc(arena, space->corner_count, sizeof(double), error)))
    return false;
  choose_start(balance);
  baffles_average(model, balance->temperatures);
  return true;
}

bool
balance_impose(struct balance *balance, double slack, molrad_error *error)
{
  const struct heat_model *model = &balance->model;
  struct enclosure *enclosure = balance->enclosure;
  for (size_t vertex = 0; vertex < model->gas_count; vertex++)
    enclosure->medium.states[vertex].of[QUANTITY_TEMPERATURE] =
        real_max(balance->temperatures[vertex], 0.0);
  double hottest = 1.0;
  for (size_t i = 0; i < model->space->corner_count; i++) {
    const struct heat_corner *heat = &model->corners[i];
    struct wall_state *state = &enclosure->space.corners[i].state;
    if (heat->role == CORNER_FREE || heat->role == CORNER_JOINED)
      state->temperature = real_max(balance->temperatures[heat->unknown], 0.0);
    hottest = real_max(hottest, real_max(state->temperature, heat->cooling.coolant));
  }
  if (!enclosure_refresh(enclosure, slack, !isinf(slack) && !balance->keeps_groups, error))
    return false;
  ranks_reduce(space_ranks(model->space), COMBINE_MAX, &hottest, 1);
  balance->hottest = real_max(hottest, enclosure->medium.max.of[QUANTITY_TEMPERATURE]);
  balance->bulk = bulk_measure(enclosure);
  return true;
}

bool
balance_group_for_default_guess(struct balance *balance, molrad_error *error)
{
  const struct heat_model *model = &balance->model;
  struct enclosure *enclosure = balance->enclosure;
  const double guess = default_guess(model->space);
  for (size_t vertex = 0; vertex < model->gas_count; vertex++)
    enclosure->medium.states[vertex].of[QUANTITY_TEMPERATURE] =
        is_fixed(model, vertex) ? model->fixed_value[vertex] : guess;
  return enclosure_restart(enclosure, error);
}

static bool
radiate(struct balance *balance, double tolerance, molrad_error *error)
{
  struct progress_span span = {balance->observer, balance->fraction, balance->fraction};
  struct progress progress = {.observer = span_observer(&span)};
  if (!radiation_solver_solve(balance->radiation_solver, tolerance, &progress, balance->radiation,
                              error))
    return false;
  balance->evaluations++;
  balance->sweeps += balance->radiation->record.sweeps;
  balance->steps += balance->radiation->record.steps;
  return true;
}

static void
damp_chequerboard(struct balance *balance)
{
  const struct stiffness *stiffness = &balance->model.stiffness;
  const struct sparsity *sparsity = &stiffness->sparsity;
  double *diffusivity = balance->work;
  for (size_t row = 0; row < sparsity->rows; row++) {
    const double width = stiffness_spacing(stiffness, balance->model.space->geometry, row);
    const double thickness = balance->absorption[row] * width;
    diffusivity[row] =
        CHEQUERBOARD_DAMPING * thickness * width / (1.0 + balance->bulk.nongrayness * thickness);
  }
  for (size_t row = 0; row < sparsity->rows; row++)
    for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++) {
      const size_t column = sparsity->columns[entry];
      balance->losses[row] += real_max(stiffness->conductances[entry], 0.0) *
                              real_min(diffusivity[row], diffusivity[column]) * 4.0 *
                              (emissive_power(balance->temperatures[row]) -
                               emissive_power(balance->temperatures[column]));
    }
}

static void
find_absorption(struct balance *balance)
{
  const struct space *space = balance->model.space;
  for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++) {
    const double emission = balance->radiation->emission[vertex];
    const double blackbody = 4.0 * emissive_power(balance->temperatures[vertex]);
    balance->absorption[vertex] = emission > 0.0    ? emission / blackbody
                                  : blackbody > 0.0 ? 0.0
                                                    : balance->bulk.planck_mean;
  }
  if (space->placement != AT_VERTICES)
    average_over_cells(space->geometry, balance->absorption, balance->work);
}

static void
find_gas_losses(struct balance *balance)
{
  const struct heat_model *model = &balance->model;
  const struct space *space = model->space;
  const struct radiation *radiation = balance->radiation;
  struct heat_totals *totals = &balance->totals;
  find_absorption(balance);
  if (model->flows)
    convection_add_losses(&model->convection, balance->temperatures, balance->losses);
  sparsity_multiply(&model->stiffness.sparsity, model->conduction, balance->temperatures,
                    balance->work);
  for (size_t vertex = 0; vertex < model->gas_count; vertex++) {
    const double blackbody = 4.0 * emissive_power(balance->temperatures[vertex]);
    const double trace = TRACE_THICKNESS / geometry_length(space->geometry);
    const bool clear = is_clear(balance, vertex);
    balance->absorption[vertex] = real_max(balance->absorption[vertex], trace);
    const double div_q =
        radiation->div_q[vertex] +
        (clear ? trace * (blackbody - radiation->incident_radiation[vertex]) : 0.0);
    totals->carried_out += balance->losses[vertex];
    totals->source += model->source[vertex];
    totals->driving += fabs(model->source[vertex]);
    balance->losses[vertex] +=
        space->geometry->volume[vertex] * div_q + balance->work[vertex] - model->source[vertex];
  }
  if (space->placement == IN_CELLS)
    damp_chequerboard(balance);
}

static bool
add_corner_losses(struct balance *balance, size_t index, molrad_error *error)
{
  const struct heat_corner *heat = &balance->model.corners[index];
  struct wall_corner *corner = &balance->enclosure->space.corners[index];
  if (heat->inflow > 0.0) {
    const double warming =
        heat->inflow * (balance->temperatures[corner->vertex] - corner->state.temperature);
    balance->losses[corner->vertex] += warming;
    balance->totals.carried_out += warming;
  }
  const double gas =
      medium_state(&balance->enclosure->medium, corner->beside)->of[QUANTITY_TEMPERATURE];
  const double convected = heat->film > 0.0 ? heat->film * (gas - corner->state.temperature) : 0.0;
  if (heat->film > 0.0)
    corner->conducted_flux = convected;
  if (balance->model.gas_count)
    balance->losses[corner->vertex] += corner->area * convected;
  if (heat->role != CORNER_FREE && heat->role != CORNER_JOINED)
    return true;
  double passed_on = 0.0;
  if (!wall_cooling_flux(&heat->cooling, corner->state.temperature, &passed_on,
                         &balance->slopes[index], error))
    return false;
  const double residual =
      heat->conduction_only ? passed_on
                            : passed_on - convected -
                                  corner_radiative_flux(corner, balance->radiation->incident_flux);
  if (heat->role == CORNER_FREE) {
    balance->losses[heat->unknown] += heat->weight * residual;
    balance->totals.wall_residual += corner->area * residual;
    corner->conducted_flux = convected; /* a host's earlier solve may have had the corner joined */
  } else {
    balance->losses[heat->unknown] += corner->area * residual;
    corner->conducted_flux = residual;
  }
  return true;
}

/* Sums the totals. A Dirichlet vertex's residual is the heat that its walls take by conduction. */
static void
sum_totals(struct balance *balance)
{
  const struct heat_model *model = &balance->model;
  const struct space *space = model->space;
  struct heat_totals *totals = &balance->totals;
  for (size_t i = 0; i < space->corner_count; i++) {
    struct wall_corner *corner = &space->corners[i];
    if (model->corners[i].role == CORNER_FIXING && is_fixed(model, corner->vertex))
      corner->conducted_flux = -balance->losses[corner->vertex] / model->fixed_area[corner->vertex];
    totals->turnover +=
        0.5 * corner->area * fabs(corner_total_flux(corner, balance->radiation->incident_flux));
    totals->emitted -= corner->area * wall_net_flux(&corner->state, 0.0);
  }
  totals->turnover += 0.5 * (fabs(totals->carried_out) + totals->driving);
  for (size_t point = 0; point < space->point_count; point++)
    totals->emitted += space->volume[point] * balance->radiation->emission[point];
  for (size_t vertex = 0; vertex < model->gas_count; vertex++) {
    balance->losses[vertex] = is_solved_for(balance, vertex) ? balance->losses[vertex] : 0.0;
    totals->gas_residual += balance->losses[vertex];
  }
  ranks_reduce(space_ranks(space), COMBINE_SUM, (double *)totals, sizeof *totals / sizeof(double));
}

bool
balance_evaluate(struct balance *balance, double tolerance, molrad_error *error)
{
  const struct heat_model *model = &balance->model;
  if (!radiate(balance, tolerance, error))
    return false;
  balance->totals = (struct heat_totals){0};
  memset(balance->losses, 0, model->count * sizeof *balance->losses);
  if (model->gas_count)
    find_gas_losses(balance);
  for (size_t i = 0; i < model->space->corner_count; i++)
    if (!add_corner_losses(balance, i, error))
      return false;
  baffles_share_losses(model, balance->losses);
  sum_totals(balance);
  return true;
}
