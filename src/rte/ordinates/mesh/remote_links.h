/* The links of a periodic side that other ranks have, and that are donors to this rank's. All of
 * these are collective, and do nothing unless a divided mesh has periodic sides. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_REMOTE_LINKS_H
#define MOLRAD_RTE_ORDINATES_MESH_REMOTE_LINKS_H

#include "rte/ordinates/mesh/mesh_plan.h"

/* Once the rank's own links know their planes. */
bool remote_links_create(struct arena *arena, struct transport_plan *plan, molrad_error *error);

/* These two fetch the intensities there: the lagged ones, and those that a set has just passed on.
 */
void remote_links_fetch_lagged(const struct transport *transport, const double *lagged);
void remote_links_fetch_passed_on(const struct transport *transport,
                                  const struct direction_set *set);

/* Where the transport keeps them for one direction, link by link. */
static inline double *
remote_link_values(const struct transport *transport, bool is_passed_on, size_t direction)
{
  const struct transport_plan *plan = transport->plan;
  return transport->remote_values + (is_passed_on * plan->mesh->directions.count + direction) *
                                        plan->space->periodic.halo.leaf_count * plan->width;
}

#endif
