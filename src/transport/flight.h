/* What the mesh's traversal hands a scheme's kernel, and what those kernels share. For files that
 * are compiled once per vector width. */
#ifndef MOLRAD_TRANSPORT_FLIGHT_H
#define MOLRAD_TRANSPORT_FLIGHT_H

#include "base/lanes.h"
#include "transport/mesh_plan.h"
#include "transport/transport.h"

enum { FETCH_AHEAD = 12, CACHE_LINE = 64 };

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
  lanes emission;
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

KERNEL void
fetch(const void *start, size_t size)
{
  UNROLLED
  for (size_t offset = 0; offset < size; offset += CACHE_LINE)
    __builtin_prefetch((const char *)start + offset);
}

/* Ω·A of one of a site's faces. */
KERNEL double
face_flow(const struct flight *flight, size_t site, size_t face, size_t axes, size_t room)
{
  const double *areas = flight->sites.areas + site * axes * room + face;
  const double *cosine = flight->direction.cosine;
  const double in_plane = cosine[0] * areas[0] + cosine[1] * areas[room];
  return axes == 3 ? in_plane + cosine[2] * areas[2 * room] : in_plane;
}

/* Twice the flow's inward part; unlike a comparison, this never becomes a branch. */
KERNEL double
twice_inward(double flow)
{
  return fabs(flow) - flow;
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
  quad sums;
  memcpy(&sums, tallies + TALLY_INCIDENT, sizeof sums);
  sums += intensity * (quad){1.0, cosine[0], cosine[1], axes == 3 ? cosine[2] : 0.0};
  memcpy(tallies + TALLY_INCIDENT, &sums, sizeof sums);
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
