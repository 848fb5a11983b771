/* Where an angle set enters and leaves a mesh: at walls and coupled patches. What the walls reflect
 * is computed in ../wall_reflection.c. For files that are compiled once per vector width. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_BOUNDARY_CONDITIONS_H
#define MOLRAD_RTE_ORDINATES_MESH_BOUNDARY_CONDITIONS_H

#include "rte/ordinates/mesh/coupled_links.h"
#include "rte/ordinates/mesh/kernel.h"
#include "rte/ordinates/mesh/source_jumps.h"

KERNEL lanes
source_at_link(const struct set_sweep *sweep, const struct wall_link *link, struct variant variant)
{
  const size_t first = link->cell * sweep->source_stride;
  lanes sum = of_gases(sweep->sources, first, variant);
  UNROLLED
  for (size_t k = 1; k < variant.unknowns; k++)
    sum += link->offset[k - 1] * of_gases(sweep->sources, first + k, variant);
  return sweep->emission * sum;
}

/* A periodic side holds back as much of the source's jump as an inner face does. */
KERNEL lanes
held_jump_at(const struct set_sweep *sweep, const struct wall_link *link, struct variant variant)
{
  const struct symmetry_plane *plane = link->plane;
  lanes sum = lanes_fill(0.0);
  if (variant.unknowns == 1 || !sweep->jump_shares || plane->source == plane)
    return sum;
  for (size_t i = plane->first_donor[link->place]; i < plane->first_donor[link->place + 1]; i++) {
    const struct wall_link *other = donor_link(plane, i);
    if (is_continuous(sweep->plan, link->cell) && is_continuous(sweep->plan, other->cell))
      continue;
    const lanes extinction = lanes_min(from_pack(sweep, link->cell, PACK_EXTINCTION, variant),
                                       from_pack(sweep, other->cell, PACK_EXTINCTION, variant));
    sum += plane->donors[i].weight *
           (1.0 - jump_share((link_depth(link) + link_depth(other)) * extinction)) *
           (source_at_link(sweep, link, variant) - source_at_link(sweep, other, variant));
  }
  return sum;
}

/* A slot of the intensities that other directions have left for a coupled patch. */
KERNEL lanes
enter_from_symmetry(const struct set_sweep *sweep, const struct wall_link *link, unsigned members,
                    struct variant variant)
{
  double values[LANES] = {0};
  FOR_EACH_BIT (member, members)
    coupled_link_enter(sweep->transport, sweep->pass, link, sweep->set.directions[member],
                       variant.one_gas ? 1 : LANES,
                       values + (variant.one_gas ? member % LANES : 0));
  return lanes_load(values);
}

/* A link's place among the directional walls. */
KERNEL uint32_t
directional_place(const struct set_sweep *sweep, const struct wall_link *link)
{
  const uint32_t *places = sweep->plan->mesh->directional.places;
  return places ? places[link->point] : NOT_DIRECTIONAL;
}

/* A slot of the intensities that leave a wall: their mean, and any departure from it. */
KERNEL lanes
enter_from_wall(const struct set_sweep *sweep, const struct wall_link *link, unsigned members,
                struct variant variant)
{
  const lanes mean = of_gases(sweep->pass->lagged, link->point, variant);
  const size_t place = directional_place(sweep, link);
  if (place == NOT_DIRECTIONAL)
    return mean;
  const struct mesh_plan *mesh = sweep->plan->mesh;
  const struct directional_walls *walls = &mesh->directional;
  const size_t width = variant.one_gas ? 1 : LANES;
  double values[LANES] = {0};
  FOR_EACH_BIT (member, members) {
    const size_t direction = sweep->set.directions[member];
    if (direction_enters(&mesh->directions.list[direction], &walls->list[place]))
      memcpy(values + (variant.one_gas ? member % LANES : 0),
             sweep->pass->lagged + walls->offset +
                 (place * walls->slot_count + walls->slots[direction]) * width,
             width * sizeof *values);
  }
  return mean + lanes_load(values);
}

/* The mean over a face of the intensity that enters, and its moments about the centroid. */
KERNEL void
enter_from_boundary(const struct set_sweep *sweep, size_t face, unsigned members, lanes *entering,
                    struct variant variant)
{
  UNROLLED
  for (size_t k = 0; k < variant.unknowns; k++)
    entering[k] = lanes_fill(0.0);
  const struct wall_link *end = first_link_of(&sweep->cells, face + 1);
  for (const struct wall_link *link = first_link_of(&sweep->cells, face);
       sweep->pass->lagged && link < end; link++) {
    const lanes value = link->plane ? enter_from_symmetry(sweep, link, members, variant) +
                                          held_jump_at(sweep, link, variant)
                                    : enter_from_wall(sweep, link, members, variant);
    entering[0] += link->share * value;
    UNROLLED
    for (size_t k = 1; k < variant.unknowns; k++)
      entering[k] += link->moment[k - 1] * value;
  }
}

KERNEL lanes
value_at_link(const struct wall_link *link, const lanes *values, struct variant variant)
{
  lanes sum = values[0];
  UNROLLED
  for (size_t k = 1; k < variant.unknowns; k++)
    sum += link->offset[k - 1] * values[k];
  return sum;
}

KERNEL void
leave_to_symmetry(const struct set_sweep *sweep, const struct wall_link *link, unsigned mask,
                  const lanes *kept, struct variant variant)
{
  FOR_EACH_BIT (member, mask) {
    const size_t slot = variant.one_gas ? member / LANES : member;
    double values[LANES];
    lanes_store(values, value_at_link(link, kept + slot * variant.unknowns, variant));
    coupled_link_leave(sweep->transport, sweep->pass, link, sweep->set.directions[member],
                       variant.one_gas ? 1 : LANES,
                       values + (variant.one_gas ? member % LANES : 0));
  }
}

KERNEL void
leave_to_directional_wall(const struct set_sweep *sweep, const struct wall_link *link,
                          unsigned mask, const lanes *kept, struct variant variant)
{
  const size_t width = variant.one_gas ? 1 : LANES;
  double *arrived = sweep->transport->arrived +
                    directional_place(sweep, link) * sweep->plan->mesh->directions.count * width;
  FOR_EACH_BIT (member, mask) {
    const size_t slot = variant.one_gas ? member / LANES : member;
    double values[LANES];
    lanes_store(values, value_at_link(link, kept + slot * variant.unknowns, variant));
    memcpy(arrived + sweep->set.directions[member] * width,
           values + (variant.one_gas ? member % LANES : 0), width * sizeof *values);
  }
}

/* Adds the power that reaches a face's wall points to the thread's `incident`. A trial only passes
 * its intensities on. */
KERNEL void
leave_to_boundary(const struct set_sweep *sweep, size_t face, unsigned mask, const lanes *kept,
                  struct variant variant)
{
  const unsigned leaving =
      sweep->pass->next_lagged && !sweep->is_trial ? mask & inflows_of(sweep, 2 * face + 1) : 0;
  lanes sums[MAX_UNKNOWNS] = {0};
  lanes flow = lanes_fill(0.0);
  if (leaving) {
    lanes flows[SET_VECTORS];
    FOR_EACH_BIT (vector, vectors_of(leaving))
      flows[vector] = ((const lanes *)sweep->set.weights)[vector] *
                      inward_flow(sweep, 2 * face + 1, leaving, vector, variant.axes);
    FOR_EACH_BIT (slot, slots_of(leaving, variant)) {
      flow += of_directions(flows, slot, variant);
      UNROLLED
      for (size_t k = 0; k < variant.unknowns; k++)
        sums[k] += of_directions(flows, slot, variant) * kept[slot * variant.unknowns + k];
    }
  }
  const struct wall_link *end = first_link_of(&sweep->cells, face + 1);
  for (const struct wall_link *link = first_link_of(&sweep->cells, face); link < end; link++) {
    if (leaving)
      add_to_gases(sweep->thread->incident, link->point,
                   link->share * value_at_link(link, sums, variant), variant);
    if (sweep->pass->next_lagged && directional_place(sweep, link) != NOT_DIRECTIONAL)
      leave_to_directional_wall(sweep, link, mask, kept, variant);
    if (!link->plane)
      continue;
    leave_to_symmetry(sweep, link, mask, kept, variant);
    if (sweep->pass->kind == PASS_TALLY) /* the net flux is the difference of the two sides' */
      add_to_gases(sweep->thread->incident, link->point,
                   -0.5 * link->share * flow * held_jump_at(sweep, link, variant), variant);
  }
}

#endif
