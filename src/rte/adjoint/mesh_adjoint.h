/* What the adjoint's kernels on a mesh share. */
#ifndef MOLRAD_RTE_ADJOINT_MESH_ADJOINT_H
#define MOLRAD_RTE_ADJOINT_MESH_ADJOINT_H

#include "rte/adjoint/adjoint_plan.h"
#include "rte/ordinates/mesh/mesh_plan.h"

/* A cell's tallies after BY_ABSORPTION, with ψ the adjoint intensity. The first is Σ w ψ·M I over
 * the slopes. Then follow Σ w ψ for each unknown, and what the held jumps add to the derivative by
 * each unknown of the source. */
enum { SLOPE_PRODUCT = BY_ABSORPTION + 1, ADJOINT_SUMS };

static inline size_t
adjoint_tally_count(const struct transport_plan *plan)
{
  return ADJOINT_SUMS + 2 * plan->unknowns_per_cell;
}

/* A thread's `faces`. The first has the net flow of ψ out of each inner face's first cell, and its
 * moments. The second has one pass's part of the last tallies. */
enum { FACE_FLUXES, RETURNED_JUMPS };

/* The doubles in which an angle set of the forward plan keeps every cell's intensities. */
static inline size_t
mesh_record_size(const struct transport_plan *forward)
{
  const struct mesh_plan *mesh = forward->mesh;
  size_t cut = 0;
  for (size_t i = 0; i < mesh->sets.count; i++)
    cut = size_max(cut, mesh->orders[i].cut_cell_count);
  return (mesh->cells.count * forward->unknowns_per_cell + cut) * SET_CAPACITY * forward->width;
}

/* A detector's weights on a cell's mean and slopes, from those at the gas's points over their
 * volumes. False if all are 0. */
static inline bool
find_cell_weights(const struct transport_plan *plan, size_t cell, const double *at_points,
                  double weights[1 + MAX_AXES])
{
  const struct sweep_cells *cells = &plan->mesh->cells;
  const double volume = cells->measures[cell].volume;
  weights[0] = plan->space->in_cells ? volume * at_points[cells->mesh_cells[cell]] : 0.0;
  weights[1] = weights[2] = weights[3] = 0.0;
  if (plan->space->in_cells)
    return weights[0] != 0.0;
  bool any = false;
  for (size_t i = cells->first_corner[cell]; i < cells->first_corner[cell + 1]; i++) {
    const double weight = volume * cells->shares[i] * at_points[cells->corners[i]];
    if (weight == 0.0)
      continue;
    const double *vertex = plan->space->geometry->mesh->cells.vertices[cells->corners[i]];
    any = true;
    weights[0] += weight;
    for (size_t k = 0; k < MAX_AXES && k < cells->slope_count; k++)
      weights[1 + k] += weight * (vertex[k] - cells->centres[cell][k]);
  }
  return any;
}

/* The forward solve's whole source in a cell, with what is scattered: its mean and slopes, for each
 * gas. */
static inline const double *
whole_source_of(const struct transport *forward, size_t cell)
{
  const struct transport_plan *plan = forward->plan;
  return plan->scattering
             ? forward->scattered + cell * plan->scattering->moment_count * plan->width
             : forward->pack + (cell * pack_stride(&plan->mesh->cells) + PACK_SOURCE) * plan->width;
}

/* Follows a thread's sweeps, where the forward solve holds back jumps of the source. */
struct jump_transposer {
  void (*run)(const struct transport *transport, const struct pass *pass, size_t thread);
};

extern const struct jump_transposer EVERY_WIDTH(jump_transposer);

#endif
