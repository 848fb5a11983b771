/* Carries one pack of gray gases along the paths. Arrays have a lane for each gas, unless they say
 * otherwise. Intensities are in W/(m² sr). */
#ifndef MOLRAD_RTE_DTM_TRANSFER_H
#define MOLRAD_RTE_DTM_TRANSFER_H

#include "rte/dtm/paths.h"

enum transfer_kind {
  TRANSFER_ARRIVE,  /* only what reaches the walls */
  TRANSFER_DEPOSIT, /* the gas's loss too */
  TRANSFER_TALLY,   /* all results, on symmetry planes as well */
  TRANSFER_RELAY    /* only what walls send to walls, by the stored transmissions */
};

enum { HEADING_SIZE = 4 };

/* One thread's sums at each vertex, over its rays, of D A × the shape function × ds times: */
struct tallies {
  double *loss;    /* the extinction times the excess of the source over the intensity */
  double *excess;  /* that excess */
  double *heading; /* the excess of all lanes, times the direction: HEADING_SIZE values */
  struct crossing *scratch;
};

enum { SEGMENT_BATCH = 32 };

/* With τ a segment's optical thickness: m₁ = (1 - exp(-τ))/τ, m₂ = (1 - m₁)/τ, m₃ = (1/2 - m₂)/τ.
 */
struct attenuation {
  _Alignas(64) double thickness[SEGMENT_BATCH * MAX_LANES];
  double moments[3][SEGMENT_BATCH * MAX_LANES];
};

struct transfer {
  const struct paths *paths;
  enum transfer_kind kind;
  size_t parts;
  struct tallies *tallies; /* for each part */
  struct progress *progress;
  void (*attenuate)(struct attenuation *attenuation, size_t count);

  const double *extinction, *lumping; /* of each cell: 1/m, and a share; see transfer.c */
  const double *source;               /* at each vertex */
  const double *leaving;              /* each face */
  double *arriving;                   /* at each face: the incident flux over π */
  double *transmissions;              /* D/π × that of each path; TRANSFER_ARRIVE fills them */
};

struct transfer_kernels {
  /* Of the first `count` thicknesses. A single gas calls the widest, so that its lanes hold the
   * segments of a ray. */
  void (*attenuate)(struct attenuation *attenuation, size_t count);

  void (*run)(void *transfer, size_t part);
};

extern const struct transfer_kernels EVERY_WIDTH(transfer_kernels);

#endif
