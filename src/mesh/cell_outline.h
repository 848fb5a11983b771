/* Makes a cell from a list of its faces. */
#ifndef MOLRAD_MESH_CELL_OUTLINE_H
#define MOLRAD_MESH_CELL_OUTLINE_H

#include "mesh/cell_list.h"

/* Faces are added in any order, and may turn either way. */
struct cell_outline {
  size_t face_count, length;
  bool overflows;
  uint32_t faces[MAX_SHELL_LENGTH]; /* each as its number of vertices, and then those */

  /* The result: the corners, which for a polyhedron its shell follows. */
  uint8_t type;
  size_t corner_count, word_count;
  uint32_t words[MAX_CELL_CORNERS + 1 + MAX_SHELL_LENGTH];
};

static inline void
cell_outline_start(struct cell_outline *outline)
{
  outline->face_count = outline->length = 0;
  outline->overflows = false;
}

/* A vertex that repeats the one before is dropped, and so is a face that this leaves too few. */
void cell_outline_add(struct cell_outline *outline, size_t dimensions, const uint32_t *ring,
                      size_t count, bool reversed);

/* Turns the faces outward, and recognises a standard element. Returns NULL, or else what is wrong
 * with the cell, as the end of a sentence about it. */
const char *cell_outline_finish(struct cell_outline *outline, size_t dimensions,
                                const double (*points)[MAX_AXES]);

#endif
