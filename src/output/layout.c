#include "output/layout.h"

#include <string.h>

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

double
layout_length(const struct results *results, size_t axis)
{
  return layout_coordinate(results, axis, results->points[axis] - 1);
}

static bool
is_radius(const struct results *results, size_t axis)
{
  return results->shape->kind == SHAPE_CYLINDER && axis == 0;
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

bool
side_is_wall(const struct results *results, size_t side)
{
  for (size_t i = 0; i < results->wall_count; i++)
    if (results->walls[i].side == side && !results->walls[i].is_mirror)
      return true;
  return false;
}

size_t
side_long_axis(const struct results *results, size_t side)
{
  size_t longest = side / 2 == 0 ? 1 : 0;
  for (size_t axis = longest + 1; axis < results->shape->axes; axis++)
    if (axis != side / 2 && layout_length(results, axis) > layout_length(results, longest))
      longest = axis;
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
  return strcmp(wall->name, results->shape->sides[wall->side]) != 0;
}

size_t
face_corner_count(const struct results *results)
{
  return two_to(results->shape->axes) / 2;
}

static const size_t *
face_corners(const struct results *results, size_t face)
{
  return &results->face_vertices[face * face_corner_count(results)];
}

size_t
face_cell(const struct results *results, size_t face, size_t axis)
{
  return face_corners(results, face)[0] / layout_stride(results, axis) % results->points[axis];
}

static bool
share_cell_face(const struct results *results, size_t a, size_t b)
{
  return face_wall(results, a)->side == face_wall(results, b)->side &&
         face_corners(results, a)[0] == face_corners(results, b)[0];
}

/* Of its cell's face, whose parts are neighbours in the table. */
static double
area_share(const struct results *results, size_t face)
{
  const double *area = table_values(&results->wall_faces, "area");
  double whole = area[face];
  for (size_t i = face; i-- && share_cell_face(results, face, i);)
    whole += area[i];
  for (size_t i = face + 1; i < results->wall_faces.row_count && share_cell_face(results, face, i);
       i++)
    whole += area[i];
  return area[face] / whole;
}

/* The inner or outer part of a ring, whichever the centre lies in. */
static struct range
part_of_ring(struct range ring, double centre, double share)
{
  const double inner = ring.low * ring.low;
  const double outer = ring.high * ring.high;
  const double centroid = 2.0 / 3.0 * (outer * ring.high - inner * ring.low) / (outer - inner);
  return centre < centroid ? (struct range){ring.low, sqrt(inner + share * (outer - inner))}
                           : (struct range){sqrt(outer - share * (outer - inner)), ring.high};
}

/* The share of a range that fits around a point in it. */
static double
share_around(struct range range, double centre)
{
  return 2.0 * lesser(centre - range.low, range.high - centre) / (range.high - range.low);
}

static struct range
part_of_range(struct range range, double centre, double share)
{
  const double width = share * (range.high - range.low);
  const double low = clamp(centre - 0.5 * width, range.low, range.high - width);
  return (struct range){low, low + width};
}

static void
shrink_to_part(const struct results *results, size_t face, double share,
               struct range bounds[MOST_AXES])
{
  const size_t normal = face_wall(results, face)->side / 2;
  const size_t along[2] = {normal == 0 ? 1 : 0, normal == 2 ? 1 : 2};
  const double first = results->wall_faces.columns[along[0]].values[face];
  if (results->shape->axes < MOST_AXES) {
    bounds[along[0]] = is_radius(results, along[0]) ? part_of_ring(bounds[along[0]], first, share)
                                                    : part_of_range(bounds[along[0]], first, share);
    return;
  }
  /* The axis along which the centre is further off is cut first; the area settles the other. */
  const double centre[2] = {first, results->wall_faces.columns[along[1]].values[face]};
  const double fits[2] = {share_around(bounds[along[0]], centre[0]),
                          share_around(bounds[along[1]], centre[1])};
  const size_t cut = fits[1] < fits[0];
  const double cut_share = greater(fits[cut], share);
  for (size_t d = 0; d < 2; d++)
    bounds[along[d]] =
        part_of_range(bounds[along[d]], centre[d], d == cut ? cut_share : share / cut_share);
}

void
face_bounds(const struct results *results, size_t face, struct range bounds[MOST_AXES])
{
  const size_t axes = results->shape->axes;
  const size_t *corners = face_corners(results, face);
  for (size_t axis = 0; axis < MOST_AXES; axis++) {
    const double *at = results->field.columns[axis].values;
    bounds[axis] = axis < axes
                       ? (struct range){at[corners[0]], at[corners[face_corner_count(results) - 1]]}
                       : (struct range){0.0, 0.0};
  }
  const double share = area_share(results, face);
  if (share < 1.0)
    shrink_to_part(results, face, share, bounds);
}
