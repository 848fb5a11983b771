/* Kahn's topological sort. Its fronts hold vertices that do not depend on each other, which the
 * processor can then work on at once. */
#include "rte/cvfem/sweep_order.h"

#include <string.h>

bool
ordering_create(struct arena *arena, const struct volumes *volumes,
                struct order_workspace *ordering, molrad_error *error)
{
  const size_t count = volumes->space->geometry->vertex_count;
  *ordering = (struct order_workspace){volumes, arena_alloc(arena, count, sizeof(uint32_t), error),
                                       arena_alloc(arena, count, sizeof(uint32_t), error)};
  return ordering->waiting && ordering->visits;
}

/* The flow into a vertex from neighbours that are not yet in the order, and one such neighbour. */
static double
awaited_flow(const struct order_workspace *ordering, const double *along, size_t vertex,
             size_t *upstream)
{
  const struct volumes *volumes = ordering->volumes;
  double flow = 0.0;
  for (size_t i = volumes->first_face[vertex]; i < volumes->first_face[vertex + 1]; i++) {
    const struct volume_face *face = &volumes->faces[i];
    if (plane_dot(along, face->area) < 0.0 && ordering->waiting[face->neighbour]) {
      flow -= plane_dot(along, face->area);
      *upstream = face->neighbour;
    }
  }
  return flow;
}

/* Going upwind from a vertex that waits leads into a cycle. This finds its smallest inflow. */
static struct lagged_inflow
weakest_in_cycle(const struct order_workspace *ordering, const struct azimuth *azimuth,
                 size_t vertex)
{
  const uint32_t visit = (uint32_t)azimuth->lagged_inflow_count + 1;
  while (ordering->visits[vertex] != visit) {
    ordering->visits[vertex] = visit;
    (void)awaited_flow(ordering, azimuth->along, vertex, &vertex);
  }
  struct lagged_inflow weakest = {vertex, HUGE_VAL};
  const size_t start = vertex;
  do {
    const size_t here = vertex;
    const double flow = awaited_flow(ordering, azimuth->along, here, &vertex);
    if (flow < weakest.flow)
      weakest = (struct lagged_inflow){here, flow};
  } while (vertex != start);
  return weakest;
}

/* Returns how many vertices wait for none, and begins the order with them. */
static size_t
count_inflows(const struct order_workspace *ordering, struct azimuth *azimuth)
{
  const struct volumes *volumes = ordering->volumes;
  size_t listed = 0;
  for (size_t vertex = 0; vertex < volumes->space->geometry->vertex_count; vertex++) {
    uint32_t inflows = 0;
    for (size_t i = volumes->first_face[vertex]; i < volumes->first_face[vertex + 1]; i++)
      inflows += plane_dot(azimuth->along, volumes->faces[i].area) < 0.0;
    if (!(ordering->waiting[vertex] = inflows))
      azimuth->order[listed++] = (uint32_t)vertex;
  }
  return listed;
}

bool
find_sweep_order(struct arena *arena, const struct order_workspace *ordering,
                 struct azimuth *azimuth, molrad_error *error)
{
  const struct volumes *volumes = ordering->volumes;
  const size_t count = volumes->space->geometry->vertex_count;
  uint32_t *waiting = ordering->waiting;
  if (!(azimuth->order = arena_alloc(arena, count, sizeof *azimuth->order, error)))
    return false;
  memset(ordering->visits, 0, count * sizeof *ordering->visits);
  for (size_t done = 0, listed = count_inflows(ordering, azimuth), first_waiting = 0; done < count;
       done++) {
    if (done == listed) {
      while (!waiting[first_waiting])
        first_waiting++;
      if (!(azimuth->lagged_inflows =
                arena_grow(arena, azimuth->lagged_inflows, azimuth->lagged_inflow_count,
                           sizeof *azimuth->lagged_inflows, error)))
        return false;
      const struct lagged_inflow weakest = weakest_in_cycle(ordering, azimuth, first_waiting);
      azimuth->lagged_inflows[azimuth->lagged_inflow_count++] = weakest;
      waiting[weakest.vertex] = 0;
      azimuth->order[listed++] = (uint32_t)weakest.vertex;
    }
    const size_t vertex = azimuth->order[done];
    for (size_t i = volumes->first_face[vertex]; i < volumes->first_face[vertex + 1]; i++) {
      const struct volume_face *face = &volumes->faces[i];
      if (plane_dot(azimuth->along, face->area) > 0.0 && waiting[face->neighbour] &&
          !--waiting[face->neighbour])
        azimuth->order[listed++] = face->neighbour;
    }
  }
  return true;
}
