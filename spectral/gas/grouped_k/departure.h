/* How far a gas model is from the narrow bands of the default, on a case's own sample slabs. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_DEPARTURE_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_DEPARTURE_H

#include "spectral/gas/grouped_k/field_summary.h"
#include "spectral/gray_gases.h"

/* Zero-initialised, it is not yet measured. */
struct departure {
  /* The largest signed errors: of a wall's net flux or the gas's loss, relative to itself, and of
   * div q, relative to its approximate peak. */
  double of_flux, of_div_q;
  struct field_summary fields; /* at which it was measured */
};

/* Measures it, unless the fields have hardly moved since the last time. The reference must be that
 * of an enclosure, without a folder of the user's tables. */
bool departure_update(const struct gas *gas, const struct gas_reference *reference,
                      struct departure *departure, molrad_error *error);

#endif
