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
  if (!point_area || !node_area ||
      (!space->faces && !wall_faces_create(arena, space, progress, error)))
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
  space_set_points(space, false);
  return periodic_transfer_create(arena, space, &space->periodic, error);
}

bool
space_need_cells(struct arena *arena, struct space *space, molrad_error *error)
{
  return space->cells || (space->cells = cell_points_create(arena, space->geometry, error));
}

void
space_set_points(struct space *space, bool in_cells)
{
  const struct geometry *geometry = space->geometry;
  space->in_cells = in_cells;
  space->point_count = in_cells ? geometry->cell_count : geometry->vertex_count;
  space->volume = in_cells ? space->cells->volume : geometry->volume;
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    const size_t cell =
        in_cells ? cell_of_face(geometry, space->walls->list[face->wall].side, face->boundary_face)
                 : 0;
    for (size_t i = face->first_corner; i < face->first_corner + face->corner_count; i++)
      space->corners[i].beside = in_cells ? cell : space->corners[i].vertex;
  }
}

void
space_point(const struct space *space, size_t point, double position[MAX_AXES])
{
  if (space->in_cells)
    memcpy(position, space->cells->centres[point], MAX_AXES * sizeof *position);
  else
    geometry_vertex(space->geometry, point, position);
}

struct stencil
space_stencil(const struct space *space, const double *position)
{
  return space->in_cells ? cell_stencil(space->cells, position)
                         : geometry_stencil(space->geometry, position);
}

const struct wall *
space_reflecting_wall(const struct space *space)
{
  const struct walls *walls = space->walls;
  size_t first = walls->count;
  for (const struct wall_face *face = space->faces;
       first == walls->count && face < space->faces + space->face_count; face++)
    for (size_t i = 0; walls->list[face->wall].type == WALL_SOLID && i < face->corner_count; i++)
      first = space->corners[face->first_corner + i].state.emissivity < 1.0 ? face->wall : first;
  first = (size_t)ranks_reduced(space_ranks(space), COMBINE_MIN, (double)first);
  return first < walls->count ? &walls->list[first] : NULL;
}

double
space_hottest_wall(const struct space *space)
{
  double hottest = 0.0;
  for (size_t i = 0; i < space->corner_count; i++)
    if (space->corners[i].state.emissivity > 0.0)
      hottest = real_max(hottest, space->corners[i].state.temperature);
  return ranks_reduced(space_ranks(space), COMBINE_MAX, hottest);
}
