/* The step scheme in single precision, which will do for the coarse sweeps that find a first guess.
 * A face costs so little here that all are taken, with a flow of 0 where nothing enters. Coarse
 * sweeps meet no coupled patches. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_SINGLE_STEP_SWEEP_H
#define MOLRAD_RTE_ORDINATES_MESH_SINGLE_STEP_SWEEP_H

#include "rte/ordinates/mesh/single/single_boundary.h"

enum { SLOTS_AT_ONCE = 4 };

/* By direction; 0 for those that do not enter. */
KERNEL floats
flow_into(const struct single_sweep *sweep, uint32_t side)
{
  const float *area = sweep->mesh.areas[side / 2];
  return inward_sign(&(struct inflow){side, .mask = sweep->order.inflows[side ^ sweep->mirror]}) *
         along_directions(sweep, area[0], area[1], area[2]);
}

/* Solves a few slots, and keeps those of the mask. Returns whether the cell is at the boundary. */
KERNEL bool
step_slots(const struct single_sweep *sweep, uint32_t cell, unsigned mask, size_t first,
           struct single_variant variant)
{
  const struct sweep_cells *cells = &sweep->cells;
  const size_t count = variant.one_gas ? 1 : SLOTS_AT_ONCE;
  const floats extinction =
      sweep->mesh.cells[cell].volume * packed(sweep, cell, PACK_EXTINCTION, variant);
  const floats emitted =
      sweep->emits ? extinction * packed(sweep, cell, PACK_SOURCE, variant) : (floats){0};
  floats sums[SLOTS_AT_ONCE] = {emitted, emitted, emitted, emitted};
  floats total = floats_where(~mask, floats_fill(1.0F)); /* so that none divides by 0 */
  size_t face = cells->first_face[cell];
  const size_t end = cells->first_face[cell + 1];
  for (; face < end && cells->neighbours[face] < cells->count; face++) {
    const floats flow = flow_into(sweep, cells->faces[face]);
    const floats *upwind =
        intensities_at(sweep, place_of(sweep, cells->neighbours[face], variant), variant);
    total += flow;
    UNROLLED
    for (size_t i = 0; i < count; i++)
      sums[i] += in_slot(&flow, first + i, variant) * upwind[first + i];
  }
  const bool is_at_boundary = face < end;
  for (; face < end; face++) {
    const floats flow = flow_into(sweep, cells->faces[face]);
    const floats sent = by_gas(sent_by_wall(sweep, cells->faces[face] / 2, variant), 0, variant);
    total += flow;
    UNROLLED
    for (size_t i = 0; i < count; i++)
      sums[i] += in_slot(&flow, first + i, variant) * sent;
  }
  floats *kept = intensities_at(sweep, place_of(sweep, cell, variant), variant) + first;
  UNROLLED
  for (size_t i = 0; i < count; i++) {
    const unsigned solved = variant.one_gas ? mask : 0U - (mask >> (first + i) & 1U);
    kept[i] = floats_where(solved, sums[i] / (in_slot(&total, first + i, variant) + extinction)) +
              floats_where(~solved, kept[i]);
  }
  return is_at_boundary;
}

KERNEL void
step_range(const struct single_sweep *restrict sweep, size_t first, size_t end,
           struct single_variant variant)
{
  const size_t width = variant.one_gas ? 1 : SINGLE_LANES;
  for (size_t i = first; i < end; i++) {
    const size_t later = prefetch_faces(sweep, i);
    __builtin_prefetch(sweep->mesh.cells + later);
    __builtin_prefetch(sweep->pack + later * (PACK_SOURCE + UNKNOWNS) * width);
    __builtin_prefetch(sweep->pack + (later * (PACK_SOURCE + UNKNOWNS) + PACK_SOURCE) * width);
    const uint32_t cell = sweep->order.cells[visit_index(sweep, i)];
    const unsigned mask = sweep->order.masks[visit_index(sweep, i)];
    const bool is_at_boundary = step_slots(sweep, cell, mask, 0, variant);
    if (!variant.one_gas && mask >> SLOTS_AT_ONCE)
      step_slots(sweep, cell, mask, SLOTS_AT_ONCE, variant);
    if (is_at_boundary && !sweep->is_trial)
      leave_cell(sweep, cell, mask, intensities_at(sweep, place_of(sweep, cell, variant), variant),
                 variant);
  }
}

#endif
