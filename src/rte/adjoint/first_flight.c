/* Along a ray, let t be the transmissivity from the probe, and I the forward intensity towards it.
 * The detected intensity changes by ∫ t (κ δS + (S - I) δκ) ds. In a segment κ is the cell's, and S
 * is linear, or with cell data uniform. A lane is a gas. */
#include "rte/adjoint/first_flight.h"

#include <stdlib.h>

#include "base/lanes.h"

#define FAINT 1e-7        /* a transmissivity at which a ray ends */
#define SERIES_BELOW 0.05 /* optical thickness */

enum { SAME_DIRECTION = 200 }; /* in the units of struct track_point */

struct flight_step {
  lanes through, decay; /* the transmissivity up to the segment, and its own */
  lanes moments[3]; /* the means of exp(-τ x) times 1, x and x², from the near end to the far */
  lanes near, far;  /* the source */
  lanes absorption;
};

struct flight_cell {
  lanes absorption, by_absorption;
};

struct flight_node {
  lanes leaving, power;
};

struct flying {
  struct first_flight *flight;
  const struct transport *forward;
  const struct scattering_plan *scattering;
  struct flight_cell *cells;
  struct flight_node *nodes;
  bool in_cells;
  lanes at_origin, by_origin;  /* the source there */
  int16_t direction[MAX_AXES]; /* of the harmonics */
  double harmonics[MAX_HARMONICS];
};

KERNEL void
attenuate(lanes thickness, struct flight_step *step)
{
  static const double series[] = {1.0 / 3, -1.0 / 4, 1.0 / 10, -1.0 / 36, 1.0 / 168};
  const lanes bound = lanes_fill(SERIES_BELOW);
  const lanes decay = step->decay = lanes_exp(-thickness);
  const lanes per = 1.0 / lanes_max(thickness, bound);
  const lanes second = lanes_polynomial(series, COUNT_OF(series), lanes_min(thickness, bound));
  const lanes first = 0.5 * (thickness * second + decay);
  const lanes mean = (1.0 - decay) * per;
  step->moments[0] = lanes_if_less(thickness, bound, thickness * first + decay, mean);
  step->moments[1] = lanes_if_less(thickness, bound, first, (mean - decay) * per);
  step->moments[2] =
      lanes_if_less(thickness, bound, second, (2.0 * step->moments[1] - decay) * per);
}

KERNEL const lanes *
scattering_moments_of(const struct flying *job, size_t cell)
{
  return (const lanes *)job->forward->scattering_moments +
         job->flight->plan_cells[cell] * (job->scattering->degree + 1);
}

KERNEL lanes
source_at(const struct flying *job, const struct track_point *point)
{
  const lanes *source = (const lanes *)job->forward->source;
  if (job->in_cells)
    return source[point->cell];
  double weights[4];
  track_point_weights(point, 4, weights);
  lanes sum = lanes_fill(0.0);
  UNROLLED
  for (size_t i = 0; i < 4; i++)
    sum += weights[i] * source[fan_vertex(job->flight->fan, point, i)];
  return sum;
}

KERNEL void
add_by_source(const struct flying *job, const struct track_point *point, lanes value)
{
  lanes *by_source = (lanes *)job->flight->pack->by_source;
  if (job->in_cells) {
    by_source[point->cell] += value;
    return;
  }
  double weights[4];
  track_point_weights(point, 4, weights);
  UNROLLED
  for (size_t i = 0; i < 4; i++)
    by_source[fan_vertex(job->flight->fan, point, i)] += weights[i] * value;
}

/* Returns how many segments are not hidden, and the transmissivity behind them. */
KERNEL size_t
go_outward(const struct flying *job, const struct fan_ray *ray, lanes *through)
{
  struct flight_step *steps = (struct flight_step *)job->flight->steps;
  lanes near = job->at_origin;
  size_t i = 0;
  for (; i < ray->count && lanes_sum(*through) > FAINT; i++) {
    const struct track_point *point = &ray->points[i];
    struct flight_step *step = &steps[i];
    step->through = *through;
    step->absorption = job->cells[point->cell].absorption;
    attenuate((double)point->length *
                  (job->scattering ? step->absorption + *scattering_moments_of(job, point->cell)
                                   : step->absorption),
              step);
    step->far = source_at(job, point);
    step->near = job->in_cells ? step->far : near;
    near = step->far;
    *through *= step->decay;
  }
  return i;
}

static void
follow_direction(struct flying *job, const struct track_point *point)
{
  const size_t axes = job->forward->plan->space->geometry->shape->axes;
  double cosine[MAX_AXES] = {0};
  bool has_turned = false;
  for (size_t axis = 0; axis < MAX_AXES && axis < axes; axis++) {
    cosine[axis] = point->direction[axis] / DIRECTION_UNIT;
    has_turned |= abs(point->direction[axis] - job->direction[axis]) > SAME_DIRECTION;
  }
  if (!has_turned)
    return;
  memcpy(job->direction, point->direction, sizeof job->direction);
  for (size_t i = 1; i < job->scattering->harmonics.count; i++)
    job->harmonics[i] = harmonic_at(&job->scattering->harmonics, i, cosine);
}

/* Adds a segment's track length to its cell's moments, and returns what the cell scatters towards
 * the probe, in W/(m³ sr). */
static lanes
scatter(struct flying *job, const struct track_point *point, lanes track_length)
{
  const struct scattering_plan *plan = job->scattering;
  const size_t unknowns = job->forward->plan->unknowns_per_cell;
  const size_t first = job->flight->plan_cells[point->cell] * plan->moment_count;
  const lanes *forward = (const lanes *)(job->flight->lagged + plan->offset) + first;
  const lanes *coefficients = scattering_moments_of(job, point->cell);
  lanes *moments = (lanes *)job->flight->moments + first;
  const lanes mean = 0.25 * M_1_PI / job->flight->cells->volume[point->cell] * track_length;
  const size_t values = plan->offsets ? 1 : unknowns;
  lanes sum = lanes_fill(0.0);
  for (size_t i = 0; i < values; i++) {
    moments[i] += mean;
    sum += forward[i];
  }
  sum *= coefficients[0] * (1.0 / (double)values);
  follow_direction(job, point);
  for (size_t i = 1; i < plan->harmonics.count; i++) {
    const size_t degree = plan->harmonics.degree[i];
    moments[unknowns - 1 + i] += (degree % 2 ? -1.0 : 1.0) * job->harmonics[i] * mean;
    sum += job->harmonics[i] * coefficients[degree] * forward[unknowns - 1 + i];
  }
  return sum;
}

/* From the intensity at the far end. Returns that at the probe. */
KERNEL lanes
go_inward(struct flying *job, const struct fan_ray *ray, size_t count, lanes factor,
          lanes intensity)
{
  const struct flight_step *steps = (const struct flight_step *)job->flight->steps;
  lanes by_near = lanes_fill(0.0);
  for (size_t i = count; i--;) {
    const struct track_point *point = &ray->points[i];
    const struct flight_step *step = &steps[i];
    const lanes *m = step->moments;
    const double length = (double)point->length;
    const lanes path = (double)ray->weights[i] * length * factor * step->through;
    const lanes scattered = job->scattering ? scatter(job, point, path * m[0]) : lanes_fill(0.0);
    const lanes source = step->near * (m[0] - m[1]) + step->far * m[1];
    const lanes mean_intensity =
        step->decay * intensity +
        length *
            (step->absorption * (step->near * (m[1] - m[2]) + step->far * m[2]) + scattered * m[1]);
    job->cells[point->cell].by_absorption += path * (source - mean_intensity);
    intensity = step->decay * intensity + length * (step->absorption * source + scattered * m[0]);
    const lanes by_far = path * step->absorption * m[job->in_cells ? 0 : 1];
    add_by_source(job, point, by_near + by_far);
    by_near = path * step->absorption * m[0] - by_far;
  }
  job->by_origin += by_near;
  return intensity;
}

KERNEL lanes
fly(struct flying *job, const struct fan_ray *ray, lanes factor)
{
  const lanes at_wall = (double)ray->weights[ray->count] * factor;
  lanes through =
      lanes_if_less(lanes_fill(0.0), lanes_abs(factor), lanes_fill(1.0), lanes_fill(0.0));
  const size_t count = go_outward(job, ray, &through);
  if (!count)
    return lanes_fill(0.0);
  lanes intensity = ((const struct flight_step *)job->flight->steps)[count - 1].far;
  if (count == ray->count && ray->meets_wall) {
    double weights[4];
    track_point_weights(&ray->points[count - 1], 4, weights);
    intensity = lanes_fill(0.0);
    for (size_t i = 0; i < 4; i++) {
      intensity += weights[i] * job->nodes[ray->nodes[i]].leaving;
      job->nodes[ray->nodes[i]].power += weights[i] * at_wall * through;
    }
  }
  return ray->weight * go_inward(job, ray, count, factor, intensity);
}

static void
prepare(struct flying *job)
{
  const struct first_flight *flight = job->flight;
  const struct transport_plan *plan = job->forward->plan;
  const struct space *space = plan->space;
  const struct cell_points *cells = flight->cells;
  const lanes *absorption = (const lanes *)flight->absorption;
  for (size_t cell = 0; cell < space->geometry->cell_count; cell++) {
    job->cells[cell] =
        (struct flight_cell){job->in_cells ? absorption[cell] : lanes_fill(0.0), lanes_fill(0.0)};
    for (size_t i = cells->first_share[cell]; !job->in_cells && i < cells->first_share[cell + 1];
         i++)
      job->cells[cell].absorption +=
          cells->shares[i].volume / cells->volume[cell] * absorption[cells->shares[i].vertex];
  }
  memset(job->nodes, 0, space->geometry->wall_node_count * sizeof *job->nodes);
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count; c++)
    if (c->area > 0.0)
      job->nodes[c->node].leaving += c->node_share * ((const lanes *)flight->lagged)[c->point];
  memset(flight->moments, 0, plan->counts.moments * sizeof(double));
  const struct stencil *origin = &flight->fan->origin;
  for (size_t i = 0; !job->in_cells && i < origin->count; i++)
    job->at_origin += origin->weight[i] * ((const lanes *)job->forward->source)[origin->index[i]];
}

static void
finish(const struct flying *job)
{
  const struct first_flight *flight = job->flight;
  const struct transport_plan *plan = job->forward->plan;
  const struct space *space = plan->space;
  const struct cell_points *cells = flight->cells;
  lanes *by_absorption = (lanes *)flight->pack->by_absorption;
  for (size_t cell = 0; cell < space->geometry->cell_count; cell++) {
    if (job->in_cells)
      by_absorption[cell] += job->cells[cell].by_absorption;
    for (size_t i = cells->first_share[cell]; !job->in_cells && i < cells->first_share[cell + 1];
         i++)
      by_absorption[cells->shares[i].vertex] +=
          cells->shares[i].volume / cells->volume[cell] * job->cells[cell].by_absorption;
  }
  for (size_t vertex = 0; !job->in_cells && vertex < space->point_count; vertex++)
    ((lanes *)flight->pack->by_source)[vertex] *= flight->fan->vertex_factors[vertex];
  const struct stencil *origin = &flight->fan->origin;
  for (size_t i = 0; !job->in_cells && i < origin->count; i++)
    ((lanes *)flight->pack->by_source)[origin->index[i]] += origin->weight[i] * job->by_origin;
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count; c++)
    if (c->area > 0.0)
      ((lanes *)flight->arriving)[c->point] =
          c->node_share / c->area / (plan->wall_moments ? plan->wall_moments[c->point] : 1.0) *
          flight->fan->node_factors[c->node] * job->nodes[c->node].power;
}

static void
run(struct first_flight *flight)
{
  const struct transport *forward = flight->pack->forward;
  struct flying job = {flight,
                       forward,
                       forward->plan->scattering,
                       (struct flight_cell *)flight->in_cells,
                       (struct flight_node *)flight->at_nodes,
                       forward->plan->space->in_cells,
                       .direction = {INT16_MIN, INT16_MIN, INT16_MIN}};
  prepare(&job);
  const lanes factor = lanes_load(flight->weight.of);
  lanes detected = lanes_fill(0.0);
  for (size_t i = 0; i < flight->fan->count; i++)
    detected += fly(&job, &flight->fan->rays[i], factor);
  lanes_store(flight->detected.of, detected);
  finish(&job);
}

const struct first_flight_kernel WIDE(first_flight_kernel) = {run};
