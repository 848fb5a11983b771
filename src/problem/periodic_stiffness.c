#include "problem/periodic_stiffness.h"

#define LEAST_DISTANCE 0.01 /* in spacings: what vertices that coincide are taken to lie apart */

struct tie {
  size_t vertices[2];
  double conductance; /* m */
};

struct joining {
  const struct space *space;
  const struct stiffness *open;
  size_t *node_vertices;
  struct tie *ties;
  size_t tie_count;
};

/* Both sides make ties, so each takes half of its area. */
static struct tie
tie_corner(const struct joining *joining, const struct wall *wall, const struct wall_corner *corner)
{
  const struct geometry *geometry = joining->space->geometry;
  double position[MAX_AXES] = {0};
  double moved[MAX_AXES];
  geometry_vertex(geometry, corner->vertex, position);
  motion_move(&wall->motion, position, moved);
  const struct stencil stencil =
      geometry_side_stencil(geometry, joining->space->walls->list[wall->partner].side, moved);
  size_t nearest = 0;
  for (size_t i = 1; i < stencil.count; i++)
    nearest = stencil.weight[i] > stencil.weight[nearest] ? i : nearest;
  const double distance = real_max(1.0 - stencil.weight[nearest], LEAST_DISTANCE) *
                          stiffness_spacing(joining->open, geometry, corner->vertex);
  return (struct tie){{corner->vertex, joining->node_vertices[stencil.index[nearest]]},
                      0.5 * corner->area / distance};
}

static void
list_entries(const void *context, struct sparsity_builder *builder)
{
  const struct joining *joining = context;
  const struct sparsity *open = &joining->open->sparsity;
  for (size_t row = 0; row < open->rows; row++)
    for (size_t entry = open->first[row]; entry < open->first[row + 1]; entry++)
      sparsity_add(builder, row, open->columns[entry]);
  for (const struct tie *tie = joining->ties; tie < joining->ties + joining->tie_count; tie++)
    for (size_t end = 0; end < 2; end++)
      sparsity_add(builder, tie->vertices[end], tie->vertices[1 - end]);
}

static bool
join(struct arena *arena, struct joining *joining, struct stiffness *joined, molrad_error *error)
{
  const struct space *space = joining->space;
  const struct sparsity *open = &joining->open->sparsity;
  for (size_t i = 0; i < space->corner_count; i++)
    joining->node_vertices[space->corners[i].node] = space->corners[i].vertex;
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    const struct wall *wall = &space->walls->list[face->wall];
    for (size_t i = 0; wall->type == WALL_PERIODIC && i < face->corner_count; i++) {
      const struct tie tie = tie_corner(joining, wall, &space->corners[face->first_corner + i]);
      if (tie.vertices[0] != tie.vertices[1]) /* as they are on a sector's axis */
        joining->ties[joining->tie_count++] = tie;
    }
  }
  if (!sparsity_create(arena, open->rows, list_entries, joining, &joined->sparsity, error) ||
      !(joined->conductances =
            arena_alloc(arena, sparsity_entry_count(&joined->sparsity), sizeof(double), error)))
    return false;
  for (size_t row = 0; row < open->rows; row++)
    for (size_t entry = open->first[row]; entry < open->first[row + 1]; entry++)
      joined->conductances[sparsity_find(&joined->sparsity, row, open->columns[entry])] =
          joining->open->conductances[entry];
  for (const struct tie *tie = joining->ties; tie < joining->ties + joining->tie_count; tie++)
    for (size_t end = 0; end < 2; end++)
      joined->conductances[sparsity_find(&joined->sparsity, tie->vertices[end],
                                         tie->vertices[1 - end])] += tie->conductance;
  return true;
}

bool
stiffness_join_periodic_sides(struct arena *arena, const struct space *space,
                              struct stiffness *stiffness, molrad_error *error)
{
  if (!walls_first_periodic(space->walls) || space_ranks(space))
    return true;
  struct arena scratch = {0};
  const struct stiffness open = *stiffness;
  struct joining joining = {
      space, &open, arena_alloc(&scratch, space->geometry->wall_node_count, sizeof(size_t), error),
      .ties = arena_alloc(&scratch, space->corner_count, sizeof(struct tie), error)};
  const bool joined =
      joining.node_vertices && joining.ties && join(arena, &joining, stiffness, error);
  arena_release(&scratch);
  return joined;
}
