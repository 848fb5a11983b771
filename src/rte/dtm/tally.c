/* Turns a pack's tallies into results at the vertices and the wall points. */
#include <string.h>

#include "rte/dtm/worker.h"

/* Each round halves the error of the slope in the last face of a wall. */
enum { SLOPE_ROUNDS = 4 };

/* The mean loss at a vertex does not depend on how many rays pass it, but the volume integral of
 * the means differs slightly from the power that the rays gained. To conserve energy, the
 * difference is distributed in proportion to |div q|. */
static void
tally_losses(const struct dtm_worker *worker, size_t gas, struct radiation *sums)
{
  const struct space *space = worker->plan->space;
  const size_t width = worker->plan->width;
  const double *loss = worker->transfer.tallies->loss + gas;
  double sum = 0.0;
  double magnitude = 0.0;
  for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++) {
    sum += 4.0 * M_PI * space->geometry->volume[vertex] * loss[vertex * width];
    magnitude += 4.0 * M_PI * space->geometry->volume[vertex] * fabs(loss[vertex * width]);
  }
  const double share = magnitude > 0.0 ? (worker->gained.of[gas] - sum) / magnitude : 0.0;
  for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++)
    sums->div_q[vertex] += 4.0 * M_PI * (loss[vertex * width] + share * fabs(loss[vertex * width]));
}

static double
sum_of_lanes(const double *values, size_t vertex, size_t width)
{
  double sum = 0.0;
  for (size_t gas = 0; gas < width; gas++)
    sum += values[vertex * width + gas];
  return sum;
}

/* The flux is the covariance of intensity and direction, so that an uneven spread of rays gives no
 * false flux. */
static void
tally_moments(const struct dtm_worker *worker, struct radiation *sums)
{
  const double *source = worker->transfer.source;
  const struct dtm_plan *plan = worker->plan;
  const struct tallies *means = worker->transfer.tallies;
  for (size_t vertex = 0; vertex < plan->space->geometry->vertex_count; vertex++) {
    const size_t donor = plan->donors ? plan->donors[vertex] : vertex;
    const double excess = sum_of_lanes(means->excess, donor, plan->width);
    sums->incident_radiation[vertex] +=
        4.0 * M_PI * (sum_of_lanes(source, donor, plan->width) - excess);
    double position[MAX_AXES] = {1.0};
    if (plan->space->geometry->shape->axisymmetric)
      geometry_vertex(plan->space->geometry, vertex, position);
    /* No flux crosses the axis. */
    for (size_t axis = position[0] > 0.0 ? 0 : 1; axis < plan->space->geometry->shape->axes; axis++)
      sums->flux[axis][vertex] +=
          4.0 * M_PI *
          (excess * plan->paths.track_lengths[donor].direction[axis] -
           means->directed_excess[donor * DIRECTION_STRIDE + axis] / DIRECTION_UNIT);
  }
}

/* Gives a face's points the slope that `at_points` has there, without changing the power that it
 * absorbs. The slope is flattened where a flux would be negative. */
static void
apply_slope(const struct dtm_worker *worker, size_t index, size_t gas, double *at_points)
{
  const struct dtm_plan *plan = worker->plan;
  const struct dtm_face *face = &plan->paths.faces[index];
  const double *shares = plan->absorbing_shares + face->first_point;
  const double flux = M_PI * worker->arriving[index * plan->width + gas];
  double *values = at_points + face->first_point;
  double mean = 0.0;
  double min = HUGE_VAL;
  for (size_t k = 0; k < face->point_count; k++) {
    mean += shares[k] * values[k];
    min = real_min(min, values[k]);
  }
  const double slope = !(flux > 0.0) ? 0.0 : mean - min > flux ? flux / (mean - min) : 1.0;
  for (size_t k = 0; k < face->point_count; k++)
    values[k] = flux + slope * (values[k] - mean);
}

/* Rays find the flux in the middle of a face. Its slope comes from the faces beside it. */
static void
tally_walls(struct dtm_worker *worker, size_t gas)
{
  const struct dtm_plan *plan = worker->plan;
  const struct space *space = plan->space;
  const struct wall_corner *end = space->corners + space->corner_count;
  double *at_nodes = worker->work;
  double *at_points = at_nodes + space->geometry->wall_node_count;
  memset(at_points, 0, space->wall_point_count * sizeof *at_points);
  for (size_t round = 0; round <= SLOPE_ROUNDS; round++) {
    memset(at_nodes, 0, space->geometry->wall_node_count * sizeof *at_nodes);
    for (const struct wall_corner *corner = space->corners; corner < end; corner++)
      at_nodes[corner->node] += corner->node_share * at_points[corner->point];
    for (const struct wall_corner *corner = space->corners; corner < end; corner++)
      at_points[corner->point] = at_nodes[corner->node];
    for (size_t i = 0; i < plan->paths.face_count; i++)
      apply_slope(worker, i, gas, at_points);
  }
  for (size_t point = 0; point < space->wall_point_count; point++)
    worker->at_points[point * plan->width + gas] = at_points[point];
}

const double *
dtm_tally(void *dtm_worker, struct radiation *sums)
{
  struct dtm_worker *worker = dtm_worker;
  for (size_t gas = 0; gas < worker->plan->width; gas++) {
    tally_losses(worker, gas, sums);
    tally_walls(worker, gas);
  }
  tally_moments(worker, sums);
  return worker->at_points;
}
