/* A coupled patch of a mesh takes what leaves some faces, maps its directions, and lets it enter
 * others. A symmetry plane mirrors what leaves its own faces, and may face any way. A periodic side
 * turns what leaves its partner.
 *
 * If the quadrature lacks the image of a direction, what arrives along it is shared among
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

/* The intensity at a link gains this share of that at one of the source's links. */
struct link_donor {
  size_t place;
  double weight;
};

/* A periodic side, or all symmetry planes with one normal. */
struct symmetry_plane {
  double normal[MAX_AXES];
  const struct wall *wall;       /* one of them */
  struct symmetry_plane *source; /* what leaves there enters here */
  bool exact;
  double passed; /* the share of the leaving flux that the source's directions can take in */
  const struct wall_link **links;
  size_t link_count;

  /* For each leaving direction, the index of its first link's intensity among those that are
   * stored; NOT_STORED for the others. */
  size_t *stored;
  struct reflection *reflections; /* sorted by `to` */
  size_t *first_reflection;       /* of each direction, and past the last */
  struct link_donor *donors;
  size_t *first_donor; /* of each link, and past the last */
};

struct symmetry_planes {
  struct symmetry_plane *list;
  size_t count, stored_count;
  size_t *places; /* of each wall point of a periodic side, among its links */
};

bool symmetry_planes_create(struct arena *arena, const struct space *space,
                            const struct sweep_cells *cells, const struct directions *directions,
                            struct symmetry_planes *symmetry_planes, molrad_error *error);

/* What cannot pass to the partner is reflected diffusely. It is 0 if faces and directions match. */
double coupled_patch_reflectivity(const struct symmetry_plane *plane, size_t link);

bool warn_of_inexact_symmetry_plane(const struct quadrature *quadrature, const struct wall *wall,
                                    struct warnings *warnings, molrad_error *error);

#endif
