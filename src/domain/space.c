#include "domain/space.h"

#include "domain/wall_faces.h"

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

bool
space_build(struct arena *arena, struct space *space, molrad_error *error)
{
  const struct grid *grid = space->grid;
  space->vertex_count = grid->vertex_count;
  for (size_t side = 0; side < MOST_SIDES; side++) {
    space->first_wall_point[side] = space->wall_point_count;
    space->first_wall_node[side] = space->wall_node_count;
    if (!space->walls->of_side[side])
      continue;
    space->wall_point_count += space_sites(space, axis_along_wall(side / 2, 0)) *
                               space_sites(space, axis_along_wall(side / 2, 1)) *
                               space_points_per_site(space);
    space->wall_node_count += grid->vertex_count / grid->points[side / 2];
  }
  space->volume = arena_alloc(arena, space->vertex_count, sizeof *space->volume, error);
  double *point_area = arena_alloc(arena, space->wall_point_count, sizeof(double), error);
  double *node_area = arena_alloc(arena, space->wall_node_count, sizeof(double), error);
  if (!space->volume || !point_area || !node_area || !wall_faces_create(arena, space, error))
    return false;
  fill_volumes(grid, space->volume);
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
    for (size_t i = 0; wall->emissivity && i < face->corner_count; i++)
      if (space->corners[face->first_corner + i].state.emissivity < 1.0)
        return wall;
  }
  return NULL;
}

void
space_vertex_position(const struct space *space, size_t vertex, double *position)
{
  const struct grid *grid = space->grid;
  for (size_t axis = 0; axis < MOST_AXES; axis++) {
    position[axis] = grid->coordinates[axis][vertex % grid->points[axis]];
    vertex /= grid->points[axis];
  }
}

void
space_list_positions(const struct space *space, double *const positions[MOST_AXES])
{
  const struct grid *grid = space->grid;
  for (size_t axis = 0; axis < grid->axes; axis++)
    for (size_t vertex = 0; vertex < grid->vertex_count;)
      for (size_t point = 0; point < grid->points[axis]; point++)
        for (const size_t end = vertex + grid->stride[axis]; vertex < end; vertex++)
          positions[axis][vertex] = grid->coordinates[axis][point];
}

void
stencil_extend(struct stencil *stencil, size_t cell, size_t stride, double fraction)
{
  for (size_t i = 0; i < stencil->count; i++) {
    stencil->index[i] += cell * stride;
    stencil->index[stencil->count + i] = stencil->index[i] + stride;
    stencil->weight[stencil->count + i] = stencil->weight[i] * fraction;
    stencil->weight[i] *= 1.0 - fraction;
  }
  stencil->count *= 2;
}

/* Linear along every axis but `skipped`, over points numbered from `first`. */
static struct stencil
linear_stencil(const struct grid *grid, const double *position, size_t skipped, size_t first)
{
  struct stencil stencil = {1, {first}, {1.0}};
  size_t stride = 1;
  for (size_t axis = 0; axis < grid->axes; axis++) {
    if (axis == skipped)
      continue;
    const size_t cell = grid_locate(grid, axis, position[axis]);
    stencil_extend(&stencil, cell, stride, grid_fraction(grid, axis, cell, position[axis]));
    stride *= grid->points[axis];
  }
  return stencil;
}

struct stencil
space_stencil(const struct space *space, const double *position)
{
  return linear_stencil(space->grid, position, MOST_AXES, 0);
}

struct stencil
space_wall_stencil(const struct space *space, size_t side, const double *position)
{
  return linear_stencil(space->grid, position, side / 2, space->first_wall_node[side]);
}

double
stencil_apply(const struct stencil *stencil, const double *values)
{
  double sum = 0.0;
  for (size_t i = 0; i < stencil->count; i++)
    sum += stencil->weight[i] * values[stencil->index[i]];
  return sum;
}
