/* A well-stirred model of the gas at its mean state. It preconditions the iterations. It affects
 * the answer only where it scales the damping of a chequerboard in the temperature. */
#ifndef MOLRAD_ENERGY_BULK_H
#define MOLRAD_ENERGY_BULK_H

#include "rte/enclosure.h"

struct bulk_gas {
  double volume, area;
  double chord;           /* m: the mean chord, 4 V/A */
  double planck_mean;     /* 1/m */
  double sink_emissivity; /* the mean emissivity, with thermal walls as 0 */
  double escape;          /* the share of its emission that reaches the walls */
  double nongrayness;     /* the mean of κ² over the square of the Planck mean */

  /* How many times faster radiation leaks out than from a gray gas with the same Planck mean. */
  double leak_ratio;
};

struct bulk_gas bulk_measure(const struct enclosure *enclosure);

/* 1/m, in the transport approximation. */
static inline double
effective_scattering(const struct state *state)
{
  return rough_scattering(state) - state->of[QUANTITY_SCATTERING] * state->of[QUANTITY_ASYMMETRY];
}

#endif
