/* The shapes of wall faces, and of the parts into which patches cut them. */
#include "io/results/layout.h"

struct polygon
boundary_face_outline(const struct geometry *geometry, size_t face)
{
  size_t vertices[MAX_FACE_CORNERS];
  struct polygon outline = {.count = geometry_face_vertices(geometry, face, vertices)};
  for (size_t i = 0; i < outline.count; i++)
    geometry_vertex(geometry, vertices[i], outline.corners[i]);
  return outline;
}

/* The rows of all parts of the same boundary face. */
static struct face_rows
rows_of_parts(const struct results *results, size_t row)
{
  const size_t *faces = results->boundary_faces;
  struct face_rows rows = {row, row + 1};
  while (rows.first && faces[rows.first - 1] == faces[row])
    rows.first--;
  while (rows.end < results->wall_faces.row_count && faces[rows.end] == faces[row])
    rows.end++;
  return rows;
}

double
face_area_share(const struct results *results, size_t row)
{
  const struct face_rows parts = rows_of_parts(results, row);
  if (parts.end - parts.first == 1)
    return 1.0;
  const double *area = result_table_values(&results->wall_faces, "area");
  double whole = 0.0;
  for (size_t i = parts.first; i < parts.end; i++)
    whole += area[i];
  return area[row] / whole;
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

/* Shrinks an edge, or a rectangle along the axes, about the centre of one of its parts. */
static void
shrink_to_part(const struct results *results, size_t row, double share, struct polygon *outline)
{
  const struct grid *grid = results->geometry->grid;
  const struct result_column *centres = results->wall_faces.columns;
  double shares[MAX_AXES] = {share, share, share};
  if (outline->count > 2) {
    /* The axis along which the centre is further off is cut first; the area settles the other. */
    size_t axes[2];
    double fits[2];
    for (size_t d = 0; d < 2; d++) {
      axes[d] = axis_along_wall(face_wall(results, row)->side / 2, d);
      fits[d] = share_around(polygon_extent(outline, axes[d]), centres[axes[d]].values[row]);
    }
    const size_t cut = fits[1] < fits[0];
    shares[axes[cut]] = real_max(fits[cut], share);
    shares[axes[1 - cut]] = share / shares[axes[cut]];
  }
  for (size_t axis = 0; axis < size_min(results->shape->axes, MAX_AXES); axis++) {
    const struct range whole = polygon_extent(outline, axis);
    const bool is_ring = grid && grid->cylindrical && axis == 0 && whole.low < whole.high;
    const struct range part =
        (is_ring ? part_of_ring : part_of_range)(whole, centres[axis].values[row], shares[axis]);
    for (size_t i = 0; i < outline->count; i++)
      outline->corners[i][axis] = outline->corners[i][axis] == whole.low ? part.low : part.high;
  }
}

/* Each part is cut from what the parts before it left, on the side where its centre lies. */
struct polygon
face_cut_outline(const struct results *results, size_t row)
{
  struct polygon rest = boundary_face_outline(results->geometry, results->boundary_faces[row]);
  const double *area = result_table_values(&results->wall_faces, "area");
  const struct result_column *centres = results->wall_faces.columns;
  const struct face_rows parts = rows_of_parts(results, row);
  for (size_t i = parts.first; i + 1 < parts.end; i++) {
    double left = area[i];
    double direction[MAX_AXES] = {0};
    for (size_t later = i + 1; later < parts.end; later++) {
      left += area[later];
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        direction[axis] += area[later] * (centres[axis].values[i] - centres[axis].values[later]);
    }
    const struct polygon part = polygon_cut(&rest, direction, area[i] / left);
    if (i == row)
      return part;
  }
  return rest;
}

struct polygon
face_outline(const struct results *results, size_t row)
{
  struct polygon outline = boundary_face_outline(results->geometry, results->boundary_faces[row]);
  const double share = face_area_share(results, row);
  if (share < 1.0 && outline.count > 2 && !results->geometry->grid)
    return face_cut_outline(results, row);
  if (share < 1.0)
    shrink_to_part(results, row, share, &outline);
  return outline;
}
