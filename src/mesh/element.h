/* The kinds of cell that a mesh may have. Corners are in VTK's order, which is also Gmsh's but for
 * the prism: here, as in Gmsh, its first triangle turns anticlockwise seen from the second. */
#ifndef MOLRAD_MESH_ELEMENT_H
#define MOLRAD_MESH_ELEMENT_H

#include <stdbool.h>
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
  ELEMENT_POLYGON,
  ELEMENT_POLYHEDRON,
  ELEMENT_TYPES
};

/* Of the standard elements, which are all but the polygon and the polyhedron. */
enum { MAX_ELEMENT_CORNERS = 8, MAX_ELEMENT_FACES = 6 };

/* Of any cell. A byte numbers its corners, and Euler's formula bounds its faces' triangles. */
enum {
  MAX_CELL_CORNERS = 256,
  MAX_CELL_TRIANGLES = 2 * MAX_CELL_CORNERS,
  MAX_SHELL_LENGTH = 4 * MAX_CELL_TRIANGLES
};

/* Its corners turn anticlockwise seen from outside. An edge has its cell on the left. */
struct element_face {
  uint8_t corner_count, corners[4];
};

struct element {
  const char *name, *plural;
  size_t dimensions, corner_count, face_count;  /* the counts are 0 unless it is standard */
  struct element_face faces[MAX_ELEMENT_FACES]; /* of a simplex: face f is opposite corner f */
  uint8_t turned[MAX_ELEMENT_CORNERS];          /* the order that turns it inside out */
};

extern const struct element elements[ELEMENT_TYPES];

static inline bool
element_is_standard(size_t type)
{
  return type < ELEMENT_POLYGON;
}

static inline uint8_t
polygon_type(size_t corner_count)
{
  return corner_count == 3   ? ELEMENT_TRIANGLE
         : corner_count == 4 ? ELEMENT_QUADRILATERAL
                             : ELEMENT_POLYGON;
}

/* The corner that takes the place of this one in the cell's mirror image. */
static inline size_t
element_turned(size_t type, size_t corner_count, size_t corner)
{
  return element_is_standard(type) ? elements[type].turned[corner] : corner_count - 1 - corner;
}

/* Goes through the faces of a cell that is known by its corners. A polyhedron also needs its shell:
 * the number of faces, and then for each its number of corners and their places among the cell's.
 */
struct face_walk {
  size_t type, face, face_count;
  const uint32_t *corners, *shell;
};

static inline struct face_walk
face_walk_start(size_t type, const uint32_t *corners, size_t corner_count, const uint32_t *shell)
{
  if (shell && type == ELEMENT_POLYHEDRON)
    return (struct face_walk){type, 0, *shell, corners, shell + 1};
  return (struct face_walk){
      type, 0, type == ELEMENT_POLYGON ? corner_count : elements[type].face_count, corners, NULL};
}

/* Lists the next face's vertices, in the order of struct element_face, and returns their number. */
static inline size_t
face_walk_next(struct face_walk *walk, uint32_t *ring)
{
  const size_t face = walk->face++;
  if (walk->shell) {
    const size_t count = *walk->shell++;
    for (size_t i = 0; i < count; i++)
      ring[i] = walk->corners[*walk->shell++];
    return count;
  }
  if (walk->type == ELEMENT_POLYGON) {
    ring[0] = walk->corners[face];
    ring[1] = walk->corners[walk->face % walk->face_count];
    return 2;
  }
  const struct element_face *shape = &elements[walk->type].faces[face];
  for (size_t i = 0; i < shape->corner_count; i++)
    ring[i] = walk->corners[shape->corners[i]];
  return shape->corner_count;
}

#endif
