#include "rte/cvfem/wall_reflection.h"

#include <string.h>

#define ROUNDING 1e-13 /* a smaller reflectivity counts as 0 */

bool
cvfem_measure_walls(struct arena *arena, struct cvfem_plan *plan, molrad_error *error)
{
  const struct volumes *volumes = &plan->volumes;
  const size_t points = volumes->space->wall_point_count;
  if (!(plan->half_moments = arena_alloc(arena, points, sizeof(double), error)) ||
      !(plan->moment_ratios = arena_alloc(arena, points, sizeof(double), error)))
    return false;
  for (const struct wall_link *wall_link = volumes->wall_links;
       wall_link < volumes->wall_links + volumes->wall_link_count; wall_link++) {
    plan->moment_ratios[wall_link->point] += M_PI * hypot(wall_link->area[0], wall_link->area[1]);
    for (size_t i = 0; i < plan->directions.count; i++) {
      const struct direction *direction = &plan->directions.list[i];
      plan->half_moments[wall_link->point] +=
          direction->weight * real_max(direction_dot(direction, wall_link->area), 0.0);
    }
  }
  for (size_t point = 0; point < points; point++)
    plan->moment_ratios[point] /= plan->half_moments[point];
  return true;
}

void
cvfem_load_walls(const struct cvfem_sweep *sweep, const struct per_system *min_blackbody)
{
  const struct cvfem_plan *plan = sweep->plan;
  const struct space *space = plan->volumes.space;
  double *emissivity = memset(sweep->reflectivity, 0, space->wall_point_count * sizeof(double));
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count; c++)
    emissivity[c->point] += c->share * c->state.emissivity;
  for (size_t point = 0; point < space->wall_point_count; point++) {
    double *emission = sweep->wall_emission + point * plan->width;
    for (size_t gas = 0; gas < plan->width; gas++)
      emission[gas] =
          plan->moment_ratios[point] * (emission[gas] - emissivity[point] * min_blackbody->of[gas]);
    const double reflectivity = 1.0 - plan->moment_ratios[point] * emissivity[point];
    sweep->reflectivity[point] = fabs(reflectivity) > ROUNDING ? reflectivity : 0.0;
  }
  for (size_t i = 0; i < plan->volumes.wall_link_count; i++)
    if (is_on_symmetry_plane(&plan->volumes, &plan->volumes.wall_links[i]))
      sweep->reflectivity[plan->volumes.wall_links[i].point] = 0.0;
}
