/* The `gas` keys. */
#ifndef MOLRAD_IO_CASE_GAS_KEYS_H
#define MOLRAD_IO_CASE_GAS_KEYS_H

#include "io/case/settings.h"
#include "spectral/model.h"

/* Tables of the distribution function in gas.data make the default rcslw, which alone reads them.
 */
bool gas_keys_read(const struct gas_settings *keys, struct gas_options *options,
                   molrad_error *error);

/* Of the keys, and of the medium's `fields`, that have no effect with this model and medium. */
bool gas_keys_warn_of_ignored(const struct gas_settings *keys, const struct field *fields,
                              const struct medium *medium, const struct gas_model *model,
                              struct warnings *warnings, molrad_error *error);

/* Of the tables in gas.data. */
extern const struct gas_data_readers gas_table_readers;

#endif
