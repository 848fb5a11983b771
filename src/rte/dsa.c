/* The error f of the mean intensity obeys -∇·(D ∇f) + κ f = σ r. On a wall that reflects ρ and has
 * the residual r, Marshak's condition is D ∂f/∂n + (1 - ρ) f/(2 + 2ρ) = r/(2 + 2ρ). */
#include "rte/dsa.h"

#include <string.h>

#define MIN_THICKNESS 0.1  /* across the enclosure, which bounds D in clear gas */
#define MIN_COLLISIONS 1.0 /* that a photon is scattered before it is absorbed or leaves */

bool
diffusion_estimate_create(struct arena *arena, struct diffusion_estimate *estimate,
                          molrad_error *error)
{
  const struct space *space = estimate->space;
  if (!(estimate->reflectivity =
            arena_alloc(arena, space->wall_point_count, sizeof(double), error)) ||
      !(estimate->at_walls = arena_alloc(arena, space->wall_point_count, sizeof(double), error)) ||
      !(estimate->known = arena_alloc(arena, space->vertex_count, sizeof(double), error)) ||
      !(estimate->error = arena_alloc(arena, space->vertex_count, sizeof(double), error)))
    return false;
  for (size_t gas = 0; gas < estimate->width; gas++)
    if (!(estimate->solvers[gas] = multigrid_create(arena, &estimate->geometry->coarsening,
                                                    estimate->solvers[0], error)))
      return false;
  return true;
}

/* Sums over the enclosure. */
struct bulk {
  double volume, scattering, absorption, leakage, area;
};

static struct bulk
measure_bulk(const struct diffusion_estimate *estimate, const struct medium *medium, size_t gas)
{
  const struct space *space = estimate->space;
  struct bulk bulk = {0};
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++) {
    bulk.volume += space->volume[vertex];
    bulk.scattering +=
        space->volume[vertex] * medium_state(medium, vertex)->of[QUANTITY_SCATTERING];
    bulk.absorption += space->volume[vertex] * estimate->absorption[vertex * estimate->width + gas];
  }
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count;
       c++) {
    bulk.area += c->area;
    bulk.leakage += 0.25 * c->area * c->state.emissivity;
  }
  return bulk;
}

static void
assemble(struct diffusion_estimate *estimate, const struct medium *medium, size_t gas)
{
  const struct space *space = estimate->space;
  const struct stiffness *stiffness = &estimate->geometry->stiffness;
  double *matrix = multigrid_matrix(estimate->solvers[gas]);
  double *diffusivity = estimate->known;
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++) {
    const double *of = medium_state(medium, vertex)->of;
    const double absorption = estimate->absorption[vertex * estimate->width + gas];
    const double extinction = absorption + of[QUANTITY_SCATTERING] * (1.0 - of[QUANTITY_ASYMMETRY]);
    diffusivity[vertex] =
        1.0 / (3.0 * real_max(extinction, estimate->min_extinction)) +
        (estimate->is_first_order ? 0.25 * stiffness_spacing(stiffness, space, vertex) : 0.0);
    matrix[stiffness->sparsity.diagonal[vertex]] = absorption * space->volume[vertex];
  }
  stiffness_add_diffusion(stiffness, diffusivity, matrix);
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count;
       c++) {
    const double reflectivity = estimate->reflectivity[c->point];
    matrix[stiffness->sparsity.diagonal[c->vertex]] +=
        c->area * (1.0 - reflectivity) / (2.0 + 2.0 * reflectivity);
  }
  multigrid_prepare(estimate->solvers[gas]);
}

void
diffusion_estimate_prepare(struct diffusion_estimate *estimate, const struct medium *medium,
                           const double *absorption)
{
  estimate->absorption = absorption;
  const struct space *space = estimate->space;
  memset(estimate->reflectivity, 0, space->wall_point_count * sizeof(double));
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count; c++)
    estimate->reflectivity[c->point] += c->share * (1.0 - c->state.emissivity);
  for (size_t gas = 0; gas < estimate->width; gas++) {
    const struct bulk bulk = measure_bulk(estimate, medium, gas);
    const double lost = bulk.absorption + bulk.leakage;
    estimate->active[gas] =
        bulk.scattering > MIN_COLLISIONS * lost && lost > 1e-12 * bulk.scattering;
    estimate->min_extinction = MIN_THICKNESS * bulk.area / (4.0 * bulk.volume);
    if (estimate->active[gas])
      assemble(estimate, medium, gas);
  }
}

void
diffusion_estimate_solve(struct diffusion_estimate *estimate, size_t gas)
{
  const struct space *space = estimate->space;
  const struct wall_corner *end = space->corners + space->corner_count;
  for (const struct wall_corner *c = space->corners; c < end; c++)
    estimate->known[c->vertex] +=
        c->area * estimate->at_walls[c->point] / (2.0 + 2.0 * estimate->reflectivity[c->point]);
  (void)multigrid_solve(estimate->solvers[gas], estimate->known, DIFFUSION_REDUCTION,
                        estimate->error);
  memset(estimate->at_walls, 0, space->wall_point_count * sizeof(double));
  for (const struct wall_corner *c = space->corners; c < end; c++)
    estimate->at_walls[c->point] += c->share * estimate->error[c->vertex];
}
