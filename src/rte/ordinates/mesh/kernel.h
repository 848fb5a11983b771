/* What the mesh's traversal hands a scheme's kernel, and what those kernels share. For files that
 * are compiled once per vector width. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_KERNEL_H
#define MOLRAD_RTE_ORDINATES_MESH_KERNEL_H

#include "base/lanes.h"
#include "base/pair.h"
#include "rte/ordinates/mesh/mesh_plan.h"
#include "rte/ordinates/transport.h"

enum { FETCH_AHEAD = 16, CACHE_LINE = 64 };

/* One intensity for each site, or for each of its corners. */
struct intensities {
  lanes *values;
  const lanes *in; /* these two as in struct pass */
  lanes *out;
};

/* One direction, through a stretch of its order. Arrays of vectors run over the sites. */
struct flight {
  struct sites sites;
  struct direction direction;
  enum pass_kind kind;
  bool rehearsal; /* a round through a knot, which changes only what is `leaving` */

  const uint32_t *order; /* of the first site; `step` leads to the next */
  ptrdiff_t step;
  size_t count;

  const lanes *pack; /* the absorption and the source of each site, or of each vertex */
  size_t depth;      /* vectors in an intensity; 1 where sites have corners */
  lanes emission[MAX_LANES / LANES];
  const lanes *scattered; /* into this direction, like `leaving`; NULL without scattering */
  const double *strengths;
  size_t strength_count; /* of a site; the first is its scattering coefficient */

  struct intensities leaving;
  struct intensities means; /* over sites without corners, kept only for scattering */
  lanes *edges; /* about an axis: those between the last direction of the chain and this one */
  double *tallies;

  double rate, shift, gain;
};

KERNEL size_t
flight_site(const struct flight *flight, size_t index)
{
  return flight->order[(ptrdiff_t)index * flight->step];
}

KERNEL size_t
flight_site_ahead(const struct flight *flight, size_t index, size_t ahead)
{
  return flight_site(flight, size_min(index + ahead, flight->count - 1));
}

KERNEL void
fetch(const void *start, size_t size)
{
  UNROLLED
  for (size_t offset = 0; offset < size; offset += CACHE_LINE)
    __builtin_prefetch((const char *)start + offset);
}

/* A site's feeders may have been crossed long before it. Each site keeps `size` vectors. */
KERNEL void
fetch_neighbours(const struct flight *flight, size_t site, size_t room, size_t size)
{
  UNROLLED
  for (size_t face = 0; face < room; face++)
    fetch(flight->leaving.values + flight->sites.links[site * room + face] / LINK_FACES * size,
          size * sizeof(lanes));
}

/* What a direction makes of a site's faces. */
struct crossings {
  double inward[MAX_ELEMENT_FACES], outward[MAX_ELEMENT_FACES]; /* twice those parts of Ω·A */
  double through;                                               /* the sum of either */
  size_t links[MAX_ELEMENT_FACES];
};

/* Two faces at a time. Faces without inflow get the link of the first site, which stays in the
 * cache: vectors downstream are slow to fetch, only to be weighed with 0. */
KERNEL void
find_crossings(const struct flight *flight, size_t site, size_t axes, size_t room, double scale,
               struct crossings *crossings)
{
  const double *areas = flight->sites.areas + site * axes * room;
  const double *cosine = flight->direction.cosine;
  pair through = {-0.0, -0.0};
  UNROLLED
  for (size_t face = 0; face < room; face += 2) {
    const size_t count = size_min(2, room - face);
    pair flow = {-0.0, -0.0};
    UNROLLED
    for (size_t axis = 0; axis < axes; axis++) {
      const double *area = areas + axis * room + face;
      flow += scale * cosine[axis] * (count == 1 ? (pair){*area, 0.0} : pair_load(area));
    }
    const pair size = (pair)((pair_bits)flow & INT64_MAX);
    const pair_bits feeds = (pair_bits)(flow < 0.0);
    through += size - flow;
    UNROLLED
    for (size_t i = 0; i < count; i++) {
      crossings->inward[face + i] = (size - flow)[i];
      crossings->outward[face + i] = (size + flow)[i];
      crossings->links[face + i] =
          flight->sites.links[site * room + face + i] & (LANES > 1 ? (size_t)feeds[i] : SIZE_MAX);
    }
  }
  crossings->through = through[0] + through[1];
}

/* Stores and returns one of a site's intensities, given what its feeders make of it. In
 * pseudo-time the intensity relaxes towards that at `rate`. PASS_SOLVE stands for PASS_APPLY too.
 */
KERNEL lanes
settle(const struct flight *flight, const struct intensities *kept, size_t index, lanes fed,
       enum pass_kind kind)
{
  if (kind != PASS_SOLVE)
    return kept->values[index] = fed;
  if (flight->kind == PASS_APPLY) {
    kept->out[index] = flight->rate * (fed - kept->values[index]);
    return kept->values[index];
  }
  fed *= flight->rate;
  if (kept->in)
    fed += flight->gain * kept->in[index];
  fed *= 1.0 / (flight->rate + flight->shift);
  if (kept->out)
    kept->out[index] = fed;
  return kept->values[index] = fed;
}

KERNEL void
pass_edge_on(const struct flight *flight, size_t index, lanes intensity)
{
  if (!flight->rehearsal)
    flight->edges[index] += flight->direction.reach * (intensity - flight->edges[index]);
}

/* Both values are sums over the lanes, times the direction's weight and the volume. */
KERNEL void
tally_direction(const struct flight *flight, size_t index, double loss, double intensity,
                size_t axes)
{
  const double *cosine = flight->direction.cosine;
  double *tallies = flight->tallies + index * TALLY_SIZE;
  tallies[TALLY_DIV_Q] += loss;
  const double last = axes == 3 ? cosine[2] : 0.0;
#if LANES == 1 /* where a quad would pass through the stack */
  double *sums = tallies + TALLY_INCIDENT;
  pair_store(sums, pair_load(sums) + intensity * (pair){1.0, cosine[0]});
  pair_store(sums + 2, pair_load(sums + 2) + intensity * (pair){cosine[1], last});
#else
  quad sums;
  memcpy(&sums, tallies + TALLY_INCIDENT, sizeof sums);
  sums += intensity * (quad){1.0, cosine[0], cosine[1], last};
  memcpy(tallies + TALLY_INCIDENT, &sums, sizeof sums);
#endif
}

/* Calls `kernel` with the kind as a constant, so that each variant is compiled on its own. */
typedef void flight_variant(const struct flight *flight, enum pass_kind kind);

KERNEL void
fly(const struct flight *shared, flight_variant *kernel)
{
  const struct flight flight = *shared; /* which no store through a pointer can change */
  if (flight.kind == PASS_SWEEP)
    kernel(&flight, PASS_SWEEP);
  else if (flight.kind == PASS_TALLY)
    kernel(&flight, PASS_TALLY);
  else
    kernel(&flight, PASS_SOLVE);
}

#endif
