/* Prepares the gas model that a problem asks for. */
#ifndef MOLRAD_SPECTRAL_MODEL_CHOICE_H
#define MOLRAD_SPECTRAL_MODEL_CHOICE_H

#include "spectral/gray_gases.h"

/* The index of the model that the options select for this medium. */
size_t gas_model_chosen(const struct gas_options *options, const struct medium *medium);

/* What an enclosure's gas is prepared for, without the options. */
struct gas_reference gas_reference_of(const struct space *space, const struct medium *medium);

/* Completes the reference with the options, and prepares the chosen model. */
bool gas_prepare_chosen(struct arena *arena, const struct gas_options *options,
                        const struct medium *medium, struct gas_reference reference,
                        struct gas *gas, molrad_error *error);

/* Only its mean, least and largest states. */
struct gas_reference gas_reference_of_states(const struct medium *medium);

#endif
