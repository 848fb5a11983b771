/* The finite volumes of Joseph et al. (2005) on a mesh. All outflow faces of a cell get one
 * intensity, from the source S and the mean Ī over the inflow, whose area across the direction is
 * A.
 *
 * step and dmfs take the cell's mean as α I_out + (1 - α) Ī, with α = 1 and 1/2 (their eq. 23).
 * exponential integrates along every ray through a tetrahedron (their eq. 13 to 15). */
#include "rte/ordinates/mesh/kernel.h"

#define SERIES_BELOW 0.25 /* optical thickness */

/* The geometry of a cell for one direction, which all gases share. */
struct cell_flow {
  size_t cell;
  struct face_flows flows;
  double area, per_area;
  double widening; /* the outflow area is `area` plus the radial cosine times this */
};

KERNEL void
measure_flow(const struct sweep_arguments *args, size_t cell, size_t axes, size_t stride,
             struct cell_flow *flow)
{
  find_face_flows(args, cell, axes, stride, 0.5, &flow->flows);
  flow->cell = cell;
  flow->area = flow->flows.through;
  flow->per_area = 1.0 / (flow->area + 1e-300);
  flow->widening = 0.0;
  UNROLLED
  for (size_t face = 0; face < stride; face++)
    flow->widening += args->cells.areas[cell * axes * stride + face];
}

/* A Ī, of one vector of gases. */
KERNEL lanes
gather_inflow(const lanes *leaving, const struct face_flows *flows, size_t stride, size_t depth)
{
  lanes sums[2] = {lanes_fill(-0.0), lanes_fill(-0.0)}; /* two, as the next cell waits for them */
  UNROLLED
  for (size_t face = 0; face < stride; face++) {
    const char *beyond =
        (const char *)leaving + flows->links[face] * (depth * sizeof(lanes) / LINK_FACES);
    sums[face % 2] += flows->inward[face] * *(const lanes *)beyond;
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
struct flux_variant {
  enum pass_kind kind;
  double weight; /* α, or 0 for the exponential scheme */
  size_t depth, axes, stride;
  bool axisymmetric;
};

KERNEL void
prefetch_cell(const struct sweep_arguments *args, struct flux_variant variant, size_t cell)
{
  const size_t area_count = variant.axes * variant.stride;
  prefetch(args->cells.areas + cell * area_count, area_count * sizeof(double));
  prefetch(args->cells.links + cell * variant.stride, 1);
  prefetch(args->pack + 2 * cell * variant.depth, 2 * variant.depth * sizeof(lanes));
  prefetch(args->leaving.values + cell * variant.depth, 1);
  if (variant.kind == PASS_TALLY) { /* half of them span two lines */
    prefetch(args->tallies + cell * TALLY_COUNT, 1);
    prefetch(args->tallies + (cell + 1) * TALLY_COUNT - 1, 1);
  }
}

/* Stores the outgoing intensity, and returns the cell's mean intensity minus the source. The
 * extinction includes the volume. */
KERNEL lanes
balance_cell(const struct sweep_arguments *args, struct flux_variant variant,
             const struct cell_flow *in, size_t vector, lanes extinction, lanes source)
{
  const size_t index = in->cell * variant.depth + vector;
  const double weight = variant.weight;
  const lanes flux =
      gather_inflow(args->leaving.values + vector, &in->flows, variant.stride, variant.depth);
  const lanes mean = flux * in->per_area;
  if (variant.axisymmetric) {
    const double own = in->area > 0.0 ? weight : 1.0; /* a cell on the axis may have no inflow */
    const double passing =
        in->area + (in->area + args->direction.cosine[0] * in->widening) * (1.0 / own - 1.0);
    const double redistribution = args->direction.redistribution * in->widening;
    const lanes excess =
        (passing * (mean - source) + redistribution * (args->edges[index] - source)) /
        (passing + redistribution + extinction);
    const lanes out = store_intensity(args, &args->leaving, index,
                                      mean + (source + excess - mean) * (1.0 / own), variant.kind);
    advance_angular_edge(args, index, mean + own * (out - mean));
    return excess;
  }
  if (weight > 0.0) { /* arranged so that no division waits for another */
    const lanes per_loss = 1.0 / (in->area + weight * extinction);
    const lanes emitted = extinction * (weight < 1.0 ? source - (1.0 - weight) * mean : source);
    (void)store_intensity(args, &args->leaving, index, (flux + emitted) * per_loss, variant.kind);
    return (flux - in->area * source) * per_loss;
  }
  const lanes thickness = extinction * in->per_area;
  const lanes excess = (mean - source) * mean_transmission(3.0 * thickness);
  (void)store_intensity(args, &args->leaving, index, mean - thickness * excess, variant.kind);
  return excess;
}

/* Here the pack's absorption includes the volume. */
KERNEL void
sweep_cell(const struct sweep_arguments *args, struct flux_variant variant, size_t cell)
{
  struct cell_flow flow;
  measure_flow(args, cell, variant.axes, variant.stride, &flow);
  lanes loss = lanes_fill(-0.0);
  lanes intensity = lanes_fill(-0.0);
  _Pragma("GCC unroll 2") for (size_t vector = 0; vector < variant.depth; vector++)
  {
    const size_t index = cell * variant.depth + vector;
    const lanes absorption = args->pack[2 * index];
    const lanes blackbody = args->pack[2 * index + 1] * args->emission[vector];
    lanes extinction = absorption;
    lanes source = blackbody;
    if (args->scattered) {
      const double volume = args->cells.measures[cell].volume;
      extinction += volume * args->scattering_moments[cell * args->degree_count];
      source = (absorption * blackbody + volume * args->scattered[index]) / (extinction + 1e-300);
    }
    const lanes excess = balance_cell(args, variant, &flow, vector, extinction, source);
    if (args->scattered)
      (void)store_intensity(args, &args->means, index, source + excess, variant.kind);
    loss += absorption * ((blackbody - source) - excess);
    intensity += source + excess;
  }
  if (variant.kind == PASS_TALLY) {
    quad sums;
    lanes_sum_each((lanes[4]){loss, intensity}, &sums);
    tally_direction(args, cell, args->direction.weight * sums[0], args->direction.weight * sums[1],
                    variant.axes);
  }
}

KERNEL void
sweep_range(const struct sweep_arguments *args, struct flux_variant variant)
{
  for (size_t i = 0; i < args->count; i++) {
    prefetch_cell(args, variant, cell_ahead(args, i, FETCH_AHEAD));
    prefetch_neighbours(args, cell_ahead(args, i, FETCH_AHEAD / 2), variant.stride, variant.depth);
    sweep_cell(args, variant, cell_at(args, i));
  }
}

KERNEL void
sweep_shape(const struct sweep_arguments *args, enum pass_kind kind, double weight, size_t axes,
            size_t stride)
{
  const bool axisymmetric = axes == 2 && args->cells.axisymmetric;
  if (LANES == MAX_LANES || args->depth == 1)
    sweep_range(args, (struct flux_variant){kind, weight, 1, axes, stride, axisymmetric});
  else
    sweep_range(args,
                (struct flux_variant){kind, weight, MAX_LANES / LANES, axes, stride, axisymmetric});
}

KERNEL void
sweep_any_shape(const struct sweep_arguments *args, enum pass_kind kind, double weight)
{
  const size_t stride = args->cells.face_stride;
  if (stride > 2 * args->cells.dimensions)
    sweep_shape(args, kind, weight, args->cells.dimensions, stride);
  else if (args->cells.dimensions == 2 && stride == 3)
    sweep_shape(args, kind, weight, 2, 3);
  else if (args->cells.dimensions == 2)
    sweep_shape(args, kind, weight, 2, 4);
  else if (stride == 4)
    sweep_shape(args, kind, weight, 3, 4);
  else if (stride == 5)
    sweep_shape(args, kind, weight, 3, 5);
  else
    sweep_shape(args, kind, weight, 3, 6);
}

KERNEL void
step_variant(const struct sweep_arguments *args, enum pass_kind kind)
{
  sweep_any_shape(args, kind, 1.0);
}

KERNEL void
diamond_variant(const struct sweep_arguments *args, enum pass_kind kind)
{
  sweep_any_shape(args, kind, 0.5);
}

KERNEL void
exponential_variant(const struct sweep_arguments *args, enum pass_kind kind)
{
  sweep_shape(args, kind, 0.0, 3, 4);
}

static void
run_step(const struct sweep_arguments *args)
{
  specialise_pass(args, step_variant);
}

static void
run_diamond(const struct sweep_arguments *args)
{
  specialise_pass(args, diamond_variant);
}

static void
run_exponential(const struct sweep_arguments *args)
{
  specialise_pass(args, exponential_variant);
}

const struct mesh_kernel WIDE(step_mesh_kernel) = {run_step};
const struct mesh_kernel WIDE(diamond_mesh_kernel) = {run_diamond};
const struct mesh_kernel WIDE(exponential_mesh_kernel) = {run_exponential};
