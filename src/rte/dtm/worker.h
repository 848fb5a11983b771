/* What one worker holds to solve a pack of gray gases. Arrays have a lane for each gas. */
#ifndef MOLRAD_RTE_DTM_WORKER_H
#define MOLRAD_RTE_DTM_WORKER_H

#include "rte/dtm/dtm_plan.h"
#include "rte/dtm/transfer.h"

struct dtm_worker {
  const struct dtm_plan *plan;
  struct transfer transfer;
  struct by_gas floor; /* the least blackbody intensity of gas and walls */

  double *absorption, *blackbody; /* at each vertex */
  double *extinction, *lumping;   /* of each cell */
  double *around, *albedo;        /* at each vertex: the extinction of its cells, and its albedo */
  double *at_points;              /* the walls' emission, and then their incident flux */
  double *emitted, *leaving, *arriving; /* at each face */
  double *work;                         /* four values for each vertex or wall point */

  /* The unknowns are the radiosities over π, and with scattering, the vertices' sources. */
  struct vector_form form;
  double *unknowns;
  struct exchange *exchange; /* NULL until there is something to iterate on */
  size_t passes;
  struct by_gas gained; /* W: by all rays, in the last transfer that deposited */

  struct radiation sums; /* of its packs */
};

bool worker_create(struct arena *arena, const struct dtm_plan *plan, struct dtm_worker *worker,
                   molrad_error *error);

void worker_load(struct dtm_worker *worker, const struct gas_pack *pack);

/* Sets what leaves the walls, from the radiosities and the correction. The global one is not
 * linear; this applies its derivative at `about`, which is the correction itself there. */
void worker_correct(struct dtm_worker *worker, const double *radiosities, const double *about);

/* Leaves in the first tallies the means around each vertex, in place of the sums. */
void worker_transfer(struct dtm_worker *worker, enum transfer_kind kind, const double *source);

/* Adds the results of the last transfer, a tally with these sources, to the sums. */
void worker_tally(struct dtm_worker *worker, const double *source);

static inline const double *
worker_sources(const struct dtm_worker *worker, const double *unknowns)
{
  const struct dtm_plan *plan = worker->plan;
  return plan->scatters ? unknowns + plan->paths.face_count * plan->width : worker->blackbody;
}

#endif
