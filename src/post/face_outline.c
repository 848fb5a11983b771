/* The shapes of wall faces, and of the parts into which patches cut them. */
#include <string.h>

#include "base/vector_algebra.h"
#include "post/layout.h"

static size_t
face_corner_count(const struct results *results, size_t face)
{
  return results->mesh ? row_boundary_face(results, face)->corner_count
                       : two_to(results->shape->axes) / 2;
}

static const size_t *
face_corners(const struct results *results, size_t face)
{
  return &results->face_vertices[face * face_corner_count(results, face)];
}

size_t
face_cell(const struct results *results, size_t face, size_t axis)
{
  return face_corners(results, face)[0] / layout_stride(results, axis) % results->points[axis];
}

static bool
share_cell_face(const struct results *results, size_t a, size_t b)
{
  if (results->mesh)
    return results->row_boundary_faces[a] == results->row_boundary_faces[b];
  return face_wall(results, a)->side == face_wall(results, b)->side &&
         face_corners(results, a)[0] == face_corners(results, b)[0];
}

/* The parts into which patches cut a cell's face are neighbours in the table. */
static struct face_rows
face_siblings(const struct results *results, size_t face)
{
  struct face_rows rows = {face, face + 1};
  while (rows.first && share_cell_face(results, face, rows.first - 1))
    rows.first--;
  while (rows.end < results->wall_faces.row_count && share_cell_face(results, face, rows.end))
    rows.end++;
  return rows;
}

bool
face_is_part(const struct results *results, size_t face)
{
  const struct face_rows parts = face_siblings(results, face);
  return parts.end - parts.first > 1;
}

/* Of its cell's face. */
static double
area_share(const struct results *results, size_t face)
{
  const double *area = result_table_values(&results->wall_faces, "area");
  const struct face_rows parts = face_siblings(results, face);
  double whole = 0.0;
  for (size_t i = parts.first; i < parts.end; i++)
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
  return 2.0 * real_min(centre - range.low, range.high - centre) / (range.high - range.low);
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
               struct range bounds[MAX_AXES])
{
  const size_t normal = face_wall(results, face)->side / 2;
  const size_t along[2] = {normal == 0 ? 1 : 0, normal == 2 ? 1 : 2};
  const double first = results->wall_faces.columns[along[0]].values[face];
  if (results->shape->axes < MAX_AXES) {
    bounds[along[0]] = is_radius(results, along[0]) ? part_of_ring(bounds[along[0]], first, share)
                                                    : part_of_range(bounds[along[0]], first, share);
    return;
  }
  /* The axis along which the centre is further off is cut first; the area settles the other. */
  const double centre[2] = {first, results->wall_faces.columns[along[1]].values[face]};
  const double fits[2] = {share_around(bounds[along[0]], centre[0]),
                          share_around(bounds[along[1]], centre[1])};
  const size_t cut = fits[1] < fits[0];
  const double cut_share = real_max(fits[cut], share);
  for (size_t d = 0; d < 2; d++)
    bounds[along[d]] =
        part_of_range(bounds[along[d]], centre[d], d == cut ? cut_share : share / cut_share);
}

void
face_bounds(const struct results *results, size_t face, struct range bounds[MAX_AXES])
{
  const size_t axes = results->shape->axes;
  const size_t *corners = face_corners(results, face);
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    const double *at = results->field.columns[axis].values;
    bounds[axis] = axis < axes ? (struct range){at[corners[0]],
                                                at[corners[face_corner_count(results, face) - 1]]}
                               : (struct range){0.0, 0.0};
  }
  const double share = area_share(results, face);
  if (share < 1.0)
    shrink_to_part(results, face, share, bounds);
}

/* A part of an edge is centred on its centre, as far as it fits. */
static void
shorten_edge(const struct results *results, size_t face, struct polygon *edge)
{
  const double share = area_share(results, face);
  for (size_t axis = 0; share < 1.0 && axis < 2; axis++) {
    const struct range whole =
        boundary_face_extent(results, row_boundary_face(results, face), axis);
    const struct range part =
        part_of_range(whole, results->wall_faces.columns[axis].values[face], share);
    for (size_t end = 0; end < 2; end++)
      edge->corners[end][axis] = edge->corners[end][axis] == whole.low ? part.low : part.high;
  }
}

/* Each part is cut from what the parts before it left, on the side where its centre lies. */
static struct polygon
cut_part(const struct results *results, size_t face, struct polygon rest)
{
  const double *area = result_table_values(&results->wall_faces, "area");
  const struct result_column *centres = results->wall_faces.columns;
  const struct face_rows parts = face_siblings(results, face);
  for (size_t i = parts.first; i + 1 < parts.end; i++) {
    double left = area[i];
    double direction[MAX_AXES] = {0};
    for (size_t later = i + 1; later < parts.end; later++) {
      left += area[later];
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        direction[axis] += area[later] * (centres[axis].values[i] - centres[axis].values[later]);
    }
    const struct polygon part = polygon_cut(&rest, direction, area[i] / left);
    if (i == face)
      return part;
  }
  return rest;
}

static struct polygon
outline_boundary_face(const struct results *results, size_t face)
{
  const struct boundary_face *boundary_face = row_boundary_face(results, face);
  struct polygon outline = {.count = boundary_face->corner_count};
  for (size_t i = 0; i < outline.count; i++)
    memcpy(outline.corners[i], results->mesh->cells.vertices[boundary_face->vertices[i]],
           sizeof outline.corners[i]);
  if (outline.count > 2)
    return cut_part(results, face, outline);
  shorten_edge(results, face, &outline);
  return outline;
}

static struct polygon
outline_box(const struct results *results, size_t face)
{
  const size_t axes = results->shape->axes;
  const size_t side = face_wall(results, face)->side;
  struct polygon outline = {.count = face_corner_count(results, face)};
  struct range bounds[MAX_AXES];
  face_bounds(results, face, bounds);
  for (size_t corner = 0; corner < outline.count; corner++) {
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      outline.corners[corner][axis] = bounds[axis].low;
    for (size_t d = 0; d + 1 < axes; d++) {
      const size_t axis = (side / 2 + (side % 2 ? 1 + d : axes - 1 - d)) % axes;
      if (corner_is_high(corner, d))
        outline.corners[corner][axis] = bounds[axis].high;
    }
  }
  return outline;
}

struct polygon
face_outline(const struct results *results, size_t face)
{
  return results->mesh ? outline_boundary_face(results, face) : outline_box(results, face);
}
