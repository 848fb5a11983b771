/* Upwind discontinuous Galerkin elements on whole cells. The intensity is I₀ + g·(x - centre), and
 * for each of the functions φ = 1 and x - centre,
 *
 *   ∫ φ (Ω·∇I + β (I - S)) dV + Σ ∫ φ |Ω·n| (I - I_upwind) dA = 0,
 *
 * summed over the inflow faces. The source S is linear in each cell, and so jumps at the faces. In
 * thick gas those jumps would carry far more heat than diffusion does. So only a share of each is
 * passed on: the rest is added to I_upwind. What that gives to one cell, the opposite direction
 * takes from the other, so energy is conserved. For files that are compiled once per vector width.
 */
#ifndef MOLRAD_RTE_ORDINATES_MESH_LINEAR_CELL_H
#define MOLRAD_RTE_ORDINATES_MESH_LINEAR_CELL_H

#include "rte/ordinates/mesh/boundary_conditions.h"

/* The streaming terms depend only on the direction, so they are found for all directions at once.
 */
struct linear_system {
  lanes inflow[SET_VECTORS];
  lanes first_row[MAX_AXES][SET_VECTORS], first_column[MAX_AXES][SET_VECTORS];
  lanes slopes[SYMMETRIC_ENTRIES][SET_VECTORS];
  lanes rhs[SET_CAPACITY][MAX_UNKNOWNS];
};

KERNEL void
start_system(const struct set_sweep *sweep, size_t cell, unsigned mask, const lanes *source,
             struct linear_system *system, struct variant variant)
{
  const struct cell_moments *moments = &sweep->cells.cell_moments[cell];
  const size_t axes = variant.axes;
  FOR_EACH_BIT (vector, vectors_of(mask)) {
    system->inflow[vector] = lanes_fill(0.0);
    UNROLLED
    for (size_t k = 0; k < axes; k++) {
      system->first_row[k][vector] =
          moments->enclosed * ((const lanes *)sweep->set.cosines[k])[vector];
      system->first_column[k][vector] = lanes_fill(0.0);
    }
    UNROLLED
    for (size_t i = 0; i < axes * (axes + 1) / 2; i++)
      system->slopes[i][vector] = lanes_fill(0.0);
  }
  lanes emitted[MAX_UNKNOWNS] = {0};
  if (sweep->sources) {
    emitted[0] = from_pack(sweep, cell, PACK_EXTINCTION, variant) *
                 sweep->cells.measures[cell].volume * source[0];
    UNROLLED
    for (size_t k = 0; k < axes; k++) {
      UNROLLED
      for (size_t l = 0; l < axes; l++)
        emitted[1 + k] += moments->mass[symmetric_entry(k, l)] * source[1 + l];
      emitted[1 + k] *= from_pack(sweep, cell, PACK_SLOPE_EXTINCTION, variant);
    }
  }
  FOR_EACH_BIT (slot, slots_of(mask, variant)) {
    UNROLLED
    for (size_t k = 0; k <= axes; k++)
      system->rhs[slot][k] = emitted[k];
  }
}

KERNEL void
add_face_to_matrix(const struct set_sweep *sweep, size_t side, unsigned mask, lanes *flows,
                   struct linear_system *system, size_t axes)
{
  const struct face_moments *face = &sweep->cells.face_moments[side / 2];
  const double *offset = face->offsets[side % 2];
  FOR_EACH_BIT (vector, vectors_of(mask)) {
    const lanes flow = flows[vector] = inward_flow(sweep, side, mask, vector, axes);
    system->inflow[vector] += flow;
    UNROLLED
    for (size_t k = 0; k < axes; k++) {
      const lanes moment = flow * offset[k];
      system->first_column[k][vector] += moment;
      UNROLLED
      for (size_t l = 0; l <= k; l++)
        system->slopes[symmetric_entry(k, l)][vector] +=
            moment * offset[l] + flow * face->spread[symmetric_entry(k, l)];
    }
  }
}

/* `entering` is the face's mean of the intensity, and its moments about the centroid. */
KERNEL void
add_inflow(const double *offset, lanes flow, const lanes *entering, lanes *rhs, size_t axes)
{
  rhs[0] += flow * entering[0];
  UNROLLED
  for (size_t k = 0; k < axes; k++)
    rhs[1 + k] += flow * (entering[1 + k] + offset[k] * entering[0]);
}

/* The part of the source's jump that is not passed on: its value at the face's centroid, and its
 * gradient. */
KERNEL void
find_held_jump(const struct set_sweep *sweep, size_t side, size_t other, const lanes *source,
               lanes *jump, struct variant variant)
{
  const struct face_moments *face = &sweep->cells.face_moments[side / 2];
  const lanes held =
      1.0 - (variant.one_gas ? lanes_fill(sweep->jump_shares[side / 2])
                             : lanes_load_floats(sweep->jump_shares + side / 2 * LANES));
  const size_t first = other * sweep->source_stride;
  jump[0] = source[0] - sweep->emission * of_gases(sweep->sources, first, variant);
  UNROLLED
  for (size_t k = 0; k < variant.axes; k++) {
    const lanes beyond = sweep->emission * of_gases(sweep->sources, first + 1 + k, variant);
    jump[0] += face->offsets[side % 2][k] * source[1 + k];
    jump[0] -= face->offsets[1 - side % 2][k] * beyond;
    jump[1 + k] = held * (source[1 + k] - beyond);
  }
  jump[0] *= held;
}

/* Ω·n varies over a warped face, so the gradient carries some power through it too. Without that, a
 * linear intensity would not be exact. */
KERNEL void
add_warp(const struct set_sweep *sweep, size_t side, unsigned mask, const lanes *upwind,
         const lanes *jump, struct linear_system *system, struct variant variant)
{
  const struct face_warp *warp = &sweep->cells.warps[side / 2];
  lanes flows[MAX_AXES][SET_VECTORS];
  FOR_EACH_BIT (vector, vectors_of(mask)) {
    UNROLLED
    for (size_t k = 0; k < MAX_AXES; k++) {
      const double column[MAX_AXES] = {warp->of[0][k], warp->of[1][k], warp->of[2][k]};
      system->first_row[k][vector] += flows[k][vector] =
          inward_part(sweep, side, mask, vector, column, MAX_AXES);
    }
  }
  FOR_EACH_BIT (slot, slots_of(mask, variant)) {
    lanes sum = system->rhs[slot][0];
    UNROLLED
    for (size_t k = 0; k < MAX_AXES; k++)
      sum += of_directions(flows[k], slot, variant) *
             (upwind[slot * MAX_UNKNOWNS + 1 + k] + jump[1 + k]);
    system->rhs[slot][0] = sum;
  }
}

KERNEL void
take_from_neighbour(const struct set_sweep *sweep, size_t side, size_t other, unsigned mask,
                    const lanes *source, const lanes *flows, struct linear_system *system,
                    struct variant variant)
{
  const size_t axes = variant.axes;
  const struct face_moments *face = &sweep->cells.face_moments[side / 2];
  const lanes *upwind = intensities_of(sweep, other, variant);
  lanes jump[MAX_UNKNOWNS] = {0};
  if (sweep->jump_shares)
    find_held_jump(sweep, side, other, source, jump, variant);
  FOR_EACH_BIT (slot, slots_of(mask, variant)) {
    const lanes *values = upwind + slot * variant.unknowns;
    lanes gradient[MAX_AXES];
    lanes entering[MAX_UNKNOWNS];
    entering[0] = values[0] + jump[0];
    UNROLLED
    for (size_t k = 0; k < axes; k++) {
      entering[0] += face->offsets[1 - side % 2][k] * values[1 + k];
      gradient[k] = values[1 + k] + jump[1 + k];
    }
    UNROLLED
    for (size_t k = 0; k < axes; k++) {
      entering[1 + k] = face->spread[symmetric_entry(k, 0)] * gradient[0];
      UNROLLED
      for (size_t l = 1; l < axes; l++)
        entering[1 + k] += face->spread[symmetric_entry(k, l)] * gradient[l];
    }
    add_inflow(face->offsets[side % 2], of_directions(flows, slot, variant), entering,
               system->rhs[slot], axes);
  }
  if (axes == 3 && sweep->cells.warps)
    add_warp(sweep, side, mask, upwind, jump, system, variant);
}

/* The angular redistribution about an axis. The first direction of a level has no edge before it.
 */
KERNEL void
add_redistribution(const struct set_sweep *sweep, size_t cell, size_t slot,
                   lanes matrix[MAX_UNKNOWNS][MAX_UNKNOWNS], lanes *rhs)
{
  const double redistribution = direction_of(sweep, slot)->redistribution;
  const lanes *edges = (const lanes *)sweep->edges + 3 * cell;
  UNROLLED
  for (size_t entry = 0; entry < 9; entry++) {
    const double weight = redistribution * sweep->cells.rings[cell].of[entry / 3][entry % 3];
    matrix[entry / 3][entry % 3] += weight;
    rhs[entry / 3] += weight * edges[entry % 3];
  }
}

KERNEL void
solve_slot(const struct set_sweep *sweep, size_t cell, size_t slot,
           const struct linear_system *system, lanes *values, struct variant variant)
{
  const double volume = sweep->cells.measures[cell].volume;
  const double *mass = sweep->cells.cell_moments[cell].mass;
  const lanes slope_extinction = from_pack(sweep, cell, PACK_SLOPE_EXTINCTION, variant);
  lanes matrix[MAX_UNKNOWNS][MAX_UNKNOWNS];
  matrix[0][0] = of_directions(system->inflow, slot, variant) +
                 volume * from_pack(sweep, cell, PACK_EXTINCTION, variant);
  values[0] = system->rhs[slot][0];
  UNROLLED
  for (size_t k = 0; k < variant.axes; k++) {
    values[1 + k] = system->rhs[slot][1 + k];
    matrix[1 + k][0] = of_directions(system->first_column[k], slot, variant);
    matrix[0][1 + k] = matrix[1 + k][0] + of_directions(system->first_row[k], slot, variant);
    UNROLLED
    for (size_t l = 0; l <= k; l++)
      matrix[1 + k][1 + l] = matrix[1 + l][1 + k] =
          of_directions(system->slopes[symmetric_entry(k, l)], slot, variant) +
          mass[symmetric_entry(k, l)] * slope_extinction;
  }
  if (sweep->harmonic_count > 1)
    values[0] += volume * scattered_into(sweep, cell, slot, variant);
  if (variant.axes == 2 && !variant.one_gas && sweep->cells.rings)
    add_redistribution(sweep, cell, slot, matrix, values);
  solve_small_system(matrix, values, variant.unknowns);
}

KERNEL void
load_source(const struct set_sweep *sweep, size_t cell, lanes *source, struct variant variant)
{
  if (!sweep->sources)
    return;
  UNROLLED
  for (size_t k = 0; k < variant.unknowns; k++)
    source[k] =
        sweep->emission * of_gases(sweep->sources, cell * sweep->source_stride + k, variant);
}

/* What enters through one of the cell's list of faces. */
KERNEL void
take_inflow(const struct set_sweep *sweep, size_t place, unsigned mask, const lanes *source,
            const lanes *flows, struct linear_system *system, struct variant variant)
{
  const struct sweep_cells *cells = &sweep->cells;
  const size_t side = cells->faces[place];
  if (cells->neighbours[place] < cells->count) {
    take_from_neighbour(sweep, side, cells->neighbours[place], mask, source, flows, system,
                        variant);
    return;
  }
  FOR_EACH_BIT (slot, slots_of(mask, variant)) {
    lanes entering[MAX_UNKNOWNS];
    enter_from_boundary(sweep, side / 2, members_of(mask, slot, variant), entering, variant);
    add_inflow(cells->face_moments[side / 2].offsets[0], of_directions(flows, slot, variant),
               entering, system->rhs[slot], variant.axes);
  }
}

KERNEL void
solve_system(const struct set_sweep *sweep, size_t cell, unsigned mask, bool solves,
             struct linear_system *system, lanes *kept, struct variant variant)
{
  FOR_EACH_BIT (slot, slots_of(mask, variant)) {
    lanes values[MAX_UNKNOWNS] = {0};
    if (sweep->pass->gap)
      add_gap_source(sweep, cell, mask, slot, system->rhs[slot], variant);
    if (solves)
      solve_slot(sweep, cell, slot, system, values, variant);
    keep_slot(sweep, cell, mask, slot, values, kept, variant);
    if (variant.axes == 2 && !variant.one_gas && sweep->cells.rings) {
      lanes *edges = (lanes *)sweep->edges + 3 * cell;
      UNROLLED
      for (size_t k = 0; k < 3; k++)
        edges[k] += direction_of(sweep, slot)->diamond_weight * (values[k] - edges[k]);
    }
  }
}

KERNEL void
solve_linear_cell(const struct set_sweep *sweep, size_t cell, unsigned mask, lanes *kept,
                  struct variant variant)
{
  const struct sweep_cells *cells = &sweep->cells;
  lanes source[MAX_UNKNOWNS] = {0};
  load_source(sweep, cell, source, variant);
  struct linear_system system;
  start_system(sweep, cell, mask, source, &system, variant);
  const bool solves = sweep->pass->kind != PASS_REFLECT;
  for (size_t i = cells->first_face[cell]; solves && i < cells->first_face[cell + 1]; i++) {
    const size_t side = cells->faces[i];
    const unsigned inflows = inflows_of(sweep, side) & mask;
    if (!inflows)
      continue;
    lanes flows[SET_VECTORS];
    add_face_to_matrix(sweep, side, inflows, flows, &system, variant.axes);
    take_inflow(sweep, i, inflows, source, flows, &system, variant);
  }
  solve_system(sweep, cell, mask, solves, &system, kept, variant);
}

#endif
