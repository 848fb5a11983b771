/* Where a sweep in single precision enters and leaves the mesh, as in ../boundary_conditions.h. The
 * boundary's own values are doubles, at the corners of its faces. A wall treats all directions
 * alike, so the sweep exchanges only each face's moments with it, once in a pass. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_SINGLE_SINGLE_BOUNDARY_H
#define MOLRAD_RTE_ORDINATES_MESH_SINGLE_SINGLE_BOUNDARY_H

#include "rte/ordinates/mesh/coupled_links.h"
#include "rte/ordinates/mesh/single/cell_equations.h"
#include "rte/ordinates/mesh/source_jumps.h"

KERNEL floats
value_at_link(const struct single_sweep *sweep, const struct wall_link *link, const floats *values)
{
  floats sum = values[0];
  UNROLLED
  for (size_t k = 0; k < MAX_AXES; k++)
    sum += (float)(sweep->per_unit * link->offset[k]) * values[1 + k];
  return sum;
}

static floats
source_at_link(const struct single_sweep *sweep, const struct wall_link *link,
               struct single_variant variant)
{
  floats source[UNKNOWNS];
  for (size_t k = 0; k < UNKNOWNS; k++)
    source[k] = packed(sweep, link->cell, PACK_SOURCE + k, variant);
  return value_at_link(sweep, link, source);
}

/* At a periodic side. */
static floats
held_jump_at(const struct single_sweep *sweep, const struct wall_link *link,
             struct single_variant variant)
{
  const struct transport_plan *plan = sweep->transport->plan;
  const struct symmetry_plane *plane = link->plane;
  floats sum = {0};
  for (size_t i = plane->first_donor[link->place];
       variant.holds_jumps && plane->source != plane && i < plane->first_donor[link->place + 1];
       i++) {
    const struct wall_link *other = donor_link(plane, i);
    if (is_continuous(plan, link->cell) && is_continuous(plan, other->cell))
      continue;
    double own[SINGLE_LANES];
    double beyond[SINGLE_LANES];
    floats_store_doubles(own, packed(sweep, link->cell, PACK_EXTINCTION, variant));
    floats_store_doubles(beyond, packed(sweep, other->cell, PACK_EXTINCTION, variant));
    const double distance = sweep->per_unit * (link_depth(link) + link_depth(other));
    for (size_t gas = 0; gas < SINGLE_LANES; gas += LANES)
      lanes_store(own + gas, 1.0 - jump_share(distance * lanes_min(lanes_load(own + gas),
                                                                   lanes_load(beyond + gas))));
    sum += (float)plane->donors[i].weight * floats_of_doubles(own) *
           (source_at_link(sweep, link, variant) - source_at_link(sweep, other, variant));
  }
  return sum;
}

/* Of a slot that has these directions. */
static floats
enter_from_patch(const struct single_sweep *sweep, const struct wall_link *link, unsigned members,
                 struct single_variant variant)
{
  double values[SINGLE_LANES] = {0};
  FOR_EACH_BIT (member, members)
    if (variant.one_gas)
      coupled_link_enter(sweep->transport, sweep->pass, link, sweep->directions[member], 1,
                         values + member);
    else
      coupled_link_enter(sweep->transport, sweep->pass, link, sweep->directions[member],
                         SINGLE_LANES, values);
  return floats_of_difference(values, sweep->base) + held_jump_at(sweep, link, variant);
}

/* The moments about the cell's centre of what a face sends into a slot, for a flow of 1. */
KERNEL void
find_sent(const struct single_sweep *sweep, size_t face, unsigned members, floats *sent,
          struct single_variant variant)
{
  const double *lagged = sweep->pass->lagged;
  UNROLLED
  for (size_t k = 0; k < UNKNOWNS; k++)
    sent[k] = (floats){0};
  const struct wall_link *end = first_link_of(&sweep->cells, face + 1);
  for (const struct wall_link *link = first_link_of(&sweep->cells, face); link < end; link++) {
    const floats value =
        link->plane ? enter_from_patch(sweep, link, members, variant)
        : variant.one_gas
            ? floats_fill((float)(lagged[link->point] - *sweep->base))
            : floats_of_difference(lagged + (size_t)link->point * SINGLE_LANES, sweep->base);
    sent[0] += (float)link->share * value;
    UNROLLED
    for (size_t k = 0; k < MAX_AXES; k++)
      sent[1 + k] += (float)(sweep->per_unit * link->moment[k]) * value;
  }
  UNROLLED
  for (size_t k = 0; k < MAX_AXES; k++)
    sent[1 + k] += sweep->mesh.faces[face].offsets[0][k] * sent[0];
}

KERNEL bool
is_coupled(const struct single_sweep *sweep, size_t face)
{
  return sweep->has_coupled_patches && first_link_of(&sweep->cells, face)->plane;
}

KERNEL float *
sent_by_wall(const struct single_sweep *sweep, size_t face, struct single_variant variant)
{
  return sweep->sent +
         (face - sweep->cells.inner_face_count) * UNKNOWNS * (variant.one_gas ? 1 : SINGLE_LANES);
}

/* The unknowns times their flow. With one gas, they share a vector, as floats_sum_halves has it. */
KERNEL floats *
arrived_at_wall(const struct single_sweep *sweep, size_t face, struct single_variant variant)
{
  return sweep->arrived + (face - sweep->cells.inner_face_count) * (variant.one_gas ? 1 : UNKNOWNS);
}

KERNEL void
enter_from_boundary(const struct single_sweep *sweep, const struct inflow *inflow,
                    const floats *flow, floats (*rhs)[UNKNOWNS], struct single_variant variant)
{
  const size_t face = inflow->side / 2;
  floats sent[UNKNOWNS];
  UNROLLED
  for (size_t k = 0; k < UNKNOWNS; k++)
    sent[k] = by_gas(sent_by_wall(sweep, face, variant), k, variant);
  FOR_EACH_BIT (slot, variant.one_gas ? 1 : inflow->mask) {
    if (is_coupled(sweep, face))
      find_sent(sweep, face, variant.one_gas ? inflow->mask : 1U << slot, sent, variant);
    UNROLLED
    for (size_t k = 0; k < UNKNOWNS; k++)
      rhs[slot][k] += in_slot(flow, slot, variant) * sent[k];
  }
}

static void
leave_to_patch(const struct single_sweep *sweep, const struct wall_link *link, unsigned mask,
               const floats *kept, struct single_variant variant)
{
  FOR_EACH_BIT (member, mask) {
    double values[SINGLE_LANES];
    floats_store_doubles(
        values, value_at_link(sweep, link, kept + (variant.one_gas ? 0 : member * UNKNOWNS)));
    add_into(values, sweep->base, SINGLE_LANES);
    if (variant.one_gas)
      coupled_link_leave(sweep->transport, sweep->pass, link, sweep->directions[member], 1,
                         values + member);
    else
      coupled_link_leave(sweep->transport, sweep->pass, link, sweep->directions[member],
                         SINGLE_LANES, values);
  }
}

/* Adds a link's share of the power that reaches its face to the thread's `incident`. */
KERNEL void
add_incident(const struct single_sweep *sweep, const struct wall_link *link, floats value,
             struct single_variant variant)
{
  const double scale = link->share * sweep->mesh.unit * sweep->mesh.unit;
  if (variant.one_gas) {
    sweep->incident[link->point] += scale * floats_sum(value);
    return;
  }
  lanes *incident = (lanes *)(sweep->incident + (size_t)link->point * SINGLE_LANES);
  incident[0] += scale * floats_half(value, 0);
  incident[1] += scale * floats_half(value, 1);
}

KERNEL void
leave_to_boundary(const struct single_sweep *sweep, size_t face, unsigned mask, const floats *kept,
                  struct single_variant variant)
{
  /* A trial only passes its intensities on. */
  const unsigned leaving =
      sweep->is_trial ? 0 : mask & sweep->order.inflows[(2 * face + 1) ^ sweep->mirror];
  if (!leaving && !is_coupled(sweep, face))
    return;
  const floats flows = floats_where(leaving, sweep->weights * flow_through(sweep, face));
  const size_t count = unknown_count(variant);
  floats sums[UNKNOWNS] = {0};
  FOR_EACH_BIT (slot, variant.one_gas ? 1 : leaving) {
    UNROLLED
    for (size_t k = 0; k < count; k++)
      sums[k] += in_slot(&flows, slot, variant) * kept[slot * count + k];
  }
  if (variant.is_step || !is_coupled(sweep, face)) {
    floats *arrived = arrived_at_wall(sweep, face, variant);
    if (variant.one_gas) {
      *arrived += floats_sum_halves(sums[0], sums[1], sums[2], sums[3]);
      return;
    }
    UNROLLED
    for (size_t k = 0; k < count; k++)
      arrived[k] += sums[k];
    return;
  }
  const struct wall_link *end = first_link_of(&sweep->cells, face + 1);
  for (const struct wall_link *link = first_link_of(&sweep->cells, face); link < end; link++) {
    leave_to_patch(sweep, link, mask, kept, variant);
    add_incident(sweep, link,
                 value_at_link(sweep, link, sums) -
                     0.5F * (variant.one_gas ? flows : floats_fill(floats_sum(flows))) *
                         held_jump_at(sweep, link, variant),
                 variant);
  }
}

KERNEL void
begin_at_walls(const struct single_sweep *sweep, struct single_variant variant)
{
  for (size_t face = sweep->cells.inner_face_count; face < sweep->cells.face_count; face++) {
    memset(arrived_at_wall(sweep, face, variant), 0,
           (variant.one_gas ? 1 : UNKNOWNS) * sizeof(floats));
    if (is_coupled(sweep, face))
      continue;
    floats sent[UNKNOWNS];
    find_sent(sweep, face, 0, sent, variant);
    const size_t width = variant.one_gas ? 1 : SINGLE_LANES;
    UNROLLED
    for (size_t k = 0; k < UNKNOWNS; k++)
      memcpy(sent_by_wall(sweep, face, variant) + k * width, &sent[k], width * sizeof(float));
  }
}

KERNEL void
end_at_walls(const struct single_sweep *sweep, struct single_variant variant)
{
  for (size_t face = sweep->cells.inner_face_count; face < sweep->cells.face_count; face++) {
    const floats *arrived = arrived_at_wall(sweep, face, variant);
    floats sums[UNKNOWNS];
    UNROLLED
    for (size_t k = 0; k < UNKNOWNS; k++)
      sums[k] = variant.one_gas ? (floats){(*arrived)[k] + (*arrived)[UNKNOWNS + k]} : arrived[k];
    const struct wall_link *end = first_link_of(&sweep->cells, face + 1);
    for (const struct wall_link *link = first_link_of(&sweep->cells, face); link < end; link++)
      add_incident(sweep, link, value_at_link(sweep, link, sums), variant);
  }
}

KERNEL void
leave_cell(const struct single_sweep *sweep, size_t cell, unsigned mask, const floats *kept,
           struct single_variant variant)
{
  const struct sweep_cells *cells = &sweep->cells;
  for (size_t i = cells->first_face[cell + 1];
       i > cells->first_face[cell] && cells->neighbours[i - 1] == cells->count; i--)
    leave_to_boundary(sweep, cells->faces[i - 1] / 2, mask, kept, variant);
}

#endif
