/* Where an angle set enters and leaves a mesh: at walls and coupled patches. What the walls reflect
 * is computed in ../wall_reflection.c. For files that are compiled once per vector width. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_BOUNDARY_CONDITIONS_H
#define MOLRAD_RTE_ORDINATES_MESH_BOUNDARY_CONDITIONS_H

#include "base/vector_algebra.h"
#include "rte/ordinates/mesh/kernel.h"
#include "rte/ordinates/mesh/source_jumps.h"

KERNEL const struct wall_link *
first_link_of(const struct sweep_cells *cells, size_t face)
{
  return cells->wall_links + cells->first_wall_link[face - cells->inner_face_count];
}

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

/* m, from the centre of its cell. */
KERNEL double
depth_of(const struct wall_link *link)
{
  return inner_product(link->offset, link->area) /
         sqrt(inner_product(link->area, link->area) + 1e-300);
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
    const struct wall_link *other = plane->source->links[plane->donors[i].place];
    if (is_continuous(sweep->plan, link->cell) && is_continuous(sweep->plan, other->cell))
      continue;
    const lanes extinction = lanes_min(from_pack(sweep, link->cell, PACK_EXTINCTION, variant),
                                       from_pack(sweep, other->cell, PACK_EXTINCTION, variant));
    sum += plane->donors[i].weight *
           (1.0 - jump_share((depth_of(link) + depth_of(other)) * extinction)) *
           (source_at_link(sweep, link, variant) - source_at_link(sweep, other, variant));
  }
  return sum;
}

/* A slot of the intensities that other directions have left for a coupled patch. */
KERNEL lanes
enter_from_symmetry(const struct set_sweep *sweep, const struct wall_link *link, unsigned members,
                    struct variant variant)
{
  const struct symmetry_plane *plane = link->plane;
  const double *stored = sweep->pass->lagged + plan_wall_values(sweep->plan);
  const struct link_donor *first = plane->donors + plane->first_donor[link->place];
  const struct link_donor *end = plane->donors + plane->first_donor[link->place + 1];
  lanes sum = plane->source == plane ? lanes_fill(0.0)
                                     : of_gases(sweep->pass->lagged, link->point, variant);
  FOR_EACH_BIT (member, members) {
    const size_t *range = &plane->first_reflection[sweep->set.directions[member]];
    for (const struct reflection *r = plane->reflections + range[0];
         r < plane->reflections + range[1]; r++)
      for (const struct link_donor *donor = first; donor < end; donor++) {
        lanes value = lanes_fill(0.0);
        read_direction(
            r->is_passed_on ? sweep->transport->symmetry_values : stored,
            (r->is_passed_on ? plane->source->passed_on : plane->source->stored)[r->from] +
                donor->place,
            member, &value, variant);
        sum += r->share * donor->weight * value;
      }
  }
  return sum;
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
                                    : of_gases(sweep->pass->lagged, link->point, variant);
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
  double *next_lagged = sweep->pass->next_lagged;
  FOR_EACH_BIT (member, mask) {
    const size_t stored = link->plane->stored[sweep->set.directions[member]];
    const size_t passed_on = link->plane->passed_on[sweep->set.directions[member]];
    const size_t slot = variant.one_gas ? member / LANES : member;
    const lanes value = value_at_link(link, kept + slot * variant.unknowns, variant);
    if (stored != NOT_STORED && next_lagged)
      write_direction(next_lagged + plan_wall_values(sweep->plan), stored + link->place, member,
                      &value, variant);
    if (passed_on != NOT_STORED)
      write_direction(sweep->transport->symmetry_values, passed_on + link->place, member, &value,
                      variant);
  }
}

/* Adds the power that reaches a face's wall points to the thread's `incident`. */
KERNEL void
leave_to_boundary(const struct set_sweep *sweep, size_t face, unsigned mask, const lanes *kept,
                  struct variant variant)
{
  const unsigned leaving = sweep->pass->next_lagged ? mask & inflows_of(sweep, 2 * face + 1) : 0;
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
    if (!link->plane)
      continue;
    leave_to_symmetry(sweep, link, mask, kept, variant);
    if (sweep->pass->kind == PASS_TALLY) /* the net flux is the difference of the two sides' */
      add_to_gases(sweep->thread->incident, link->point,
                   -0.5 * link->share * flow * held_jump_at(sweep, link, variant), variant);
  }
}

#endif
