/* Warnings about a gas model that does not suit the case. */
#ifndef MOLRAD_RUN_GAS_WARNINGS_H
#define MOLRAD_RUN_GAS_WARNINGS_H

#include "io/case/gas_keys.h"
#include "rte/enclosure.h"
#include "spectral/gas/grouped_k/departure.h"

/* Of what the model ignores, and of states outside its range. `space` may be NULL. */
bool gas_warn(const struct gas_settings *keys, const struct field *fields,
              const struct space *space, const struct medium *medium, const struct gas *gas,
              struct warnings *warnings, molrad_error *error);

/* Of a cross-checked model that is far from the default. The departure is kept between calls. */
bool gas_cross_check(const struct enclosure *enclosure, struct departure *departure,
                     struct warnings *warnings, molrad_error *error);

#endif
