/* Scattering by the Henyey-Greenstein phase function, in the delta-M form (Wiscombe 1977): the
 * forward peak counts as not scattered, and the rest is a series of spherical harmonics.
 *
 * In discrete ordinates, the lagged unknowns hold each cell's moments of the intensity: its mean
 * over all directions, once for each of the cell's unknowns, and then the cell's mean of each
 * higher harmonic. */
#ifndef MOLRAD_RTE_SCATTERING_H
#define MOLRAD_RTE_SCATTERING_H

#include <stdint.h>

#include "problem/medium.h"
#include "rte/quadrature/harmonics.h"

struct transport_plan;

struct scattering_plan {
  size_t degree;
  struct harmonics harmonics;
  size_t cell_count;   /* on a grid, cells are numbered by their first vertex, with gaps */
  size_t moment_count; /* in each cell */
  size_t offset;       /* of the moments in the lagged unknowns, in doubles */
  size_t padding;      /* doubles just before them, which no pass writes and so stay 0 */

  size_t corner_stride;
  uint32_t *vertices; /* corner_stride for each cell */
  double *volumes;    /* m³: the part of the cell that belongs to each of them */

  /* Where a cell's unknowns are a mean and its slopes, and not values at the corners: the weight of
   * each slope at each corner. NULL elsewhere. */
  double *offsets;
  bool in_cells;          /* the medium has cell data */
  const uint32_t *points; /* with cell data on a mesh: the mesh's number of each cell */
};

/* The highest degree of the harmonics that a medium needs. */
size_t scattering_degree(const struct medium *medium, struct material_spectra materials,
                         size_t axes);

/* Adds the moments to the plan's lagged unknowns. The caller then fills in the vertices and
 * volumes. */
struct scattering_plan *scattering_plan_create(struct arena *arena,
                                               const struct quadrature *quadrature,
                                               struct transport_plan *plan, size_t cell_count,
                                               size_t corner_stride, molrad_error *error);

/* Adds `share` times medium.scattering's moment σ (g^l - f), in 1/m, for each degree l from 0. The
 * forward peak f is the first moment of the phase function that the series leaves out. */
void scattering_add_moments(const struct state *state, size_t degree, double share,
                            double *scattering_moments);

/* With cell data: the point of the gas that a cell with a volume is. `last` is that of the one
 * before, or SIZE_MAX. */
static inline size_t
scattering_next_point(const struct scattering_plan *scattering, size_t cell, size_t last)
{
  return scattering->points ? scattering->points[cell] : last + 1;
}

/* The scattering moments of each cell, as means over its volume: for each degree, a value for each
 * of `width` gases. `particles` has an entry for each gas. */
void scattering_fill_moments(const struct scattering_plan *scattering, const struct medium *medium,
                             const struct particle_scattering *particles, size_t width,
                             double *scattering_moments);

/* The moments of the in-scattering source, from the lagged unknowns. NULL stands for zeros. */
void scattering_find_sources(const struct transport_plan *plan, const double *scattering_moments,
                             const double *lagged, double *sources);

#endif
