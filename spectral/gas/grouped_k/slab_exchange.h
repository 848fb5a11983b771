/* The radiative exchange in a sample slab, summed over gray gases. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_SLAB_EXCHANGE_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_SLAB_EXCHANGE_H

#include "spectral/gas/grouped_k/survey.h"

/* One gray gas in a slab. */
struct slab_gas {
  double depth[SLAB_LAYERS]; /* optical, of each layer */
  double power[SLAB_LAYERS]; /* W/m²: a σT⁴ of each layer, with the Planck weight a */
  double wall_power[2];      /* and of each wall's */
  double absorptance[2];     /* of each wall */
};

/* All in W/m². */
struct slab_exchange {
  double net_flux[2];         /* into each wall */
  double loss[SLAB_SEGMENTS]; /* what each segment emits, less what it absorbs */
  double emission[SLAB_LAYERS];
};

/* Adds `portion` times the exchange of one gray gas. */
void slab_exchange_add(const struct slab_gas *gas, double portion, struct slab_exchange *exchange);

/* The largest relative errors over a survey's slabs, with their signs. */
struct exchange_errors {
  double total;               /* of a wall's net flux or of the slab's loss */
  double emitting, absorbing; /* of a segment that loses heat, and of one that gains it */
};

/* Both arrays have an exchange for each slab. */
struct exchange_errors exchange_errors(const struct gas_survey *survey,
                                       const struct slab_exchange *found,
                                       const struct slab_exchange *exact);

#endif
