/* Chooses which elements make a gray gas, for the case at hand. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_GROUPING_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_GROUPING_H

#include "spectral/gas/grouped_k/slab_spectra.h"

/* Groups are added a widest SIMD vector at a time, so that all processors get the same ones. */
enum { GROUP_STEP = MAX_LANES, MAX_AUTOMATIC_GROUPS = MAX_LLOYD_CLUSTERS };

struct grouping_request {
  size_t count;     /* 0 for the fewest that meet the tolerance, up to MAX_AUTOMATIC_GROUPS */
  double tolerance; /* of the error in the sample slabs */
};

/* The groups live in the arena. `estimate` gets their error in the sample slabs. */
bool grouping_choose(struct arena *arena, struct arena *scratch, struct slab_spectra *spectra,
                     struct grouping_request request, struct groups *groups, double *estimate,
                     molrad_error *error);

#endif
