#include "io/report/wall_path.h"

#include <stdlib.h>

#include "io/results/folder.h"

/* The least share of each of its edges' length by which a wall must advance along a coordinate to
 * be plotted against it. */
#define MIN_ADVANCE 0.2

static struct path_edge
edge_of(const struct geometry *geometry, size_t side, size_t index)
{
  const struct polygon ends =
      boundary_face_outline(geometry, geometry->sides[side].first_face + index);
  const double *from = ends.corners[0], *to = ends.corners[1];
  return (struct path_edge){{from[0], from[1]}, .advance = {to[0] - from[0], to[1] - from[1]}};
}

static double
edge_length(struct path_edge edge)
{
  return hypot(edge.advance[0], edge.advance[1]);
}

double
wall_path_length(const struct geometry *geometry, size_t side)
{
  double length = 0.0;
  for (size_t i = 0; i < geometry->sides[side].face_count; i++)
    length += edge_length(edge_of(geometry, side, i));
  return length;
}

size_t
wall_path_axis(const struct results *results, size_t side)
{
  const struct geometry *geometry = results->geometry;
  size_t best = ALONG_WALL;
  double longest = 0.0;
  for (size_t axis = 0; axis < 2; axis++) {
    const struct range extent = side_extent(results, side, axis);
    const double sign = copysign(1.0, edge_of(geometry, side, 0).advance[axis]);
    double travel = 0.0;
    bool advances = true;
    for (size_t i = 0; advances && i < geometry->sides[side].face_count; i++) {
      const struct path_edge edge = edge_of(geometry, side, i);
      advances = sign * edge.advance[axis] >= MIN_ADVANCE * edge_length(edge);
      travel += sign * edge.advance[axis];
    }
    if (advances && travel > longest && travel <= (1.0 + 1e-9) * (extent.high - extent.low)) {
      best = axis;
      longest = travel;
    }
  }
  return best;
}

static bool
link_edges(const struct geometry *geometry, size_t side, struct path_edge *edges)
{
  const struct side *own = &geometry->sides[side];
  size_t *leaving = writer_calloc(geometry->vertex_count, sizeof *leaving); /* 1 + the edge */
  if (!leaving)
    return false;
  size_t ends[MAX_FACE_CORNERS];
  for (size_t i = 0; i < own->face_count; i++) {
    edges[i] = edge_of(geometry, side, i);
    (void)geometry_face_vertices(geometry, own->first_face + i, ends);
    leaving[ends[0]] = i + 1;
  }
  for (size_t i = 0; i < own->face_count; i++) {
    (void)geometry_face_vertices(geometry, own->first_face + i, ends);
    if ((edges[i].next = leaving[ends[1]] - 1) != SIZE_MAX)
      edges[edges[i].next].is_joined = true;
  }
  free(leaving);
  return true;
}

/* A loop starts at its lowest first coordinate, so that a finer mesh gives the same curve. */
static size_t
start_of_loop(const struct path_edge *edges, size_t count, size_t any)
{
  size_t start = any;
  for (size_t i = edges[any].next; count-- && i != any && i != SIZE_MAX && !edges[i].order;
       i = edges[i].next) {
    const double *here = edges[i].start;
    const double *best = edges[start].start;
    start = here[0] < best[0] || (here[0] == best[0] && here[1] < best[1]) ? i : start;
  }
  return start;
}

struct path_edge *
wall_path_create(const struct geometry *geometry, size_t side)
{
  const size_t count = geometry->sides[side].face_count;
  struct path_edge *edges = writer_calloc(count, sizeof *edges);
  if (!edges || !link_edges(geometry, side, edges)) {
    free(edges);
    return NULL;
  }
  double distance = 0.0;
  for (size_t n = 0, order = 0; n < 2 * count; n++)
    while (!edges[n < count ? n : n - count].order && (n >= count || !edges[n].is_joined)) {
      const size_t start = n < count ? n : start_of_loop(edges, count, n - count);
      edges[start].starts_piece = true;
      for (size_t i = start; i != SIZE_MAX && !edges[i].order; i = edges[i].next) {
        edges[i].order = ++order;
        edges[i].distance = distance;
        distance += edge_length(edges[i]);
      }
    }
  return edges;
}
