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

  double *diagonals; /* m, of each cell */
  uint32_t
      *donors; /* of each vertex: itself, or a near one if rays miss it; NULL if they miss none */
  bool scatters;
  struct dsa_geometry diffusion; /* with scattering */

  /* dtm_find_reflectivity sets these from the boundary conditions. */
  double *reflectivity;     /* of each face */
  double *point_shares;     /* of each wall point in its face's area */
  double *absorbing_shares; /* the same, weighted by emissivity where there is any */

  /* If walls reflect and nothing scatters, what the gas sends to the walls is found once, and the
   * sweeps carry only what leaves the walls. Otherwise the rounding error of a hot, clear gas would
   * swamp the residual of cold walls. */
  bool separates_gas;
};

/* An estimate of what dtm_plan_create takes besides the stored paths, to be checked before it. */
double dtm_plan_bytes(const struct dtm_plan *plan);

/* Traces the paths, and fills in what follows from them. The caller has set the rest. */
bool dtm_plan_create(struct arena *arena, struct dtm_plan *plan, struct warnings *warnings,
                     molrad_error *error);

#endif
