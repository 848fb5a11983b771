/* T⁴ is interpolated, as the solver's emission is. Each patch has nodes of its own, so that its
 * edge stays sharp. */
#include "rte/rays/wall_temperatures.h"

struct wall_sums {
  double fourth_power, emissivity, area; /* the first two are integrals over the area */
};

struct solved_walls {
  const struct space *space;
  struct wall_sums **nodes; /* for each wall; the sides share one array, as they share no node */
  struct wall_sums *wholes;
};

static void
add_corner(const struct wall_corner *corner, struct wall_sums *sum)
{
  sum->fourth_power += corner->area * pow(corner->state.temperature, 4);
  sum->emissivity += corner->area * corner->state.emissivity;
  sum->area += corner->area;
}

static bool
allocate_nodes(struct arena *arena, struct solved_walls *solved, molrad_error *error)
{
  const struct space *space = solved->space;
  struct wall_sums *of_sides = NULL;
  for (size_t i = 0; i < space->walls->count; i++) {
    const struct wall *wall = &space->walls->list[i];
    struct wall_sums **nodes = wall->parent ? &solved->nodes[i] : &of_sides;
    if (!wall->temperature_is_solved && !wall->emissivity_is_set)
      continue;
    if (!*nodes &&
        !(*nodes = arena_alloc(arena, space->geometry->wall_node_count, sizeof **nodes, error)))
      return false;
    solved->nodes[i] = *nodes;
  }
  return true;
}

const struct solved_walls *
solved_walls_create(struct arena *arena, const struct space *space, molrad_error *error)
{
  const size_t count = space->walls->count;
  struct solved_walls *solved = arena_alloc(arena, 1, sizeof *solved, error);
  struct wall_sums **nodes = arena_alloc(arena, count, sizeof(struct wall_sums *), error);
  struct wall_sums *wholes = arena_alloc(arena, count, sizeof *wholes, error);
  if (!solved || !nodes || !wholes)
    return NULL;
  *solved = (struct solved_walls){space, nodes, wholes};
  if (!allocate_nodes(arena, solved, error))
    return NULL;
  for (const struct wall_face *f = space->faces; f < space->faces + space->face_count; f++)
    for (size_t i = 0; nodes[f->wall] && i < f->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[f->first_corner + i];
      add_corner(corner, &nodes[f->wall][corner->node]);
      add_corner(corner, &wholes[f->wall]);
    }
  return solved;
}

void
solved_walls_apply(const struct solved_walls *solved, size_t wall, const double *coordinates,
                   struct wall_state *state)
{
  const struct space *space = solved->space;
  if (!solved->nodes[wall])
    return;
  const struct stencil stencil =
      geometry_side_stencil(space->geometry, space->walls->list[wall].side, coordinates);
  struct wall_sums sum = {0};
  for (size_t i = 0; i < stencil.count; i++) {
    const struct wall_sums *node = &solved->nodes[wall][stencil.index[i]];
    if (node->area > 0.0) {
      sum.fourth_power += stencil.weight[i] * node->fourth_power / node->area;
      sum.emissivity += stencil.weight[i] * node->emissivity / node->area;
      sum.area += stencil.weight[i];
    }
  }
  if (!(sum.area > 0.0)) /* a sliver of a patch, which the faces missed */
    sum = solved->wholes[wall];
  if (space->walls->list[wall].temperature_is_solved)
    state->temperature =
        sum.area > 0.0 ? sqrt(sqrt(real_max(sum.fourth_power, 0.0) / sum.area)) : 0.0;
  if (space->walls->list[wall].emissivity_is_set && sum.area > 0.0)
    state->emissivity = clamp(sum.emissivity / sum.area, 0.0, 1.0);
}
