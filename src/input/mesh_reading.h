/* What the readers of mesh formats share. */
#ifndef MOLRAD_INPUT_MESH_READING_H
#define MOLRAD_INPUT_MESH_READING_H

#include "base/size_limits.h"
#include "input/mesh_file.h"

struct mesh_reading {
  struct arena *arena, *scratch; /* of the mesh, and of what is needed only to read it */
  const char *start, *end;       /* of the file, which a zero byte follows */
  struct mesh_file *file;
  struct warnings *warnings;
  molrad_error *error;

  size_t corner_count, element_capacity, corner_capacity;
  size_t higher_order_count;
};

/* An input error that starts with the path. */
void mesh_error(const struct mesh_reading *reading, const char *format, ...) PRINTF_LIKE(2);
#define mesh_fail(...) (mesh_error(__VA_ARGS__), false)

#define SUPPORTED_CELLS                                                                            \
  "use tetrahedra, hexahedra, prisms and pyramids, or triangles and quadrilaterals"

/* A printable copy in UTF-8 that lasts as long as the mesh. */
const char *mesh_name(const struct mesh_reading *reading, const char *name);

/* Makes room for so many more elements and corners. */
bool mesh_reserve(struct mesh_reading *reading, size_t element_count, size_t corner_count);

/* Adds a group without elements. */
bool mesh_add_group(struct mesh_reading *reading, const char *name, size_t dimensions);

/* Adds an array that is all NaN, for the points or elements that there are now. */
double *mesh_add_data(struct mesh_reading *reading, const char *name, bool in_elements,
                      size_t components);

bool gmsh_read(struct mesh_reading *reading);

#endif
