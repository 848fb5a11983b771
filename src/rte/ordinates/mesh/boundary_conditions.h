/* Where one direction enters and leaves a mesh: at walls and symmetry planes. What the walls
 * reflect is computed in ../wall_reflection.c. For files that are compiled once per vector width.
 */
#ifndef MOLRAD_RTE_ORDINATES_MESH_BOUNDARY_CONDITIONS_H
#define MOLRAD_RTE_ORDINATES_MESH_BOUNDARY_CONDITIONS_H

#include "rte/ordinates/mesh/kernel.h"

static inline void
enter_from_walls(const struct sweep_state *state)
{
  const struct sweep_cells *cells = &state->args.cells;
  const lanes *leaving = (const lanes *)state->pass->lagged;
  const size_t depth = state->args.depth;
  for (size_t i = 0; i < cells->wall_link_count; i++)
    for (size_t k = 0; k < depth; k++)
      state->args.leaving.values[cells->wall_links[i].ghost * depth + k] =
          leaving ? leaving[cells->wall_links[i].point * depth + k] : lanes_fill(0.0);
}

static inline void
enter_from_symmetry(const struct sweep_state *state, const struct symmetry_plane *plane)
{
  const lanes *stored = (const lanes *)(state->pass->lagged + plan_wall_values(state->plan));
  const size_t *range = &plane->first_reflection[state->direction];
  const size_t depth = state->args.depth;
  for (size_t i = 0; i < plane->link_count; i++)
    for (size_t k = 0; k < depth; k++) {
      lanes sum = lanes_fill(0.0);
      for (const struct reflection *r = plane->reflections + range[0];
           r < plane->reflections + range[1]; r++)
        sum += r->share * stored[(plane->stored[r->from] + i) * depth + k];
      state->args.leaving.values[plane->links[i]->ghost * depth + k] = sum;
    }
}

/* Leaves the power that reaches each wall point in `incident`. */
static inline void
leave_to_boundary(const struct sweep_state *state, const lanes *values)
{
  const struct mesh_plan *mesh = state->plan->mesh;
  const struct direction direction = state->args.direction;
  const size_t depth = state->args.depth;
  lanes *incident = (lanes *)state->thread->incident;
  for (size_t i = 0; i < mesh->cells.wall_link_count; i++) {
    const struct wall_link *link = &mesh->cells.wall_links[i];
    const double flow = direction_dot(&direction, link->area);
    for (size_t k = 0; flow > 0.0 && k < depth; k++)
      incident[link->point * depth + k] +=
          direction.weight * flow * values[link->inside * depth + k];
  }
  lanes *stored = (lanes *)(state->pass->next_lagged + plan_wall_values(state->plan));
  for (const struct symmetry_plane *plane = mesh->symmetry_planes.list;
       plane < mesh->symmetry_planes.list + mesh->symmetry_planes.count; plane++)
    for (size_t i = 0; plane->stored[state->direction] != NOT_STORED && i < plane->link_count; i++)
      for (size_t k = 0; k < depth; k++)
        stored[(plane->stored[state->direction] + i) * depth + k] =
            values[plane->links[i]->inside * depth + k];
}

#endif
