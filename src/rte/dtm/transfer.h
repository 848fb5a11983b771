/* Carries one pack of gray gases along the paths. Arrays have a lane for each gas, unless they say
 * otherwise. Intensities are in W/(m² sr). */
#ifndef MOLRAD_RTE_DTM_TRANSFER_H
#define MOLRAD_RTE_DTM_TRANSFER_H

#include "rte/dtm/paths.h"

enum transfer_kind {
  TRANSFER_WALL_FLUX,   /* the incident flux on the walls */
  TRANSFER_GAS_LOSS,    /* that, and the heat loss of the gas */
  TRANSFER_TALLY,       /* all results, on symmetry planes as well */
  TRANSFER_WALL_TO_WALL /* the incident flux from other walls alone, by stored transmissivities */
};

enum { DIRECTION_STRIDE = 4 };

/* One thread's track-length tallies at each vertex. Each sums a quantity along the rays, weighted
 * by D A and the vertex's shape function. */
struct tallies {
  double *loss;            /* β (S - I) */
  double *excess;          /* S - I */
  double *directed_excess; /* (S - I) Ω, summed over the lanes: DIRECTION_STRIDE values */
  struct track_point *scratch;
};

enum { SEGMENT_BATCH = 32 };

/* With τ a segment's optical thickness: m₁ = (1 - exp(-τ))/τ, m₂ = (1 - m₁)/τ, m₃ = (1/2 - m₂)/τ.
 */
struct segment_batch {
  _Alignas(64) double thickness[SEGMENT_BATCH * MAX_LANES];
  double moments[3][SEGMENT_BATCH * MAX_LANES];
};

struct transfer {
  const struct dtm_paths *paths;
  enum transfer_kind kind;
  size_t parts;
  struct tallies *tallies; /* for each part */
  struct progress *progress;
  void (*attenuate)(struct segment_batch *batch, size_t count);

  const double *extinction, *lumping; /* of each cell: 1/m, and a share; see transfer.c */
  const double *source;               /* at each vertex */
  const double *leaving;              /* from each face: the corrected radiosity over π */
  double *arriving;                   /* at each face: the incident flux over π */
  double *transmissions; /* D/π × each path's transmissivity; TRANSFER_WALL_FLUX fills them */
};

struct transfer_kernels {
  /* Of the first `count` thicknesses. A single gas calls the widest, so that its lanes hold the
   * segments of a ray. */
  void (*attenuate)(struct segment_batch *batch, size_t count);

  void (*run)(void *transfer, size_t part);
};

extern const struct transfer_kernels EVERY_WIDTH(transfer_kernels);

#endif
