#include "problem/space.h"

#include <string.h>

#include "base/vector_algebra.h"
#include "problem/wall_faces.h"

static void
fill_volumes(const struct grid *grid, double *volume)
{
  for (size_t i = 0; i < grid->points[0]; i++)
    volume[i] = grid_point_extent(grid, 0, i);
  for (size_t axis = 1; axis < grid->axes; axis++)
    for (size_t layer = grid->points[axis]; layer--;) {
      const double share = grid_point_extent(grid, axis, layer);
      for (size_t i = 0; i < grid->stride[axis]; i++)
        volume[layer * grid->stride[axis] + i] = share * volume[i];
    }
}

static void
lay_out_grid(struct space *space)
{
  const struct grid *grid = space->grid;
  space->cell_count = grid->cell_count;
  for (size_t axis = 0; axis < grid->axes; axis++)
    space->high[axis] = grid_length(grid, axis);
  fill_volumes(grid, space->volume);
  for (size_t side = 0; side < MAX_SIDES; side++) {
    space->first_wall_point[side] = space->wall_point_count;
    space->first_wall_node[side] = space->wall_node_count;
    if (!space->walls->of_side[side])
      continue;
    space->wall_point_count += space_unknowns_along(space, axis_along_wall(side / 2, 0)) *
                               space_unknowns_along(space, axis_along_wall(side / 2, 1)) *
                               space_points_per_face(space);
    space->wall_node_count += grid->vertex_count / grid->points[side / 2];
  }
}

static void
sum_cell_parts(const struct cell_list *cells, double *volume)
{
  for (size_t cell = 0; cell < cells->count; cell++) {
    struct simplex_part parts[MAX_SIMPLICES];
    const uint32_t *vertices = cell_corners(cells, cell);
    for (size_t part = cell_split(cells, cell, parts); part--;)
      for (size_t i = 0; i <= cells->dimensions; i++)
        volume[vertices[parts[part].corners[i]]] += parts[part].volumes[i];
  }
}

static bool
lay_out_mesh(struct arena *arena, struct space *space, molrad_error *error)
{
  const struct mesh *mesh = space->mesh;
  space->cell_count = mesh->cells.count;
  memcpy(space->low, mesh->low, sizeof space->low);
  memcpy(space->high, mesh->high, sizeof space->high);
  sum_cell_parts(&mesh->cells, space->volume);
  space->boundary_face_nodes =
      arena_alloc(arena, mesh->boundary_face_corner_count, sizeof(size_t), error);
  /* Each vertex's latest node, counted from 1. */
  uint32_t *latest = arena_alloc(arena, space->vertex_count, sizeof *latest, error);
  if (!space->boundary_face_nodes || !latest)
    return false;
  size_t before_side = 0;
  for (const struct boundary_face *boundary_face = mesh->boundary_faces;
       boundary_face < mesh->boundary_faces + mesh->boundary_face_count; boundary_face++) {
    if (boundary_face ==
        mesh->boundary_faces + mesh->sides[boundary_face->side].first_boundary_face)
      before_side = space->wall_node_count;
    for (size_t i = 0; i < boundary_face->corner_count; i++) {
      if (latest[boundary_face->vertices[i]] <= before_side)
        latest[boundary_face->vertices[i]] = (uint32_t)++space->wall_node_count;
      space->boundary_face_nodes[boundary_face->first_corner + i] =
          latest[boundary_face->vertices[i]] - 1;
    }
  }
  space->wall_point_count = space->placement == AT_VERTICES ? space->wall_node_count
                            : space->placement == IN_CELLS  ? mesh->boundary_face_count
                                                            : mesh->boundary_face_corner_count;
  return (space->search = mesh_search_create(arena, mesh, error)) != NULL;
}

bool
space_build(struct arena *arena, struct space *space, struct progress *progress,
            molrad_error *error)
{
  space->vertex_count = space->mesh ? space->mesh->cells.vertex_count : space->grid->vertex_count;
  if (!(space->volume = arena_alloc(arena, space->vertex_count, sizeof *space->volume, error)))
    return false;
  if (!space->mesh)
    lay_out_grid(space);
  else if (!lay_out_mesh(arena, space, error))
    return false;
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++)
    space->total_volume += space->volume[vertex];
  double *point_area = arena_alloc(arena, space->wall_point_count, sizeof(double), error);
  double *node_area = arena_alloc(arena, space->wall_node_count, sizeof(double), error);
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

double
space_size(const struct space *space)
{
  double size = 0.0;
  for (size_t axis = 0; axis < space->shape->axes; axis++)
    size = real_max(size, space->high[axis] - space->low[axis]);
  return size;
}

double
space_wall_level(const struct space *space, const struct wall *wall)
{
  return space->mesh ? space->mesh->sides[wall->side].level
                     : grid_side_coordinate(space->grid, wall->side);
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

void
space_face_normal(const struct space *space, const struct wall_face *face, double normal[MAX_AXES])
{
  memset(normal, 0, MAX_AXES * sizeof *normal);
  if (!space->mesh) {
    const size_t side = space->walls->list[face->wall].side;
    normal[side / 2] = side % 2 ? 1.0 : -1.0;
    return;
  }
  const struct boundary_face *boundary_face = &space->mesh->boundary_faces[face->boundary_face];
  face_area_vector(&space->mesh->cells, boundary_face->vertices, boundary_face->corner_count,
                   normal);
  const double area = sqrt(inner_product(normal, normal));
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    normal[axis] /= area;
}

void
space_vertex_position(const struct space *space, size_t vertex, double *position)
{
  if (space->mesh) {
    memcpy(position, space->mesh->cells.vertices[vertex], MAX_AXES * sizeof *position);
    return;
  }
  const struct grid *grid = space->grid;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    position[axis] = grid->coordinates[axis][vertex % grid->points[axis]];
    vertex /= grid->points[axis];
  }
}

void
space_list_positions(const struct space *space, double *const positions[MAX_AXES])
{
  if (space->mesh) {
    for (size_t axis = 0; axis < space->shape->axes; axis++)
      for (size_t vertex = 0; vertex < space->vertex_count; vertex++)
        positions[axis][vertex] = space->mesh->cells.vertices[vertex][axis];
    return;
  }
  const struct grid *grid = space->grid;
  for (size_t axis = 0; axis < grid->axes; axis++)
    for (size_t vertex = 0; vertex < grid->vertex_count;)
      for (size_t point = 0; point < grid->points[axis]; point++)
        for (const size_t end = vertex + grid->stride[axis]; vertex < end; vertex++)
          positions[axis][vertex] = grid->coordinates[axis][point];
}
