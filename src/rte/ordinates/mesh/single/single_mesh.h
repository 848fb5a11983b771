/* A mesh of three dimensions as `linear` reads it in single precision. Lengths are in units of the
 * cells' mean height, so that their fifth powers stay within the range of a float. The members are
 * those of ../sweep_cells.h. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_SINGLE_SINGLE_MESH_H
#define MOLRAD_RTE_ORDINATES_MESH_SINGLE_SINGLE_MESH_H

#include "rte/ordinates/mesh/sweep_cells.h"

enum { SINGLE_LANES = 8 };

/* It fills one cache line. */
struct single_face {
  float area[MAX_AXES], offsets[2][MAX_AXES], spread[SYMMETRIC_ENTRIES], unused;
};

struct single_warp {
  float of[MAX_AXES][MAX_AXES];
};

struct single_cell {
  float volume, enclosed, mass[SYMMETRIC_ENTRIES];
};

struct single_mesh {
  double unit; /* m */
  struct single_cell *cells;
  struct single_face *faces;
  float (*areas)[MAX_AXES];  /* again, for the step scheme, which reads nothing else of a face */
  struct single_warp *warps; /* NULL if all faces are flat */
  size_t max_faces;          /* of any cell */
};

/* In a dry run, the arrays are only counted. */
const struct single_mesh *single_mesh_create(struct arena *arena, const struct sweep_cells *cells,
                                             double unit, size_t threads, molrad_error *error);

#endif
