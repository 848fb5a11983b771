/* A plane geometry as triangles, each of which three panels divide among the control volumes around
 * its vertices (Rousse 2000, section 3).
 *
 * The panels meet at the centroid. A box's cell is cut along both diagonals, and each of the four
 * triangles counts half: no diagonal is favoured, and the volumes and conductances are the grid's.
 * The longer such a cell, the nearer to its middle the panels meet. Otherwise what crosses the
 * cell's width would be carried along its length. */
#ifndef MOLRAD_MESH_TRIANGLES_H
#define MOLRAD_MESH_TRIANGLES_H

#include "mesh/geometry.h"

/* Panel l runs from the middle of the edge opposite corner l, and so parts the other two. */
struct triangle {
  uint32_t vertices[3];   /* anticlockwise */
  double corners[3][2];   /* m */
  double gradients[3][2]; /* 1/m, of each corner's linear shape function */
  double areas[3][2];     /* m, of each panel: from the next corner towards the one after */
  double middles[3][2];   /* m, of each panel */
};

typedef void triangle_visitor(void *context, const struct triangle *triangle);

/* The shape must be plane. The order is the same each time. */
void triangles_visit(const struct geometry *geometry, triangle_visitor *visit, void *context);

size_t triangle_count(const struct geometry *geometry);

static inline size_t
next_corner(size_t corner, size_t steps)
{
  return (corner + steps) % 3;
}

static inline double
plane_dot(const double *a, const double *b)
{
  return a[0] * b[0] + a[1] * b[1];
}

#endif
