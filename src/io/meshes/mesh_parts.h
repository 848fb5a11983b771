/* A mesh that is saved in parts: the pieces of a parallel run, or blocks of cells and patches. */
#ifndef MOLRAD_IO_MESHES_MESH_PARTS_H
#define MOLRAD_IO_MESHES_MESH_PARTS_H

#include "io/meshes/mesh_reading.h"

struct mesh_part {
  struct mesh_file file;
  const char *name;         /* of its block, or NULL */
  const size_t *piece_ends; /* of each piece's points */
  size_t first_point;       /* among those of all parts */
};

struct mesh_parts {
  struct mesh_part *list; /* each has elements */
  size_t count;
  bool are_blocks; /* then a piece's own points are merged too, as foamToVTK -parallel needs */
};

/* Where an element of the joined mesh comes from. */
struct element_source {
  uint32_t part, element;
};

#define UNUSED_POINT UINT32_MAX

/* Fills the reading's file with the parts' points, elements, groups and arrays. Blocks of lower
 * dimension become groups of boundary elements. */
bool mesh_parts_join(struct mesh_reading *reading, const struct mesh_parts *parts);

/* Gives the file the points that the parts' elements use, each once. Returns the new number of each
 * of the parts' points, or UNUSED_POINT. */
const uint32_t *mesh_parts_merge_points(struct mesh_reading *reading,
                                        const struct mesh_parts *parts);

/* Drops the faces between processors, and gives each side of a baffle to its cell. The boundary
 * elements must follow the `cell_count` cells. `sources` stays in step with the elements. */
bool mesh_parts_sort_inner_faces(struct mesh_reading *reading, size_t cell_count,
                                 struct element_source *sources);

#endif
