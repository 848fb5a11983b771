/* The four equations of a cell in single precision. A slot is a vector of the gases of one
 * direction, or of all the set's directions if there is only one gas. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_SINGLE_CELL_EQUATIONS_H
#define MOLRAD_RTE_ORDINATES_MESH_SINGLE_CELL_EQUATIONS_H

#include "rte/ordinates/mesh/single/floats.h"
#include "rte/ordinates/mesh/single/single_sweep.h"

enum { UNKNOWNS = 4 };

/* What is constant in one copy of the kernel. */
struct single_variant {
  bool one_gas, has_warps, holds_jumps;
  bool is_step; /* the intensity has no slopes */
};

/* What one inflow needs in every slot. Flows are by direction, and jumps by gas. */
struct inflow_terms {
  floats flow, warp_flows[MAX_AXES];
  floats jump[UNKNOWNS]; /* the part of the source's jump that is held back, and its gradient */
};

/* The sweep of one angle set. */
struct single_sweep {
  floats cosines[MAX_AXES], weights, flux_weights[MAX_AXES];
  struct single_mesh mesh;
  struct sweep_cells cells;
  struct sweep_order order;
  size_t mirror; /* 1 if the order is read backwards */
  const float *pack, *jump_shares;
  floats *intensities; /* by place, slot and unknown */
  floats *tallies;     /* NULL unless the pass tallies */
  float *sent;         /* by face on a wall, unknown and gas: see single_boundary.h */
  floats *arrived;     /* likewise */
  double per_unit;     /* 1/m */
  bool tallies_slopes, emits, is_step, has_coupled_patches;
  struct inflow *lists;
  struct inflow_terms *terms;

  double base[SINGLE_LANES]; /* W/(m² sr) in each lane, from which the intensities are counted */
  const struct transport *transport;
  const struct pass *pass;
  const size_t *directions;
  double *incident;
  bool is_trial; /* it iterates on cycles, and leaves no results */
};

/* The streaming terms of the matrix, by direction. */
struct streaming {
  floats inflow, first_row[MAX_AXES], first_column[MAX_AXES], slopes[SYMMETRIC_ENTRIES];
};

KERNEL size_t
unknown_count(struct single_variant variant)
{
  return variant.is_step ? 1 : UNKNOWNS;
}

KERNEL floats
in_slot(const floats *by_direction, size_t slot, struct single_variant variant)
{
  return variant.one_gas ? *by_direction : floats_fill(((const float *)by_direction)[slot]);
}

KERNEL floats
by_gas(const float *values, size_t index, struct single_variant variant)
{
  return variant.one_gas ? floats_fill(values[index]) : ((const floats *)values)[index];
}

KERNEL floats
packed(const struct single_sweep *sweep, size_t cell, size_t which, struct single_variant variant)
{
  return by_gas(sweep->pack, cell * (PACK_SOURCE + UNKNOWNS) + which, variant);
}

KERNEL size_t
visit_index(const struct single_sweep *sweep, size_t index)
{
  const size_t last = sweep->order.visit_count - 1;
  return sweep->mirror ? last - size_min(index, last) : size_min(index, last);
}

KERNEL uint32_t
place_of(const struct single_sweep *sweep, uint32_t cell, struct single_variant variant)
{
  return variant.one_gas ? cell : sweep->order.places[cell];
}

/* Fetches the list of faces of a cell that is some visits ahead, and returns that cell. */
KERNEL uint32_t
prefetch_faces(const struct single_sweep *sweep, size_t index)
{
  const struct sweep_cells *cells = &sweep->cells;
  const uint32_t later = sweep->order.cells[visit_index(sweep, index + LISTED_VISITS)];
  __builtin_prefetch(cells->first_face +
                     sweep->order.cells[visit_index(sweep, index + 2 * (size_t)LISTED_VISITS)]);
  __builtin_prefetch(cells->faces + cells->first_face[later]);
  __builtin_prefetch(cells->neighbours + cells->first_face[later]);
  __builtin_prefetch(cells->faces + cells->first_face[later + 1] - 1);
  __builtin_prefetch(cells->neighbours + cells->first_face[later + 1] - 1);
  return later;
}

KERNEL floats *
intensities_at(const struct single_sweep *sweep, size_t place, struct single_variant variant)
{
  return sweep->intensities + place * (variant.one_gas ? 1 : SET_CAPACITY) * unknown_count(variant);
}

KERNEL floats
along_directions(const struct single_sweep *sweep, float x, float y, float z)
{
  return sweep->cosines[0] * x + sweep->cosines[1] * y + sweep->cosines[2] * z;
}

/* By direction, out of the face's first cell. */
KERNEL floats
flow_through(const struct single_sweep *sweep, size_t face)
{
  const float *area = sweep->mesh.faces[face].area;
  return along_directions(sweep, area[0], area[1], area[2]);
}

/* Turns that into the flow that enters, in the inflow's directions alone. */
KERNEL floats
inward_sign(const struct inflow *inflow)
{
  static const float signs[2] = {-1.0F, 1.0F};
  return floats_where(inflow->mask, floats_fill(signs[inflow->side % 2]));
}

KERNEL void
find_streaming(const struct single_sweep *sweep, size_t cell, const struct inflow *inflows,
               size_t count, struct streaming *streaming, struct single_variant variant)
{
  floats total = {0};
  floats column[MAX_AXES] = {0};
  floats slopes[SYMMETRIC_ENTRIES] = {0};
  floats row[MAX_AXES];
  UNROLLED
  for (size_t k = 0; k < MAX_AXES; k++)
    row[k] = sweep->mesh.cells[cell].enclosed * sweep->cosines[k];
  for (size_t i = 0; i < count; i++) {
    const size_t side = inflows[i].side;
    const struct single_face *face = &sweep->mesh.faces[side / 2];
    const float *offset = face->offsets[side % 2];
    const floats sign = inward_sign(&inflows[i]);
    const floats flow = sweep->terms[i].flow = sign * flow_through(sweep, side / 2);
    total += flow;
    UNROLLED
    for (size_t k = 0; k < MAX_AXES; k++) {
      const floats moment = flow * offset[k];
      column[k] += moment;
      UNROLLED
      for (size_t l = 0; l <= k; l++) {
        slopes[symmetric_entry(k, l)] += flow * face->spread[symmetric_entry(k, l)];
        slopes[symmetric_entry(k, l)] += moment * offset[l];
      }
    }
    if (!variant.has_warps)
      continue;
    UNROLLED
    for (size_t k = 0; k < MAX_AXES; k++) {
      const struct single_warp *warp = &sweep->mesh.warps[side / 2];
      row[k] += sweep->terms[i].warp_flows[k] =
          sign * along_directions(sweep, warp->of[0][k], warp->of[1][k], warp->of[2][k]);
    }
  }
  streaming->inflow = total;
  UNROLLED
  for (size_t k = 0; k < MAX_AXES; k++) {
    streaming->first_row[k] = row[k] + column[k];
    streaming->first_column[k] = column[k];
  }
  UNROLLED
  for (size_t i = 0; i < SYMMETRIC_ENTRIES; i++)
    streaming->slopes[i] = slopes[i];
}

KERNEL void
find_held_jumps(const struct single_sweep *sweep, size_t cell, const struct inflow *inflows,
                size_t count, struct single_variant variant)
{
  floats source[UNKNOWNS];
  UNROLLED
  for (size_t k = 0; k < UNKNOWNS; k++)
    source[k] = packed(sweep, cell, PACK_SOURCE + k, variant);
  for (size_t i = 0; i < count; i++) {
    const size_t side = inflows[i].side;
    const struct single_face *face = &sweep->mesh.faces[side / 2];
    const floats held = 1.0F - by_gas(sweep->jump_shares, side / 2, variant);
    floats own = source[0] - packed(sweep, inflows[i].upwind, PACK_SOURCE, variant);
    UNROLLED
    for (size_t k = 0; k < MAX_AXES; k++) {
      const floats beyond = packed(sweep, inflows[i].upwind, PACK_SOURCE + 1 + k, variant);
      own += face->offsets[side % 2][k] * source[1 + k];
      own -= face->offsets[1 - side % 2][k] * beyond;
      sweep->terms[i].jump[1 + k] = held * (source[1 + k] - beyond);
    }
    sweep->terms[i].jump[0] = held * own;
  }
}

/* The right-hand side before anything enters. */
KERNEL void
find_emitted(const struct single_sweep *sweep, size_t cell, floats *emitted,
             struct single_variant variant)
{
  const struct single_cell *shape = &sweep->mesh.cells[cell];
  emitted[0] = packed(sweep, cell, PACK_EXTINCTION, variant) * shape->volume *
               packed(sweep, cell, PACK_SOURCE, variant);
  UNROLLED
  for (size_t k = 0; k < MAX_AXES; k++) {
    floats sum = shape->mass[symmetric_entry(k, 0)] * packed(sweep, cell, PACK_SOURCE + 1, variant);
    UNROLLED
    for (size_t l = 1; l < MAX_AXES; l++)
      sum += shape->mass[symmetric_entry(k, l)] * packed(sweep, cell, PACK_SOURCE + 1 + l, variant);
    emitted[1 + k] = sum * packed(sweep, cell, PACK_SLOPE_EXTINCTION, variant);
  }
}

KERNEL void
take_from_upwind(const struct single_sweep *sweep, const struct inflow *inflow,
                 const struct inflow_terms *terms, size_t slot, floats *rhs,
                 struct single_variant variant)
{
  const struct single_face *face = &sweep->mesh.faces[inflow->side / 2];
  const float *offset = face->offsets[inflow->side % 2];
  const float *beyond = face->offsets[1 - inflow->side % 2];
  const floats *upwind = intensities_at(sweep, inflow->place, variant) + slot * UNKNOWNS;
  const floats flow = in_slot(&terms->flow, slot, variant);
  floats mean = variant.holds_jumps ? upwind[0] + terms->jump[0] : upwind[0];
  floats gradient[MAX_AXES];
  UNROLLED
  for (size_t k = 0; k < MAX_AXES; k++) {
    mean += beyond[k] * upwind[1 + k];
    gradient[k] = variant.holds_jumps ? upwind[1 + k] + terms->jump[1 + k] : upwind[1 + k];
  }
  floats power = flow * mean;
  UNROLLED
  for (size_t k = 0; k < MAX_AXES; k++) {
    floats moment = face->spread[symmetric_entry(k, 0)] * gradient[0];
    UNROLLED
    for (size_t l = 1; l < MAX_AXES; l++)
      moment += face->spread[symmetric_entry(k, l)] * gradient[l];
    rhs[1 + k] += flow * (moment + offset[k] * mean);
    if (variant.has_warps)
      power += in_slot(&terms->warp_flows[k], slot, variant) * gradient[k];
  }
  rhs[0] += power;
}

/* A slot's matrix. The slopes' block is symmetric, so they are eliminated first, as in LDLᵀ. That
 * leaves L below the block's diagonal, 1/D on it, and the inverse of the last pivot in the corner.
 */
struct factors {
  floats block[SYMMETRIC_ENTRIES], row[MAX_AXES], column[MAX_AXES], corner;
};

KERNEL void
assemble(const struct single_sweep *sweep, size_t cell, const struct streaming *streaming,
         size_t slot, struct factors *matrix, struct single_variant variant)
{
  const struct single_cell *shape = &sweep->mesh.cells[cell];
  const floats slope_extinction = packed(sweep, cell, PACK_SLOPE_EXTINCTION, variant);
  matrix->corner = in_slot(&streaming->inflow, slot, variant) +
                   shape->volume * packed(sweep, cell, PACK_EXTINCTION, variant);
  UNROLLED
  for (size_t i = 0; i < SYMMETRIC_ENTRIES; i++)
    matrix->block[i] =
        in_slot(&streaming->slopes[i], slot, variant) + shape->mass[i] * slope_extinction;
  UNROLLED
  for (size_t k = 0; k < MAX_AXES; k++) {
    matrix->row[k] = in_slot(&streaming->first_row[k], slot, variant);
    matrix->column[k] = in_slot(&streaming->first_column[k], slot, variant);
  }
}

KERNEL void
eliminate_slope(struct factors *matrix, size_t k)
{
  floats *block = matrix->block;
  const floats inverse = block[symmetric_entry(k, k)] = 1.0F / block[symmetric_entry(k, k)];
  matrix->column[k] *= inverse;
  matrix->corner -= matrix->row[k] * matrix->column[k];
  UNROLLED
  for (size_t i = MAX_AXES - 1; i > k; i--) {
    const floats entry = block[symmetric_entry(i, k)];
    const floats factor = entry * inverse;
    matrix->column[i] -= entry * matrix->column[k];
    matrix->row[i] -= factor * matrix->row[k];
    UNROLLED
    for (size_t j = k + 1; j <= i; j++)
      block[symmetric_entry(i, j)] -= factor * block[symmetric_entry(j, k)];
    block[symmetric_entry(i, k)] = factor;
  }
}

/* Each step waits for a division. So the slots take each step in turn, and the processor overlaps
 * them. */
KERNEL void
factorise(const struct single_sweep *sweep, size_t cell, const struct streaming *streaming,
          unsigned slots, struct factors *factors, struct single_variant variant)
{
  FOR_EACH_BIT (slot, slots) {
    assemble(sweep, cell, streaming, slot, &factors[slot], variant);
    eliminate_slope(&factors[slot], 0);
    eliminate_slope(&factors[slot], 1);
  }
  FOR_EACH_BIT (slot, slots) {
    eliminate_slope(&factors[slot], 2);
    factors[slot].corner = 1.0F / factors[slot].corner;
  }
}

/* The right-hand side becomes the solution. */
KERNEL void
substitute(const struct factors *factors, floats *values)
{
  UNROLLED
  for (size_t k = 0; k < MAX_AXES; k++) {
    UNROLLED
    for (size_t i = k + 1; i < MAX_AXES; i++)
      values[1 + i] -= factors->block[symmetric_entry(i, k)] * values[1 + k];
    values[1 + k] *= factors->block[symmetric_entry(k, k)];
    values[0] -= factors->row[k] * values[1 + k];
  }
  values[0] *= factors->corner;
  UNROLLED
  for (size_t done = 0; done < MAX_AXES; done++) {
    const size_t k = MAX_AXES - 1 - done;
    values[1 + k] -= factors->column[k] * values[0];
    UNROLLED
    for (size_t i = MAX_AXES - 1; i > k; i--)
      values[1 + k] -= factors->block[symmetric_entry(i, k)] * values[1 + i];
  }
}

#endif
