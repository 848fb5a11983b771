/* Specular reflection at the symmetry planes of a mesh, which may face any way.
 *
 * If the quadrature lacks the mirror image of a direction, what arrives along it is shared among
 * the nearest directions. That conserves energy and keeps a uniform intensity uniform. */
#ifndef MOLRAD_RTE_SYMMETRY_PLANES_H
#define MOLRAD_RTE_SYMMETRY_PLANES_H

#include "base/warnings.h"
#include "rte/ordinates/mesh/sweep_cells.h"
#include "rte/quadrature/directions.h"

#define NOT_STORED SIZE_MAX

/* The intensity of direction `to` gains this share of that of `from`. */
struct reflection {
  size_t from, to;
  double share;
};

/* All symmetry planes with one normal. */
struct symmetry_plane {
  double normal[MAX_AXES];
  const struct wall *wall; /* one of them */
  bool exact;
  const struct wall_link **links;
  size_t link_count;

  /* For each incoming direction, the index of its first link's intensity among those that are
   * stored; NOT_STORED for the others. */
  size_t *stored;
  struct reflection *reflections; /* sorted by `to` */
  size_t *first_reflection;       /* of each direction, and past the last */
};

struct symmetry_planes {
  struct symmetry_plane *list;
  size_t count, stored_count;
};

bool symmetry_planes_create(struct arena *arena, const struct walls *walls,
                            const struct sweep_cells *cells, const struct directions *directions,
                            struct symmetry_planes *symmetry_planes, molrad_error *error);

bool warn_of_inexact_symmetry_plane(const struct quadrature *quadrature, const struct wall *wall,
                                    struct warnings *warnings, molrad_error *error);

#endif
