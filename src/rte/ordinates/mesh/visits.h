/* How an angle set visits the cells of a mesh, for the forward sweep and for its adjoint. For files
 * that are compiled once per vector width. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_VISITS_H
#define MOLRAD_RTE_ORDINATES_MESH_VISITS_H

#include "rte/ordinates/mesh/kernel.h"

enum { CACHE_LINE = 64, VISITS_AHEAD = 6 };

/* One thread's part in a pass, with the scheme's kernel. It is then given each of its angle sets in
 * turn, and run. That is false once the job is cancelled. */
struct set_sweep WIDE(set_sweep_of_pass)(const struct transport *transport, const struct pass *pass,
                                         size_t thread);
void WIDE(set_sweep_choose)(struct set_sweep *sweep, size_t index);
bool WIDE(set_sweep_run)(struct set_sweep *sweep);

/* The sum over the mask's directions of weight × factor × each of `count` unknowns. `factors` may
 * be NULL for 1. */
KERNEL void
integrate(const struct set_sweep *sweep, unsigned mask, const void *factors, const lanes *values,
          size_t count, lanes *sums, struct variant variant)
{
  UNROLLED
  for (size_t k = 0; k < count; k++)
    sums[k] = lanes_fill(0.0);
  FOR_EACH_BIT (slot, slots_of(mask, variant)) {
    lanes weight = of_directions(sweep->set.weights, slot, variant);
    if (factors)
      weight *= of_directions(factors, slot, variant);
    if (variant.one_gas)
      weight = select_directions(mask, slot, weight, lanes_fill(0.0));
    UNROLLED
    for (size_t k = 0; k < count; k++)
      sums[k] += weight * values[slot * variant.unknowns + k];
  }
}

KERNEL void
gather_moments(const struct set_sweep *sweep, size_t cell, unsigned mask, const lanes *values,
               struct variant variant)
{
  const size_t first = cell * sweep->source_stride;
  lanes sums[MAX_UNKNOWNS];
  integrate(sweep, mask, NULL, values, variant.unknowns, sums, variant);
  UNROLLED
  for (size_t k = 0; k < variant.unknowns; k++)
    add_to_gases(sweep->thread->moments, first + k,
                 0.25 * M_1_PI * (k ? slope_length(&sweep->cells, cell) : 1.0) * sums[k], variant);
  for (size_t i = 1; i < sweep->harmonic_count; i++) {
    integrate(sweep, mask, sweep->harmonics[i], values, 1, sums, variant);
    add_to_gases(sweep->thread->moments, first + variant.unknowns - 1 + i, 0.25 * M_1_PI * sums[0],
                 variant);
  }
}

KERNEL void
prefetch(const void *start, size_t bytes)
{
  UNROLLED
  for (size_t offset = 0; offset < bytes; offset += CACHE_LINE)
    __builtin_prefetch((const char *)start + offset);
}

KERNEL void
prefetch_slots(const lanes *intensities, unsigned mask, struct variant variant)
{
  FOR_EACH_BIT (slot, slots_of(mask, variant))
    prefetch(intensities + slot * variant.unknowns, variant.unknowns * sizeof(lanes));
}

/* A visit's data are fetched in two steps, as the lists of the first lead to those of the second.
 */
KERNEL void
prefetch_cell(const struct set_sweep *sweep, size_t cell, struct variant variant)
{
  const struct sweep_cells *cells = &sweep->cells;
  const size_t width = variant.one_gas ? 1 : LANES;
  prefetch(cells->faces + cells->first_face[cell], 1);
  prefetch(cells->faces + cells->first_face[cell + 1] - 1, 1);
  prefetch(cells->neighbours + cells->first_face[cell], 1);
  prefetch(cells->neighbours + cells->first_face[cell + 1] - 1, 1);
  prefetch(cells->measures + cell, 1);
  if (variant.unknowns > 1)
    prefetch(cells->cell_moments + cell, 1);
  const double *pack = sweep->pack + cell * (PACK_SOURCE + variant.unknowns) * width;
  prefetch(pack, PACK_SOURCE * width * sizeof *pack);
  if (sweep->sources)
    prefetch(sweep->sources +
                 (cell * sweep->source_stride + (width == 1 ? variant.unknowns - 1 : 0)) * width,
             width == 1 ? 1 : variant.unknowns * sizeof(lanes));
  if (width > 1)
    prefetch(sweep->order.places + cell, 1);
  if (sweep->tally_stride) {
    const double *tallies = sweep->thread->tallies + cell * sweep->tally_stride;
    prefetch(tallies, 1);
    prefetch(tallies + sweep->tally_stride / 2, 1);
    prefetch(tallies + sweep->tally_stride - 1, 1);
  }
}

KERNEL void
prefetch_faces(const struct set_sweep *sweep, size_t cell, unsigned mask, struct variant variant)
{
  const struct sweep_cells *cells = &sweep->cells;
  prefetch_slots(intensities_of(sweep, cell, variant), mask, variant);
  for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++) {
    const size_t face = cells->faces[i] / 2;
    const size_t other = cells->neighbours[i];
    const unsigned inflows = inflows_of(sweep, cells->faces[i]) & mask;
    if (other == cells->count) {
      prefetch(cells->areas + face, 1);
      if (variant.unknowns > 1)
        prefetch(cells->face_moments + face, 2 * CACHE_LINE);
      prefetch(first_link_of(cells, face), variant.unknowns * sizeof(struct wall_link));
      continue;
    }
    if (!inflows)
      continue;
    prefetch(cells->areas[face], 1);
    prefetch(cells->areas[face] + 2, 1);
    prefetch_slots(intensities_of(sweep, other, variant), inflows, variant);
    if (variant.unknowns == 1)
      continue;
    prefetch(cells->face_moments + face, 2 * CACHE_LINE);
    if (variant.axes == 3 && cells->warps)
      prefetch(cells->warps + face, 2 * CACHE_LINE);
    if (sweep->jump_shares) {
      const size_t width = variant.one_gas ? 1 : LANES;
      prefetch(sweep->jump_shares + face * width, 1);
      prefetch(sweep->sources + other * sweep->source_stride * width,
               variant.unknowns * width * sizeof(double));
    }
  }
}

KERNEL size_t
visit_at(const struct set_sweep *sweep, size_t index)
{
  const size_t last = sweep->order.visit_count - 1;
  return sweep->set.mirrors_last ? last - size_min(index, last) : size_min(index, last);
}

typedef void cell_kernel(const struct set_sweep *sweep, size_t cell, unsigned mask,
                         struct variant variant);

KERNEL void
visit_range(const struct set_sweep *restrict sweep, size_t first, size_t end, cell_kernel *visit,
            struct variant variant)
{
  const struct sweep_order *order = &sweep->order;
  const size_t ahead = variant.one_gas ? VISITS_AHEAD : VISITS_AHEAD / 2;
  for (size_t i = first; i < end; i++) {
    if (sweep->prefetches) {
      const size_t soon = visit_at(sweep, i + ahead);
      prefetch(sweep->cells.first_face + order->cells[visit_at(sweep, i + 3 * ahead)], 1);
      prefetch_cell(sweep, order->cells[visit_at(sweep, i + 2 * ahead)], variant);
      prefetch_faces(sweep, order->cells[soon], order->masks[soon], variant);
    }
    visit(sweep, order->cells[visit_at(sweep, i)], order->masks[visit_at(sweep, i)], variant);
  }
}

#endif
