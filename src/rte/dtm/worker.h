/* What one worker holds to solve a pack of gray gases. Arrays have a lane for each gas. */
#ifndef MOLRAD_RTE_DTM_WORKER_H
#define MOLRAD_RTE_DTM_WORKER_H

#include "rte/dtm/dtm_plan.h"
#include "rte/dtm/transfer.h"

struct dtm_worker {
  const struct dtm_plan *plan;
  struct transfer transfer;
  struct per_system min_blackbody; /* the least blackbody intensity of gas and walls */

  double *absorption, *blackbody; /* at each vertex */
  double *extinction, *lumping;   /* of each cell */
  double *vertex_extinction,
      *albedo;       /* at each vertex: the extinction of its cells, and its albedo */
  double *at_points; /* the walls' emission, and then their incident flux */
  double *emitted, *leaving, *arriving; /* at each face */
  double *work;                         /* four values for each vertex or wall point */

  double *radiosities;         /* over π, at each face: those of the latest full sweep */
  bool has_full_sweep;         /* `arriving` holds what those radiosities alone send */
  double *zeros;               /* the source in a sweep from wall to wall */
  double *from_gas;            /* at each face: what arrives from the gas alone */
  double *transmissions;       /* as in struct transfer; NULL if they do not fit */
  struct dsa_solver diffusion; /* only with scattering */
  struct per_system gained;    /* W: by all rays, in the last transfer that deposited */
};

bool worker_create(struct arena *arena, const struct dtm_plan *plan, struct dtm_worker *worker,
                   molrad_error *error);

void worker_load(struct dtm_worker *worker, const struct gas_pack *pack, double *emission);

/* Leaves in the first tallies the means around each vertex, in place of the sums. */
void worker_transfer(struct dtm_worker *worker, enum transfer_kind kind, const double *source);

/* That of struct transport_operations. */
const double *dtm_tally(void *dtm_worker, struct radiation *sums);

#endif
