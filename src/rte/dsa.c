/* The error f of the mean intensity obeys -∇·(D ∇f) + κ f = σ r. On a wall that reflects ρ and has
 * the residual r, Marshak's condition is D ∂f/∂n + (1 - ρ) f/(2 + 2ρ) = r/(2 + 2ρ). */
#include "rte/dsa.h"

#include <string.h>

#include "problem/periodic_stiffness.h"

#define BYTES_PER_ENTRY 40.0 /* of the stiffness matrix, with its coarser levels */
#define MIN_THICKNESS 0.1    /* optical, across the enclosure; it bounds D in clear gas */
#define MIN_COLLISIONS 1.0   /* mean scatterings of a photon, below which DSA does not pay */

double
dsa_geometry_bytes(const struct space *space)
{
  const double entries_per_row = space->geometry->mesh ? 15.0 : 7.0;
  return BYTES_PER_ENTRY * entries_per_row * (double)space->geometry->vertex_count;
}

bool
dsa_geometry_create(struct arena *arena, const struct space *space, struct dsa_geometry *geometry,
                    molrad_error *error)
{
  const struct stiffness *stiffness = &geometry->stiffness;
  return stiffness_create(arena, space->geometry, false, &geometry->stiffness, error) &&
         stiffness_join_periodic_sides(arena, space, &geometry->stiffness, error) &&
         coarsening_create(arena, &stiffness->sparsity, stiffness->conductances,
                           &geometry->coarsening, error);
}

static void
sum_at_vertices(const void *mesh, double *values)
{
  mesh_sum_at_shared_vertices(mesh, values);
}

static bool
share_rows(struct arena *arena, struct dsa_solver *diffusion, molrad_error *error)
{
  const struct geometry *geometry = diffusion->space->geometry;
  diffusion->shared =
      (struct shared_rows){geometry_ranks(geometry), &diffusion->geometry->stiffness.sparsity,
                           sum_at_vertices, .context = geometry->mesh};
  for (size_t gas = 0; gas < diffusion->width; gas++)
    if (!(diffusion->added_diagonals[gas] =
              arena_reserve(arena, geometry->vertex_count, sizeof(double), error)))
      return false;
  return shared_rows_create(arena, &diffusion->shared, error);
}

bool
dsa_solver_create(struct arena *arena, struct dsa_solver *diffusion, molrad_error *error)
{
  const struct space *space = diffusion->space;
  if (!(diffusion->reflectivity =
            arena_reserve(arena, space->wall_point_count, sizeof(double), error)) ||
      !(diffusion->at_walls =
            arena_reserve(arena, space->wall_point_count, sizeof(double), error)) ||
      !(diffusion->rhs =
            arena_reserve(arena, space->geometry->vertex_count, sizeof(double), error)) ||
      !(diffusion->error =
            arena_reserve(arena, space->geometry->vertex_count, sizeof(double), error)))
    return false;
  for (size_t gas = 0; gas < diffusion->width; gas++)
    if (!(diffusion->solvers[gas] = multigrid_create(arena, &diffusion->geometry->coarsening,
                                                     diffusion->solvers[0], error)))
      return false;
  return !space_ranks(space) || share_rows(arena, diffusion, error);
}

/* Sums over the enclosure. */
struct volume_sums {
  double volume, scattering, absorption, leakage, area;
};

static struct volume_sums
sum_over_enclosure(const struct dsa_solver *diffusion, const struct medium *medium, size_t gas)
{
  const struct space *space = diffusion->space;
  struct volume_sums sums = {0};
  for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++) {
    sums.volume += space->geometry->volume[vertex];
    sums.scattering += space->geometry->volume[vertex] *
                       scattering_in(medium_state(medium, vertex), &diffusion->particles[gas]);
    sums.absorption +=
        space->geometry->volume[vertex] * diffusion->absorption[vertex * diffusion->width + gas];
  }
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count;
       c++) {
    sums.area += c->area;
    sums.leakage += 0.25 * c->area * corner_absorptance(c);
  }
  ranks_reduce(space_ranks(space), COMBINE_SUM, (double *)&sums, sizeof sums / sizeof(double));
  return sums;
}

static void
assemble(struct dsa_solver *diffusion, const struct medium *medium, size_t gas)
{
  const struct space *space = diffusion->space;
  const struct stiffness *stiffness = &diffusion->geometry->stiffness;
  double *matrix = multigrid_matrix(diffusion->solvers[gas]);
  double *diffusivity = diffusion->rhs;
  for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++) {
    const double absorption = diffusion->absorption[vertex * diffusion->width + gas];
    const double extinction =
        absorption + deflection_in(medium_state(medium, vertex), &diffusion->particles[gas]);
    diffusivity[vertex] =
        1.0 / (3.0 * real_max(extinction, diffusion->min_extinction)) +
        (diffusion->is_first_order ? 0.25 * stiffness_spacing(stiffness, space->geometry, vertex)
                                   : 0.0);
    matrix[stiffness->sparsity.diagonal[vertex]] = absorption * space->geometry->volume[vertex];
  }
  stiffness_add_diffusion(stiffness, diffusivity, matrix);
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count;
       c++) {
    const double reflectivity = diffusion->reflectivity[c->point];
    matrix[stiffness->sparsity.diagonal[c->vertex]] +=
        c->area * (1.0 - reflectivity) / (2.0 + 2.0 * reflectivity);
  }
  if (space_ranks(space))
    schwarz_complete_diagonal(&diffusion->shared, matrix, diffusion->added_diagonals[gas]);
  multigrid_prepare(diffusion->solvers[gas]);
}

void
dsa_solver_prepare(struct dsa_solver *diffusion, const struct medium *medium,
                   const double *absorption)
{
  diffusion->absorption = absorption;
  const struct space *space = diffusion->space;
  memset(diffusion->reflectivity, 0, space->wall_point_count * sizeof(double));
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count; c++)
    diffusion->reflectivity[c->point] += c->share * (1.0 - corner_absorptance(c));
  for (size_t gas = 0; gas < diffusion->width; gas++) {
    const struct volume_sums sums = sum_over_enclosure(diffusion, medium, gas);
    const double lost = sums.absorption + sums.leakage;
    diffusion->active[gas] =
        sums.scattering > MIN_COLLISIONS * lost && lost > 1e-12 * sums.scattering;
    diffusion->min_extinction = MIN_THICKNESS * sums.area / (4.0 * sums.volume);
    if (diffusion->active[gas])
      assemble(diffusion, medium, gas);
  }
}

void
dsa_solver_solve(struct dsa_solver *diffusion, size_t gas)
{
  const struct space *space = diffusion->space;
  const struct wall_corner *end = space->corners + space->corner_count;
  for (const struct wall_corner *c = space->corners; c < end; c++)
    diffusion->rhs[c->vertex] +=
        c->area * diffusion->at_walls[c->point] / (2.0 + 2.0 * diffusion->reflectivity[c->point]);
  if (space_ranks(space))
    schwarz_solve(&diffusion->shared, diffusion->solvers[gas], diffusion->added_diagonals[gas],
                  diffusion->rhs, DIFFUSION_REDUCTION, diffusion->error);
  else
    (void)multigrid_solve(diffusion->solvers[gas], diffusion->rhs, DIFFUSION_REDUCTION,
                          diffusion->error);
  memset(diffusion->at_walls, 0, space->wall_point_count * sizeof(double));
  for (const struct wall_corner *c = space->corners; c < end; c++)
    diffusion->at_walls[c->point] += c->share * diffusion->error[c->vertex];
}
