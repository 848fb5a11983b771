#include "problem/space.h"

#include "problem/wall_faces.h"

bool
space_build(struct arena *arena, struct space *space, struct progress *progress,
            molrad_error *error)
{
  const struct geometry *geometry = space->geometry;
  space->wall_point_count = wall_point_of(space, geometry->wall_node_count, geometry->face_count,
                                          geometry->face_corner_count);
  for (size_t side = 0; geometry->grid && side < MAX_SIDES; side++) {
    const size_t face = geometry->sides[side].first_face;
    space->first_wall_point[side] = wall_point_of(space, geometry->first_wall_node[side], face,
                                                  face * geometry->max_cell_corners / 2);
  }
  double *point_area = arena_alloc(arena, space->wall_point_count, sizeof(double), error);
  double *node_area = arena_alloc(arena, space->geometry->wall_node_count, sizeof(double), error);
  if (!point_area || !node_area || !wall_faces_create(arena, space, progress, error))
    return false;
  struct wall_corner *end = space->corners + space->corner_count;
  for (const struct wall_corner *corner = space->corners; corner < end; corner++) {
    point_area[corner->point] += corner->area;
    node_area[corner->node] += corner->area;
  }
  for (struct wall_corner *corner = space->corners; corner < end; corner++) {
    corner->share = corner->area / point_area[corner->point];
    corner->node_share = corner->area / node_area[corner->node];
  }
  return true;
}

const struct wall *
space_reflecting_wall(const struct space *space)
{
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    const struct wall *wall = &space->walls->list[face->wall];
    for (size_t i = 0; wall->type == WALL_SOLID && i < face->corner_count; i++)
      if (space->corners[face->first_corner + i].state.emissivity < 1.0)
        return wall;
  }
  return NULL;
}

double
space_hottest_wall(const struct space *space)
{
  double hottest = 0.0;
  for (size_t i = 0; i < space->corner_count; i++)
    if (space->corners[i].state.emissivity > 0.0)
      hottest = real_max(hottest, space->corners[i].state.temperature);
  return hottest;
}
