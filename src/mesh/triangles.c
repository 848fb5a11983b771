#include "mesh/triangles.h"

#include <string.h>

/* In a box, corner 0 has the right angle. */
static double
ratio_of_legs(const struct triangle *triangle)
{
  double legs[2];
  for (size_t i = 0; i < 2; i++)
    legs[i] = fabs(triangle->corners[i + 1][0] - triangle->corners[0][0]) +
              fabs(triangle->corners[i + 1][1] - triangle->corners[0][1]);
  return real_min(legs[0], legs[1]) / real_max(legs[0], legs[1]);
}

static struct triangle
measure(const struct geometry *geometry, const uint32_t vertices[3])
{
  struct triangle triangle = {0};
  for (size_t i = 0; i < 3; i++) {
    double position[MAX_AXES];
    geometry_vertex(geometry, triangle.vertices[i] = vertices[i], position);
    memcpy(triangle.corners[i], position, sizeof triangle.corners[i]);
  }
  const double *first = triangle.corners[0];
  const double squareness = geometry->mesh ? 1.0 : ratio_of_legs(&triangle);
  const double weight = geometry->mesh ? 1.0 : 0.5;
  for (size_t i = 0; i < 3; i++) {
    const double *own = triangle.corners[i];
    const double *from = triangle.corners[next_corner(i, 1)];
    const double *to = triangle.corners[next_corner(i, 2)];
    const double twice_area =
        (from[0] - own[0]) * (to[1] - own[1]) - (from[1] - own[1]) * (to[0] - own[0]);
    triangle.gradients[i][0] = (from[1] - to[1]) / twice_area;
    triangle.gradients[i][1] = (to[0] - from[0]) / twice_area;
    double panel[2];
    for (size_t axis = 0; axis < 2; axis++) {
      panel[axis] = squareness * ((own[axis] - from[axis]) + (own[axis] - to[axis])) / 6.0 +
                    (1.0 - squareness) * 0.5 * (i ? own[axis] - first[axis] : 0.0);
      triangle.middles[i][axis] = 0.5 * (from[axis] + to[axis] + panel[axis]);
    }
    triangle.areas[i][0] = weight * panel[1];
    triangle.areas[i][1] = -weight * panel[0];
  }
  return triangle;
}

static void
visit_box(const struct geometry *geometry, triangle_visitor *visit, void *context)
{
  const uint32_t row = (uint32_t)geometry->grid->points[0];
  for (uint32_t first = 0; first + row < geometry->vertex_count; first++) {
    const uint32_t around[4] = {first, first + 1, first + row + 1, first + row};
    for (size_t i = 0; (first + 1) % row && i < 4; i++) {
      const struct triangle triangle = measure(
          geometry, (const uint32_t[]){around[i], around[(i + 1) % 4], around[(i + 3) % 4]});
      visit(context, &triangle);
    }
  }
}

static void
visit_mesh(const struct geometry *geometry, triangle_visitor *visit, void *context)
{
  const struct cell_list *cells = &geometry->mesh->cells;
  for (size_t cell = 0; cell < cells->count; cell++) {
    const uint32_t *vertices = cell_corners(cells, cell);
    struct simplex_part parts[MAX_SIMPLICES];
    for (size_t part = cell_split(cells, cell, parts); part--;) {
      const uint8_t *corners = parts[part].corners;
      const struct triangle triangle =
          measure(geometry, (const uint32_t[]){vertices[corners[0]], vertices[corners[1]],
                                               vertices[corners[2]]});
      visit(context, &triangle);
    }
  }
}

void
triangles_visit(const struct geometry *geometry, triangle_visitor *visit, void *context)
{
  (geometry->mesh ? visit_mesh : visit_box)(geometry, visit, context);
}

size_t
triangle_count(const struct geometry *geometry)
{
  if (!geometry->mesh)
    return 4 * geometry->cell_count;
  size_t count = 0;
  for (size_t cell = 0; cell < geometry->cell_count; cell++)
    count += cell_corner_count(&geometry->mesh->cells, cell) - 2;
  return count;
}
