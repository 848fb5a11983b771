/* What one worker holds to solve a pack of gray gases. Arrays have a lane for each gas. */
#ifndef MOLRAD_DTM_COURIER_H
#define MOLRAD_DTM_COURIER_H

#include "dtm/dtm_plan.h"
#include "dtm/transfer.h"

struct courier {
  const struct dtm_plan *plan;
  struct transfer transfer;
  struct by_gas floor; /* the least blackbody intensity of gas and walls */

  double *absorption, *blackbody; /* at each vertex */
  double *extinction, *lumping;   /* of each cell */
  double *around, *albedo;        /* at each vertex: the extinction of its cells, and its albedo */
  double *at_points;              /* the walls' emission, and then their incident flux */
  double *emitted, *leaving, *arriving; /* at each station */
  double *work;                         /* four values for each vertex or wall point */

  /* The unknowns are the radiosities over π, and with scattering, the vertices' sources. */
  struct vector_form form;
  double *unknowns;
  struct exchange *exchange; /* NULL until there is something to iterate on */
  size_t passes;
  struct by_gas gained; /* W: by all rays, in the last transfer that deposited */

  struct radiation sums; /* of its packs */
};

bool courier_create(struct arena *arena, const struct dtm_plan *plan, struct courier *courier,
                    molrad_error *error);

void courier_load(struct courier *courier, const struct gas_pack *pack);

/* Sets what leaves the walls, from the radiosities and the correction. The global one is not
 * linear; this applies its derivative at `about`, which is the correction itself there. */
void courier_correct(struct courier *courier, const double *radiosities, const double *about);

/* Leaves in the first tallies the means around each vertex, in place of the sums. */
void courier_transfer(struct courier *courier, enum transfer_kind kind, const double *source);

/* Adds the results of the last transfer, a tally with these sources, to the sums. */
void courier_book(struct courier *courier, const double *source);

static inline const double *
courier_sources(const struct courier *courier, const double *unknowns)
{
  const struct dtm_plan *plan = courier->plan;
  return plan->scatters ? unknowns + plan->paths.station_count * plan->width : courier->blackbody;
}

#endif
