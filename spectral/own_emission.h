/* What a gas absorbs and emits in its own state: with fluctuations of its temperature, with soot at
 * another temperature, and with a host's extra emission. */
#ifndef MOLRAD_SPECTRAL_OWN_EMISSION_H
#define MOLRAD_SPECTRAL_OWN_EMISSION_H

#include "spectral/gray_gases.h"

/* As gas_evaluate, but it gives the source function in W/(m² sr) for the weights. That is each gray
 * gas's share of the blackbody intensity, if the state has one temperature. The samples'
 * `source_temperature` is not read, and they are left changed. */
void gas_evaluate_own(const struct gas_pack *pack, struct gas_sample *samples, size_t count,
                      double *intensities, double *absorption);

#endif
