/* A mesh that a host hands over piece by piece, kept as if it had been read from a file. */
#ifndef MOLRAD_MESH_MESH_ARRAYS_H
#define MOLRAD_MESH_MESH_ARRAYS_H

#include "mesh/raw_mesh.h"

/* Zero-initialised, it is empty. An element's label is its number among the cells or the faces. */
struct mesh_arrays {
  struct mesh_file file;
  size_t cell_count, corner_count;
  size_t face_base; /* from which the labels of numbered faces count */
  bool *is_shared;  /* of each element; NULL until one is */
  size_t element_capacity, corner_capacity;
  struct arena arena; /* of the points and the groups */
};

/* Cells or faces of one kind. */
struct element_block {
  const char *wall; /* NULL for cells */
  const int *corners;
  size_t corners_each, count;
  size_t base; /* from which vertices, cells and faces count */
};

/* The mesh starts empty, and needs releasing even if this fails. */
bool mesh_arrays_start(struct mesh_arrays *mesh, const double *coordinates, size_t dimensions,
                       size_t count, size_t base, molrad_error *error);

/* Adds nothing if it fails. */
bool mesh_arrays_add(struct mesh_arrays *mesh, const struct element_block *block,
                     molrad_error *error);

/* See molrad_case_set_faces. */
struct face_arrays {
  const int *corner_counts, *corners, *owner, *neighbour;
  size_t count, neighbour_count, base;
};

/* The listed faces, or without a list those from `first`. */
struct face_selection {
  const char *wall;
  const int *faces;
  int first;
  size_t count, base;
};

/* These three change nothing if they fail. */
bool mesh_arrays_set_faces(struct mesh_arrays *mesh, const struct face_arrays *given,
                           molrad_error *error);
bool mesh_arrays_name_faces(struct mesh_arrays *mesh, const struct face_selection *selection,
                            molrad_error *error);

bool mesh_arrays_share_faces(struct mesh_arrays *mesh, const struct face_selection *selection,
                             int rank, molrad_error *error);

/* Reserves capacity for this many more elements and corners. */
bool mesh_arrays_reserve(struct mesh_arrays *mesh, size_t element_count, size_t corner_count,
                         molrad_error *error);

/* The wall's group, which is added if it is new. */
bool mesh_arrays_group(struct mesh_arrays *mesh, const char *wall, uint32_t *group,
                       molrad_error *error);

void mesh_arrays_release(struct mesh_arrays *mesh);

/* Fails unless there are cells, and every face belongs to one. */
bool mesh_arrays_check(const struct mesh_file *file, molrad_error *error);

uint64_t mesh_arrays_fingerprint(const struct mesh_arrays *mesh);

#endif
