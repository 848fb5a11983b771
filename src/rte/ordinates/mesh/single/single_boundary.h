/* Where a sweep in single precision enters and leaves the mesh, as in ../boundary_conditions.h. The
 * boundary's own values are doubles. */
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
    const struct wall_link *other = plane->source->links[plane->donors[i].place];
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

/* A wall sends the same into every slot. */
KERNEL void
enter_from_boundary(const struct single_sweep *sweep, const struct inflow *inflow,
                    const floats *flow, floats (*rhs)[UNKNOWNS], struct single_variant variant)
{
  const size_t face = inflow->side / 2;
  floats sent[UNKNOWNS] = {0};
  const size_t count = unknown_count(variant);
  bool is_known = false;
  FOR_EACH_BIT (slot, variant.one_gas ? 1 : inflow->mask) {
    if (!is_known)
      find_sent(sweep, face, variant.one_gas ? inflow->mask : 1U << slot, sent, variant);
    is_known = !first_link_of(&sweep->cells, face)->plane;
    UNROLLED
    for (size_t k = 0; k < count; k++)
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

/* Adds the power that reaches a face's wall points to the thread's `incident`. */
KERNEL void
leave_to_boundary(const struct single_sweep *sweep, size_t face, unsigned mask, const floats *kept,
                  struct single_variant variant)
{
  const unsigned leaving = mask & sweep->order.inflows[(2 * face + 1) ^ sweep->mirror];
  if (!leaving && !sweep->has_coupled_patches)
    return;
  const floats flows = floats_where(leaving, sweep->weights * flow_through(sweep, face));
  const size_t count = unknown_count(variant);
  floats sums[UNKNOWNS] = {0};
  FOR_EACH_BIT (slot, variant.one_gas ? 1 : leaving) {
    UNROLLED
    for (size_t k = 0; k < count; k++)
      sums[k] += in_slot(&flows, slot, variant) * kept[slot * count + k];
  }
  const struct wall_link *end = first_link_of(&sweep->cells, face + 1);
  for (const struct wall_link *link = first_link_of(&sweep->cells, face); link < end; link++) {
    floats value = variant.is_step ? sums[0] : value_at_link(sweep, link, sums);
    if (!variant.is_step && link->plane) {
      leave_to_patch(sweep, link, mask, kept, variant);
      value -= 0.5F * (variant.one_gas ? flows : floats_fill(floats_sum(flows))) *
               held_jump_at(sweep, link, variant);
    }
    const double scale = link->share * sweep->mesh.unit * sweep->mesh.unit;
    if (variant.one_gas) {
      sweep->incident[link->point] += scale * floats_sum(value);
      continue;
    }
    lanes *incident = (lanes *)(sweep->incident + (size_t)link->point * SINGLE_LANES);
    incident[0] += scale * floats_half(value, 0);
    incident[1] += scale * floats_half(value, 1);
  }
}

#endif
