#include "rte/ordinates/mesh/remote_links.h"

#include <string.h>

static void
describe_link(void *context, size_t point, void *item)
{
  const struct symmetry_planes *planes = context;
  memcpy(item, planes->of_points[point]->links[planes->places[point]], sizeof(struct wall_link));
}

static void
take_link(void *context, size_t index, const void *item)
{
  const struct symmetry_planes *planes = context;
  memcpy(&planes->remote_links[index], item, sizeof(struct wall_link));
}

bool
remote_links_create(struct arena *arena, struct transport_plan *plan, molrad_error *error)
{
  const struct periodic_transfer *periodic = &plan->space->periodic;
  struct mesh_plan *mesh = plan->mesh;
  struct symmetry_planes *planes = &mesh->symmetry_planes;
  const size_t count = periodic->halo.leaf_count;
  if (!periodic->halo.ranks)
    return true;
  if (!(planes->remote_links = arena_alloc(arena, count, sizeof(struct wall_link), error)))
    return false;
  halo_move(&periodic->halo, &(struct halo_transfer){sizeof(struct wall_link), false, describe_link,
                                                     take_link, planes});
  for (struct symmetry_plane *plane = planes->list; plane < planes->list + planes->count; plane++) {
    plane->remote_links = planes->remote_links;
    for (size_t i = 0; i < count; i++)
      if (plane->wall == &plan->space->walls->list[periodic->remote[i].wall]) {
        planes->remote_links[i].plane = plane;
        planes->remote_links[i].cell = mesh->cells.own_count + mesh->cells.shared_count + i;
      }
  }
  plan->counts.remote_values = 2 * mesh->directions.count * count * plan->width;
  return true;
}

/* An item has the values of those of the directions that leave through the link's plane. */
struct fetch {
  const struct transport *transport;
  const double *values;            /* that the planes' places refer to */
  const struct direction_set *set; /* that is passed on; NULL for the lagged values of all */
};

static size_t
direction_count(const struct fetch *fetch)
{
  return fetch->set ? fetch->set->count : fetch->transport->plan->mesh->directions.count;
}

static size_t
first_value(const struct fetch *fetch, const struct symmetry_plane *plane, size_t i)
{
  return fetch->set ? plane->passed_on[fetch->set->directions[i]] : plane->stored[i];
}

static void
pack_values(void *context, size_t point, void *item)
{
  const struct fetch *fetch = context;
  const struct transport_plan *plan = fetch->transport->plan;
  const struct symmetry_planes *planes = &plan->mesh->symmetry_planes;
  double *next = item;
  for (size_t i = 0; i < direction_count(fetch); i++) {
    const size_t first = first_value(fetch, planes->of_points[point], i);
    for (size_t gas = 0; first != NOT_STORED && gas < plan->width; gas++)
      *next++ = fetch->values[(first + planes->places[point]) * plan->width + gas];
  }
}

static void
unpack_values(void *context, size_t index, const void *item)
{
  const struct fetch *fetch = context;
  const struct transport_plan *plan = fetch->transport->plan;
  const struct symmetry_plane *plane = plan->mesh->symmetry_planes.remote_links[index].plane;
  const double *next = item;
  for (size_t i = 0; i < direction_count(fetch); i++) {
    double *values = remote_link_values(fetch->transport, fetch->set,
                                        fetch->set ? fetch->set->directions[i] : i);
    for (size_t gas = 0; first_value(fetch, plane, i) != NOT_STORED && gas < plan->width; gas++)
      values[index * plan->width + gas] = *next++;
  }
}

static void
fetch_values(struct fetch fetch)
{
  const struct transport_plan *plan = fetch.transport->plan;
  const struct symmetry_planes *planes = &plan->mesh->symmetry_planes;
  size_t most = 0;
  for (size_t p = 0; plan->space->periodic.halo.ranks && p < planes->count; p++) {
    size_t count = 0;
    for (size_t i = 0; planes->list[p].source != &planes->list[p] && i < direction_count(&fetch);
         i++)
      count += first_value(&fetch, &planes->list[p], i) != NOT_STORED;
    most = size_max(most, count);
  }
  if (most)
    halo_move(&plan->space->periodic.halo,
              &(struct halo_transfer){most * plan->width * sizeof(double), false, pack_values,
                                      unpack_values, &fetch});
}

void
remote_links_fetch_lagged(const struct transport *transport, const double *lagged)
{
  fetch_values((struct fetch){transport, lagged + plan_wall_values(transport->plan), NULL});
}

void
remote_links_fetch_passed_on(const struct transport *transport, const struct direction_set *set)
{
  fetch_values((struct fetch){transport, transport->symmetry_values, set});
}
