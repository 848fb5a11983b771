#include "io/results/layout.h"

#include <string.h>

struct range
layout_extent(const struct results *results, size_t axis)
{
  return (struct range){results->geometry->low[axis], results->geometry->high[axis]};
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
  if (results->cuts_through)
    return results->cuts_through[axis];
  const double length = layout_length(results, axis);
  const double middle = layout_extent(results, axis).low + 0.5 * length;
  if (results->geometry->grid)
    return middle;
  const double per_step = pow(10.0, -floor(log10(0.025 * length)));
  return round(middle * per_step) / per_step + 0.0;
}

const char *
side_name(const struct results *results, size_t side)
{
  return results->geometry->sides[side].name;
}

bool
side_is_wall(const struct results *results, size_t side)
{
  for (size_t i = 0; i < results->wall_count; i++)
    if (results->walls[i].side == side && results->walls[i].is_surface)
      return true;
  return false;
}

static size_t
first_row_of_face(const struct results *results, size_t face)
{
  size_t low = 0;
  for (size_t high = results->wall_faces.row_count; low < high;) {
    const size_t middle = (low + high) / 2;
    if (results->boundary_faces[middle] < face)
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
  const struct side *own = &results->geometry->sides[side];
  return (struct face_rows){first_row_of_face(results, own->first_face),
                            first_row_of_face(results, own->first_face + own->face_count)};
}

struct range
side_extent(const struct results *results, size_t side, size_t axis)
{
  struct range extent = EMPTY_RANGE;
  const struct face_rows rows = side_face_rows(results, side);
  for (size_t row = rows.first; row < rows.end; row++) {
    const struct polygon face =
        boundary_face_outline(results->geometry, results->boundary_faces[row]);
    for (size_t i = 0; i < face.count; i++)
      range_include(&extent, face.corners[i][axis]);
  }
  return extent;
}

/* For each axis, the mean square of that component of a side's unit normal. */
static void
measure_facing(const struct results *results, size_t side, double facing[MAX_AXES])
{
  const double *area = result_table_values(&results->wall_faces, "area");
  const struct face_rows rows = side_face_rows(results, side);
  double total = 0.0;
  for (size_t row = rows.first; row < rows.end; row++) {
    double normal[MAX_AXES];
    geometry_face_normal(results->geometry, results->boundary_faces[row], normal);
    total += area[row];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      facing[axis] += area[row] / total * (normal[axis] * normal[axis] - facing[axis]);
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
