/* What all workers of a job share: the paths, and what follows from them and from the walls. */
#ifndef MOLRAD_RTE_DTM_DTM_PLAN_H
#define MOLRAD_RTE_DTM_DTM_PLAN_H

#include "rte/dsa.h"
#include "rte/dtm/dtm.h"
#include "rte/dtm/paths.h"

struct dtm_plan {
  const struct solver_options *options;
  const struct enclosure *enclosure;
  const struct space *space;
  struct paths paths;
  enum simd simd; /* of a pack */
  size_t width, threads;
  double spare_memory; /* bytes, once the job, its paths and the rest of the run have theirs */

  double *diagonals; /* m, of each cell */
  uint32_t *donors;  /* the vertex whose rays stand in for each one's; NULL if all have their own */
  bool scatters;
  struct diffusion_geometry diffusion; /* with scattering */

  /* These follow the walls' states. */
  double *reflectivity;     /* of each face */
  double *point_shares;     /* of each wall point in its face's area */
  double *absorbing_shares; /* the same, weighted by emissivity where there is any */
  bool iterates;
};

/* The options and the enclosure must be set. It leaves `threads`, of one pack, to the caller. */
bool dtm_plan_create(struct arena *arena, struct dtm_plan *plan, struct warnings *warnings,
                     molrad_error *error);

void dtm_plan_follow_walls(struct dtm_plan *plan);

#endif
