/* The spatial schemes. On a grid, a kernel works along one row of cells for an angle set. On a
 * mesh, the kernels of mesh/mesh_sweep.c follow its sweep order. Each kernel can both invert and
 * apply the operator.
 */
#ifndef MOLRAD_RTE_ORDINATES_SCHEME_H
#define MOLRAD_RTE_ORDINATES_SCHEME_H

#include "base/machine.h"
#include "problem/space.h"

struct row;

struct row_kernel {
  void (*run)(const struct row *row);
};

struct scheme {
  const char *name, *help;
  enum placement placement;
  int order;
  size_t upwind_count;                              /* in its stencil, along each axis */
  const struct row_kernel *grid_kernel[SIMD_COUNT]; /* NULL if it has none for grids */
  bool suits_meshes, needs_tetrahedra;
  double outflow_weight; /* of the finite volumes on a mesh: α of mesh/mean_flux.h, or 0 */
};

/* Two name_lists; `table` is unused. */
const char *scheme_name(const void *table, size_t index);
const char *scheme_help(const void *table, size_t index);

const struct scheme *scheme_get(size_t index);

bool scheme_suits(const struct scheme *scheme, const struct shape *shape);

#endif
