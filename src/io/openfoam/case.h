/* An OpenFOAM case at one time: its mesh, and a record of what is taken from it. */
#ifndef MOLRAD_IO_OPENFOAM_CASE_H
#define MOLRAD_IO_OPENFOAM_CASE_H

#include <stdatomic.h>

#include "base/text.h"
#include "io/openfoam/poly_mesh.h"
#include "mesh/mesh.h"
#include "mesh/raw_mesh.h"

/* Results are written with it after the case is gone, so several arenas may hold it. */
struct foam_shared_mesh {
  struct arena arena;
  atomic_size_t holders;
  struct foam_mesh mesh;
  const char *time;
};

/* That mesh, as results on an enclosure that was built from it refer to it. */
struct foam_result_mesh {
  const struct foam_shared_mesh *shared;
  const uint32_t *face_numbers; /* see foam_number_faces */
};

struct foam_case {
  struct arena *arena;
  struct foam_context context; /* its warnings and error serve only while the case is read */
  struct foam_location location;
  struct foam_shared_mesh *shared;
  const struct foam_mesh *mesh;
  struct mesh_file *file;  /* the cells, and then the boundary's faces in their patches */
  const char **wall_names; /* of each patch */
  double *temperatures;    /* K, in the cells, once they are read */

  struct named_text *taken; /* each quantity, and where it came from */
  size_t taken_count;
  const char **remarks; /* what is not used */
  size_t remark_count;
};

/* `path` must pass foam_is_case. */
struct foam_case *foam_case_open(struct arena *arena, const char *path,
                                 const struct foam_choice *choice, struct warnings *warnings,
                                 molrad_error *error);

/* One to read fields with, which leaves the original as it is. That must outlive it. */
struct foam_case *foam_case_copy(struct arena *arena, const struct foam_case *original,
                                 struct warnings *warnings, molrad_error *error);

/* Keeps the mesh until the arena is released. */
bool foam_mesh_hold(struct arena *arena, struct foam_shared_mesh *shared, molrad_error *error);

/* For each boundary face of a mesh that was built from the case's file: its number among the
 * case's boundary faces, or UINT32_MAX. */
uint32_t *foam_number_faces(struct arena *arena, const struct foam_case *foam,
                            const struct mesh *mesh, molrad_error *error);

/* Adds to `taken`, or with a NULL quantity to `remarks`. */
bool foam_note(struct foam_case *foam, const char *quantity, const char *format, ...)
    PRINTF_LIKE(3);

/* A path as it reads within the case, such as 0.5/T. */
const char *foam_short_path(const struct foam_case *foam, const char *path);

#endif
