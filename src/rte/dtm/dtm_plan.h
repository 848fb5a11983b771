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
  struct dtm_paths paths;
  enum simd simd; /* of a pack */
  size_t width, threads;
  double spare_memory; /* bytes left after the solver, its paths and the rest of the run */

  double *diagonals; /* m, of each cell */
  uint32_t
      *donors; /* of each vertex: itself, or a near one if rays miss it; NULL if they miss none */
  bool scatters;
  struct diffusion_geometry diffusion; /* with scattering */

  /* dtm_plan_update_walls sets these from the boundary conditions. */
  double *reflectivity;     /* of each face */
  double *point_shares;     /* of each wall point in its face's area */
  double *absorbing_shares; /* the same, weighted by emissivity where there is any */
  bool iterates;
};

/* The options and the enclosure must be set. The caller then sets `threads`, the number that share
 * one pack. */
bool dtm_plan_create(struct arena *arena, struct dtm_plan *plan, struct warnings *warnings,
                     molrad_error *error);

void dtm_plan_update_walls(struct dtm_plan *plan);

#endif
