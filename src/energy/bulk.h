/* The gas as one lump at its mean state: rough measures of how it sheds heat, which steer the
 * iterations but never enter the answer's equations for a smooth field. */
#ifndef MOLRAD_ENERGY_BULK_H
#define MOLRAD_ENERGY_BULK_H

#include "rte/enclosure.h"

struct bulk {
  double volume, area;
  double chord;       /* m: 4 V/A */
  double planck_mean; /* 1/m */
  double drain;  /* the share of radiation on the walls that those of given temperature absorb */
  double escape; /* the share of its emission that reaches the walls */
  double skew;   /* the absorption coefficient that its emission meets, over the Planck mean */

  /* How many times faster radiation leaks out than from a gray gas with the same Planck mean. */
  double leak_ratio;
};

struct bulk bulk_measure(const struct enclosure *enclosure);

/* 1/m, in the transport approximation. */
static inline double
effective_scattering(const struct state *state)
{
  return state->of[QUANTITY_SCATTERING] * (1.0 - state->of[QUANTITY_ASYMMETRY]);
}

#endif
