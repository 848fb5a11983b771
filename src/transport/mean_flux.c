/* The finite volumes of Joseph et al. (2005) on a mesh. All outflow faces of a cell get one
 * intensity, from the source S and the mean Ī over the inflow, whose area across the direction is
 * A.
 *
 * step and dmfs take the cell's mean as α I_out + (1 - α) Ī, with α = 1 and 1/2 (their eq. 23).
 * exponential integrates along every ray through a tetrahedron (their eq. 13 to 15). */
#include "transport/flight.h"

#define SERIES_BELOW 0.25 /* optical thickness */

struct inflow {
  lanes flux, mean;
  double area, per_area;
  double widening; /* what leaves takes up the area plus the radial cosine times this */
};

KERNEL struct inflow
gather_inflow(const struct flight *flight, size_t site, size_t axes, size_t room)
{
  struct crossings crossings;
  find_crossings(flight, site, axes, room, 0.5, &crossings);
  lanes sums[2] = {lanes_fill(-0.0), lanes_fill(-0.0)}; /* two, as the next site waits for them */
  struct inflow inflow = {.area = crossings.through,
                          .per_area = 1.0 / (crossings.through + 1e-300)};
  UNROLLED
  for (size_t face = 0; face < room; face++) {
    const char *beyond =
        (const char *)flight->leaving.values + crossings.links[face] * (sizeof(lanes) / LINK_FACES);
    sums[face % 2] += crossings.inward[face] * *(const lanes *)beyond;
    inflow.widening += flight->sites.areas[site * axes * room + face];
  }
  inflow.flux = sums[0] + sums[1];
  inflow.mean = inflow.flux * inflow.per_area;
  return inflow;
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

KERNEL void
fetch_cell(const struct flight *flight, size_t site, size_t axes, size_t room, enum pass_kind kind)
{
  fetch(flight->sites.areas + site * axes * room, axes * room * sizeof(double));
  fetch(flight->sites.links + site * room, 1);
  fetch(flight->pack + 2 * site, 2 * sizeof(lanes));
  fetch(flight->leaving.values + site, 1);
  if (kind == PASS_TALLY)
    fetch(flight->tallies + site * TALLY_SIZE, 1);
}

/* `weight` is α, or 0 for the exponential scheme. Here the pack's absorption includes the volume.
 */
KERNEL void
cross_cells(const struct flight *flight, enum pass_kind kind, double weight, size_t axes,
            size_t room, bool axisymmetric)
{
  const struct direction *direction = &flight->direction;
  for (size_t i = 0; i < flight->count; i++) {
    const size_t site = flight_site(flight, i);
    fetch_cell(flight, flight_site(flight, fewer(i + FETCH_AHEAD, flight->count - 1)), axes, room,
               kind);
    const struct inflow in = gather_inflow(flight, site, axes, room);
    const lanes absorption = flight->pack[2 * site];
    const lanes blackbody = flight->pack[2 * site + 1] * flight->emission;
    lanes extinction = absorption;
    lanes source = blackbody;
    if (flight->scattered) {
      const double volume = flight->sites.measures[site].volume;
      extinction += volume * flight->strengths[site * flight->strength_count];
      source = (absorption * blackbody + volume * flight->scattered[site]) / (extinction + 1e-300);
    }
    lanes excess = in.mean - source; /* in the end, of the cell's mean */
    if (axisymmetric) {
      const double own = in.area > 0.0 ? weight : 1.0; /* a cell on the axis may have no inflow */
      const double passing =
          in.area + (in.area + direction->cosine[0] * in.widening) * (1.0 / own - 1.0);
      const double turning = direction->turning * in.widening;
      excess = (passing * excess + turning * (flight->edges[site] - source)) /
               (passing + turning + extinction);
      const lanes out = settle(flight, &flight->leaving, site,
                               in.mean + (source + excess - in.mean) * (1.0 / own), kind);
      pass_edge_on(flight, site, in.mean + own * (out - in.mean));
    } else if (weight > 0.0) { /* arranged so that no division waits for another */
      const lanes per_loss = 1.0 / (in.area + weight * extinction);
      const lanes emitted =
          extinction * (weight < 1.0 ? source - (1.0 - weight) * in.mean : source);
      excess = (in.flux - in.area * source) * per_loss;
      (void)settle(flight, &flight->leaving, site, (in.flux + emitted) * per_loss, kind);
    } else {
      const lanes thickness = extinction * in.per_area;
      excess *= mean_transmission(3.0 * thickness);
      (void)settle(flight, &flight->leaving, site, in.mean - thickness * excess, kind);
    }
    if (flight->scattered)
      (void)settle(flight, &flight->means, site, source + excess, kind);
    if (kind == PASS_TALLY) {
      quad sums;
      lanes_sum_each((lanes[4]){absorption * ((blackbody - source) - excess), source + excess},
                     &sums);
      tally_direction(flight, site, direction->weight * sums[0], direction->weight * sums[1], axes);
    }
  }
}

KERNEL void
cross_any_cells(const struct flight *flight, enum pass_kind kind, double weight)
{
  const size_t room = flight->sites.face_room;
  if (flight->sites.dimensions == 2 && room == 3)
    cross_cells(flight, kind, weight, 2, 3, flight->sites.axisymmetric);
  else if (flight->sites.dimensions == 2)
    cross_cells(flight, kind, weight, 2, 4, flight->sites.axisymmetric);
  else if (room == 4)
    cross_cells(flight, kind, weight, 3, 4, false);
  else if (room == 5)
    cross_cells(flight, kind, weight, 3, 5, false);
  else
    cross_cells(flight, kind, weight, 3, 6, false);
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
  cross_cells(flight, kind, 0.0, 3, 4, false);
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
