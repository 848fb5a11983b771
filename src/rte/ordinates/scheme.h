/* The spatial schemes. On a grid, a kernel works along one row, for a bundle of directions; on a
 * mesh, along one direction's order. Each serves both to sweep and to apply the operator. */
#ifndef MOLRAD_RTE_ORDINATES_SCHEME_H
#define MOLRAD_RTE_ORDINATES_SCHEME_H

#include "base/machine.h"
#include "problem/space.h"

struct row;
struct flight;

struct row_kernel {
  void (*run)(const struct row *row);
};

struct flight_kernel {
  void (*run)(const struct flight *flight);
};

struct scheme {
  const char *name, *help;
  enum placement placement;
  int order;
  size_t upstream_sites;                          /* how far back its stencil reaches */
  const struct row_kernel *kernel[SIMD_COUNT];    /* NULL if it has none for grids */
  const struct flight_kernel *flight[SIMD_COUNT]; /* or for meshes */
  bool needs_tetrahedra;
};

/* Two name_lists; `table` is unused. */
const char *scheme_name(const void *table, size_t index);
const char *scheme_help(const void *table, size_t index);

const struct scheme *scheme_get(size_t index);

bool scheme_suits(const struct scheme *scheme, const struct shape *shape);

#endif
