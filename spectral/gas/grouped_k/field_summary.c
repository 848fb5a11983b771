#include "spectral/gas/grouped_k/field_summary.h"

#define MAX_CHANGE 0.2

enum { GAS_EMISSION = ABSORBER_COUNT, WALL_EMISSIVITY, WALL_EMISSION };

struct field_summary
field_summary_of(const struct space *space, const struct medium *medium)
{
  struct field_summary summary = {0};
  for (size_t part = 0, point = 0, i = 0; part < SUMMARY_PARTS; part++) {
    double *sums = summary.sums[part];
    for (; point < space->point_count * (part + 1) / SUMMARY_PARTS; point++) {
      const struct state *state = medium_state(medium, point);
      const struct absorptions absorptions = state_absorptions(state);
      for (size_t a = 0; a < ABSORBER_COUNT; a++)
        sums[a] += space->volume[point] * absorptions.of[a];
      sums[GAS_EMISSION] +=
          space->volume[point] * absorptions.total * emissive_power(measured_temperature(state));
    }
    for (; i < space->corner_count * (part + 1) / SUMMARY_PARTS; i++) {
      const struct wall_corner *corner = &space->corners[i];
      const double black_area = corner->area * corner->state.emissivity;
      sums[WALL_EMISSIVITY] += black_area;
      sums[WALL_EMISSION] += black_area * emissive_power(corner->state.temperature);
    }
  }
  return summary;
}

bool
fields_have_changed(const struct space *space, const struct field_summary *before,
                    const struct field_summary *now)
{
  double sums[SUMMARY_KINDS][2] = {0}; /* the total, and the change */
  for (size_t kind = 0; kind < SUMMARY_KINDS; kind++)
    for (size_t part = 0; part < SUMMARY_PARTS; part++) {
      sums[kind][0] += before->sums[part][kind];
      sums[kind][1] += fabs(now->sums[part][kind] - before->sums[part][kind]);
    }
  ranks_reduce(geometry_ranks(space->geometry), COMBINE_SUM, *sums, 2 * (size_t)SUMMARY_KINDS);
  bool moved = false;
  for (size_t kind = 0; kind < SUMMARY_KINDS; kind++)
    moved |= sums[kind][1] > MAX_CHANGE * sums[kind][0];
  return moved;
}
