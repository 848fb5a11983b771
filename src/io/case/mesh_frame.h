/* Opens the case's mesh, and relates the file's coordinates to the case's. */
#ifndef MOLRAD_IO_CASE_MESH_FRAME_H
#define MOLRAD_IO_CASE_MESH_FRAME_H

#include "io/case/settings.h"
#include "mesh/mesh.h"

/* For struct mesh_opener: adopts geometry.file. */
bool mesh_frame_open(struct arena *arena, struct settings *settings, struct warnings *warnings,
                     molrad_error *error);

/* The bounds of a file's triangles and quadrilaterals, in its own three coordinates. */
void mesh_frame_bound_plane(const struct mesh_file *file, double *low, double *high);

/* Sets the mesh's frame, vertices and bounds from its file_points. */
bool mesh_frame_place(struct arena *arena, const struct settings *settings, struct mesh *mesh,
                      molrad_error *error);

#endif
