/* Kahn's topological sort. Its fronts hold vertices that do not depend on each other, which the
 * processor can then work on at once. */
#include "rte/cvfem/sweep_order.h"

#include <string.h>

bool
ordering_create(struct arena *arena, const struct volumes *volumes, struct ordering *ordering,
                molrad_error *error)
{
  const size_t count = volumes->space->vertex_count;
  *ordering = (struct ordering){volumes, arena_alloc(arena, count, sizeof(uint32_t), error),
                                arena_alloc(arena, count, sizeof(uint32_t), error)};
  return ordering->waiting && ordering->visits;
}

/* What a vertex still waits for, and a neighbour that this comes from. */
static double
awaited_flow(const struct ordering *ordering, const double *along, size_t vertex, size_t *upstream)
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

/* Going upstream from a vertex that waits leads into a ring. */
static struct late_inflow
weakest_in_ring(const struct ordering *ordering, const struct heading *heading, size_t vertex)
{
  const uint32_t visit = (uint32_t)heading->late_count + 1;
  while (ordering->visits[vertex] != visit) {
    ordering->visits[vertex] = visit;
    (void)awaited_flow(ordering, heading->along, vertex, &vertex);
  }
  struct late_inflow weakest = {vertex, HUGE_VAL};
  const size_t start = vertex;
  do {
    const size_t here = vertex;
    const double flow = awaited_flow(ordering, heading->along, here, &vertex);
    if (flow < weakest.flow)
      weakest = (struct late_inflow){here, flow};
  } while (vertex != start);
  return weakest;
}

/* Returns how many vertices wait for none, and begins the order with them. */
static size_t
count_inflows(const struct ordering *ordering, struct heading *heading)
{
  const struct volumes *volumes = ordering->volumes;
  size_t listed = 0;
  for (size_t vertex = 0; vertex < volumes->space->vertex_count; vertex++) {
    uint32_t inflows = 0;
    for (size_t i = volumes->first_face[vertex]; i < volumes->first_face[vertex + 1]; i++)
      inflows += plane_dot(heading->along, volumes->faces[i].area) < 0.0;
    if (!(ordering->waiting[vertex] = inflows))
      heading->order[listed++] = (uint32_t)vertex;
  }
  return listed;
}

bool
heading_find_order(struct arena *arena, const struct ordering *ordering, struct heading *heading,
                   molrad_error *error)
{
  const struct volumes *volumes = ordering->volumes;
  const size_t count = volumes->space->vertex_count;
  uint32_t *waiting = ordering->waiting;
  if (!(heading->order = arena_alloc(arena, count, sizeof *heading->order, error)))
    return false;
  memset(ordering->visits, 0, count * sizeof *ordering->visits);
  for (size_t done = 0, listed = count_inflows(ordering, heading), stuck = 0; done < count;
       done++) {
    if (done == listed) {
      while (!waiting[stuck])
        stuck++;
      if (!(heading->late = arena_grow(arena, heading->late, heading->late_count,
                                       sizeof *heading->late, error)))
        return false;
      const struct late_inflow late = weakest_in_ring(ordering, heading, stuck);
      heading->late[heading->late_count++] = late;
      waiting[late.vertex] = 0;
      heading->order[listed++] = (uint32_t)late.vertex;
    }
    const size_t vertex = heading->order[done];
    for (size_t i = volumes->first_face[vertex]; i < volumes->first_face[vertex + 1]; i++) {
      const struct volume_face *face = &volumes->faces[i];
      if (plane_dot(heading->along, face->area) > 0.0 && waiting[face->neighbour] &&
          !--waiting[face->neighbour])
        heading->order[listed++] = face->neighbour;
    }
  }
  return true;
}
