/* A coupled patch of a mesh takes what leaves some faces, maps its directions, and lets it enter
 * others. A symmetry plane mirrors what leaves its own faces, and may face any way. A periodic side
 * turns what leaves its partner.
 *
 * If the quadrature lacks the image of a direction, what arrives along it is shared among
 * the nearest directions. That conserves energy and keeps a uniform intensity uniform. */
#ifndef MOLRAD_RTE_SYMMETRY_PLANES_H
#define MOLRAD_RTE_SYMMETRY_PLANES_H

#include "base/warnings.h"
#include "rte/ordinates/mesh/direction_sets.h"
#include "rte/ordinates/mesh/sweep_cells.h"

#define NOT_STORED SIZE_MAX
#define MAX_NARROW_ANGLE 0.53 /* rad, just over 30°: of a sector */

/* The intensity of direction `to` gains this share of that of `from`. */
struct reflection {
  size_t from, to;
  double share;
  bool is_passed_on; /* within a sweep, since `from` is swept first; else it is lagged */
};

/* The intensity at a link gains this share of that at one of the source's links. Past their
 * number, `place` counts the remote links. */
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
  const struct wall_link *remote_links; /* of all periodic sides, on other ranks */

  /* For each leaving direction, the index of its first link's intensity among those that are
   * lagged, and among those that are passed on; NOT_STORED for the others. */
  size_t *stored, *passed_on;
  double *lagged_shares; /* of each direction: the part of what leaves that is lagged */
  size_t first_stored, stored_count;
  struct reflection *reflections; /* sorted by `to` */
  size_t *first_reflection;       /* of each direction, and past the last */
  struct link_donor *donors;
  size_t *first_donor; /* of each link, and past the last */
};

struct symmetry_planes {
  struct symmetry_plane *list;
  size_t count, stored_count, passed_on_count;
  size_t *places; /* of each wall point of a periodic side, among its links */
  const struct symmetry_plane **of_points; /* and that side */
  struct wall_link *remote_links;
};

/* The link that a donor of the plane stands for. */
static inline const struct wall_link *
donor_link(const struct symmetry_plane *plane, size_t donor)
{
  const size_t place = plane->donors[donor].place;
  const struct symmetry_plane *source = plane->source;
  return place < source->link_count ? source->links[place]
                                    : &source->remote_links[place - source->link_count];
}

bool symmetry_planes_create(struct arena *arena, const struct space *space,
                            const struct sweep_cells *cells, const struct directions *directions,
                            struct symmetry_planes *symmetry_planes, molrad_error *error);

/* Whether two sides meet at a small angle about a unit `axis`. If so, finds the unit vector that
 * points away from it between them. */
bool symmetry_planes_find_narrow_sector(const struct symmetry_planes *symmetry_planes,
                                        const double *axis, double *outward);

/* Stops lagging what a direction takes from one that is earlier in its chain. */
void symmetry_planes_pass_on(struct symmetry_planes *symmetry_planes, size_t direction_count,
                             const struct sweep_turn *turns);

/* What cannot pass to the partner is reflected diffusely. It is 0 if faces and directions match. */
double coupled_patch_reflectivity(const struct symmetry_plane *plane, size_t link);

bool warn_of_inexact_symmetry_plane(const struct quadrature *quadrature, const struct wall *wall,
                                    struct warnings *warnings, molrad_error *error);

#endif
