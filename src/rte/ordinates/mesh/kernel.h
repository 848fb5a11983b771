/* The arguments of a scheme's kernel on a mesh, and what those kernels share. For files that are
 * compiled once per vector width. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_KERNEL_H
#define MOLRAD_RTE_ORDINATES_MESH_KERNEL_H

#include "base/lanes.h"
#include "base/pair.h"
#include "rte/ordinates/mesh/mesh_plan.h"
#include "rte/ordinates/transport.h"

enum { FETCH_AHEAD = 16, CACHE_LINE = 64 };

/* One intensity for each cell, or for each of its corners. */
struct intensities {
  lanes *values;
  const lanes *in; /* these two as in struct pass */
  lanes *out;
};

/* One direction, and a range of its sweep order. Arrays of vectors run over the cells. */
struct sweep_arguments {
  struct sweep_cells cells;
  struct direction direction;
  enum pass_kind kind;
  bool is_cycle_iteration; /* then only `leaving` is changed */

  const uint32_t *order; /* of the first cell; `step` leads to the next */
  ptrdiff_t step;
  size_t count;

  const lanes *pack; /* the absorption and the source of each cell, or of each vertex */
  size_t depth;      /* vectors in an intensity; 1 where cells have corners */
  lanes emission[MAX_LANES / LANES];
  const lanes *scattered; /* into this direction, like `leaving`; NULL without scattering */
  const double *scattering_moments;
  size_t degree_count; /* of a cell; the first is its scattering coefficient */

  struct intensities leaving;
  struct intensities means; /* over cells without corners, kept only for scattering */
  lanes *edges; /* about an axis: the intensities at the angular edge before this direction */
  double *tallies;

  double rate, shift, gain;
};

/* How far the sweep of one direction has come. */
struct sweep_state {
  const struct transport *transport;
  const struct transport_plan *plan;
  const struct pass *pass;
  struct transport_thread *thread;
  size_t direction;
  struct sweep_arguments args;
  size_t cells_done, cycles_done; /* positions in its sweep order, and in its list of cycles */
};

KERNEL size_t
cell_at(const struct sweep_arguments *args, size_t index)
{
  return args->order[(ptrdiff_t)index * args->step];
}

KERNEL size_t
cell_ahead(const struct sweep_arguments *args, size_t index, size_t ahead)
{
  return cell_at(args, size_min(index + ahead, args->count - 1));
}

KERNEL void
prefetch(const void *start, size_t bytes)
{
  UNROLLED
  for (size_t offset = 0; offset < bytes; offset += CACHE_LINE)
    __builtin_prefetch((const char *)start + offset);
}

/* Prefetches a cell's neighbours, which may have been swept long before it. Each has `count`
 * vectors. */
KERNEL void
prefetch_neighbours(const struct sweep_arguments *args, size_t cell, size_t stride, size_t count)
{
  UNROLLED
  for (size_t face = 0; face < stride; face++)
    prefetch(args->leaving.values + args->cells.links[cell * stride + face] / LINK_FACES * count,
             count * sizeof(lanes));
}

/* The flow of one direction through a cell's faces. */
struct face_flows {
  double inward[MAX_SWEPT_FACES], outward[MAX_SWEPT_FACES]; /* twice those parts of Ω·A */
  double through;                                           /* the sum of either */
  size_t links[MAX_SWEPT_FACES];
};

/* Takes two faces at a time. Outflow faces are linked to the first cell, which stays in the cache.
 * Fetching the downwind cell would be slow, and its weight is 0. */
KERNEL void
find_face_flows(const struct sweep_arguments *args, size_t cell, size_t axes, size_t stride,
                double scale, struct face_flows *flows)
{
  const double *areas = args->cells.areas + cell * axes * stride;
  const double *cosine = args->direction.cosine;
  pair through = {-0.0, -0.0};
  UNROLLED
  for (size_t face = 0; face < stride; face += 2) {
    const size_t count = size_min(2, stride - face);
    pair flow = {-0.0, -0.0};
    UNROLLED
    for (size_t axis = 0; axis < axes; axis++) {
      const double *area = areas + axis * stride + face;
      flow += scale * cosine[axis] * (count == 1 ? (pair){*area, 0.0} : pair_load(area));
    }
    const pair magnitude = (pair)((pair_bits)flow & INT64_MAX);
    const pair_bits feeds = (pair_bits)(flow < 0.0);
    through += magnitude - flow;
    UNROLLED
    for (size_t i = 0; i < count; i++) {
      flows->inward[face + i] = (magnitude - flow)[i];
      flows->outward[face + i] = (magnitude + flow)[i];
      flows->links[face + i] =
          args->cells.links[cell * stride + face + i] & (LANES > 1 ? (size_t)feeds[i] : SIZE_MAX);
    }
  }
  flows->through = through[0] + through[1];
}

/* Stores and returns one of a cell's intensities. `steady` is the solution of the cell's equations,
 * towards which the intensity relaxes at `rate` in pseudo-time. PASS_SOLVE stands for PASS_APPLY
 * too. */
KERNEL lanes
store_intensity(const struct sweep_arguments *args, const struct intensities *kept, size_t index,
                lanes steady, enum pass_kind kind)
{
  if (kind != PASS_SOLVE)
    return kept->values[index] = steady;
  if (args->kind == PASS_APPLY) {
    kept->out[index] = args->rate * (steady - kept->values[index]);
    return kept->values[index];
  }
  steady *= args->rate;
  if (kept->in)
    steady += args->gain * kept->in[index];
  steady *= 1.0 / (args->rate + args->shift);
  if (kept->out)
    kept->out[index] = steady;
  return kept->values[index] = steady;
}

KERNEL void
advance_angular_edge(const struct sweep_arguments *args, size_t index, lanes intensity)
{
  if (!args->is_cycle_iteration)
    args->edges[index] += args->direction.diamond_weight * (intensity - args->edges[index]);
}

/* Both values are sums over the lanes, times the direction's weight and the volume. */
KERNEL void
tally_direction(const struct sweep_arguments *args, size_t index, double loss, double intensity,
                size_t axes)
{
  const double *cosine = args->direction.cosine;
  double *tallies = args->tallies + index * TALLY_COUNT;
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
typedef void sweep_variant(const struct sweep_arguments *args, enum pass_kind kind);

KERNEL void
specialise_pass(const struct sweep_arguments *shared, sweep_variant *kernel)
{
  const struct sweep_arguments args = *shared; /* which no store through a pointer can change */
  if (args.kind == PASS_SWEEP)
    kernel(&args, PASS_SWEEP);
  else if (args.kind == PASS_TALLY)
    kernel(&args, PASS_TALLY);
  else
    kernel(&args, PASS_SOLVE);
}

#endif
