#include "solve/diffusion_correction.h"

#include <string.h>

struct diffusion_correction {
  const struct transport *transport;
  struct diffusion_estimate estimate;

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
  const struct transport_plan *plan = transport->plan;
  struct diffusion_correction *correction = arena_alloc(arena, 1, sizeof *correction, error);
  if (!correction)
    return NULL;
  *correction = (struct diffusion_correction){
      transport,
      .estimate = {geometry, plan->space, plan->width, .is_first_order = plan->scheme->order == 1}};
  return diffusion_estimate_create(arena, &correction->estimate, error) ? correction : NULL;
}

void
diffusion_correction_prepare(struct diffusion_correction *correction, const struct medium *medium)
{
  diffusion_estimate_prepare(&correction->estimate, medium, correction->transport->absorption);
}

static void
take_from_mirror(void *context, const struct mirror_entry *entry)
{
  struct diffusion_correction *correction = context;
  for (size_t i = 0; i < entry->point_count; i++)
    correction->estimate.at_walls[entry->point + i] +=
        M_1_PI * entry->flux_weight * correction->residual[entry->index + correction->gas];
}

static void
give_to_mirror(void *context, const struct mirror_entry *entry)
{
  struct diffusion_correction *correction = context;
  for (size_t i = 0; i < entry->point_count; i++)
    correction->residual[entry->index + correction->gas] +=
        correction->estimate.at_walls[entry->point + i] / (double)entry->point_count;
}

static void
restrict_residual(struct diffusion_correction *correction)
{
  const struct transport_plan *plan = correction->transport->plan;
  const struct scattering_plan *scattering = plan->scattering;
  const struct space *space = plan->space;
  const double *residual = correction->residual + correction->gas;
  memset(correction->estimate.known, 0, space->vertex_count * sizeof(double));
  for (size_t site = 0, i = 0; site < scattering->site_count; site++) {
    const double strength = correction->transport->strengths[site * (scattering->degree + 1)];
    const double *means =
        residual + scattering->offset + site * scattering->moment_count * plan->width;
    for (size_t corner = 0; corner < scattering->corner_room; corner++, i++)
      correction->estimate.known[scattering->vertices[i]] +=
          strength * scattering->volumes[i] * means[plan->site_size > 1 ? corner * plan->width : 0];
  }
  for (size_t point = 0; point < space->wall_point_count; point++)
    correction->estimate.at_walls[point] = residual[point * plan->width];
  plan->type->visit_mirrors(plan, take_from_mirror, correction);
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
      sum += scattering->volumes[i] * correction->estimate.error[scattering->vertices[i]];
      if (plan->site_size > 1 && volume > 0.0)
        means[corner * plan->width] += correction->estimate.error[scattering->vertices[i]];
    }
    if (plan->site_size == 1 && volume > 0.0)
      means[0] += sum / volume;
  }
  plan->type->visit_mirrors(plan, give_to_mirror, correction);
  for (size_t point = 0; point < space->wall_point_count; point++) {
    const double reflected = greater(correction->transport->wall_reflectivity[point], 0.0);
    double *own = &residual[point * plan->width];
    *own += reflected_error(reflected, correction->estimate.at_walls[point], *own);
  }
}

void
diffusion_correction_apply(struct diffusion_correction *correction, double *residual)
{
  correction->residual = residual;
  for (correction->gas = 0; correction->gas < correction->transport->plan->width; correction->gas++)
    if (correction->estimate.active[correction->gas]) {
      restrict_residual(correction);
      diffusion_estimate_solve(&correction->estimate, correction->gas);
      add_error(correction);
    }
}
