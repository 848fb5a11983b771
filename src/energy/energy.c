#include "energy/energy.h"

#include "energy/solvability.h"
#include "energy/transient.h"

enum { MAX_GROUPINGS = 4 }; /* in one steady solve */

/* A wall's cells may be this many times wider than the layer in which conduction acts. */
#define WIDEST_LAYER_CELL 3.0

/* Of a wall's total flux: a smaller share by conduction needs no fine cells. */
#define NOTABLE_CONDUCTION 0.02

/* Of the heat that passes through: a flow may make or lose this much without a warning. */
#define NOTABLE_LEAK 0.05

const char *const energy_mode_names[] = {"steady", "transient", NULL};

/* A model that groups keeps its groups until the balance has converged. Only then are they judged,
 * and if need be chosen anew for another round. So the start has no effect on the answer. */
static bool
find_steady_state(struct balance *balance, struct linearisation *linearisation, molrad_error *error)
{
  struct enclosure *enclosure = balance->enclosure;
  const bool groups = model_groups(enclosure->gas.model);
  struct steady_record steady;
  balance->keeps_groups = true;
  for (size_t round = 1;; round++) {
    const size_t preparations = enclosure->gas_preparations;
    const double last_fraction = groups ? 0.5 * (1.0 + balance->fraction) : 1.0;
    if (!steady_solve(balance, linearisation, balance->tolerance, last_fraction, &steady, error))
      return false;
    if (!groups || round == MAX_GROUPINGS || steady.too_hot)
      break;
    if (!enclosure_refresh(enclosure, 0.0, true, error))
      return false;
    if (enclosure->gas_preparations == preparations)
      break;
  }
  balance->radiation->record.converged = steady.converged;
  balance->radiation->record.residual = steady.residual;
  return check_bounded(balance, &steady, error);
}

static bool
follow_in_time(struct balance *balance, struct linearisation *linearisation,
               struct time_observer observer, struct energy_record *record, molrad_error *error)
{
  const double duration = balance->enclosure->problem->energy.duration;
  struct transient_record transient;
  if (!transient_solve(balance, linearisation, balance->tolerance, duration, observer, &transient,
                       error))
    return false;
  balance->radiation->record.converged = transient.converged;
  record->time = transient.time;
  record->time_steps = transient.steps;
  record->stopped_early = transient.time < duration;
  record->stored = -balance->totals.gas_residual;
  return true;
}

/* Beside a wall, conduction holds the gas within a layer of width √(k/s). Radiation, the flow past
 * the enclosure and the time since the start give s = 16 κ σ T³ + ρc u/L + ρc/t. */
static double
layer_width(const struct balance *balance, size_t vertex, double time)
{
  const struct heat_model *model = &balance->model;
  const struct sparsity *sparsity = &model->stiffness.sparsity;
  const double *volume = model->space->geometry->volume;
  double warmest = 0.0;
  double advection_rate = 0.0;
  for (size_t entry = sparsity->first[vertex]; entry < sparsity->first[vertex + 1]; entry++) {
    const size_t beside = sparsity->columns[entry];
    warmest = real_max(warmest, warm_temperature(balance, beside));
    advection_rate = real_max(advection_rate, model->advection_rate[beside] / volume[beside]);
  }
  const double radiating = 4.0 * balance->absorption[vertex] * emissive_slope(warmest);
  const double storing = time > 0.0 ? model->capacity[vertex] / (volume[vertex] * time) : 0.0;
  return sqrt(model->conductivity[vertex] / (radiating + advection_rate + storing));
}

/* The time is 0 in a steady state. */
static bool
warn_of_thin_layer(const struct balance *balance, double time, struct warnings *warnings,
                   molrad_error *error)
{
  const struct heat_model *model = &balance->model;
  const struct space *space = model->space;
  double total = 0.0;
  double unresolved = 0.0;
  double thinnest = HUGE_VAL;
  for (size_t i = 0; model->conducts && i < space->corner_count; i++) {
    const struct wall_corner *corner = &space->corners[i];
    const size_t vertex = corner->vertex;
    total += corner->area * fabs(corner_total_flux(corner, balance->radiation->incident_flux));
    const double layer = layer_width(balance, vertex, time);
    if (layer > 0.0 &&
        stiffness_spacing(&model->stiffness, space->geometry, vertex) > WIDEST_LAYER_CELL * layer) {
      unresolved += corner->area * fabs(corner->conducted_flux);
      thinnest = real_min(thinnest, layer);
    }
  }
  return !(unresolved > NOTABLE_CONDUCTION * total) ||
         add_warning(warnings, error,
                     "conduction acts in a layer only %.2g m thick at the walls, which the cells "
                     "there do not resolve, so the share of the "
                     "total flux that is conducted is too large; refine the %s towards the walls%s",
                     thinnest, space->geometry->mesh ? "mesh" : "grid, with geometry.grading,",
                     space->placement == IN_CELLS
                         ? ". With a scheme of cell means, the "
                           "temperatures there can be far off too; use linear"
                         : "");
}

/* The heat convected from the gas equals that through the openings only if the flow conserves mass
 * in each control volume. */
static bool
warn_of_imbalance(const struct balance *balance, struct warnings *warnings, molrad_error *error)
{
  const struct heat_model *model = &balance->model;
  const struct heat_totals *totals = &balance->totals;
  const double mean = balance->enclosure->medium.mean.of[QUANTITY_TEMPERATURE];
  double lost = totals->carried_out;
  for (size_t i = 0; model->flows && i < model->space->corner_count; i++) {
    const struct wall_corner *corner = &model->space->corners[i];
    lost -= model->corners[i].outflow * (balance->temperatures[corner->vertex] - mean) -
            model->corners[i].inflow * (corner->state.temperature - mean);
  }
  const double tolerance = balance->tolerance;
  return !(fabs(lost) > NOTABLE_LEAK * (totals->turnover + 0.5 * fabs(totals->gas_residual)) +
                            tolerance * totals->emitted) ||
         add_warning(warnings, error,
                     "the flow %s %.3g W%s that no opening accounts for, as it does not conserve "
                     "mass from cell to cell; check energy.velocity, or refine the %s",
                     lost > 0.0 ? "takes" : "brings", fabs(lost),
                     shape_per_extent(model->space->geometry->shape),
                     model->space->geometry->type->name);
}

/* Only a transient can fall below 0 K, as nothing bounds its unknowns. */
static bool
warn_of_undershoot(const struct balance *balance, struct warnings *warnings, molrad_error *error)
{
  double coldest = 0.0;
  for (size_t i = 0; i < balance->model.count; i++)
    coldest = real_min(coldest, balance->temperatures[i]);
  ranks_reduce(space_ranks(balance->model.space), COMBINE_MIN, &coldest, 1);
  return coldest > -COLDEST_SHARE * balance->hottest ||
         add_warning(warnings, error,
                     "more heat is drawn than is there: the temperature would fall to %.4g K, and "
                     "is reported as 0",
                     coldest);
}

static void
complete_record(const struct balance *balance, struct energy_record *record)
{
  const struct medium *medium = &balance->enclosure->medium;
  balance->radiation->record.sweeps = balance->sweeps;
  balance->radiation->record.steps = balance->steps;
  balance->radiation->record.tolerance = balance->tolerance;
  record->conducts = balance->model.conducts ||
                     ranks_any(space_ranks(balance->model.space), balance->model.convects);
  record->radiation_solves = balance->evaluations;
  record->heat_source = balance->totals.source;
  record->carried_out = balance->totals.carried_out;
  record->min_temperature = medium->min.of[QUANTITY_TEMPERATURE];
  record->mean_temperature = medium->mean.of[QUANTITY_TEMPERATURE];
  record->max_temperature = medium->max.of[QUANTITY_TEMPERATURE];
}

bool
energy_solve(const struct energy_job *job, struct energy_record *record, struct warnings *warnings,
             molrad_error *error)
{
  const struct energy_equation *equation = &job->enclosure->problem->energy;
  const enum energy_mode mode = equation->mode;
  *record = (struct energy_record){.mode = equation->is_solved ? energy_mode_names[mode] : NULL,
                                   .sought = true};
  struct arena work = {0};
  struct balance balance = {job->enclosure, job->radiation_solver, job->radiation, job->tolerance,
                            .observer = job->observer};
  struct linearisation *linearisation = NULL;
  const bool forgets_start = record->mode && mode == ENERGY_STEADY &&
                             model_groups(job->enclosure->gas.model) &&
                             !job->enclosure->is_balanced;
  const bool solved =
      balance_create(&work, &balance, warnings, error) &&
      (!forgets_start || balance_group_for_default_guess(&balance, error)) &&
      balance_impose(&balance, HUGE_VAL, error) &&
      check_solvable(&balance, mode == ENERGY_TRANSIENT, error) &&
      (linearisation = linearisation_create(&work, &balance, error)) &&
      (mode == ENERGY_TRANSIENT
           ? follow_in_time(&balance, linearisation, job->time_observer, record, error)
           : find_steady_state(&balance, linearisation, error)) &&
      warn_of_thin_layer(&balance, record->time, warnings, error) &&
      warn_of_imbalance(&balance, warnings, error) && warn_of_undershoot(&balance, warnings, error);
  job->enclosure->is_balanced |= solved;
  if (solved)
    complete_record(&balance, record);
  arena_release(&work);
  return solved;
}
