/* The finite volumes of Joseph et al. (2005) on a mesh. All outflow faces of a cell get one
 * intensity, from the source S and the mean Ī over the inflow, whose area across the direction is
 * A.
 *
 * step and dmfs take the cell's mean as α I_out + (1 - α) Ī, with α = 1 and 1/2 (their eq. 23).
 * exponential integrates along every ray through a tetrahedron (their eq. 13 to 15). */
#include "rte/ordinates/mesh/kernel.h"

#define SERIES_BELOW 0.25 /* optical thickness */

/* What a direction makes of a cell, for all its gases. */
struct passage {
  size_t site;
  struct crossings crossings;
  double area, per_area;
  double widening; /* what leaves takes up the area plus the radial cosine times this */
};

KERNEL void
measure_passage(const struct flight *flight, size_t site, size_t axes, size_t room,
                struct passage *passage)
{
  find_crossings(flight, site, axes, room, 0.5, &passage->crossings);
  passage->site = site;
  passage->area = passage->crossings.through;
  passage->per_area = 1.0 / (passage->area + 1e-300);
  passage->widening = 0.0;
  UNROLLED
  for (size_t face = 0; face < room; face++)
    passage->widening += flight->sites.areas[site * axes * room + face];
}

/* A Ī, of one vector of gases. */
KERNEL lanes
gather_inflow(const lanes *leaving, const struct crossings *crossings, size_t room, size_t depth)
{
  lanes sums[2] = {lanes_fill(-0.0), lanes_fill(-0.0)}; /* two, as the next site waits for them */
  UNROLLED
  for (size_t face = 0; face < room; face++) {
    const char *beyond =
        (const char *)leaving + crossings->links[face] * (depth * sizeof(lanes) / LINK_FACES);
    sums[face % 2] += crossings->inward[face] * *(const lanes *)beyond;
  }
  return sums[0] + sums[1];
}

/* The share of Ī - S that is left in the mean over a tetrahedron whose longest ray has this optical
 * thickness. The series keeps the digits that their eq. 15 loses in clear gas. */
KERNEL lanes
mean_transmission(lanes thickness)
{
  static const double series[] = {1.0,           -1.0 / 4,       1.0 / 20,    -1.0 / 120,
                                  1.0 / 840,     -1.0 / 6720,    1.0 / 60480, -1.0 / 604800,
                                  1.0 / 6652800, -1.0 / 79833600};
  const lanes bound = lanes_fill(SERIES_BELOW);
  const lanes per = 1.0 / lanes_max(thickness, bound);
  return lanes_if_less(thickness, bound,
                       lanes_polynomial(series, COUNT_OF(series), lanes_min(thickness, bound)),
                       3.0 * per * (1.0 - 2.0 * per * (1.0 - per * (1.0 - lanes_exp(-thickness)))));
}

/* What is constant in one copy of the kernel. */
struct variant {
  enum pass_kind kind;
  double weight; /* α, or 0 for the exponential scheme */
  size_t depth, axes, room;
  bool axisymmetric;
};

KERNEL void
fetch_cell(const struct flight *flight, struct variant variant, size_t site)
{
  const size_t area_count = variant.axes * variant.room;
  fetch(flight->sites.areas + site * area_count, area_count * sizeof(double));
  fetch(flight->sites.links + site * variant.room, 1);
  fetch(flight->pack + 2 * site * variant.depth, 2 * variant.depth * sizeof(lanes));
  fetch(flight->leaving.values + site * variant.depth, 1);
  if (variant.kind == PASS_TALLY) { /* half of them span two lines */
    fetch(flight->tallies + site * TALLY_SIZE, 1);
    fetch(flight->tallies + (site + 1) * TALLY_SIZE - 1, 1);
  }
}

/* Settles what leaves, and returns the excess of the cell's mean over the source. The extinction
 * includes the volume. */
KERNEL lanes
balance_cell(const struct flight *flight, struct variant variant, const struct passage *in,
             size_t vector, lanes extinction, lanes source)
{
  const size_t index = in->site * variant.depth + vector;
  const double weight = variant.weight;
  const lanes flux =
      gather_inflow(flight->leaving.values + vector, &in->crossings, variant.room, variant.depth);
  const lanes mean = flux * in->per_area;
  if (variant.axisymmetric) {
    const double own = in->area > 0.0 ? weight : 1.0; /* a cell on the axis may have no inflow */
    const double passing =
        in->area + (in->area + flight->direction.cosine[0] * in->widening) * (1.0 / own - 1.0);
    const double turning = flight->direction.turning * in->widening;
    const lanes excess = (passing * (mean - source) + turning * (flight->edges[index] - source)) /
                         (passing + turning + extinction);
    const lanes out = settle(flight, &flight->leaving, index,
                             mean + (source + excess - mean) * (1.0 / own), variant.kind);
    pass_edge_on(flight, index, mean + own * (out - mean));
    return excess;
  }
  if (weight > 0.0) { /* arranged so that no division waits for another */
    const lanes per_loss = 1.0 / (in->area + weight * extinction);
    const lanes emitted = extinction * (weight < 1.0 ? source - (1.0 - weight) * mean : source);
    (void)settle(flight, &flight->leaving, index, (flux + emitted) * per_loss, variant.kind);
    return (flux - in->area * source) * per_loss;
  }
  const lanes thickness = extinction * in->per_area;
  const lanes excess = (mean - source) * mean_transmission(3.0 * thickness);
  (void)settle(flight, &flight->leaving, index, mean - thickness * excess, variant.kind);
  return excess;
}

/* Here the pack's absorption includes the volume. */
KERNEL void
cross_cell(const struct flight *flight, struct variant variant, size_t site)
{
  struct passage passage;
  measure_passage(flight, site, variant.axes, variant.room, &passage);
  lanes loss = lanes_fill(-0.0);
  lanes intensity = lanes_fill(-0.0);
  _Pragma("GCC unroll 2") for (size_t vector = 0; vector < variant.depth; vector++)
  {
    const size_t index = site * variant.depth + vector;
    const lanes absorption = flight->pack[2 * index];
    const lanes blackbody = flight->pack[2 * index + 1] * flight->emission[vector];
    lanes extinction = absorption;
    lanes source = blackbody;
    if (flight->scattered) {
      const double volume = flight->sites.measures[site].volume;
      extinction += volume * flight->strengths[site * flight->strength_count];
      source = (absorption * blackbody + volume * flight->scattered[index]) / (extinction + 1e-300);
    }
    const lanes excess = balance_cell(flight, variant, &passage, vector, extinction, source);
    if (flight->scattered)
      (void)settle(flight, &flight->means, index, source + excess, variant.kind);
    loss += absorption * ((blackbody - source) - excess);
    intensity += source + excess;
  }
  if (variant.kind == PASS_TALLY) {
    quad sums;
    lanes_sum_each((lanes[4]){loss, intensity}, &sums);
    tally_direction(flight, site, flight->direction.weight * sums[0],
                    flight->direction.weight * sums[1], variant.axes);
  }
}

KERNEL void
cross_cells(const struct flight *flight, struct variant variant)
{
  for (size_t i = 0; i < flight->count; i++) {
    fetch_cell(flight, variant, flight_site_ahead(flight, i, FETCH_AHEAD));
    fetch_neighbours(flight, flight_site_ahead(flight, i, FETCH_AHEAD / 2), variant.room,
                     variant.depth);
    cross_cell(flight, variant, flight_site(flight, i));
  }
}

KERNEL void
cross_shape(const struct flight *flight, enum pass_kind kind, double weight, size_t axes,
            size_t room)
{
  const bool axisymmetric = axes == 2 && flight->sites.axisymmetric;
  if (LANES == MAX_LANES || flight->depth == 1)
    cross_cells(flight, (struct variant){kind, weight, 1, axes, room, axisymmetric});
  else
    cross_cells(flight,
                (struct variant){kind, weight, MAX_LANES / LANES, axes, room, axisymmetric});
}

KERNEL void
cross_any_cells(const struct flight *flight, enum pass_kind kind, double weight)
{
  const size_t room = flight->sites.face_stride;
  if (flight->sites.dimensions == 2 && room == 3)
    cross_shape(flight, kind, weight, 2, 3);
  else if (flight->sites.dimensions == 2)
    cross_shape(flight, kind, weight, 2, 4);
  else if (room == 4)
    cross_shape(flight, kind, weight, 3, 4);
  else if (room == 5)
    cross_shape(flight, kind, weight, 3, 5);
  else
    cross_shape(flight, kind, weight, 3, 6);
}

KERNEL void
step_variant(const struct flight *flight, enum pass_kind kind)
{
  cross_any_cells(flight, kind, 1.0);
}

KERNEL void
diamond_variant(const struct flight *flight, enum pass_kind kind)
{
  cross_any_cells(flight, kind, 0.5);
}

KERNEL void
exponential_variant(const struct flight *flight, enum pass_kind kind)
{
  cross_shape(flight, kind, 0.0, 3, 4);
}

static void
run_step(const struct flight *flight)
{
  fly(flight, step_variant);
}

static void
run_diamond(const struct flight *flight)
{
  fly(flight, diamond_variant);
}

static void
run_exponential(const struct flight *flight)
{
  fly(flight, exponential_variant);
}

const struct flight_kernel WIDE(step_flight) = {run_step};
const struct flight_kernel WIDE(diamond_flight) = {run_diamond};
const struct flight_kernel WIDE(exponential_flight) = {run_exponential};
