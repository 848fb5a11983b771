/* Turns a pack's tallies into results at the vertices and the wall points. */
#include <string.h>

#include "dtm/courier.h"

/* Each halves what the slope lacks in the last face of a wall. */
enum { SLOPE_ROUNDS = 4 };

/* The means are free of the chance in how many rays pass a vertex, but their sum over the volumes
 * misses what the rays gained by a little. Each takes a part of that by its own size. */
static void
book_losses(struct courier *courier, size_t gas)
{
  const struct space *space = courier->plan->space;
  const size_t width = courier->plan->width;
  const double *loss = courier->transfer.tallies->loss + gas;
  double sum = 0.0;
  double size = 0.0;
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++) {
    sum += 4.0 * M_PI * space->volume[vertex] * loss[vertex * width];
    size += 4.0 * M_PI * space->volume[vertex] * fabs(loss[vertex * width]);
  }
  const double share = size > 0.0 ? (courier->gained.of[gas] - sum) / size : 0.0;
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++)
    courier->sums.div_q[vertex] +=
        4.0 * M_PI * (loss[vertex * width] + share * fabs(loss[vertex * width]));
}

static double
sum_of_lanes(const double *values, size_t vertex, size_t width)
{
  double sum = 0.0;
  for (size_t gas = 0; gas < width; gas++)
    sum += values[vertex * width + gas];
  return sum;
}

/* The flux is the covariance of intensity and direction, so that uneven rays make none. */
static void
book_moments(struct courier *courier, const double *source)
{
  const struct dtm_plan *plan = courier->plan;
  const struct tallies *means = courier->transfer.tallies;
  for (size_t vertex = 0; vertex < plan->space->vertex_count; vertex++) {
    const size_t donor = plan->donors ? plan->donors[vertex] : vertex;
    const double excess = sum_of_lanes(means->excess, donor, plan->width);
    courier->sums.incident_radiation[vertex] +=
        4.0 * M_PI * (sum_of_lanes(source, donor, plan->width) - excess);
    for (size_t axis = 0; axis < plan->space->shape->axes; axis++)
      courier->sums.flux[axis][vertex] +=
          4.0 * M_PI *
          (excess * plan->paths.exposures[donor].direction[axis] -
           means->heading[donor * HEADING_SIZE + axis] / DIRECTION_UNIT);
  }
}

/* Gives a station's points the slope that `at_points` has there, so that it absorbs what it did.
 * The slope is flattened where a flux would be negative. */
static void
tilt_station(const struct courier *courier, size_t index, size_t gas, double *at_points)
{
  const struct dtm_plan *plan = courier->plan;
  const struct station *station = &plan->paths.stations[index];
  const double *shares = plan->absorbing_shares + station->first_point;
  const double flux = M_PI * courier->arriving[index * plan->width + gas];
  double *values = at_points + station->first_point;
  double mean = 0.0;
  double least = HUGE_VAL;
  for (size_t k = 0; k < station->point_count; k++) {
    mean += shares[k] * values[k];
    least = lesser(least, values[k]);
  }
  const double slope = !(flux > 0.0) ? 0.0 : mean - least > flux ? flux / (mean - least) : 1.0;
  for (size_t k = 0; k < station->point_count; k++)
    values[k] = flux + slope * (values[k] - mean);
}

/* Rays find the flux in the middle of a face. Its slope comes from the faces beside it. */
static void
book_walls(struct courier *courier, size_t gas)
{
  const struct dtm_plan *plan = courier->plan;
  const struct space *space = plan->space;
  const struct wall_corner *end = space->corners + space->corner_count;
  double *at_nodes = courier->work;
  double *at_points = at_nodes + space->wall_node_count;
  memset(at_points, 0, space->wall_point_count * sizeof *at_points);
  for (size_t round = 0; round <= SLOPE_ROUNDS; round++) {
    memset(at_nodes, 0, space->wall_node_count * sizeof *at_nodes);
    for (const struct wall_corner *corner = space->corners; corner < end; corner++)
      at_nodes[corner->node] += corner->node_share * at_points[corner->point];
    for (const struct wall_corner *corner = space->corners; corner < end; corner++)
      at_points[corner->point] = at_nodes[corner->node];
    for (size_t i = 0; i < plan->paths.station_count; i++)
      tilt_station(courier, i, gas, at_points);
  }
  for (size_t point = 0; point < space->wall_point_count; point++) {
    courier->at_points[point * plan->width + gas] = at_points[point];
    courier->sums.incident_flux[point] += at_points[point];
  }
}

void
courier_book(struct courier *courier, const double *source)
{
  for (size_t gas = 0; gas < courier->plan->width; gas++) {
    book_losses(courier, gas);
    book_walls(courier, gas);
  }
  book_moments(courier, source);
}
