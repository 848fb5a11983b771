#include "problem/space.h"

#include "problem/smooth_normals.h"
#include "problem/wall_faces.h"
#include "problem/windows.h"

#define TYPICAL_SOURCE 1500.0 /* K */

/* Corners that were set beforehand may have optics of their own. */
static bool
attach_optics(struct arena *arena, struct space *space, molrad_error *error)
{
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count; face++)
    for (size_t i = face->first_corner; i < face->first_corner + face->corner_count; i++) {
      const struct wall_optics **optics = &space->corners[i].optics;
      *optics = *optics ? *optics : space->walls->list[face->wall].optics;
      space->has_directional_walls |= optics_mirror(*optics);
    }
  if (!windows_link(arena, space, error))
    return false;
  space->has_directional_walls = ranks_any(space_ranks(space), space->has_directional_walls);
  return smooth_normals_find(arena, space, error);
}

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
  return (!space->walls->has_optics || attach_optics(arena, space, error)) &&
         periodic_transfer_create(arena, space, &space->periodic, error);
}

double
corner_absorptance(const struct wall_corner *corner)
{
  return corner_faces_surroundings(corner)
             ? real_min(corner->state.emissivity +
                            optics_mean_transmissivity(corner->optics, TYPICAL_SOURCE),
                        1.0)
             : corner->state.emissivity;
}

bool
space_follow_temperatures(const struct space *space, molrad_error *error)
{
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    const struct wall *wall = &space->walls->list[face->wall];
    if (!wall->temperature_is_solved || !wall_emissivity_follows_temperature(wall))
      continue;
    for (size_t i = face->first_corner; i < face->first_corner + face->corner_count; i++) {
      double position[MAX_AXES];
      geometry_vertex(space->geometry, space->corners[i].vertex, position);
      if (!wall_follow_temperature(wall, position, &space->corners[i].state, error))
        return false;
    }
  }
  return true;
}

static bool
may_reflect(const struct wall_corner *corner)
{
  const struct wall_optics *optics = corner->optics;
  if (optics && optics->absorbs_rest)
    return corner->is_baffle;
  return corner->state.emissivity < 1.0 || optics_emit_spectrally(optics);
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
      space->corners[i].beside = in_cells ? (uint32_t)cell : space->corners[i].vertex;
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
      first = may_reflect(&space->corners[face->first_corner + i]) ? face->wall : first;
  first = (size_t)ranks_reduced(space_ranks(space), COMBINE_MIN, (double)first);
  return first < walls->count ? &walls->list[first] : NULL;
}

double
space_hottest_wall(const struct space *space)
{
  double hottest = 0.0;
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count;
       c++) {
    if (c->state.emissivity > 0.0)
      hottest = real_max(hottest, c->state.temperature);
    if (corner_faces_surroundings(c))
      hottest = real_max(hottest, c->optics->surroundings);
  }
  return ranks_reduced(space_ranks(space), COMBINE_MAX, hottest);
}
