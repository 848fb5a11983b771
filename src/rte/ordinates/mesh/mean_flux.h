/* The finite volumes of Joseph et al. (2005) on a mesh. All outflow faces of a cell get one
 * intensity, from the source S and the mean Ī over the inflow, whose area across the direction is
 * A. For files that are compiled once per vector width.
 *
 * step and dmfs take the cell's mean as α I_out + (1 - α) Ī, with α = 1 and 1/2 (their eq. 23).
 * exponential integrates along every ray through a tetrahedron (their eq. 13 to 15). */
#ifndef MOLRAD_RTE_ORDINATES_MESH_MEAN_FLUX_H
#define MOLRAD_RTE_ORDINATES_MESH_MEAN_FLUX_H

#include "rte/ordinates/mesh/boundary_conditions.h"

#define SERIES_BELOW 0.25 /* optical thickness */

/* One slot in one cell. The extinction includes the volume. */
struct cell_balance {
  lanes area, inflow; /* A, and A Ī */
  lanes extinction, source;
};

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

/* These two keep the outgoing intensity, and return the cell's mean. */
KERNEL lanes
balance_ring(const struct set_sweep *sweep, size_t cell, size_t slot, const struct cell_balance *in,
             lanes *kept, struct variant variant)
{
  const struct direction *direction = direction_of(sweep, slot);
  const double widening = sweep->cells.rings[cell].of[0][0];
  lanes *edge = (lanes *)sweep->edges + cell;
  /* A cell on the axis may have no inflow. */
  const lanes own = lanes_if_less(lanes_fill(0.0), in->area,
                                  lanes_fill(sweep->plan->scheme->outflow_weight), lanes_fill(1.0));
  const lanes entering = in->inflow / (in->area + 1e-300);
  const lanes passing = in->area + (in->area + direction->cosine[0] * widening) * (1.0 / own - 1.0);
  const double redistribution = direction->redistribution * widening;
  const lanes mean = (passing * entering + redistribution * *edge + in->extinction * in->source) /
                     (passing + redistribution + in->extinction);
  lanes out = (mean - (1.0 - own) * entering) / own;
  keep_slot(sweep, cell, 1U << slot, slot, &out, kept, variant);
  *edge += direction->diamond_weight * (entering + own * (out - entering) - *edge);
  return mean;
}

KERNEL lanes
balance_cell(const struct set_sweep *sweep, size_t cell, unsigned mask, size_t slot,
             const struct cell_balance *in, lanes *kept, struct variant variant)
{
  const double weight = sweep->plan->scheme->outflow_weight;
  lanes out;
  lanes mean;
  if (weight == 1.0) {
    out = mean = (in->inflow + in->extinction * in->source) / (in->area + in->extinction);
  } else {
    const lanes per_area = 1.0 / (in->area + 1e-300);
    const lanes entering = in->inflow * per_area;
    const lanes thickness = in->extinction * per_area;
    const lanes excess =
        (entering - in->source) * (weight > 0.0 ? in->area / (in->area + weight * in->extinction)
                                                : mean_transmission(3.0 * thickness));
    mean = in->source + excess;
    out = entering - thickness * excess;
  }
  keep_slot(sweep, cell, mask, slot, &out, kept, variant);
  return mean;
}

/* Sums A over the inflow faces for each direction, and A Ī for each slot. */
KERNEL void
gather_inflow(const struct set_sweep *sweep, size_t cell, unsigned mask, lanes *areas,
              lanes *inflow, struct variant variant)
{
  const struct sweep_cells *cells = &sweep->cells;
  FOR_EACH_BIT (vector, vectors_of(mask))
    areas[vector] = lanes_fill(0.0);
  FOR_EACH_BIT (slot, slots_of(mask, variant))
    inflow[slot] = lanes_fill(0.0);
  for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++) {
    const size_t side = cells->faces[i];
    const unsigned inflows = inflows_of(sweep, side) & mask;
    if (!inflows)
      continue;
    lanes flows[SET_VECTORS];
    FOR_EACH_BIT (vector, vectors_of(inflows))
      areas[vector] += flows[vector] = inward_flow(sweep, side, inflows, vector, variant.axes);
    const lanes *upwind = cells->neighbours[i] < cells->count
                              ? intensities_of(sweep, cells->neighbours[i], variant)
                              : NULL;
    FOR_EACH_BIT (slot, slots_of(inflows, variant)) {
      lanes entering;
      if (upwind)
        entering = upwind[slot];
      else
        enter_from_boundary(sweep, side / 2, members_of(inflows, slot, variant), &entering,
                            variant);
      inflow[slot] += of_directions(flows, slot, variant) * entering;
    }
  }
}

/* Fills `means` for the slots of the mask. */
KERNEL void
solve_mean_flux_cell(const struct set_sweep *sweep, size_t cell, unsigned mask, lanes *kept,
                     lanes *means, struct variant variant)
{
  lanes areas[SET_VECTORS];
  lanes inflow[SET_CAPACITY];
  gather_inflow(sweep, cell, mask, areas, inflow, variant);
  const lanes extinction = from_pack(sweep, cell, PACK_EXTINCTION, variant);
  const lanes source =
      sweep->sources
          ? sweep->emission * of_gases(sweep->sources, cell * sweep->source_stride, variant)
          : lanes_fill(0.0);
  FOR_EACH_BIT (slot, slots_of(mask, variant)) {
    if (sweep->pass->gap)
      add_gap_source(sweep, cell, mask, slot, &inflow[slot], variant);
    struct cell_balance balance = {of_directions(areas, slot, variant), inflow[slot],
                                   extinction * sweep->cells.measures[cell].volume, source};
    if (sweep->harmonic_count > 1)
      balance.source += scattered_into(sweep, cell, slot, variant) / (extinction + 1e-300);
    means[slot] = variant.axes == 2 && !variant.one_gas && sweep->cells.rings
                      ? balance_ring(sweep, cell, slot, &balance, kept, variant)
                      : balance_cell(sweep, cell, mask, slot, &balance, kept, variant);
    if (sweep->stores_all && sweep->plan->mesh->keeps_means)
      means[slot] =
          exchange_with_pass(sweep, sweep->plan->mesh->directions.count * sweep->cells.count + cell,
                             1.0, members_of(mask, slot, variant), means[slot], variant);
    if (variant.one_gas)
      means[slot] = select_directions(mask, slot, means[slot], lanes_fill(0.0));
  }
}

#endif
