#include "rte/cvfem/dsa.h"

struct acceleration *
acceleration_create(struct arena *arena, const struct march *march, molrad_error *error)
{
  const struct cvfem_plan *plan = march->plan;
  struct acceleration *self = arena_alloc(arena, 1, sizeof *self, error);
  if (!self)
    return NULL;
  *self = (struct acceleration){march,
                                .estimate = {&self->geometry, plan->volumes.space, plan->width,
                                             .is_first_order = plan->closure != CLOSURE_DIFFUSION}};
  return stiffness_create(arena, plan->volumes.space, false, &self->geometry.stiffness, error) &&
                 coarsening_create(arena, &self->geometry.stiffness, &self->geometry.coarsening,
                                   error) &&
                 diffusion_estimate_create(arena, &self->estimate, error)
             ? self
             : NULL;
}

/* Adds the mean of what arrives at each mirror's point to `at_walls`, or else gives that to all
 * that arrive. */
static void
exchange_with_mirrors(const struct cvfem_plan *plan, bool taking, double *residual,
                      double *at_walls)
{
  for (const struct mirror *mirror = plan->mirrors.list;
       mirror < plan->mirrors.list + plan->mirrors.count; mirror++)
    for (size_t i = 0; i < plan->directions.count; i++)
      for (size_t link = 0; mirror->stored[i] != NOT_STORED && link < mirror->link_count; link++) {
        const struct direction *direction = &plan->directions.list[i];
        const struct wall_link *rim = mirror->links[link];
        double *own = &residual[mirrored_index(plan, mirror, i, link)];
        if (taking)
          at_walls[rim->point] += direction->weight * direction_dot(direction, rim->area) * *own /
                                  plan->capture[rim->point];
        else
          *own += at_walls[rim->point];
      }
}

/* `residual` starts at the gas's first element. */
static void
correct_gas(struct acceleration *self, size_t gas, double *residual)
{
  const struct march *march = self->march;
  const struct cvfem_plan *plan = march->plan;
  const struct space *space = plan->volumes.space;
  struct diffusion_estimate *estimate = &self->estimate;
  double *means = residual + plan->first_moment;
  const size_t stride = plan->harmonics.count * plan->width;
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++)
    estimate->known[vertex] = space->volume[vertex] * means[vertex * stride] *
                              march->strengths[vertex * (plan->scattering_degree + 1)];
  for (size_t point = 0; point < space->wall_point_count; point++)
    estimate->at_walls[point] = residual[point * plan->width];
  exchange_with_mirrors(plan, true, residual, estimate->at_walls);

  diffusion_estimate_solve(estimate, gas);

  exchange_with_mirrors(plan, false, residual, estimate->at_walls);
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++)
    means[vertex * stride] += estimate->error[vertex];
  for (size_t point = 0; point < space->wall_point_count; point++)
    residual[point * plan->width] +=
        reflected_error(real_max(march->reflectivity[point], 0.0), estimate->at_walls[point],
                        residual[point * plan->width]);
}

void
acceleration_apply(struct acceleration *acceleration, double *residual)
{
  for (size_t gas = 0; gas < acceleration->estimate.width; gas++)
    if (acceleration->estimate.active[gas])
      correct_gas(acceleration, gas, residual + gas);
}
