/* The geometry interface on the grid of a slab, cylinder or box. */
#include <string.h>

#include "mesh/geometry.h"

#define RIM_INSET 1e-9 /* of a face: how far inside its rim a point lies */

static void
vertex_position(const struct geometry *geometry, size_t vertex, double *position)
{
  const struct grid *grid = geometry->grid;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    position[axis] = grid->coordinates[axis][vertex % grid->points[axis]];
    vertex /= grid->points[axis];
  }
}

/* Bit a of a corner's number says whether it lies at the high end of axis a. */
static size_t
cell_shares(const struct geometry *geometry, size_t cell, struct cell_share *shares)
{
  const struct grid *grid = geometry->grid;
  size_t first = 0;
  double volume = 1.0;
  for (size_t axis = 0; axis < grid->axes; axis++) {
    const size_t index = cell % grid_cells(grid, axis);
    cell /= grid_cells(grid, axis);
    first += index * grid->stride[axis];
    volume *= 0.5 * grid_extent(grid, axis, index);
  }
  for (size_t corner = 0; corner < two_to(grid->axes); corner++) {
    shares[corner] = (struct cell_share){first, volume};
    for (size_t axis = 0; axis < grid->axes; axis++)
      shares[corner].vertex += bit_of(corner, axis) * grid->stride[axis];
  }
  return two_to(grid->axes);
}

static enum element_type
cell_type(const struct geometry *geometry, size_t cell)
{
  (void)cell;
  const size_t axes = geometry->grid->axes;
  return axes == 1 ? ELEMENT_LINE : axes == 2 ? ELEMENT_QUADRILATERAL : ELEMENT_HEXAHEDRON;
}

static size_t
cell_vertices(const struct geometry *geometry, size_t cell, size_t *vertices)
{
  const struct grid *grid = geometry->grid;
  const size_t row = cell / grid_cells(grid, 0);
  const size_t first = cell + row + row / grid_cells(grid, 1) * grid->stride[1];
  const size_t around[] = {0, 1, 1 + grid->stride[1], grid->stride[1]};
  for (size_t i = 0; i < geometry->max_cell_corners; i++)
    vertices[i] = first + around[i % 4] + i / 4 * grid->stride[2];
  return geometry->max_cell_corners;
}

static void
position_on_face(const struct grid *grid, const struct face_geometry *face, const double along[2],
                 double *position)
{
  position[face->side / 2] = grid_side_coordinate(grid, face->side);
  for (size_t d = 0; d < 2; d++) {
    const size_t axis = axis_along_wall(face->side / 2, d);
    const double *ends = &grid->coordinates[axis][face->cell[d]];
    const double fraction = clamp(along[d], RIM_INSET, 1.0 - RIM_INSET);
    position[axis] = axis < grid->axes ? ends[0] + fraction * (ends[1] - ends[0]) : 0.0;
  }
}

static struct face_corner
corner_of(const struct geometry *geometry, const struct face_geometry *face, size_t corner)
{
  const struct grid *grid = geometry->grid;
  const size_t normal = face->side / 2;
  const size_t layer = face->side % 2 ? grid->points[normal] - 1 : 0;
  struct face_corner result = {.vertex = layer * grid->stride[normal],
                               .area = grid_metric(grid, normal, grid->coordinates[normal][layer])};
  for (size_t d = size_min(grid->axes - 1, 2); d--;) {
    const size_t axis = axis_along_wall(normal, d);
    const size_t index = face->cell[d] + bit_of(corner, d);
    result.vertex += index * grid->stride[axis];
    result.area *= 0.5 * grid_extent(grid, axis, face->cell[d]);
    result.node = result.node * grid->points[axis] + index;
  }
  result.node += geometry->first_wall_node[face->side];
  return result;
}

static void
fill_face(const struct geometry *geometry, struct face_geometry *face)
{
  const size_t index = face->index - geometry->sides[face->side].first_face;
  const size_t row = grid_cells(geometry->grid, axis_along_wall(face->side / 2, 0));
  face->cell[0] = index % row;
  face->cell[1] = index / row;
  face->corner_count = geometry->max_cell_corners / 2;
  face->first_corner = face->index * face->corner_count;
  position_on_face(geometry->grid, face, (const double[2]){0.5, 0.5}, face->centre);
  for (size_t i = 0; i < face->corner_count; i++)
    face->corners[i] = corner_of(geometry, face, i);
}

static bool
face_point(const struct geometry *geometry, const struct face_geometry *face, const double along[2],
           struct face_point *point)
{
  const struct grid *grid = geometry->grid;
  position_on_face(grid, face, along, point->position);
  point->weight = grid_metric(grid, 0, point->position[0]);
  for (size_t i = 0; i < face->corner_count; i++)
    point->shares[i] = 1.0;
  for (size_t d = 0; d < size_min(grid->axes - 1, 2); d++) {
    const size_t axis = axis_along_wall(face->side / 2, d);
    const double fraction = grid_fraction(grid, axis, face->cell[d], point->position[axis]);
    for (size_t i = 0; i < face->corner_count; i++)
      point->shares[i] *= bit_of(i, d) ? fraction : 1.0 - fraction;
  }
  return true;
}

static size_t
side_of_face(const struct geometry *geometry, size_t face)
{
  size_t side = geometry->side_count - 1;
  while (face < geometry->sides[side].first_face)
    side--;
  return side;
}

static size_t
face_vertices(const struct geometry *geometry, size_t face, size_t *vertices)
{
  const struct grid *grid = geometry->grid;
  const size_t side = side_of_face(geometry, face);
  const size_t normal = side / 2;
  const size_t index = face - geometry->sides[side].first_face;
  const size_t row = grid_cells(grid, axis_along_wall(normal, 0));
  vertices[0] = side % 2 * grid_cells(grid, normal) * grid->stride[normal] +
                index % row * grid->stride[axis_along_wall(normal, 0)] +
                index / row * grid->stride[axis_along_wall(normal, 1)];
  const size_t next = grid->stride[(normal + 1) % grid->axes];
  const size_t previous = grid->stride[(normal + grid->axes - 1) % grid->axes];
  vertices[1] = vertices[0] + (side % 2 ? next : previous);
  vertices[2] = vertices[0] + next + previous;
  vertices[3] = vertices[0] + (side % 2 ? previous : next);
  return geometry->max_cell_corners / 2;
}

static void
face_normal(const struct geometry *geometry, size_t face, double *normal)
{
  const size_t side = side_of_face(geometry, face);
  memset(normal, 0, MAX_AXES * sizeof *normal);
  normal[side / 2] = side % 2 ? 1.0 : -1.0;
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
gas_stencil(const struct geometry *geometry, const double *position, bool or_nearest)
{
  (void)or_nearest; /* the gas fills the bounds */
  return linear_stencil(geometry->grid, position, MAX_AXES, 0);
}

static struct stencil
side_stencil(const struct geometry *geometry, size_t side, const double *position)
{
  return linear_stencil(geometry->grid, position, side / 2, geometry->first_wall_node[side]);
}

static struct snap
snap_inside(const struct geometry *geometry, double *position)
{
  struct snap snap = {0.0, true, true};
  for (size_t axis = 0; axis < geometry->grid->axes; axis++) {
    const double given = position[axis];
    position[axis] = clamp(given, 0.0, geometry->high[axis]);
    snap.distance = hypot(snap.distance, given - position[axis]);
    snap.touches = snap.near &= fabs(given - position[axis]) <= geometry_rounding(geometry, axis);
  }
  return snap;
}

static struct snap
snap_to_side(const struct geometry *geometry, size_t side, double *position)
{
  const struct snap inside = snap_inside(geometry, position);
  const double gap = fabs(position[side / 2] - geometry->sides[side].level);
  const bool near = inside.near && gap <= geometry_rounding(geometry, side / 2);
  position[side / 2] = geometry->sides[side].level;
  return (struct snap){hypot(inside.distance, gap), near, near};
}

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

const struct geometry *
geometry_of_grid(struct arena *arena, const struct shape *shape, const struct grid *grid,
                 molrad_error *error)
{
  static const struct geometry_type type = {
      "grid",       vertex_position, cell_type,   cell_vertices, cell_shares,
      fill_face,    face_vertices,   face_point,  face_normal,   gas_stencil,
      side_stencil, snap_inside,     snap_to_side};
  struct side *sides = arena_alloc(arena, MAX_SIDES, sizeof *sides, error);
  struct geometry geometry = {&type,
                              shape,
                              grid,
                              .vertex_count = grid->vertex_count,
                              .cell_count = grid->cell_count,
                              .max_cell_corners = two_to(grid->axes),
                              .volume =
                                  arena_alloc(arena, grid->vertex_count, sizeof(double), error),
                              .sides = sides,
                              .side_count = 2 * grid->axes};
  if (!sides || !geometry.volume)
    return NULL;
  fill_volumes(grid, geometry.volume);
  for (size_t vertex = 0; vertex < grid->vertex_count; vertex++)
    geometry.total_volume += geometry.volume[vertex];
  for (size_t side = 0; side < MAX_SIDES; side++) {
    const size_t axis = side / 2;
    const bool exists = shape->sides[side] != NULL;
    geometry.high[axis] = grid_length(grid, axis);
    geometry.first_wall_node[side] = geometry.wall_node_count;
    sides[side] = (struct side){shape->sides[side], geometry.face_count,
                                exists ? grid_cells(grid, axis_along_wall(axis, 0)) *
                                             grid_cells(grid, axis_along_wall(axis, 1))
                                       : 0,
                                axis, .level = grid_side_coordinate(grid, side)};
    geometry.face_count += sides[side].face_count;
    geometry.wall_node_count += exists ? grid->vertex_count / grid->points[axis] : 0;
  }
  geometry.face_corner_count = geometry.face_count * geometry.max_cell_corners / 2;
  return arena_copy(arena, &geometry, sizeof geometry, error);
}
