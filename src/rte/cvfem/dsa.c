#include "rte/cvfem/dsa.h"

/* With `taking`, adds the mean residual of the incoming directions at each point of a symmetry
 * plane to `at_walls`. Otherwise adds `at_walls` to the residual of each of those directions. */
static void
exchange_with_symmetry_planes(const struct cvfem_plan *plan, bool taking, double *residual,
                              double *at_walls)
{
  for (const struct symmetry_plane *plane = plan->symmetry_planes.list;
       plane < plan->symmetry_planes.list + plan->symmetry_planes.count; plane++)
    for (size_t i = 0; i < plan->directions.count; i++)
      for (size_t link = 0; plane->stored[i] != NOT_STORED && link < plane->link_count; link++) {
        const struct direction *direction = &plan->directions.list[i];
        const struct wall_link *wall_link = plane->links[link];
        double *own = &residual[symmetry_index(plan, plane, i, link)];
        if (taking)
          at_walls[wall_link->point] += direction->weight *
                                        direction_dot(direction, wall_link->area) * *own /
                                        plan->half_moments[wall_link->point];
        else
          *own += at_walls[wall_link->point];
      }
}

/* `residual` starts at the gas's first element. */
static void
correct_gas(const struct cvfem_sweep *sweep, struct dsa_solver *diffusion, size_t gas,
            double *residual)
{
  const struct cvfem_plan *plan = sweep->plan;
  const struct space *space = plan->volumes.space;
  double *means = residual + plan->first_moment;
  const size_t stride = plan->harmonics.count * plan->width;
  for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++)
    diffusion->rhs[vertex] = space->geometry->volume[vertex] * means[vertex * stride] *
                             sweep->scattering_moments[vertex * (plan->scattering_degree + 1)];
  for (size_t point = 0; point < space->wall_point_count; point++)
    diffusion->at_walls[point] = residual[point * plan->width];
  exchange_with_symmetry_planes(plan, true, residual, diffusion->at_walls);

  dsa_solver_solve(diffusion, gas);

  exchange_with_symmetry_planes(plan, false, residual, diffusion->at_walls);
  for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++)
    means[vertex * stride] += diffusion->error[vertex];
  for (size_t point = 0; point < space->wall_point_count; point++)
    residual[point * plan->width] +=
        reflected_error(real_max(sweep->reflectivity[point], 0.0), diffusion->at_walls[point],
                        residual[point * plan->width]);
}

void
cvfem_accelerate(const struct cvfem_sweep *sweep, struct dsa_solver *diffusion, double *residual)
{
  for (size_t gas = 0; gas < diffusion->width; gas++)
    if (diffusion->active[gas])
      correct_gas(sweep, diffusion, gas, residual + gas);
}
