#include "rte/cvfem/plan.h"

#include "rte/cvfem/wall_reflection.h"

#define SAME_AZIMUTH 1e-12 /* rad */

static double
sine_of(const struct direction *direction)
{
  return hypot(direction->cosine[0], direction->cosine[1]);
}

static bool
follows(const struct direction *direction, const struct azimuth *azimuth)
{
  const double *cosine = direction->cosine;
  return fabs(cosine[0] * azimuth->along[1] - cosine[1] * azimuth->along[0]) <
         SAME_AZIMUTH * plane_dot(cosine, azimuth->along);
}

/* Groups all directions with this azimuth, from `first` on, into polar sets, and marks them as
 * taken. */
static void
add_polar_sets(struct cvfem_plan *plan, const struct azimuth *azimuth, size_t first, bool *taken)
{
  const size_t lanes = simd_lanes(plan->simd);
  struct polar_set *polar_set = NULL;
  for (size_t i = first, next_lane = lanes; i < plan->directions.count; i++) {
    const struct direction *direction = &plan->directions.list[i];
    if (taken[i] || !follows(direction, azimuth))
      continue;
    taken[i] = true;
    if (!polar_set || next_lane == lanes) {
      polar_set = &plan->polar_sets[plan->polar_set_count++];
      *polar_set = (struct polar_set){azimuth, .first_inflow = plan->lagged_count};
      plan->lagged_count += azimuth->lagged_inflow_count * lanes;
      next_lane = 0;
    }
    for (size_t lane = next_lane; lane < lanes; lane++) {
      polar_set->directions[lane] = i;
      polar_set->sines[lane] = sine_of(direction);
      polar_set->weights[lane] = lane < next_lane + plan->width ? direction->weight : 0.0;
    }
    next_lane += plan->width;
  }
}

static bool
create_polar_sets(struct arena *arena, struct cvfem_plan *plan, molrad_error *error)
{
  const size_t count = plan->directions.count;
  struct azimuth *azimuth = arena_alloc(arena, count, sizeof *azimuth, error);
  bool *taken = arena_alloc(arena, count, sizeof *taken, error);
  struct order_workspace ordering;
  if (!azimuth || !taken || !ordering_create(arena, &plan->volumes, &ordering, error) ||
      !(plan->polar_sets = arena_alloc(arena, count, sizeof *plan->polar_sets, error)))
    return false;
  for (size_t i = 0; i < count; i++) {
    const struct direction *direction = &plan->directions.list[i];
    if (taken[i])
      continue;
    for (size_t axis = 0; axis < 2; axis++)
      azimuth->along[axis] = direction->cosine[axis] / sine_of(direction);
    if (!find_sweep_order(arena, &ordering, azimuth, error))
      return false;
    add_polar_sets(plan, azimuth++, i, taken);
  }
  return true;
}

double
cvfem_plan_bytes(const struct space *space, const struct quadrature *quadrature)
{
  const size_t azimuths = 4 * quadrature->count / size_max(quadrature->polar, 1);
  return (double)triangle_count(space->geometry) *
             (double)(sizeof(struct gradient_part) + 3 * sizeof(struct volume_face)) +
         (double)space->geometry->vertex_count * (double)(azimuths * sizeof(uint32_t));
}

bool
cvfem_plan_create(struct arena *arena, const struct space *space,
                  const struct quadrature *quadrature, struct cvfem_plan *plan, molrad_error *error)
{
  struct volumes *volumes = &plan->volumes;
  if (!volumes_create(arena, space, volumes, error) ||
      !directions_create(arena, quadrature, 2, false, &plan->directions, error) ||
      !symmetry_planes_create(arena, space,
                              &(struct sweep_cells){.wall_links = volumes->wall_links,
                                                    .wall_link_count = volumes->wall_link_count},
                              &plan->directions, &plan->symmetry_planes, error))
    return false;
  harmonics_create(quadrature, 2, plan->scattering_degree, &plan->harmonics);
  plan->first_moment = space->wall_point_count * plan->width;
  plan->first_symmetry =
      plan->first_moment +
      (plan->scatters ? space->geometry->vertex_count * plan->harmonics.count * plan->width : 0);
  plan->lagged_count = plan->first_symmetry + plan->symmetry_planes.stored_count * plan->width;
  return cvfem_measure_walls(arena, plan, error) && create_polar_sets(arena, plan, error) &&
         (!plan->scatters || dsa_geometry_create(arena, space, &plan->diffusion, error));
}
