#include "rte/cvfem/plan.h"

#define SAME_AZIMUTH 1e-12 /* rad */

static double
sine_of(const struct direction *direction)
{
  return hypot(direction->cosine[0], direction->cosine[1]);
}

static bool
follows(const struct direction *direction, const struct heading *heading)
{
  const double *cosine = direction->cosine;
  return fabs(cosine[0] * heading->along[1] - cosine[1] * heading->along[0]) <
         SAME_AZIMUTH * plane_dot(cosine, heading->along);
}

/* Lists the fans of all directions along a heading, from `first` on, and marks those as taken. */
static void
add_fans(struct cvfem_plan *plan, const struct heading *heading, size_t first, bool *taken)
{
  const size_t lanes = simd_lanes(plan->simd);
  struct fan *fan = NULL;
  for (size_t i = first, next_lane = lanes; i < plan->directions.count; i++) {
    const struct direction *direction = &plan->directions.list[i];
    if (taken[i] || !follows(direction, heading))
      continue;
    taken[i] = true;
    if (!fan || next_lane == lanes) {
      fan = &plan->fans[plan->fan_count++];
      *fan = (struct fan){heading, .first_late = plan->coupling_count};
      plan->coupling_count += heading->late_count * lanes;
      next_lane = 0;
    }
    for (size_t lane = next_lane; lane < lanes; lane++) {
      fan->directions[lane] = i;
      fan->sines[lane] = sine_of(direction);
      fan->weights[lane] = lane < next_lane + plan->width ? direction->weight : 0.0;
    }
    next_lane += plan->width;
  }
}

static bool
create_fans(struct arena *arena, struct cvfem_plan *plan, molrad_error *error)
{
  const size_t count = plan->directions.count;
  struct heading *heading = arena_alloc(arena, count, sizeof *heading, error);
  bool *taken = arena_alloc(arena, count, sizeof *taken, error);
  struct ordering ordering;
  if (!heading || !taken || !ordering_create(arena, &plan->volumes, &ordering, error) ||
      !(plan->fans = arena_alloc(arena, count, sizeof *plan->fans, error)))
    return false;
  for (size_t i = 0; i < count; i++) {
    const struct direction *direction = &plan->directions.list[i];
    if (taken[i])
      continue;
    for (size_t axis = 0; axis < 2; axis++)
      heading->along[axis] = direction->cosine[axis] / sine_of(direction);
    if (!heading_find_order(arena, &ordering, heading, error))
      return false;
    add_fans(plan, heading++, i, taken);
  }
  return true;
}

static bool
measure_walls(struct arena *arena, struct cvfem_plan *plan, molrad_error *error)
{
  const struct volumes *volumes = &plan->volumes;
  const size_t points = volumes->space->wall_point_count;
  if (!(plan->capture = arena_alloc(arena, points, sizeof(double), error)) ||
      !(plan->tilt = arena_alloc(arena, points, sizeof(double), error)))
    return false;
  for (const struct wall_link *rim = volumes->rims; rim < volumes->rims + volumes->rim_count;
       rim++) {
    plan->tilt[rim->point] += M_PI * hypot(rim->area[0], rim->area[1]);
    for (size_t i = 0; i < plan->directions.count; i++) {
      const struct direction *direction = &plan->directions.list[i];
      plan->capture[rim->point] +=
          direction->weight * real_max(direction_dot(direction, rim->area), 0.0);
    }
  }
  for (size_t point = 0; point < points; point++)
    plan->tilt[point] /= plan->capture[point];
  return true;
}

double
cvfem_plan_size(const struct space *space, const struct quadrature *quadrature)
{
  const size_t headings = 4 * quadrature->count / size_max(quadrature->polar, 1);
  return (double)triangle_count(space) *
             (double)(sizeof(struct gradient_part) + 3 * sizeof(struct volume_face)) +
         (double)space->vertex_count * (double)(headings * sizeof(uint32_t));
}

bool
cvfem_plan_create(struct arena *arena, const struct space *space,
                  const struct quadrature *quadrature, struct cvfem_plan *plan, molrad_error *error)
{
  struct volumes *volumes = &plan->volumes;
  if (!volumes_create(arena, space, volumes, error) ||
      !directions_create(arena, quadrature, 2, false, &plan->directions, error) ||
      !mirrors_create(
          arena, space->walls,
          &(struct sites){.wall_links = volumes->rims, .wall_link_count = volumes->rim_count},
          &plan->directions, &plan->mirrors, error))
    return false;
  harmonics_create(quadrature, 2, plan->scattering_degree, &plan->harmonics);
  plan->first_moment = space->wall_point_count * plan->width;
  plan->first_mirrored =
      plan->first_moment +
      (plan->scatters ? space->vertex_count * plan->harmonics.count * plan->width : 0);
  plan->coupling_count = plan->first_mirrored + plan->mirrors.stored_count * plan->width;
  return measure_walls(arena, plan, error) && create_fans(arena, plan, error);
}
