#include "run/targets.h"

#include <string.h>

#include "energy/bulk.h"
#include "run/automatic_probes.h"

#define FLOOR_SHARE 0.1
#define ROUNDING 1e-10 /* of what is emitted: in equilibrium, there is no peak */

/* A subdomain may have no faces. */
static double
peak_on_faces(const struct results *results, const char *column)
{
  return results->wall_faces.row_count
             ? fabs(result_table_values(&results->wall_faces, column)[peak_face(results, column)])
             : 0.0;
}

bool
find_floors(const struct run *run, const struct results *results, struct floors *floors,
            molrad_error *error)
{
  size_t peak = 0;
  if (!find_peak_div_q(run, &peak, error))
    return false;
  struct ranks *ranks = space_ranks(&run->enclosure.space);
  const double incident =
      ranks_reduced(ranks, COMBINE_MAX, peak_on_faces(results, "incident_flux"));
  const double net = ranks_reduced(ranks, COMBINE_MAX, peak_on_faces(results, "net_flux"));
  /* A solved temperature may leave no div q, which is then measured by what the walls' peak flux
   * would take from each volume. */
  const double balanced =
      run->enclosure.medium.temperature_is_solved
          ? real_min(run->radiation.emission[peak], 4.0 * net / bulk_measure(&run->enclosure).chord)
          : 0.0;
  *floors = (struct floors){
      real_max(real_max(FLOOR_SHARE * fabs(run->radiation.div_q[peak]), balanced),
               ROUNDING * run->radiation.emission[peak]),
      real_max(FLOOR_SHARE * net, ROUNDING * incident), FLOOR_SHARE * incident, 0.0};
  ranks_reduce(ranks, COMBINE_MAX, &floors->div_q, 1);
  for (const struct wall_totals *wall = results->walls; wall < results->walls + results->wall_count;
       wall++)
    floors->net_power = real_max(floors->net_power, real_max(FLOOR_SHARE * fabs(wall->net_power),
                                                             ROUNDING * incident * wall->area));
  return true;
}

/* A tabulated or solved field has kinks, at which div q in thick gas is a spike. So the comparison
 * is over the volumes of the vertices around the probe, with the weights that the solver gives
 * them, or with cell data over its cell. */
static double
mean_div_q(const struct run *run, const struct stencil *vertices)
{
  const double *volumes = run->enclosure.space.geometry->volume;
  if (run->enclosure.space.in_cells)
    return run->radiation.div_q[vertices->index[0]];
  double loss = 0.0;
  double volume = 0.0;
  for (const size_t *v = vertices->index; v < vertices->index + vertices->count; v++) {
    volume += volumes[*v];
    loss += volumes[*v] * run->radiation.div_q[*v];
  }
  return loss / volume;
}

struct target
probe_target(const struct run *run, size_t index, const struct probe_reading *reading,
             const struct floors *floors, double share, double *solver)
{
  const struct probe *probe = &run->enclosure.probes[index];
  struct target target = {.kind = probe->wall ? TARGET_WALL_POINT : TARGET_DIV_Q};
  memcpy(target.position, probe->position, sizeof target.position);
  *solver = reading->div_q;
  if (probe->half_angle > 0.0) {
    target.kind = TARGET_RADIOMETER;
    memcpy(target.normal, probe->normal, sizeof target.normal);
    target.half_angle = probe->half_angle;
    target.band = (struct band){probe->band[0], probe->band[1]};
    target.relative_tolerance = share;
    target.tolerance = target.band.high > 0.0 ? 0.0
                                              : share * floors->incident_flux *
                                                    pow(FLOOR_SHARE * sin(probe->half_angle), 2);
  } else if (probe->wall) {
    target.wall = (size_t)(probe->wall - run->job.problem.walls.list);
    target.tolerance = share * real_max(reading->incident_flux, floors->incident_flux);
    if (probe->emissivity > 0.0)
      target.tolerance =
          real_min(target.tolerance,
                   share * real_max(fabs(reading->net_flux), floors->net_flux) / probe->emissivity);
  } else {
    target.around =
        problem_is_tabulated(&run->job.problem) || run->enclosure.medium.temperature_is_solved
            ? &probe->stencil
            : NULL;
    *solver = target.around ? mean_div_q(run, target.around) : *solver;
    target.tolerance = share * real_max(fabs(*solver), floors->div_q);
    target.relative_tolerance = share;
  }
  return target;
}

struct target
wall_target(const struct results *results, size_t wall, const struct floors *floors, double share)
{
  return (struct target){
      TARGET_WALL_POWER, .wall = wall,
      .tolerance = share * real_max(fabs(results->walls[wall].net_power), floors->net_power)};
}
