/* What one direction exchanges with a coupled patch at one wall link. The values are those of
 * `width` gases. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_COUPLED_LINKS_H
#define MOLRAD_RTE_ORDINATES_MESH_COUPLED_LINKS_H

#include "base/lanes.h"
#include "base/vector_algebra.h"
#include "rte/ordinates/mesh/remote_links.h"

/* Finds what other directions have left for this one. A periodic side adds what it reflects. */
KERNEL void
coupled_link_enter(const struct transport *transport, const struct pass *pass,
                   const struct wall_link *link, size_t direction, size_t width, double *values)
{
  const struct symmetry_plane *plane = link->plane;
  const double *stored = pass->lagged + plan_wall_values(transport->plan);
  for (size_t gas = 0; gas < width; gas++)
    values[gas] = plane->source == plane ? 0.0 : pass->lagged[link->point * width + gas];
  for (const struct reflection *r = plane->reflections + plane->first_reflection[direction];
       r < plane->reflections + plane->first_reflection[direction + 1]; r++) {
    const double *left =
        r->is_passed_on ? transport->symmetry_values + plane->source->passed_on[r->from] * width
                        : stored + plane->source->stored[r->from] * width;
    for (size_t i = plane->first_donor[link->place]; i < plane->first_donor[link->place + 1]; i++) {
      const size_t place = plane->donors[i].place;
      const size_t own = plane->source->link_count;
      const double *given = place < own ? left + place * width
                                        : remote_link_values(transport, r->is_passed_on, r->from) +
                                              (place - own) * width;
      for (size_t gas = 0; gas < width; gas++)
        values[gas] += r->share * plane->donors[i].weight * given[gas];
    }
  }
}

KERNEL void
coupled_link_leave(const struct transport *transport, const struct pass *pass,
                   const struct wall_link *link, size_t direction, size_t width,
                   const double *values)
{
  const size_t stored = link->plane->stored[direction];
  const size_t passed_on = link->plane->passed_on[direction];
  if (stored != NOT_STORED && pass->next_lagged)
    memcpy(pass->next_lagged + plan_wall_values(transport->plan) + (stored + link->place) * width,
           values, width * sizeof *values);
  if (passed_on != NOT_STORED)
    memcpy(transport->symmetry_values + (passed_on + link->place) * width, values,
           width * sizeof *values);
}

/* m, from the centre of its cell. */
KERNEL double
link_depth(const struct wall_link *link)
{
  return inner_product(link->offset, link->area) /
         sqrt(inner_product(link->area, link->area) + 1e-300);
}

#endif
