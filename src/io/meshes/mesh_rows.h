/* A mesh's arrays as the columns of a table, whose rows are some of its points or cells. */
#ifndef MOLRAD_IO_MESHES_MESH_ROWS_H
#define MOLRAD_IO_MESHES_MESH_ROWS_H

#include "io/meshes/mesh_file.h"

/* An element whose values count towards a row's. */
struct row_source {
  uint32_t row, element;
};

struct mesh_rows {
  const struct mesh_file *file;
  size_t count, source_count;
  uint32_t *points; /* of each row; one may be in several */
  struct row_source *sources;
  bool on_wall;
  bool zero_is_unset; /* so that it takes no part in a row's mean */
  bool are_cells;     /* then each row has one source, and no point */

  /* If the mesh is the enclosure's: its axis for each of the shape's, and its unit. Else NULL. */
  const size_t *axes;
  const char *unit;
};

/* Allocates this many rows and sources. */
bool mesh_rows_reserve(struct arena *arena, size_t count, size_t source_count,
                       struct mesh_rows *rows, molrad_error *error);

/* For a file that is not the enclosure's, which has so many axes: the points of its cells, or for
 * a wall those of the group of that name, or else of its boundary elements. `wall` may be NULL. */
bool mesh_rows_select(struct arena *arena, size_t axes, const char *wall, struct mesh_rows *rows,
                      molrad_error *error);

#endif
