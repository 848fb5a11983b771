/* The gray gases of snbck: one for each point of a quadrature in a band, or one for a band in which
 * no species absorbs. */
#ifndef MOLRAD_SPECTRAL_GAS_NARROW_BAND_SNBCK_GASES_H
#define MOLRAD_SPECTRAL_GAS_NARROW_BAND_SNBCK_GASES_H

#include "spectral/gas/narrow_band/malkmus.h"
#include "spectral/gas/narrow_band/narrow_bands.h"

struct snbck_gases {
  const struct narrow_bands *bands;
  struct malkmus_rule rule;
  size_t first_gas[MAX_NARROW_BANDS + 1]; /* of each band; after the last, their number */
  size_t *band_of_gas;
};

/* As gas_model.prepare and gas_model.band_of; the content is a struct snbck_gases. */
bool snbck_prepare(struct arena *arena, const struct gas_reference *reference,
                   struct gas_preparation *preparation, molrad_error *error);
struct band snbck_span(const void *content, size_t gas);

#endif
