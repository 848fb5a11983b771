/* The gas of a case: the choice of model, its reference state, and warnings about its range. */
#ifndef MOLRAD_SPECTRAL_MODEL_CHOICE_H
#define MOLRAD_SPECTRAL_MODEL_CHOICE_H

#include "spectral/gas/grouped_k/departure.h"

/* The index of gas.model, or of its default. Tables of the distribution function in gas.data make
 * that rcslw, which alone reads them. */
bool case_gas_choose(const struct settings *settings, const struct medium *medium, size_t *index,
                     molrad_error *error);

/* What an enclosure's gas is prepared for, without the `gas` keys. */
struct gas_reference case_gas_reference(const struct space *space, const struct medium *medium);

/* Completes the reference with the `gas` keys, and prepares the model. */
bool case_gas_prepare(struct arena *arena, const struct gas_settings *settings, size_t model_index,
                      struct gas_reference reference, struct gas *gas, molrad_error *error);

/* Of what the model ignores, and of states outside its range. `space` may be NULL. */
bool case_gas_warn(const struct settings *settings, const struct space *space,
                   const struct medium *medium, const struct gas *gas, struct warnings *warnings,
                   molrad_error *error);

/* Of a cross-checked model that is far from the default. The departure is kept between calls. */
bool case_gas_cross_check(const struct settings *settings, const struct space *space,
                          const struct medium *medium, const struct gas *gas,
                          struct departure *departure, struct warnings *warnings,
                          molrad_error *error);

#endif
