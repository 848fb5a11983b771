/* What a method returns. The stages after it see only this. */
#ifndef MOLRAD_RTE_RADIATION_H
#define MOLRAD_RTE_RADIATION_H

#include "base/ranks.h"
#include "rte/enclosure.h"

/* Of one sweep of a pack through a divided mesh. */
struct pipeline_record {
  size_t stages;                 /* 0 unless it is divided */
  size_t messages, shared_faces; /* these and the bytes are the most that any rank sends or has */
  double bytes;
  double efficiency; /* the ranks' mean work, over the sum of each stage's largest */
};

/* How the solve went: the `solver` part of the summary. */
struct solve_record {
  const char *method, *scheme, *quadrature, *simd;
  const char *stepping;              /* NULL unless the method is mol */
  const char *correction;            /* NULL unless it is dtm */
  size_t directions, threads, ranks; /* threads are those of one rank */
  size_t steps, sweeps;              /* of the gray gas that took the most */
  bool converged, is_single;         /* the second if the sweeps were in single precision */
  double tolerance;                  /* that the iteration aimed for */
  double residual;                   /* relative, of the worst gray gas */
  const char *solved_as;             /* "section" or "plane" for a mesh one cell thick; else NULL */
  size_t subdivisions, cells; /* how often a mesh was split, and the cells that were solved */
  struct pipeline_record pipeline;
  double flat_scale; /* then its areas over those of that section or plane */
};

static inline const char *
solve_record_precision(const struct solve_record *record)
{
  return record->is_single ? "single" : "double";
}

/* Summed over the gray gases. */
struct radiation {
  /* At each point: W/m³, W/m³, W/m² and W/m². */
  double *div_q, *emission, *incident_radiation, *flux[MAX_AXES];
  double *incident_flux; /* W/m², at each wall point, and then at the remote donors */
  double *spectral_flux, *transmitted_flux; /* see struct wall_corner; NULL without wall optics */
  /* The incident flux for each probe and gray gas, or NULL without a spectrum. A probe that has
   * none starts with NaN. */
  double *probe_spectra;
  struct solve_record record;
};

bool radiation_create(struct arena *arena, const struct enclosure *enclosure,
                      struct radiation *radiation, molrad_error *error);

/* For a sum over some of the gray gases. It has no spectra, and without `with_fields` only the
 * emission and the walls' fluxes. */
bool radiation_create_sums(struct arena *arena, const struct space *space, bool with_fields,
                           struct radiation *sums, molrad_error *error);

/* Zeroes all of it, and leaves a record of no work, converged. */
void radiation_zero(const struct enclosure *enclosure, struct radiation *radiation);

/* Adds the fields and wall fluxes of some gray gases, and merges their record. */
void radiation_add(const struct enclosure *enclosure, const struct radiation *part,
                   struct radiation *radiation);

/* Makes the integral of div q this loss, in W. The difference is spread where the gas radiates.
 * Subdomains each give their part of the loss. */
void radiation_spread_loss(const struct space *space, double loss, struct radiation *radiation);

/* Turns each rank's part, from its own gray gases, into the whole. */
bool radiation_sum_over_ranks(struct ranks *ranks, const struct enclosure *enclosure,
                              struct radiation *radiation, molrad_error *error);

/* Gives the corners their spectral and transmitted fluxes. */
void radiation_store_at_corners(const struct radiation *radiation, const struct space *space);

/* Keeps the worse of two gray gases' counts, residuals and convergence. */
void solve_record_merge(struct solve_record *record, const struct solve_record *other);

#endif
