/* The symmetry planes of a mesh, which may face any way.
 *
 * Where a direction's image is not in the quadrature, what arrives is shared among the directions
 * nearest to it, so that both energy and a uniform intensity are kept. */
#ifndef MOLRAD_RTE_SYMMETRY_PLANES_H
#define MOLRAD_RTE_SYMMETRY_PLANES_H

#include "rte/ordinates/mesh/sweep_cells.h"
#include "rte/quadrature/directions.h"

#define NOT_STORED SIZE_MAX

/* The intensity of direction `to` gains this share of that of `from`. */
struct reflection {
  size_t from, to;
  double share;
};

/* All symmetry planes with one normal. */
struct mirror {
  double normal[MAX_AXES];
  const struct wall *wall; /* one of them */
  bool exact;
  const struct wall_link **links;
  size_t link_count;

  /* For each direction that arrives, where the links' intensities start among all that are stored.
   */
  size_t *stored;
  struct reflection *reflections; /* sorted by `to` */
  size_t *first_reflection;       /* of each direction, and past the last */
};

struct mirrors {
  struct mirror *list;
  size_t count, stored_count;
};

bool mirrors_create(struct arena *arena, const struct walls *walls, const struct sites *sites,
                    const struct directions *directions, struct mirrors *mirrors,
                    molrad_error *error);

bool warn_of_inexact_mirror(const struct quadrature *quadrature, const struct wall *wall,
                            struct warnings *warnings, molrad_error *error);

#endif
