/* Makes the gas's mesh from a raw one: picks its cells, repairs and joins them, and names its
 * sides. */
#ifndef MOLRAD_MESH_MESH_BUILD_H
#define MOLRAD_MESH_MESH_BUILD_H

#include "base/origin.h"
#include "base/ranks.h"
#include "base/warnings.h"
#include "mesh/mesh.h"
#include "mesh/raw_mesh.h"

/* A name for which the user gave boundary conditions. */
struct named_wall {
  const char *name;
  struct origin origin;
  const char *part_of; /* of a patch that has a condition, else NULL */
  bool is_patch;       /* cleared if it becomes a side */
  bool takes_faces;    /* a patch that is to be a side, of the faces at whose centres it holds */
  bool is_emptied;     /* set if such patches have taken all its faces */
  bool is_unused;      /* set, with a warning, if it names a group that does not bound the gas */
};

/* Whether the condition of the patch with this index holds at a point. */
typedef bool patch_condition(const void *context, size_t wall, const double *point, bool *holds,
                             molrad_error *error);

struct mesh_request {
  const struct mesh_file *file;
  const struct shape *shape;
  struct mesh_frame frame;
  const char *const *gas_groups; /* the volume groups that hold gas; with none, all cells do */
  size_t gas_group_count;
  struct named_wall *walls;
  size_t wall_count;
  bool is_unit_known; /* if not, a mesh that looks as if in millimetres is refused */
  struct origin file_origin, gas_origin, axis_origin;
  patch_condition *condition;
  const void *context;
  struct ranks *ranks; /* that have the other parts of the mesh, or NULL */

  /* Faces and cells are split from their lowest vertex. With the vertices numbered by position, a
   * mesh is split alike however a host has numbered and divided it. */
  bool numbers_by_position;
};

/* The mesh holds no pointer into the request. */
const struct mesh *mesh_build(struct arena *arena, const struct mesh_request *request,
                              struct warnings *warnings, molrad_error *error);

#endif
