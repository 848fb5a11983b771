/* Reads a user's mesh: Gmsh 2.2 or 4.1, or VTK's XML files, which may be lists of others. */
#ifndef MOLRAD_IO_MESHES_MESH_FILE_H
#define MOLRAD_IO_MESHES_MESH_FILE_H

#include "base/warnings.h"
#include "mesh/raw_mesh.h"

struct mesh_bounds {
  double low[MAX_AXES], high[MAX_AXES];
  double size; /* the longest edge */
};

/* Of the listed points, or if `points` is NULL of the file's first `count`. */
struct mesh_bounds mesh_file_bounds(const struct mesh_file *file, const uint32_t *points,
                                    size_t count);

/* Whether it looks like a mesh, even of a format that mesh_file_read only names. */
bool is_mesh_file(const char *path);

/* A fault in the file is an input error that starts with its path. */
bool mesh_file_read(struct arena *arena, const char *path, struct mesh_file *file,
                    struct warnings *warnings, molrad_error *error);

typedef bool mesh_path_visitor(void *context, const char *path, molrad_error *error);

/* Visits the files that mesh_file_read reads besides this one, which may be any file. Faults in
 * them are left for it to report. */
bool mesh_file_visit_listed(const char *path, mesh_path_visitor *visit, void *context,
                            molrad_error *error);

#endif
