/* The gas of a case: the choice of model, its reference state, and warnings about its range. */
#ifndef MOLRAD_SPECTRAL_CASE_GAS_H
#define MOLRAD_SPECTRAL_CASE_GAS_H

#include "spectral/gas.h"

/* Completes the reference with the `gas` keys, and prepares the model. */
bool case_gas_prepare(struct arena *arena, const struct gas_settings *settings, size_t model_index,
                      struct gas_reference reference, struct gas *gas, molrad_error *error);

bool case_gas_create(struct arena *arena, const struct settings *settings,
                     const struct space *space, const struct medium *medium, struct gas *gas,
                     struct warnings *warnings, molrad_error *error);

#endif
