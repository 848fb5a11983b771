/* Interpolation between a space's vertices, or between its wall nodes. */
#include "problem/space.h"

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

static struct stencil
cell_stencil(const struct mesh *mesh, struct mesh_point point)
{
  struct stencil stencil = {.count = point.count};
  for (size_t i = 0; i < point.count; i++) {
    stencil.index[i] = cell_corners(&mesh->cells, point.index)[point.corners[i]];
    stencil.weight[i] = point.weights[i];
  }
  return stencil;
}

struct stencil
space_stencil(const struct space *space, const double *position)
{
  return space->mesh ? cell_stencil(space->mesh, mesh_find_in_gas(space->search, position))
                     : linear_stencil(space->grid, position, MAX_AXES, 0);
}

bool
space_locate(const struct space *space, const double *position, struct stencil *stencil)
{
  const struct stencil found =
      space->mesh ? cell_stencil(space->mesh, mesh_find_inside(space->search, position))
                  : space_stencil(space, position);
  if (found.count)
    *stencil = found;
  return found.count > 0;
}

struct stencil
space_wall_stencil(const struct space *space, size_t side, const double *position)
{
  if (!space->mesh)
    return linear_stencil(space->grid, position, side / 2, space->first_wall_node[side]);
  const struct mesh_point point = mesh_find_on_wall(space->search, side, position);
  const size_t *nodes =
      space->boundary_face_nodes + space->mesh->boundary_faces[point.index].first_corner;
  struct stencil stencil = {.count = point.count};
  for (size_t i = 0; i < point.count; i++) {
    stencil.index[i] = nodes[point.corners[i]];
    stencil.weight[i] = point.weights[i];
  }
  return stencil;
}

double
stencil_apply(const struct stencil *stencil, const double *values)
{
  double sum = 0.0;
  for (size_t i = 0; i < stencil->count; i++)
    sum += stencil->weight[i] * values[stencil->index[i]];
  return sum;
}
