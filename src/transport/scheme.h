/* The spatial schemes. Each has a kernel that works along one row of the grid, for a bundle of
 * directions, and serves both to sweep and to apply the operator. */
#ifndef MOLRAD_TRANSPORT_SCHEME_H
#define MOLRAD_TRANSPORT_SCHEME_H

#include "base/machine.h"
#include "domain/space.h"

struct row;

struct row_kernel {
  void (*run)(const struct row *row);
};

struct scheme {
  const char *name, *help;
  enum placement placement;
  int order;
  size_t upstream_sites; /* how far back its stencil reaches */
  const struct row_kernel *kernel[SIMD_COUNT];
};

/* A name_list; `table` is unused. */
const char *scheme_name(const void *table, size_t index);

const struct scheme *scheme_get(size_t index);

#endif
