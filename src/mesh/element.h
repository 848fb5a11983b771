/* The kinds of cell that a mesh may have. Corners are in VTK's order, which is also Gmsh's but for
 * the prism: here, as in Gmsh, its first triangle turns anticlockwise seen from the second. */
#ifndef MOLRAD_MESH_ELEMENT_H
#define MOLRAD_MESH_ELEMENT_H

#include <stddef.h>
#include <stdint.h>

enum element_type {
  ELEMENT_LINE,
  ELEMENT_TRIANGLE,
  ELEMENT_QUADRILATERAL,
  ELEMENT_TETRAHEDRON,
  ELEMENT_PYRAMID,
  ELEMENT_PRISM,
  ELEMENT_HEXAHEDRON,
  ELEMENT_TYPES
};

enum { MAX_ELEMENT_CORNERS = 8, MAX_ELEMENT_FACES = 6 };

/* Its corners turn anticlockwise seen from outside. An edge has its cell on the left. */
struct element_face {
  uint8_t corner_count, corners[4];
};

struct element {
  const char *name, *plural;
  size_t dimensions, corner_count, face_count;
  struct element_face faces[MAX_ELEMENT_FACES]; /* of a simplex: face f is opposite corner f */
  uint8_t turned[MAX_ELEMENT_CORNERS];          /* the order that turns it inside out */
};

extern const struct element elements[ELEMENT_TYPES];

#endif
