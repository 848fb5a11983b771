/* What the readers of mesh formats share. */
#ifndef MOLRAD_IO_MESHES_MESH_READING_H
#define MOLRAD_IO_MESHES_MESH_READING_H

#include "base/size_limits.h"
#include "io/meshes/mesh_file.h"
#include "mesh/cell_outline.h"

struct mesh_reading {
  struct arena *arena, *scratch; /* of the mesh, and of what is needed only to read it */
  const char *start, *end;       /* of the file, which a zero byte follows */
  struct mesh_file *file;
  struct warnings *warnings;
  molrad_error *error;

  size_t bytes;                    /* of the file, with those that it lists */
  size_t *piece_ends, piece_count; /* of the points of a VTK file's pieces, in `arena` */
  size_t corner_count, element_capacity, corner_capacity;
  size_t higher_order_count, value_count;
  size_t expanded_bytes; /* bytes, of all compressed data so far */
  int64_t *group_keys;
  uint16_t *group_slots; /* a hash table of each group's index plus 1 */
};

/* An input error that starts with the path, and with the line unless that is 0. */
void mesh_error_at(const struct mesh_reading *reading, size_t line, const char *format, ...)
    PRINTF_LIKE(3);
#define mesh_fail_at(...) (mesh_error_at(__VA_ARGS__), false)
#define mesh_fail(reading, ...) mesh_fail_at(reading, 0, __VA_ARGS__)

#define SUPPORTED_CELLS                                                                            \
  "use tetrahedra, hexahedra, prisms and pyramids, or triangles and quadrilaterals"

/* A printable copy in UTF-8 that lasts as long as the mesh. */
const char *mesh_name(const struct mesh_reading *reading, const char *name);

/* Reserves capacity for this many more elements and corners. */
bool mesh_reserve(struct mesh_reading *reading, size_t element_count, size_t corner_count);

/* Adds the polyhedron that has these faces. */
bool mesh_add_outline(struct mesh_reading *reading, size_t label, struct cell_outline *outline);

/* A unique key for a tag, as each dimension has its own tags. */
static inline int64_t
mesh_key(size_t dimensions, int64_t tag)
{
  return (int64_t)((MAX_AXES + 1) * (uint64_t)tag + dimensions);
}

/* The group with this number, which is added if it is new. The sign is only an orientation. */
bool mesh_group(struct mesh_reading *reading, size_t dimensions, int64_t tag, uint32_t *group);

bool mesh_name_group(struct mesh_reading *reading, size_t dimensions, int64_t tag,
                     const char *name);

/* The array with the name, place and components of `form`. If it is new, it is added as all NaN,
 * for the points or elements that there are now. */
const struct mesh_data *mesh_data_like(struct mesh_reading *reading, struct mesh_data form);

/* Makes it all NaN. */
void mesh_data_clear(const struct mesh_file *file, const struct mesh_data *data);

/* Lists it in `other_arrays`. The name must last as long as the mesh. */
bool mesh_skip_array(const struct mesh_reading *reading, const char *name);

bool gmsh_read(struct mesh_reading *reading);
bool vtu_read(struct mesh_reading *reading);

#endif
