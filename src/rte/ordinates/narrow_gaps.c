#include "rte/ordinates/narrow_gaps.h"

#include <string.h>

/* Of the distance between the walls. In a wider gap, the extra sweeps cost more than they save. */
#define NARROW_SHARE 0.25
#define LEFT_STREAMING 1e-3 /* of that along the gap */

/* m: the mean chord, 4 V/A, of the enclosure with all its images. */
static double
distance_between_walls(const struct space *space)
{
  double area = 0.0;
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count; face++)
    area += wall_is_surface(&space->walls->list[face->wall]) ? face->area : 0.0;
  ranks_reduce(space_ranks(space), COMBINE_SUM, &area, 1);
  const double longest = 2.0 * geometry_length(space->geometry);
  return area > 0.0 ? real_min(4.0 * space->geometry->total_volume / area, longest) : longest;
}

double
narrow_gap_limit(const struct space *space)
{
  return NARROW_SHARE * distance_between_walls(space);
}

double
narrow_gap_streaming(const struct space *space, double width)
{
  return LEFT_STREAMING * width / distance_between_walls(space);
}

bool
gap_corrector_create(struct arena *arena, const struct transport_plan *plan,
                     const struct vector_form *lagged, struct gap_corrector *corrector,
                     molrad_error *error)
{
  return (corrector->zeros = vectors_alloc(arena, lagged, error)) &&
         (corrector->correction = vectors_alloc(arena, lagged, error)) &&
         (corrector->at_gaps = vectors_alloc(arena, lagged, error)) &&
         (corrector->incident =
              arena_reserve(arena, plan_wall_values(plan), sizeof(double), error));
}

static void
move_values(const struct narrow_gap *gap, double *from, double *to)
{
  for (size_t side = 0; side < 2; side++) {
    add_into(to + gap->first[side], from + gap->first[side], gap->count[side]);
    memset(from + gap->first[side], 0, gap->count[side] * sizeof *from);
  }
}

void
gap_corrector_apply(struct gap_corrector *corrector, struct transport *transport, double *residual)
{
  const struct transport_plan *plan = transport->plan;
  const size_t incident_bytes = plan_wall_values(plan) * sizeof(double);
  memcpy(corrector->incident, transport->threads[0].incident, incident_bytes);
  memset(corrector->at_gaps, 0, plan->lagged_count * sizeof(double));
  for (const struct narrow_gap *gap = plan->gaps; gap < plan->gaps + plan->gap_count; gap++) {
    const struct pass pass = {PASS_SWEEP, .lagged = corrector->zeros,
                              .next_lagged = corrector->correction, .gap = gap,
                              .gap_residual = residual};
    if (plan->type->find_gap_sources)
      plan->type->find_gap_sources(transport, &pass);
    transport_pass(transport, &pass);
    add_into(residual, corrector->correction, plan->lagged_count);
    for (const struct narrow_gap *solved = plan->gaps; solved <= gap; solved++)
      move_values(solved, residual, corrector->at_gaps);
  }
  memcpy(transport->threads[0].incident, corrector->incident, incident_bytes);
}
