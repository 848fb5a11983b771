#include "io/report/picture.h"

#include <stdlib.h>

#include "base/vector_algebra.h"
#include "io/results/folder.h"

#define SLACK 1e-7   /* of a face or a pixel: a point that is this near an edge lies on it */
#define EDGE_ON 1e-3 /* the cosine below which a face is not seen */

/* The pixels from `first` up to, but without, `end`. */
struct pixel_window {
  size_t first[2], end[2];
};

static double
pixel_length(const struct picture *picture, size_t d)
{
  const struct axis_samples *pixels = &picture->pixels[d];
  return (pixels->range.high - pixels->range.low) / (double)(pixels->count - 1);
}

/* A polygon's bounding box, widened by `margin` pixels. */
static struct pixel_window
window_around(const struct picture *picture, const struct polygon *polygon, double margin)
{
  struct pixel_window window;
  for (size_t d = 0; d < 2; d++) {
    const struct range extent = polygon_extent(polygon, picture->axes[d]);
    const double origin = picture->pixels[d].range.low;
    const double count = (double)picture->pixels[d].count;
    const double step = pixel_length(picture, d);
    window.first[d] = (size_t)clamp(ceil((extent.low - origin) / step - margin), 0.0, count);
    window.end[d] = (size_t)clamp(floor((extent.high - origin) / step + margin) + 1.0, 0.0, count);
  }
  return window;
}

/* Sets two coordinates of the position, and returns the pixel's index. */
static size_t
place_pixel(const struct picture *picture, size_t i, size_t j, double position[MAX_AXES])
{
  position[picture->axes[0]] = sample_coordinate(&picture->pixels[0], i);
  position[picture->axes[1]] = sample_coordinate(&picture->pixels[1], j);
  return i + j * picture->pixels[0].count;
}

/* Sets to 1 the pixels that lie within a pixel of a boundary face. */
static void
mark_near_face(const struct picture *picture, const struct geometry *geometry, size_t face,
               double position[MAX_AXES])
{
  const struct polygon outline = boundary_face_outline(geometry, face);
  const struct range depth = polygon_extent(&outline, picture->normal);
  const double slack = SLACK * geometry_length(geometry);
  if (position[picture->normal] < depth.low - slack ||
      position[picture->normal] > depth.high + slack)
    return;
  double normal[MAX_AXES];
  geometry_face_normal(geometry, face, normal);
  struct range levels = EMPTY_RANGE; /* a warped face has some thickness */
  for (size_t i = 0; i < outline.count; i++)
    range_include(&levels, inner_product(normal, outline.corners[i]));
  const double margin = 1.5 * real_max(pixel_length(picture, 0), pixel_length(picture, 1));
  const struct pixel_window window = window_around(picture, &outline, 1.5);
  for (size_t j = window.first[1]; j < window.end[1]; j++)
    for (size_t i = window.first[0]; i < window.end[0]; i++) {
      const size_t pixel = place_pixel(picture, i, j, position);
      const double level = inner_product(normal, position);
      if (level > levels.low - margin && level < levels.high + margin)
        picture->values[pixel] = 1.0;
    }
}

void
picture_draw_cut(const struct picture *picture, const struct results *results, const double *values)
{
  double position[MAX_AXES] = {0};
  if (picture->normal < results->shape->axes)
    position[picture->normal] = layout_middle(results, picture->normal);
  for (size_t face = 0; face < results->geometry->face_count; face++)
    mark_near_face(picture, results->geometry, face, position);
  double *pixel = picture->values;
  for (size_t j = 0; j < picture->pixels[1].count; j++)
    for (size_t i = 0; i < picture->pixels[0].count; i++, pixel++) {
      /* The axis of revolution has no faces, and is the first row. */
      if (i && j && *pixel == 0.0) {
        *pixel = pixel[-1];
        continue;
      }
      (void)place_pixel(picture, i, j, position);
      *pixel = sample_field(results, values, position);
    }
}

void
measure_views(const struct results *results, size_t side, double areas[2 * MAX_AXES])
{
  const double *area = result_table_values(&results->wall_faces, "area");
  const struct face_rows rows = side_face_rows(results, side);
  for (size_t view = 0; view < 2 * (size_t)MAX_AXES; view++)
    areas[view] = 0.0;
  for (size_t row = rows.first; row < rows.end; row++) {
    double normal[MAX_AXES];
    geometry_face_normal(results->geometry, results->boundary_faces[row], normal);
    size_t best = 0;
    for (size_t axis = 1; axis < MAX_AXES; axis++)
      best = fabs(normal[axis]) > (1.0 + SLACK) * fabs(normal[best]) ? axis : best;
    areas[2 * best + (normal[best] > 0.0)] += area[row];
  }
}

/* An edge of a wall face, in a list of those that leave one vertex. */
struct face_edge {
  size_t end, row;
  double weight;
  const struct face_edge *next;
};

/* Draws walls by scan conversion, with a depth buffer. */
struct wall_renderer {
  const struct picture *picture;
  const struct results *results;
  const double *values;             /* of the wall faces */
  double sign;                      /* of the line of sight, along the picture's normal */
  double *depths;                   /* for each pixel */
  const struct face_edge **leaving; /* for each vertex */
  struct face_edge *edges;
  bool is_patch;
};

/* The cosine between a face's normal and the line of sight. */
static double
cosine_to_view(const struct wall_renderer *renderer, size_t row)
{
  double normal[MAX_AXES];
  geometry_face_normal(renderer->results->geometry, renderer->results->boundary_faces[row], normal);
  return renderer->sign * normal[renderer->picture->normal];
}

/* The mean over the faces at a vertex. */
static double
vertex_value(const struct wall_renderer *renderer, size_t vertex)
{
  double mean = 0.0, weight = 0.0;
  for (const struct face_edge *edge = renderer->leaving[vertex]; edge; edge = edge->next) {
    weight += edge->weight;
    mean += edge->weight / weight * (renderer->values[edge->row] - mean);
  }
  return mean;
}

/* The mean over the faces on both sides of an edge. */
static double
edge_value(const struct wall_renderer *renderer, const size_t ends[2])
{
  double mean = 0.0, weight = 0.0;
  for (size_t i = 0; i < 2; i++)
    for (const struct face_edge *edge = renderer->leaving[ends[i]]; edge; edge = edge->next)
      if (edge->end == ends[1 - i]) {
        weight += edge->weight;
        mean += edge->weight / weight * (renderer->values[edge->row] - mean);
      }
  return mean;
}

/* Lists the edges of one wall only, so that the flux keeps its step at a patch. A face's weight
 * falls with its area, which on a graded grid gives linear interpolation between the centres. It
 * also falls as the face turns away from the viewer, which keeps the step at a sharp edge. */
static void
list_edges(const struct wall_renderer *renderer, size_t wall, struct face_rows rows)
{
  const struct results *results = renderer->results;
  const double *area = result_table_values(&results->wall_faces, "area");
  struct face_edge *edge = renderer->edges;
  for (size_t pass = 0; pass < 2; pass++)
    for (size_t row = rows.first; row < rows.end; row++) {
      if (results->face_walls[row] != wall)
        continue;
      size_t vertices[MAX_FACE_CORNERS];
      const size_t count =
          geometry_face_vertices(results->geometry, results->boundary_faces[row], vertices);
      const double share = face_area_share(results, row);
      const double weight =
          share * share / area[row] * real_max(cosine_to_view(renderer, row), SLACK);
      for (size_t i = 0; i < count; i++) {
        const struct face_edge **first = &renderer->leaving[vertices[i]];
        *edge = (struct face_edge){vertices[(i + 1) % count], row, weight, *first};
        *first = pass ? edge++ : NULL;
      }
    }
}

/* `values` are at its corners. Only what lies within `part` is drawn, unless that is NULL. */
static void
draw_triangle(const struct wall_renderer *renderer, const struct polygon *triangle,
              const double values[3], const struct polygon *part)
{
  const struct picture *picture = renderer->picture;
  const size_t x = picture->axes[0], y = picture->axes[1], z = picture->normal;
  const double *a = triangle->corners[0], *b = triangle->corners[1], *c = triangle->corners[2];
  const double determinant = (b[x] - a[x]) * (c[y] - a[y]) - (c[x] - a[x]) * (b[y] - a[y]);
  const struct pixel_window window = window_around(picture, triangle, SLACK);
  const double inverse = 1.0 / determinant;
  const double step = pixel_length(picture, 0);
  for (size_t j = window.first[1]; determinant != 0.0 && j < window.end[1]; j++) {
    double p[MAX_AXES] = {0};
    size_t pixel = place_pixel(picture, window.first[0], j, p);
    const double left = p[x] - a[x], up = p[y] - a[y];
    for (size_t i = 0; window.first[0] + i < window.end[0]; i++, pixel++) {
      const double across = left + (double)i * step;
      const double u = inverse * (across * (c[y] - a[y]) - (c[x] - a[x]) * up);
      const double v = inverse * ((b[x] - a[x]) * up - across * (b[y] - a[y]));
      if (u < -SLACK || v < -SLACK || u + v > 1.0 + SLACK)
        continue;
      const double depth = renderer->sign * (a[z] + u * (b[z] - a[z]) + v * (c[z] - a[z]));
      p[x] = a[x] + across;
      if (depth >= renderer->depths[pixel] || (part && !polygon_covers(part, z, p)))
        continue;
      renderer->depths[pixel] = depth;
      picture->on_patch[pixel] = renderer->is_patch;
      picture->values[pixel] =
          values[0] + u * (values[1] - values[0]) + v * (values[2] - values[0]);
    }
  }
}

/* A triangle is linear between its vertices. Any other face is a fan from its centre, which keeps
 * the face's own value, to its vertices and the middles of its edges. */
static void
draw_face(const struct wall_renderer *renderer, size_t row)
{
  const struct results *results = renderer->results;
  const struct polygon face =
      boundary_face_outline(results->geometry, results->boundary_faces[row]);
  const struct pixel_window window = window_around(renderer->picture, &face, SLACK);
  if (window.first[0] >= window.end[0] || window.first[1] >= window.end[1])
    return;
  size_t vertices[MAX_FACE_CORNERS];
  const size_t count =
      geometry_face_vertices(results->geometry, results->boundary_faces[row], vertices);
  const struct polygon cut = face_cut_outline(results, row);
  const struct polygon *part = face_area_share(results, row) < 1.0 ? &cut : NULL;
  double means[MAX_FACE_CORNERS] = {0};
  struct polygon triangle = {.count = 3};
  for (size_t i = 0; i < count; i++) {
    means[i] = vertex_value(renderer, vertices[i]);
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      triangle.corners[0][axis] += face.corners[i][axis] / (double)count;
  }
  if (count == 3) {
    draw_triangle(renderer, &face, means, part);
    return;
  }
  for (size_t i = 0; i < count; i++) {
    const size_t ends[] = {i, (i + 1) % count};
    const double middle = edge_value(renderer, (const size_t[]){vertices[i], vertices[ends[1]]});
    for (size_t k = 0; k < 2; k++) {
      for (size_t axis = 0; axis < MAX_AXES; axis++) {
        triangle.corners[1][axis] = 0.5 * (face.corners[i][axis] + face.corners[ends[1]][axis]);
        triangle.corners[2][axis] = face.corners[ends[k]][axis];
      }
      draw_triangle(renderer, &triangle,
                    (const double[]){renderer->values[row], middle, means[ends[k]]}, part);
    }
  }
}

bool
picture_draw_view(const struct picture *picture, const struct results *results,
                  const double *values, struct view view)
{
  const size_t pixel_count = picture->pixels[0].count * picture->pixels[1].count;
  const struct face_rows all = side_face_rows(results, view.side);
  struct wall_renderer renderer = {
      picture,
      results,
      values,
      view.forwards ? 1.0 : -1.0,
      writer_calloc(pixel_count, sizeof(double)),
      (const struct face_edge **)writer_calloc(results->geometry->vertex_count, sizeof(void *)),
      .edges = writer_calloc((all.end - all.first) * MAX_FACE_CORNERS, sizeof(struct face_edge))};
  const bool ready = renderer.depths && renderer.leaving && renderer.edges;
  for (size_t pixel = 0; ready && pixel < pixel_count; pixel++) {
    picture->values[pixel] = NAN;
    renderer.depths[pixel] = HUGE_VAL;
  }
  for (size_t i = 0; ready && i < results->wall_count; i++) {
    const struct wall_totals *wall = &results->walls[i];
    if (view.side == ANY_SIDE ? !wall->is_surface : wall->side != view.side)
      continue;
    const struct face_rows rows = side_face_rows(results, wall->side);
    renderer.is_patch = wall_is_patch(results, wall);
    list_edges(&renderer, i, rows);
    for (size_t row = rows.first; row < rows.end; row++)
      if (results->face_walls[row] == i && cosine_to_view(&renderer, row) > EDGE_ON)
        draw_face(&renderer, row);
  }
  free(renderer.depths);
  free((void *)renderer.leaving);
  free(renderer.edges);
  return ready;
}
