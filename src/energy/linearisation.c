/* With C for conduction, flow and inertia, e for the slope of the emission, b for that of 4σT⁴, and
 * L for the diffusion of radiation, the stages are
 *
 *   (C + e) δ₁ = losses,   (C + L b) δ₂ = e δ₁.
 *
 * For a gray gas that obeys the diffusion approximation, δ₁ + δ₂ is within an eighth of the exact
 * rise in every mode, and exact without C. */
#include "energy/linearisation.h"

#include <string.h>

#include "linalg/multigrid.h"

#define REDUCTION 1e-4    /* in either stage */
#define MIN_THICKNESS 0.1 /* along a mean chord, which bounds the diffusivity of clear gas */

struct linearisation {
  const struct balance *balance;
  struct coarsening coarsening;
  struct multigrid *local, *spreading; /* the first is NULL without conduction or flow */
  double *transfer; /* C without its diagonal terms, in the stiffness matrix's sparsity pattern */

  double *emitting, *shedding; /* for each unknown: e, and what C adds to the diagonal */

  /* The second stage's unknown is about as smooth as δ₂ where conduction leads, and as b δ₂ where
   * radiation does. These two turn it into either. */
  double *to_rise, *to_radiation;
  double *known, *solution;
};

static bool
create_matrices(struct arena *arena, struct linearisation *self, molrad_error *error)
{
  const struct heat_model *model = &self->balance->model;
  const struct sparsity *sparsity = &model->stiffness.sparsity;
  if (!coarsening_create(arena, &model->stiffness.sparsity, model->stiffness.conductances,
                         &self->coarsening, error) ||
      !(self->spreading = multigrid_create(arena, &self->coarsening, NULL, error)) ||
      !(self->transfer = arena_copy(arena, model->conduction,
                                    sparsity_entry_count(sparsity) * sizeof(double), error)))
    return false;
  if (model->flows)
    convection_add_upwind(&model->convection, self->transfer);
  for (size_t row = 0; row < sparsity->rows; row++)
    for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++)
      if (is_held(model, row) || is_held(model, sparsity->columns[entry]))
        self->transfer[entry] = 0.0;
  return !(model->conducts || model->flows) ||
         (self->local = multigrid_create(arena, &self->coarsening, self->spreading, error));
}

struct linearisation *
linearisation_create(struct arena *arena, const struct balance *balance, molrad_error *error)
{
  struct linearisation *self = arena_alloc(arena, 1, sizeof *self, error);
  if (!self)
    return NULL;
  self->balance = balance;
  double **const fields[] = {&self->emitting,     &self->shedding, &self->to_rise,
                             &self->to_radiation, &self->known,    &self->solution};
  for (size_t i = 0; i < COUNT_OF(fields); i++)
    if (!(*fields[i] = arena_alloc(arena, balance->model.count, sizeof(double), error)))
      return NULL;
  return !balance->model.gas_count || create_matrices(arena, self, error) ? self : NULL;
}

static bool
seeks_gas(const struct linearisation *self)
{
  return self->balance->model.gas_count && !self->balance->gas_frozen;
}

static void
find_diagonals(struct linearisation *self, const double *inertia)
{
  const struct balance *balance = self->balance;
  const struct heat_model *model = &balance->model;
  const struct space *space = model->space;
  for (size_t i = 0; i < model->count; i++) {
    self->shedding[i] = inertia ? inertia[i] : 0.0;
    self->emitting[i] = i < model->gas_count
                            ? 4.0 * emissive_slope(warm_temperature(balance, i)) *
                                  balance->absorption[i] * space->geometry->volume[i]
                            : 0.0;
  }
  for (size_t i = 0; i < space->corner_count; i++) {
    const struct heat_corner *heat = &model->corners[i];
    if (heat->inflow > 0.0)
      self->shedding[heat->unknown] += heat->inflow;
    if (heat->role != CORNER_FREE && heat->role != CORNER_JOINED)
      continue;
    const double area = heat->role == CORNER_JOINED ? space->corners[i].area : 1.0;
    self->shedding[heat->unknown] += area * real_max(balance->slopes[i], 0.0);
    if (!heat->conduction_only)
      self->emitting[heat->unknown] += area * space->corners[i].state.emissivity *
                                       emissive_slope(warm_temperature(balance, heat->unknown));
  }
}

/* K per W/m², and 0 for a corner that nothing ties to a temperature. */
static double
compliance(const struct linearisation *self, size_t unknown)
{
  const double slope = self->emitting[unknown] + self->shedding[unknown];
  return slope > 0.0 ? 1.0 / slope : 0.0;
}

/* The share of further radiation that a wall's corner does not give back. */
static double
kept_share(const struct linearisation *self, size_t corner)
{
  const struct heat_corner *heat = &self->balance->model.corners[corner];
  const double emissivity = self->balance->model.space->corners[corner].state.emissivity;
  if (heat->role == CORNER_FREE)
    return emissivity * self->shedding[heat->unknown] * compliance(self, heat->unknown);
  return heat->role == CORNER_JOINED && !is_held(&self->balance->model, heat->unknown) ? 0.0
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
    matrix[sparsity->diagonal[row]] += self->emitting[row] + self->shedding[row];
  multigrid_prepare(self->local);
}

/* Walls follow Marshak's condition. */
static void
assemble_spreading(struct linearisation *self)
{
  const struct balance *balance = self->balance;
  const struct heat_model *model = &balance->model;
  const struct space *space = model->space;
  const struct sparsity *sparsity = &model->stiffness.sparsity;
  const struct bulk *bulk = &balance->bulk;
  double *matrix = multigrid_matrix(self->spreading);
  double *diffusivity = self->known;
  for (size_t row = 0; row < sparsity->rows; row++) {
    const double extinction = balance->absorption[row] +
                              effective_scattering(medium_state(&balance->enclosure->medium, row));
    const double own =
        space->placement == IN_CELLS
            ? 0.25 * stiffness_spacing(&model->stiffness, space->geometry, row) / bulk->skew
            : 0.0;
    diffusivity[row] =
        bulk->leak_ratio / (3.0 * real_max(extinction, MIN_THICKNESS / bulk->chord)) + own;
    const double slope = 4.0 * emissive_slope(warm_temperature(balance, row));
    self->to_rise[row] =
        is_held(model, row) ? 0.0 : 1.0 / (slope + model->conductivity[row] / diffusivity[row]);
    self->to_radiation[row] = is_held(model, row) ? 1.0 : slope * self->to_rise[row];
  }
  stiffness_add_diffusion(&model->stiffness, diffusivity, matrix);
  for (size_t i = 0; i < space->corner_count; i++) {
    const double kept = kept_share(self, i);
    matrix[sparsity->diagonal[space->corners[i].vertex]] +=
        bulk->leak_ratio * space->corners[i].area * kept / (4.0 - 2.0 * kept);
  }
  for (size_t row = 0; row < sparsity->rows; row++) {
    for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++) {
      const size_t column = sparsity->columns[entry];
      matrix[entry] = matrix[entry] * self->to_radiation[column] +
                      self->transfer[entry] * self->to_rise[column];
    }
    matrix[sparsity->diagonal[row]] += self->shedding[row] * self->to_rise[row];
  }
  multigrid_prepare(self->spreading);
}

void
linearisation_prepare(struct linearisation *self, const double *inertia)
{
  find_diagonals(self, inertia);
  if (seeks_gas(self) && self->local)
    assemble_local(self);
  if (seeks_gas(self))
    assemble_spreading(self);
}

static void
spread(struct linearisation *self, double *rises)
{
  const struct heat_model *model = &self->balance->model;
  const struct space *space = model->space;
  for (size_t vertex = 0; vertex < model->gas_count; vertex++)
    self->known[vertex] = self->emitting[vertex] * rises[vertex];
  for (size_t i = 0; i < space->corner_count; i++) {
    const size_t unknown = model->corners[i].unknown;
    if (model->corners[i].role == CORNER_FREE)
      self->known[space->corners[i].vertex] += space->corners[i].area * self->emitting[unknown] *
                                               rises[unknown] / (1.0 - 0.5 * kept_share(self, i));
  }
  (void)multigrid_solve(self->spreading, self->known, REDUCTION, self->solution);
  for (size_t vertex = 0; vertex < model->gas_count; vertex++)
    rises[vertex] += self->to_rise[vertex] * self->solution[vertex];
  for (size_t i = 0; i < space->corner_count; i++) {
    const struct wall_corner *corner = &space->corners[i];
    const size_t unknown = model->corners[i].unknown;
    if (model->corners[i].role == CORNER_FREE)
      rises[unknown] += corner->state.emissivity * 0.25 * self->to_radiation[corner->vertex] *
                        self->solution[corner->vertex] * compliance(self, unknown);
  }
}

void
linearisation_solve(struct linearisation *self, const double *losses, double *rises)
{
  const struct balance *balance = self->balance;
  const bool coupled = seeks_gas(self) && self->local;
  if (coupled)
    (void)multigrid_solve(self->local, losses, REDUCTION, self->solution);
  for (size_t i = 0; i < balance->model.count; i++)
    rises[i] = !is_sought(balance, i)                    ? 0.0
               : coupled && i < balance->model.gas_count ? self->solution[i]
                                                         : losses[i] * compliance(self, i);
  if (seeks_gas(self))
    spread(self, rises);
}
