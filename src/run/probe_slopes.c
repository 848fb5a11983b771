#include "run/probe_slopes.h"

#include <string.h>

#include "base/vector_algebra.h"
#include "post/readings.h"
#include "run/paired_tracing.h"

#define ROUNDING 1e-10 /* of the enclosure's length */

enum { AT_PROBE, AT_MOVED, CELL_AHEAD, CELL_BEHIND, POINTS };

/* Where a point of the moved run lies in the base's geometry, which a grid's stretching changes. */
static void
carry_back(const struct geometry *base, const struct geometry *moved, const double *position,
           double *carried)
{
  memcpy(carried, position, MAX_AXES * sizeof *carried);
  for (size_t axis = 0; base->grid && axis < base->grid->axes; axis++) {
    const size_t cell = grid_locate(moved->grid, axis, position[axis]);
    const double *from = moved->grid->coordinates[axis] + cell;
    const double *to = base->grid->coordinates[axis] + cell;
    carried[axis] = to[0] + (to[1] - to[0]) * (position[axis] - from[0]) / (from[1] - from[0]);
  }
}

/* Of the cell at a point, along a step and in units of its length. */
static double
width_along(const struct geometry *geometry, const double *position, const double *step)
{
  const struct stencil corners = geometry_stencil(geometry, position);
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (size_t i = 0; i < corners.count; i++) {
    double vertex[MAX_AXES] = {0};
    geometry_vertex(geometry, corners.index[i], vertex);
    const double along = inner_product(vertex, step) / inner_product(step, step);
    low = real_min(low, along);
    high = real_max(high, along);
  }
  return high - low;
}

/* A point on a wall need only be within the bounds, as a curved wall leaves its tangent. */
static bool
is_within(const struct geometry *geometry, const struct probe *probe)
{
  const double slack = ROUNDING * geometry_length(geometry);
  double snapped[MAX_AXES];
  memcpy(snapped, probe->position, sizeof snapped);
  bool holds = probe->wall || geometry_snap_inside(geometry, snapped).near;
  for (size_t axis = 0; axis < size_min(geometry->shape->axes, MAX_AXES); axis++)
    holds &= fabs(probe->position[axis] -
                  clamp(snapped[axis], geometry->low[axis], geometry->high[axis])) <= slack;
  return holds;
}

/* Returns the distance to the last two points in steps, or 0 if there is nothing to correct. */
static double
place_points(const struct geometry *geometry, const struct probe *probe, const double *carried,
             struct probe points[POINTS])
{
  double step[MAX_AXES] = {0};
  for (size_t axis = 0; axis < size_min(geometry->shape->axes, MAX_AXES); axis++)
    step[axis] = carried[axis] - probe->position[axis];
  if (sqrt(inner_product(step, step)) <= ROUNDING * geometry_length(geometry))
    return 0.0;
  const double width = width_along(geometry, probe->position, step);
  for (int halvings = 0; halvings < 2 && ldexp(width, -halvings) > 1.0; halvings++) {
    const double reach = ldexp(width, -halvings);
    const double distances[POINTS] = {0.0, 1.0, reach, -reach};
    for (size_t i = 0; i < POINTS; i++) {
      points[i] = *probe;
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        points[i].position[axis] += distances[i] * step[axis];
    }
    if (is_within(geometry, &points[CELL_AHEAD]) && is_within(geometry, &points[CELL_BEHIND]))
      return reach;
  }
  return 0.0;
}

static double
correction(double reach, double at_probe, double at_moved, double ahead, double behind)
{
  return 0.5 * (ahead - behind) / reach - (at_moved - at_probe);
}

#define CORRECTION(value)                                                                          \
  correction(reach, read[AT_PROBE].value, read[AT_MOVED].value, read[CELL_AHEAD].value,            \
             read[CELL_BEHIND].value)

static bool
correct_probe(const struct run *base, const struct results *reported, struct probe points[POINTS],
              double reach, struct probe_reading *reading, molrad_error *error)
{
  struct problem problem = base->job.problem;
  struct enclosure enclosure = base->enclosure;
  problem.observation_count = 0;
  enclosure.problem = &problem;
  enclosure.probes = points;
  enclosure.probe_count = POINTS;
  bool done = true;
  for (size_t i = 0; done && i < POINTS; i++)
    done = problem_place_probe(&problem, points[i].wall, &points[i], error);
  enclosure_place_probes(&enclosure, points, POINTS);
  struct arena arena = {0};
  struct results results = *reported;
  done = done && enclosure_update_probes(&enclosure, error) &&
         readings_create(&arena, &enclosure, &base->radiation, &results, error);
  const struct probe_reading *read = results.probes;
  if (done && reading->on_wall) {
    reading->incident_flux += CORRECTION(incident_flux);
    reading->net_flux += reading->emissivity * CORRECTION(incident_flux);
    reading->total_flux += reading->emissivity * CORRECTION(incident_flux);
  } else if (done) {
    reading->div_q += CORRECTION(div_q);
    reading->incident_radiation += CORRECTION(incident_radiation);
    reading->temperature +=
        base->enclosure.medium.temperature_is_solved ? CORRECTION(temperature) : 0.0;
  }
  arena_release(&arena);
  return done;
}

bool
probe_slopes_correct(const struct run *base, const struct results *reported,
                     const struct run *moved, struct results *results, molrad_error *error)
{
  const struct geometry *geometry = base->job.problem.geometry;
  bool done = true;
  for (size_t i = 0; done && !base->job.options.subdivisions && i < results->probe_count; i++) {
    struct probe points[POINTS] = {0};
    double carried[MAX_AXES];
    carry_back(geometry, moved->job.problem.geometry, moved->enclosure.probes[i].position, carried);
    const double reach = probe_is_traced(reported, i)
                             ? 0.0
                             : place_points(geometry, &base->enclosure.probes[i], carried, points);
    done = reach == 0.0 || correct_probe(base, reported, points, reach, &results->probes[i], error);
  }
  return done;
}
