/* With C for conduction, flow and inertia, e for the slope of the emission, b for that of 4σT⁴, and
 * L for the diffusion of radiation, the stages are
 *
 *   (C + e) δ₁ = losses,   (C + L b) δ₂ = e δ₁.
 *
 * For a gray gas that obeys the diffusion approximation, δ₁ + δ₂ is within an eighth of the exact
 * rise in every mode, and exact without C. */
#include "energy/linearisation.h"

#include <string.h>

#include "energy/baffles.h"
#include "linalg/multigrid.h"

#define REDUCTION 1e-4    /* in either stage */
#define MIN_THICKNESS 0.1 /* along a mean chord, which bounds the diffusivity of clear gas */

struct linearisation {
  const struct balance *balance;
  struct coarsening coarsening;
  struct multigrid *local, *diffusion; /* the first is NULL without conduction or flow */
  double *transfer; /* C without its diagonal terms, in the stiffness matrix's sparsity pattern */

  double *emitting, *diagonal; /* for each unknown: e, and what C adds to the diagonal */

  /* The second stage's unknown is about δ₂ where conduction dominates, and b δ₂ where radiation
   * does, which keeps it smooth. These factors convert it to either. */
  double *to_rise, *to_radiation;
  double *right_side, *solution;
};

static bool
create_matrices(struct arena *arena, struct linearisation *self, molrad_error *error)
{
  const struct heat_model *model = &self->balance->model;
  const struct sparsity *sparsity = &model->stiffness.sparsity;
  if (!coarsening_create(arena, &model->stiffness.sparsity, model->stiffness.conductances,
                         &self->coarsening, error) ||
      !(self->diffusion = multigrid_create(arena, &self->coarsening, NULL, error)) ||
      !(self->transfer = arena_copy(arena, model->conduction,
                                    sparsity_entry_count(sparsity) * sizeof(double), error)))
    return false;
  if (model->flows)
    convection_add_upwind(&model->convection, self->transfer);
  for (size_t row = 0; row < sparsity->rows; row++)
    for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++)
      if (is_fixed(model, row) || is_fixed(model, sparsity->columns[entry]))
        self->transfer[entry] = 0.0;
  return !(model->conducts || model->flows) ||
         (self->local = multigrid_create(arena, &self->coarsening, self->diffusion, error));
}

struct linearisation *
linearisation_create(struct arena *arena, const struct balance *balance, molrad_error *error)
{
  struct linearisation *self = arena_alloc(arena, 1, sizeof *self, error);
  if (!self)
    return NULL;
  self->balance = balance;
  double **const fields[] = {&self->emitting,     &self->diagonal,   &self->to_rise,
                             &self->to_radiation, &self->right_side, &self->solution};
  for (size_t i = 0; i < COUNT_OF(fields); i++)
    if (!(*fields[i] = arena_alloc(arena, balance->model.count, sizeof(double), error)))
      return NULL;
  return !balance->model.gas_count || create_matrices(arena, self, error) ? self : NULL;
}

static bool
solves_gas(const struct linearisation *self)
{
  return self->balance->model.gas_count && !self->balance->gas_frozen;
}

/* dT/dq, in K per W/m²; 0 for a corner whose balance does not depend on its temperature. */
static double
compliance(const struct linearisation *self, size_t unknown)
{
  const double slope = self->emitting[unknown] + self->diagonal[unknown];
  return slope > 0.0 ? 1.0 / slope : 0.0;
}

/* The share of a rise of the gas beside it that a corner follows through its film. */
static double
following(const struct linearisation *self, const struct heat_corner *heat)
{
  return heat->role == CORNER_FREE ? heat->weight * heat->film * compliance(self, heat->unknown)
                                   : 0.0;
}

static void
find_diagonals(struct linearisation *self, const double *inertia)
{
  const struct balance *balance = self->balance;
  const struct heat_model *model = &balance->model;
  const struct space *space = model->space;
  for (size_t i = 0; i < model->count; i++) {
    self->diagonal[i] = inertia ? inertia[i] : 0.0;
    self->emitting[i] = i < model->gas_count
                            ? 4.0 * emissive_slope(warm_temperature(balance, i)) *
                                  balance->absorption[i] * space->geometry->volume[i]
                            : 0.0;
  }
  for (size_t i = 0; i < space->corner_count; i++) {
    const struct heat_corner *heat = &model->corners[i];
    if (heat->inflow > 0.0)
      self->diagonal[heat->unknown] += heat->inflow;
    if (heat->role != CORNER_FREE && heat->role != CORNER_JOINED)
      continue;
    const double area = heat->role == CORNER_JOINED ? space->corners[i].area : heat->weight;
    self->diagonal[heat->unknown] += area * (real_max(balance->slopes[i], 0.0) + heat->film);
    if (!heat->conduction_only)
      self->emitting[heat->unknown] += area * space->corners[i].state.emissivity *
                                       emissive_slope(warm_temperature(balance, heat->unknown));
  }
  for (size_t i = 0; model->gas_count && model->convects && i < space->corner_count; i++)
    self->diagonal[space->corners[i].vertex] += space->corners[i].area * model->corners[i].film *
                                                (1.0 - following(self, &model->corners[i]));
}

/* The effective absorptivity: the share of added irradiation neither reflected nor re-emitted. */
static double
absorptivity(const struct linearisation *self, size_t corner)
{
  const struct heat_corner *heat = &self->balance->model.corners[corner];
  const double emissivity = self->balance->model.space->corners[corner].state.emissivity;
  if (heat->role == CORNER_FREE)
    return emissivity * self->diagonal[heat->unknown] * compliance(self, heat->unknown);
  return heat->role == CORNER_JOINED && !is_fixed(&self->balance->model, heat->unknown)
             ? 0.0
             : emissivity;
}

static void
assemble_local(struct linearisation *self)
{
  const struct heat_model *model = &self->balance->model;
  const struct sparsity *sparsity = &model->stiffness.sparsity;
  double *matrix = memcpy(multigrid_matrix(self->local), self->transfer,
                          sparsity_entry_count(sparsity) * sizeof(double));
  for (size_t row = 0; row < sparsity->rows; row++)
    matrix[sparsity->diagonal[row]] += self->emitting[row] + self->diagonal[row];
  multigrid_prepare(self->local);
}

/* Walls follow Marshak's condition. */
static void
assemble_diffusion(struct linearisation *self)
{
  const struct balance *balance = self->balance;
  const struct heat_model *model = &balance->model;
  const struct space *space = model->space;
  const struct sparsity *sparsity = &model->stiffness.sparsity;
  const struct bulk_gas *bulk = &balance->bulk;
  double *matrix = multigrid_matrix(self->diffusion);
  double *diffusivity = self->right_side;
  for (size_t row = 0; row < sparsity->rows; row++) {
    const double extinction = balance->absorption[row] +
                              effective_scattering(medium_state(&balance->enclosure->medium, row));
    const double own =
        space->placement == IN_CELLS
            ? 0.25 * stiffness_spacing(&model->stiffness, space->geometry, row) / bulk->nongrayness
            : 0.0;
    diffusivity[row] =
        bulk->leak_ratio / (3.0 * real_max(extinction, MIN_THICKNESS / bulk->chord)) + own;
    const double slope = 4.0 * emissive_slope(warm_temperature(balance, row));
    self->to_rise[row] =
        is_fixed(model, row) ? 0.0 : 1.0 / (slope + model->conductivity[row] / diffusivity[row]);
    self->to_radiation[row] = is_fixed(model, row) ? 1.0 : slope * self->to_rise[row];
  }
  stiffness_add_diffusion(&model->stiffness, diffusivity, matrix);
  for (size_t i = 0; i < space->corner_count; i++) {
    const double kept = absorptivity(self, i);
    matrix[sparsity->diagonal[space->corners[i].vertex]] +=
        bulk->leak_ratio * space->corners[i].area * kept / (4.0 - 2.0 * kept);
  }
  for (size_t row = 0; row < sparsity->rows; row++) {
    for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++) {
      const size_t column = sparsity->columns[entry];
      matrix[entry] = matrix[entry] * self->to_radiation[column] +
                      self->transfer[entry] * self->to_rise[column];
    }
    matrix[sparsity->diagonal[row]] += self->diagonal[row] * self->to_rise[row];
  }
  multigrid_prepare(self->diffusion);
}

void
linearisation_prepare(struct linearisation *self, const double *inertia)
{
  find_diagonals(self, inertia);
  if (solves_gas(self) && self->local)
    assemble_local(self);
  if (solves_gas(self))
    assemble_diffusion(self);
}

static void
add_diffusion_stage(struct linearisation *self, double *rises)
{
  const struct heat_model *model = &self->balance->model;
  const struct space *space = model->space;
  for (size_t vertex = 0; vertex < model->gas_count; vertex++)
    self->right_side[vertex] = self->emitting[vertex] * rises[vertex];
  for (size_t i = 0; i < space->corner_count; i++) {
    const size_t unknown = model->corners[i].unknown;
    if (model->corners[i].role == CORNER_FREE)
      self->right_side[space->corners[i].vertex] += space->corners[i].area *
                                                    self->emitting[unknown] * rises[unknown] /
                                                    (1.0 - 0.5 * absorptivity(self, i));
  }
  (void)multigrid_solve(self->diffusion, self->right_side, REDUCTION, self->solution);
  for (size_t vertex = 0; vertex < model->gas_count; vertex++)
    rises[vertex] += self->to_rise[vertex] * self->solution[vertex];
  for (size_t i = 0; i < space->corner_count; i++) {
    const struct wall_corner *corner = &space->corners[i];
    const size_t unknown = model->corners[i].unknown;
    if (model->corners[i].role == CORNER_FREE)
      rises[unknown] += model->corners[i].weight * corner->state.emissivity * 0.25 *
                        self->to_radiation[corner->vertex] * self->solution[corner->vertex] *
                        compliance(self, unknown);
  }
}

void
linearisation_solve(struct linearisation *self, const double *losses, double *rises)
{
  const struct balance *balance = self->balance;
  const bool coupled = solves_gas(self) && self->local;
  if (coupled)
    (void)multigrid_solve(self->local, losses, REDUCTION, self->solution);
  for (size_t i = 0; i < balance->model.count; i++)
    rises[i] = !is_solved_for(balance, i)                ? 0.0
               : coupled && i < balance->model.gas_count ? self->solution[i]
                                                         : losses[i] * compliance(self, i);
  if (solves_gas(self))
    add_diffusion_stage(self, rises);
  const struct heat_model *model = &balance->model;
  for (size_t i = 0; solves_gas(self) && model->convects && i < model->space->corner_count; i++)
    if (model->corners[i].role == CORNER_FREE)
      rises[model->corners[i].unknown] +=
          following(self, &model->corners[i]) * rises[model->space->corners[i].vertex];
  baffles_average(model, rises);
}
