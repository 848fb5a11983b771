/* Gray scattering by the Henyey-Greenstein phase function, in the delta-M form (Wiscombe 1977): the
 * forward peak counts as not scattered, and the rest is a series of harmonics.
 *
 * The coupling holds each site's moments: the mean intensity over all directions, at each of the
 * site's corners if it has any, and then the site's mean of each further harmonic. */
#ifndef MOLRAD_RTE_SCATTERING_H
#define MOLRAD_RTE_SCATTERING_H

#include <stdint.h>

#include "problem/medium.h"
#include "rte/quadrature/harmonics.h"

struct transport_plan;

struct scattering_plan {
  size_t degree;
  struct harmonics harmonics;
  size_t site_count;   /* on a grid, a site has the number of its first vertex, so some are void */
  size_t moment_count; /* of a site */
  size_t offset;       /* in the coupling, in doubles */
  size_t padding;      /* just before that, which no pass writes and so must stay 0 */

  size_t corner_stride;
  uint32_t *vertices; /* corner_stride for each site */
  double *volumes;    /* of the site, that belong to them */
};

/* The degree that a medium needs. */
size_t scattering_degree(const struct medium *medium, size_t axes);

/* Fills all but the vertices and volumes, for which it makes room, and extends the plan's coupling.
 */
struct scattering_plan *scattering_plan_create(struct arena *arena,
                                               const struct quadrature *quadrature,
                                               struct transport_plan *plan, size_t site_count,
                                               size_t corner_stride, molrad_error *error);

/* Adds a share of σ (g^l - f) for each degree l from 0, where f is the first moment that the series
 * leaves out. */
void scattering_add_strengths(const struct state *state, size_t degree, double share,
                              double *strengths);

/* 1/m: for each site and each degree from 0, what multiplies a moment in the source. */
void scattering_fill_strengths(const struct scattering_plan *scattering,
                               const struct medium *medium, double *strengths);

/* The sources, from the moments in a coupling, which may be NULL for 0. */
void scattering_find_sources(const struct transport_plan *plan, const double *strengths,
                             const double *coupling, double *sources);

#endif
