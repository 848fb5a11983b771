/* The error f of the mean intensity obeys -∇·(D ∇f) + κ f = σ r. On a wall that reflects ρ and has
 * the residual r, Marshak's condition is D ∂f/∂n + (1 - ρ) f/(2 + 2ρ) = r/(2 + 2ρ). */
#include "solve/diffusion_correction.h"

#include <string.h>

#define REDUCTION 1e-8       /* the Krylov methods take the correction for linear */
#define LEAST_THICKNESS 0.1  /* across the enclosure, which bounds D in clear gas */
#define LEAST_COLLISIONS 1.0 /* that a photon is scattered before it is absorbed or leaves */

struct diffusion_correction {
  const struct diffusion_geometry *geometry;
  const struct transport *transport;
  struct multigrid *solvers[MOST_LANES];
  bool active[MOST_LANES];
  double *reflectivity; /* of each wall point; 1 on a mirror */
  double *at_walls;     /* the residual there, and then the error */
  double *known, *error;

  double *residual; /* while it is applied */
  size_t gas;
};

double
diffusion_correction_size(const struct transport_plan *plan)
{
  const double entries = plan->mesh ? 15.0 : 7.0;
  return (double)(plan->space->vertex_count * sizeof(double)) *
         (25.0 + 1.4 * (entries + 1.0) * (double)plan->width);
}

struct diffusion_correction *
diffusion_correction_create(struct arena *arena, const struct diffusion_geometry *geometry,
                            const struct transport *transport, molrad_error *error)
{
  const struct space *space = transport->plan->space;
  struct diffusion_correction *correction = arena_alloc(arena, 1, sizeof *correction, error);
  if (!correction ||
      !(correction->reflectivity =
            arena_alloc(arena, space->wall_point_count, sizeof(double), error)) ||
      !(correction->at_walls =
            arena_alloc(arena, space->wall_point_count, sizeof(double), error)) ||
      !(correction->known = arena_alloc(arena, space->vertex_count, sizeof(double), error)) ||
      !(correction->error = arena_alloc(arena, space->vertex_count, sizeof(double), error)))
    return NULL;
  correction->geometry = geometry;
  correction->transport = transport;
  for (size_t gas = 0; gas < transport->plan->width; gas++)
    if (!(correction->solvers[gas] =
              multigrid_create(arena, &geometry->coarsening, correction->solvers[0], error)))
      return NULL;
  return correction;
}

/* Sums over the enclosure. */
struct bulk {
  double volume, scattering, absorption, leakage, area;
};

static struct bulk
measure_bulk(const struct diffusion_correction *correction, const struct medium *medium, size_t gas)
{
  const struct transport *transport = correction->transport;
  const struct space *space = transport->plan->space;
  struct bulk bulk = {0};
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++) {
    bulk.volume += space->volume[vertex];
    bulk.scattering +=
        space->volume[vertex] * medium_state(medium, vertex)->of[QUANTITY_SCATTERING];
    bulk.absorption +=
        space->volume[vertex] * transport->absorption[vertex * transport->plan->width + gas];
  }
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count;
       c++) {
    bulk.area += c->area;
    bulk.leakage += 0.25 * c->area * c->state.emissivity;
  }
  return bulk;
}

/* A scheme of first order diffuses by itself, as if D were larger by a quarter of a cell's width.
 */
static double
own_diffusivity(const struct diffusion_correction *correction, size_t vertex)
{
  const struct transport_plan *plan = correction->transport->plan;
  return plan->scheme->order == 1
             ? 0.25 * network_spacing(&correction->geometry->network, plan->space, vertex)
             : 0.0;
}

static void
assemble(struct diffusion_correction *correction, const struct medium *medium, size_t gas,
         double least_extinction)
{
  const struct transport *transport = correction->transport;
  const struct space *space = transport->plan->space;
  const struct network *network = &correction->geometry->network;
  double *matrix = multigrid_matrix(correction->solvers[gas]);
  double *diffusivity = correction->known;
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++) {
    const double *of = medium_state(medium, vertex)->of;
    const double absorption = transport->absorption[vertex * transport->plan->width + gas];
    const double extinction = absorption + of[QUANTITY_SCATTERING] * (1.0 - of[QUANTITY_ASYMMETRY]);
    diffusivity[vertex] =
        1.0 / (3.0 * greater(extinction, least_extinction)) + own_diffusivity(correction, vertex);
    matrix[network->pattern.diagonal[vertex]] = absorption * space->volume[vertex];
  }
  network_add_diffusion(network, diffusivity, matrix);
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count;
       c++) {
    const double reflectivity = correction->reflectivity[c->point];
    matrix[network->pattern.diagonal[c->vertex]] +=
        c->area * (1.0 - reflectivity) / (2.0 + 2.0 * reflectivity);
  }
  multigrid_prepare(correction->solvers[gas]);
}

void
diffusion_correction_prepare(struct diffusion_correction *correction, const struct medium *medium)
{
  const struct transport_plan *plan = correction->transport->plan;
  const struct space *space = plan->space;
  memset(correction->reflectivity, 0, space->wall_point_count * sizeof(double));
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count; c++)
    correction->reflectivity[c->point] += c->share * (1.0 - c->state.emissivity);
  for (size_t gas = 0; gas < plan->width; gas++) {
    const struct bulk bulk = measure_bulk(correction, medium, gas);
    const double lost = bulk.absorption + bulk.leakage;
    correction->active[gas] =
        bulk.scattering > LEAST_COLLISIONS * lost && lost > 1e-12 * bulk.scattering;
    if (correction->active[gas])
      assemble(correction, medium, gas, LEAST_THICKNESS * bulk.area / (4.0 * bulk.volume));
  }
}

static void
take_from_mirror(void *context, const struct mirror_entry *entry)
{
  struct diffusion_correction *correction = context;
  for (size_t i = 0; i < entry->point_count; i++)
    correction->at_walls[entry->point + i] +=
        M_1_PI * entry->flux_weight * correction->residual[entry->index + correction->gas];
}

static void
give_to_mirror(void *context, const struct mirror_entry *entry)
{
  struct diffusion_correction *correction = context;
  for (size_t i = 0; i < entry->point_count; i++)
    correction->residual[entry->index + correction->gas] +=
        correction->at_walls[entry->point + i] / (double)entry->point_count;
}

static void
restrict_residual(struct diffusion_correction *correction)
{
  const struct transport_plan *plan = correction->transport->plan;
  const struct scattering_plan *scattering = plan->scattering;
  const struct space *space = plan->space;
  const double *residual = correction->residual + correction->gas;
  memset(correction->known, 0, space->vertex_count * sizeof(double));
  for (size_t site = 0, i = 0; site < scattering->site_count; site++) {
    const double strength = correction->transport->strengths[site * (scattering->degree + 1)];
    const double *means =
        residual + scattering->offset + site * scattering->moment_count * plan->width;
    for (size_t corner = 0; corner < scattering->corner_room; corner++, i++)
      correction->known[scattering->vertices[i]] +=
          strength * scattering->volumes[i] * means[plan->site_size > 1 ? corner * plan->width : 0];
  }
  for (size_t point = 0; point < space->wall_point_count; point++)
    correction->at_walls[point] = residual[point * plan->width];
  plan->type->visit_mirrors(plan, take_from_mirror, correction);
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count; c++)
    correction->known[c->vertex] +=
        c->area * correction->at_walls[c->point] / (2.0 + 2.0 * correction->reflectivity[c->point]);
}

static void
add_error(struct diffusion_correction *correction)
{
  const struct transport_plan *plan = correction->transport->plan;
  const struct scattering_plan *scattering = plan->scattering;
  const struct space *space = plan->space;
  double *residual = correction->residual + correction->gas;
  for (size_t site = 0, i = 0; site < scattering->site_count; site++) {
    double *means = residual + scattering->offset + site * scattering->moment_count * plan->width;
    double volume = 0.0;
    double sum = 0.0;
    for (size_t corner = 0; corner < scattering->corner_room; corner++, i++) {
      volume += scattering->volumes[i];
      sum += scattering->volumes[i] * correction->error[scattering->vertices[i]];
      if (plan->site_size > 1 && volume > 0.0)
        means[corner * plan->width] += correction->error[scattering->vertices[i]];
    }
    if (plan->site_size == 1 && volume > 0.0)
      means[0] += sum / volume;
  }
  memset(correction->at_walls, 0, space->wall_point_count * sizeof(double));
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count; c++)
    correction->at_walls[c->point] += c->share * correction->error[c->vertex];
  plan->type->visit_mirrors(plan, give_to_mirror, correction);
  for (size_t point = 0; point < space->wall_point_count; point++) {
    const double reflected = greater(correction->transport->wall_reflectivity[point], 0.0);
    double *own = &residual[point * plan->width];
    *own += reflected * (2.0 * correction->at_walls[point] - *own) / (1.0 + reflected);
  }
}

void
diffusion_correction_apply(struct diffusion_correction *correction, double *residual)
{
  correction->residual = residual;
  for (correction->gas = 0; correction->gas < correction->transport->plan->width; correction->gas++)
    if (correction->active[correction->gas]) {
      restrict_residual(correction);
      (void)multigrid_solve(correction->solvers[correction->gas], correction->known, REDUCTION,
                            correction->error);
      add_error(correction);
    }
}
