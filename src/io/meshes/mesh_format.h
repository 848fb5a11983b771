/* Tells the format of a mesh file by its content. */
#ifndef MOLRAD_IO_MESHES_MESH_FORMAT_H
#define MOLRAD_IO_MESHES_MESH_FORMAT_H

#include "io/meshes/vtk_list.h"

/* A format has one of the two readers, or else a remedy. */
struct mesh_format {
  const char *start, *mark, *extension; /* all that are given must fit */
  bool (*read)(struct mesh_reading *);
  bool (*read_list)(struct mesh_reading *, struct vtk_list *);
  const char *name, *remedy;
};

/* NULL unless it is a regular file of a known format. */
const struct mesh_format *mesh_format_of(const char *path);

/* Loads the text of the reading's file. Fails unless its format has a reader. */
const struct mesh_format *mesh_format_load(struct mesh_reading *reading);

#endif
