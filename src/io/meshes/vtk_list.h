/* VTK's files that only list other files. */
#ifndef MOLRAD_IO_MESHES_VTK_LIST_H
#define MOLRAD_IO_MESHES_VTK_LIST_H

#include "io/meshes/mesh_reading.h"

struct listed_file {
  const char *path; /* from the working folder */
  const char *name; /* of its block, or NULL */
  size_t line;      /* or 0 */
  double time;      /* 0 if there is none */
};

/* In the reading's scratch memory. */
struct vtk_list {
  struct listed_file *files;
  size_t count;
  bool has_blocks;
};

/* XML: pieces (.pvtu, .pvtp), blocks (.vtm, .vtpc) or times (.pvd). */
bool vtk_list_read(struct mesh_reading *reading, struct vtk_list *list);

/* JSON: ParaView's series of times (.series). */
bool vtk_series_read(struct mesh_reading *reading, struct vtk_list *list);

/* Drops all but the latest time, with a warning. */
bool vtk_list_keep_latest(const struct mesh_reading *reading, struct vtk_list *list);

#endif
