#include "post/layout.h"

#include <string.h>

#include "base/vector_algebra.h"

size_t
layout_stride(const struct results *results, size_t axis)
{
  size_t stride = 1;
  while (axis--)
    stride *= results->points[axis];
  return stride;
}

/* The coordinates are the first columns of both tables. */
double
layout_coordinate(const struct results *results, size_t axis, size_t point)
{
  return results->field.columns[axis].values[point * layout_stride(results, axis)];
}

struct range
layout_extent(const struct results *results, size_t axis)
{
  return results->mesh
             ? (struct range){results->mesh->low[axis], results->mesh->high[axis]}
             : (struct range){0.0, layout_coordinate(results, axis, results->points[axis] - 1)};
}

double
layout_length(const struct results *results, size_t axis)
{
  const struct range extent = layout_extent(results, axis);
  return extent.high - extent.low;
}

/* A mesh's bounds miss those of a curved wall by a little, so their middle is rounded. */
double
layout_middle(const struct results *results, size_t axis)
{
  const double length = layout_length(results, axis);
  const double middle = layout_extent(results, axis).low + 0.5 * length;
  if (!results->mesh)
    return middle;
  const double per_step = pow(10.0, -floor(log10(0.025 * length)));
  return round(middle * per_step) / per_step + 0.0;
}

struct layer
layout_layer(const struct results *results, size_t axis, double coordinate)
{
  size_t below = 0;
  for (size_t above = results->points[axis] - 1; above - below > 1;) {
    const size_t middle = (below + above) / 2;
    *(layout_coordinate(results, axis, middle) <= coordinate ? &below : &above) = middle;
  }
  /* Along a radius, fields are linear in r². */
  const double power = is_radius(results, axis) ? 2.0 : 1.0;
  const double low = pow(layout_coordinate(results, axis, below), power);
  const double high = pow(layout_coordinate(results, axis, below + 1), power);
  return (struct layer){below * layout_stride(results, axis),
                        clamp((pow(coordinate, power) - low) / (high - low), 0.0, 1.0)};
}

size_t
side_count(const struct results *results)
{
  return results->mesh ? results->mesh->side_count : 2 * results->shape->axes;
}

const char *
side_name(const struct results *results, size_t side)
{
  return results->mesh ? results->mesh->side_names[side] : results->shape->sides[side];
}

bool
side_is_wall(const struct results *results, size_t side)
{
  for (size_t i = 0; i < results->wall_count; i++)
    if (results->walls[i].side == side && !results->walls[i].is_mirror)
      return true;
  return false;
}

const struct boundary_face *
row_boundary_face(const struct results *results, size_t face)
{
  return &results->mesh->boundary_faces[results->row_boundary_faces[face]];
}

/* The rows are in the order of their boundary faces. */
static size_t
rows_before_boundary_face(const struct results *results, size_t boundary_face)
{
  size_t low = 0;
  for (size_t high = results->wall_faces.row_count; low < high;) {
    const size_t middle = (low + high) / 2;
    if (results->row_boundary_faces[middle] < boundary_face)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

struct face_rows
side_face_rows(const struct results *results, size_t side)
{
  if (side == ANY_SIDE)
    return (struct face_rows){0, results->wall_faces.row_count};
  const struct side *boundary_faces = &results->mesh->sides[side];
  return (struct face_rows){
      rows_before_boundary_face(results, boundary_faces->first_face),
      rows_before_boundary_face(results, boundary_faces->first_face + boundary_faces->face_count)};
}

struct range
boundary_face_extent(const struct results *results, const struct boundary_face *boundary_face,
                     size_t axis)
{
  struct range extent = EMPTY_RANGE;
  for (size_t i = 0; i < boundary_face->corner_count; i++)
    range_include(&extent, results->mesh->cells.vertices[boundary_face->vertices[i]][axis]);
  return extent;
}

struct range
side_extent(const struct results *results, size_t side, size_t axis)
{
  if (!results->mesh)
    return layout_extent(results, axis);
  struct range extent = EMPTY_RANGE;
  const struct face_rows rows = side_face_rows(results, side);
  for (size_t face = rows.first; face < rows.end; face++) {
    const struct range part = boundary_face_extent(results, row_boundary_face(results, face), axis);
    extent = (struct range){real_min(extent.low, part.low), real_max(extent.high, part.high)};
  }
  return extent;
}

/* For each axis, the mean square of that part of a side's unit normal. */
static void
measure_facing(const struct results *results, size_t side, double facing[MAX_AXES])
{
  const struct mesh *mesh = results->mesh;
  if (!mesh) {
    facing[side / 2] = 1.0;
    return;
  }
  double total = 0.0;
  for (size_t i = 0; i < mesh->sides[side].face_count; i++) {
    const struct boundary_face *boundary_face =
        &mesh->boundary_faces[mesh->sides[side].first_face + i];
    double vector[MAX_AXES];
    face_area_vector(&mesh->cells, boundary_face->vertices, boundary_face->corner_count, vector);
    const double area = sqrt(inner_product(vector, vector));
    total += area;
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      facing[axis] += area / total * (vector[axis] * vector[axis] / (area * area) - facing[axis]);
  }
}

/* Of axes that are about as good as each other, the first. */
size_t
side_long_axis(const struct results *results, size_t side)
{
  double facing[MAX_AXES] = {0};
  measure_facing(results, side, facing);
  double min = 1.0;
  for (size_t axis = 0; axis < results->shape->axes; axis++)
    min = real_min(min, facing[axis]);
  size_t longest = 0;
  double max = 0.0;
  for (size_t axis = 0; axis < results->shape->axes; axis++) {
    const struct range extent = side_extent(results, side, axis);
    if (facing[axis] < min + 0.2 && extent.high - extent.low > 1.02 * max) {
      longest = axis;
      max = extent.high - extent.low;
    }
  }
  return longest;
}

const struct wall_totals *
face_wall(const struct results *results, size_t face)
{
  return &results->walls[results->face_walls[face]];
}

bool
wall_is_patch(const struct results *results, const struct wall_totals *wall)
{
  return strcmp(wall->name, side_name(results, wall->side)) != 0;
}
