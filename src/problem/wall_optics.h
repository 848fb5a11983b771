/* What a wall has beyond a gray emissivity and diffuse reflection. */
#ifndef MOLRAD_PROBLEM_WALL_OPTICS_H
#define MOLRAD_PROBLEM_WALL_OPTICS_H

#include "base/constants.h"
#include "problem/material_spectrum.h"

/* By which emissivity and transmissivity may exceed 1 together, as rounded tables do. */
#define OPTICS_ROUNDING 0.005

struct wall_optics {
  const struct material_spectrum *emissivity_spectrum, *transmissivity_spectrum; /* NULL if gray */
  double transmissivity; /* with a spectrum, its largest value */
  struct origin transmissivity_origin;
  bool absorbs_rest;   /* a window that reflects nothing: its emissivity is 1 - τ */
  double specular;     /* the mirrored share of what it reflects */
  double surroundings; /* K: of the blackbody behind a window that is no baffle */
};

/* A wall as one gray gas sees it. The rest is reflected diffusely. */
struct gray_surface {
  double emissivity, transmissivity, specular_reflectivity;
};

/* In all of these, `optics` is NULL for a wall that is gray, diffuse and opaque. */

static inline bool
optics_transmit(const struct wall_optics *optics)
{
  return optics && optics->transmissivity > 0.0;
}

static inline bool
optics_mirror(const struct wall_optics *optics)
{
  return optics && optics->specular > 0.0;
}

static inline bool
optics_emit_spectrally(const struct wall_optics *optics)
{
  return optics &&
         (optics->emissivity_spectrum || (optics->absorbs_rest && optics->transmissivity_spectrum));
}

/* `emissivity` is that of the wall's state, and `means` are the gray gas's, of the material
 * spectra. */
static inline struct gray_surface
gray_surface_of(const struct wall_optics *optics, double emissivity, const double *means)
{
  if (!optics)
    return (struct gray_surface){.emissivity = emissivity};
  const double through = optics->transmissivity_spectrum
                             ? means[optics->transmissivity_spectrum->index]
                             : optics->transmissivity;
  const double own = optics->absorbs_rest          ? 1.0 - through
                     : optics->emissivity_spectrum ? means[optics->emissivity_spectrum->index]
                                                   : emissivity;
  return (struct gray_surface){own, real_min(through, 1.0 - own),
                               optics->specular * real_max(1.0 - own - through, 0.0)};
}

/* For a blackbody's radiation at that temperature. */
double optics_mean_transmissivity(const struct wall_optics *optics, double temperature);

/* The same, of a wall that emits spectrally. It is above 0, as ratios are taken to it. */
double optics_mean_emissivity(const struct wall_optics *optics, double temperature);

/* Fails if a window with this gray emissivity, or else with its spectrum, takes more than arrives.
 */
bool optics_check_sum(const struct wall_optics *optics, double emissivity, molrad_error *error);

#endif
