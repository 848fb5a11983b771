#include "problem/snap.h"

#include <string.h>

/* Of the enclosure's length: how far a typed coordinate may miss a wall. */
#define POSITION_ROUNDING 1e-4

/* The gap between an arc of 56° and its chord is this share of the chord. */
#define SAGITTA 0.125

/* Of the enclosure's size: the most that a large boundary face, which may well be flat, is allowed.
 */
#define WIDEST_GAP 0.04

static double
rounding_along(const struct space *space, size_t axis)
{
  return POSITION_ROUNDING * (space->high[axis] - space->low[axis]);
}

bool
is_past_bounds(const struct space *space, size_t axis, double coordinate)
{
  return !(fabs(coordinate - clamp(coordinate, space->low[axis], space->high[axis])) <=
           rounding_along(space, axis));
}

static double
allowed_gap(const struct space *space, const struct mesh_point *on_wall)
{
  const struct mesh *mesh = space->mesh;
  const struct boundary_face *boundary_face = &mesh->boundary_faces[on_wall->index];
  double chord = 0.0;
  for (size_t i = 0; i < boundary_face->corner_count; i++)
    chord = real_max(
        chord, vertex_distance(&mesh->cells, boundary_face->vertices[i],
                               boundary_face->vertices[(i + 1) % boundary_face->corner_count]));
  const double size = space_size(space);
  return clamp(SAGITTA * chord, POSITION_ROUNDING * size, WIDEST_GAP * size);
}

struct snap
snap_inside(const struct space *space, double *position)
{
  struct snap snap = {0.0, true};
  if (space->mesh) {
    const struct mesh_point found = mesh_find_in_gas(space->search, position);
    if (found.distance > POSITION_ROUNDING * space_size(space)) {
      const struct mesh_point on_wall = mesh_find_on_wall(space->search, ANY_SIDE, position);
      snap.near = on_wall.distance <= allowed_gap(space, &on_wall);
    }
    snap.distance = found.distance;
    memcpy(position, found.position, sizeof found.position);
    return snap;
  }
  for (size_t axis = 0; axis < space->shape->axes; axis++) {
    const double given = position[axis];
    position[axis] = clamp(given, space->low[axis], space->high[axis]);
    snap.distance = hypot(snap.distance, given - position[axis]);
    snap.near &= !is_past_bounds(space, axis, given);
  }
  return snap;
}

struct snap
snap_to_wall(const struct space *space, const struct wall *wall, double *position)
{
  if (space->mesh) {
    const struct mesh_point found = mesh_find_on_wall(space->search, wall->side, position);
    memcpy(position, found.position, sizeof found.position);
    mesh_keep_on_face(space->search, found.index, position);
    return (struct snap){found.distance, found.distance <= allowed_gap(space, &found)};
  }
  const struct snap inside = snap_inside(space, position);
  const double gap = fabs(position[wall->normal_axis] - space_wall_level(space, wall));
  position[wall->normal_axis] = space_wall_level(space, wall);
  return (struct snap){hypot(inside.distance, gap),
                       inside.near && gap <= rounding_along(space, wall->normal_axis)};
}

bool
snap_to_contour(const struct space *space, const struct wall *wall, size_t axis, double *position)
{
  const struct mesh *mesh = space->mesh;
  const struct mesh_side *side = &mesh->sides[wall->side];
  const size_t known = 1 - axis;
  double min_miss = HUGE_VAL;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (size_t i = side->first_boundary_face;
       i < side->first_boundary_face + side->boundary_face_count; i++) {
    const double *a = mesh->cells.vertices[mesh->boundary_faces[i].vertices[0]];
    const double *b = mesh->cells.vertices[mesh->boundary_faces[i].vertices[1]];
    const double nearest =
        clamp(position[known], real_min(a[known], b[known]), real_max(a[known], b[known]));
    const double fraction =
        a[known] == b[known] ? 0.5 : (nearest - a[known]) / (b[known] - a[known]);
    const double crossing = a[axis] + fraction * (b[axis] - a[axis]);
    if (fabs(nearest - position[known]) < min_miss) {
      min_miss = fabs(nearest - position[known]);
      position[axis] = crossing;
    }
    if (nearest == position[known]) {
      low = real_min(low, crossing);
      high = real_max(high, crossing);
    }
  }
  return high - low <= rounding_along(space, axis);
}

const struct wall *
surface_touched(const struct space *space, const double *position)
{
  const struct walls *walls = space->walls;
  if (space->mesh) {
    const struct mesh_point found = mesh_find_on_wall(space->search, ANY_SIDE, position);
    const size_t side = space->mesh->boundary_faces[found.index].side;
    return found.distance <= POSITION_ROUNDING * space_size(space) && side_is_surface(walls, side)
               ? walls->of_side[side]
               : NULL;
  }
  for (size_t side = 0; side < walls->side_count; side++)
    if (side_is_surface(walls, side) &&
        fabs(position[side / 2] - grid_side_coordinate(space->grid, side)) <=
            rounding_along(space, side / 2))
      return walls->of_side[side];
  return NULL;
}
