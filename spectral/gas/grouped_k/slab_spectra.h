/* The sample slabs, solved with every spectral element: the reference for the gray gases' error. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_SLAB_SPECTRA_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_SLAB_SPECTRA_H

#include "spectral/gas/grouped_k/elements.h"
#include "spectral/gas/grouped_k/groups.h"
#include "spectral/gas/grouped_k/slab_exchange.h"
#include "spectral/gas/grouped_k/state_parts.h"

struct slab_spectra {
  const struct elements *spectrum;
  const struct gas_survey *survey;
  size_t part_count; /* the most that the state of any layer has */
  double (*depths[MAX_SAMPLE_SLABS][MAX_STATE_PARTS])[SLAB_LAYERS]; /* for each term */
  struct slab_gas *bands[MAX_SAMPLE_SLABS][MAX_STATE_PARTS];        /* with their powers only */
  struct slab_exchange exact[MAX_SAMPLE_SLABS];
  double *importance; /* each element's mean share of the walls' net fluxes */
  size_t worst_slab;  /* the slab to check first */
};

bool slab_spectra_create(struct arena *scratch, const struct elements *spectrum,
                         const struct gas_survey *survey, struct slab_spectra *spectra,
                         molrad_error *error);

/* The groups' largest relative error in a wall's flux, a segment's loss or a material's mean. It
 * stops at the first slab whose error passes the limit. */
bool slab_spectra_error(struct arena *scratch, struct slab_spectra *spectra,
                        const struct groups *groups, double limit, double *largest,
                        molrad_error *error);

#endif
